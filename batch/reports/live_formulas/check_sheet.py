"""`<id> check`: members' inputs as values, and their working as live formulas that a reviewer can follow.

Each formula is stored with its value, so that the sheet reads rightly before any spreadsheet has recalculated it.
"""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.cells.problems import READING_CODES
from batch.extracts.formats.sheet import mask_of
from batch.extracts.layout.finding import NOT_MEMBERS
from batch.reports.excel.book import HEADER_ROWS, Book
from batch.reports.excel.bulk_rows import Formula
from batch.reports.excel.long_sheet import LongSheet
from batch.reports.excel.styles import ALERT
from batch.reports.live_formulas.check_formulas import (
    AGREEMENT,
    AGREES,
    DIFFERS,
    FOUND_IN_READING,
    SET_ASIDE,
    CheckLayout,
    lay_out,
)
from batch.reports.live_formulas.schedule_sheet import POINTERS, ScheduleSheet
from batch.results.arrays import coded, combinations, constant, from_arrow, plain
from batch.results.caseload import MEMBER, MESSAGES, STATUS, Caseload
from batch.results.chunk import Results
from batch.results.messages import sets_of_codes
from batch.schemes.arrears.schedule import schedule_of
from batch.workings.calendar import Column
from batch.workings.forms import NO_FACTOR
from batch.workings.member import Input
from batch.workings.scope import Scope
from batch.workings.steps import Status

# The words that turn a cell red. Two columns only: a rule over all the formulas can crash LibreOffice 7.4 in printing.
_ALARMS = ((AGREEMENT, DIFFERS), (STATUS, Status.REFERRED.word), (STATUS, Status.REJECTED.word))
_IS_STOPPED_BY_A_CHECK = " is stopped by a check"  # No heading starts with a space, so no column has this name.


@dataclass(frozen=True)
class CheckSheet:
    """One caseload's check sheet, with its schedule if it has interest. Make one with `begin_check_sheet`."""

    caseload: Caseload
    layout: CheckLayout
    sheet: LongSheet
    schedule: ScheduleSheet | None

    def append(self, table: pa.Table) -> None:
        """Adds rows that were not rejected, from a table that `rows_to_check` made."""
        model = self.caseload.model
        inputs = {each.name: _input_values(each, plain(table[each.name])) for each in model.work.inputs}
        scope = model.worked(inputs, len(table))
        columns = {name: plain(table[source]) for name, source in self.layout.recorded_from.items()}
        columns |= {key.name: plain(table[key.name]) for key in self.caseload.keys}
        columns |= {name: plain(table[name]) for name in inputs}
        columns |= self._live_columns(table, scope)
        if self.schedule:
            columns |= self.schedule.append(plain(table[MEMBER.name]), scope)
        self.sheet.append_columns([columns[heading.name] for heading in self.layout.headings], len(table))

    def place(self) -> None:
        """Adds the sheets to the workbook, after those already there."""
        red = self.sheet.book.styles(bold=True, font_color=ALERT, bg_color="#FFC7CE")
        for worksheet in self.sheet.place():
            for heading, word in _ALARMS:
                column = self.layout.headings.index(heading)
                rule = {"type": "cell", "criteria": "==", "value": f'"{word}"', "format": red}
                worksheet.conditional_format(HEADER_ROWS, column, self.sheet.last_row, column, rule)
        if self.schedule:
            self.schedule.place(self.sheet.name, self.layout.letters)

    def _live_columns(self, table: pa.Table, scope: Scope) -> dict[str, Formula | pa.Array]:
        """Pairs each formula with what it gives in each row: a number or truth, or else words."""
        work = self.caseload.model.work
        checks = self.layout.checks
        rows = len(table)
        no_numbers = pa.nulls(rows, pa.float64())
        columns: dict[str, Formula | pa.Array] = {}

        def store(name: str, values: pa.Array, otherwise: pa.Array) -> None:
            columns[name] = Formula(self.layout.formulas[name], plain(values), plain(otherwise))

        for step in work.steps:
            # A step with no number either does not apply, or lacks a factor.
            store(step.name, table[step.name], coded(scope.column(step.when), ["", NO_FACTOR]))
        is_ok = mask_of(pc.equal(plain(table[STATUS.name]), Status.OK.word))
        for step in work.further_results:
            store(step.name, table[step.name], coded(scope.column(step.when) & is_ok, ["", NO_FACTOR]))
        for headline in work.headlines:
            store(headline.step.name, table[headline.step.name], table[STATUS.name])

        inputs_invalid = np.zeros(rows, dtype=bool)  # Such a row was rejected, and so is not here.
        failures = [inputs_invalid if check.condition is None else scope.column(check.condition) for check in checks]
        for check, fails in zip(checks, failures, strict=True):
            store(check.name, pa.array(fails), constant("", rows))
        set_of_row, sets = combinations(failures, rows)
        codes = coded(set_of_row, [" ".join(checks[position].code for position in each) for each in sets])

        found_in_reading = plain(table[FOUND_IN_READING.name])
        columns[FOUND_IN_READING.name] = pc.if_else(pc.equal(found_in_reading, ""), None, found_in_reading)
        fails_any = np.any(failures, axis=0)
        is_stopped_by_a_check = mask_of(plain(table[_IS_STOPPED_BY_A_CHECK]))
        columns[SET_ASIDE.name] = pc.if_else(fails_any & ~is_stopped_by_a_check, plain(codes), None)

        every_code = pc.utf8_trim_whitespace(pc.binary_join_element_wise(plain(codes), found_in_reading, " "))
        store(MESSAGES.name, no_numbers, every_code)
        store(STATUS.name, no_numbers, table[STATUS.name])
        store(AGREEMENT.name, no_numbers, constant(AGREES, rows))
        return columns


def begin_check_sheet(book: Book, caseload: Caseload) -> CheckSheet:
    """Lays out a caseload's check sheet, ready for rows."""
    calculation = caseload.calculation
    work = caseload.model.work
    schedule_sheet = None
    if (schedule := schedule_of(work)) is not None:
        schedule_sheet = ScheduleSheet(book, calculation.id, schedule, month_end=work.month_end)
    layout = lay_out(caseload, POINTERS if schedule_sheet else ())
    title = (
        f"{calculation.title}: live formulas. Change an input (in italics) and the row is worked again. {NOT_MEMBERS}"
    )
    sheet = LongSheet(book, f"{calculation.id} check", title, layout.headings)
    return CheckSheet(caseload, layout, sheet, schedule_sheet)


def rows_to_check(results: Results) -> pa.Table:
    """Gives a chunk's results, with what the formulas cannot work out: why a row was referred in reading."""
    has_formula = {check.code for check in results.caseload.model.work.checks if check.status is not Status.OK}
    referrals = [problem for problem in results.problems if problem.status is Status.REFERRED]
    without_formula = [each for each in referrals if each.code in READING_CODES or each.code not in has_formula]
    set_of_row, sets = sets_of_codes(without_formula, len(results))
    found_in_reading = coded(set_of_row, [" ".join(codes) for codes in sets])
    by_a_check = has_formula - READING_CODES.keys()
    is_stopped = results.rows_with(lambda problem: problem.status is Status.REFERRED and problem.code in by_a_check)
    table = results.table
    if FOUND_IN_READING.name in table.column_names:  # An extract's own column of that name is not on this sheet.
        table = table.drop_columns(FOUND_IN_READING.name)
    table = table.append_column(FOUND_IN_READING.name, found_in_reading)
    return table.append_column(_IS_STOPPED_BY_A_CHECK, pa.array(is_stopped))


def _input_values(each: Input, column: pa.Array) -> Column:
    """Turns an input's column of results back into the numbers that the model takes."""
    if each.field.choices:
        column = pc.index_in(column, pa.array(each.field.options))
    return from_arrow(column)
