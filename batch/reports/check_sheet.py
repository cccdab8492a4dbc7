"""`<id> check`: inputs as values, and every step, check and status as a live formula over its own row."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from xlsxwriter.utility import xl_col_to_name

from batch import limits
from batch.errors import CannotRun
from batch.extracts.layout.finding import NOT_MEMBERS
from batch.reports.excel.book import HEADER_ROWS, Book
from batch.reports.excel.bulk_rows import THIS_ROW, Formula
from batch.reports.excel.long_sheet import LongSheet
from batch.reports.excel.styles import ALERT
from batch.reports.schedule_sheet import POINTERS, ScheduleSheet
from batch.results.arrays import coded, combinations, constant, from_arrow, plain
from batch.results.caseload import MEMBER, MESSAGES, STATUS, Caseload, Heading, Role
from batch.workings.calendar import Column
from batch.workings.expression import Expr, Named, any_of
from batch.workings.forms import NO_FACTOR
from batch.workings.member import Input
from batch.workings.scope import Scope
from batch.workings.steps import Status
from batch.workings.units import Unit

_INVALID_INPUT = "invalid_input"
_TERMS_IN_A_FORMULA = 12
_AGREES = "agrees"
_DIFFERS = "DIFFERS"


@dataclass
class _Row:
    letters: dict[str, str]
    month_end: bool
    factors_found: bool = False

    def at(self, name: str) -> str:
        return self.letters[name] + THIS_ROW

    def cell(self, named: Named) -> str:
        return self.at(named.name)

    def span(self, named: Sequence[Named]) -> str:
        return self.across([each.name for each in named])

    def across(self, names: Sequence[str]) -> str:
        ordered = sorted(names, key=lambda name: (len(self.letters[name]), self.letters[name]))
        return f"{self.at(ordered[0])}:{self.at(ordered[-1])}"


@dataclass(frozen=True)
class _LiveCheck:
    """One column of the checks: a calculation's conditions, or faults in the inputs themselves."""

    name: str
    status: Status
    code: str
    condition: Expr | None = None
    inputs: Sequence[Input] = ()


def _live_checks(caseload: Caseload) -> Iterator[_LiveCheck]:
    work = caseload.model.work
    conditions: dict[tuple[Status, str], list[Expr]] = defaultdict(list)
    for check in work.checks:
        if check.status:
            conditions[check.status, check.code].append(check.condition)

    def batches(code: str, count: int) -> Iterator[tuple[str, slice]]:
        for start in range(0, count, _TERMS_IN_A_FORMULA):
            yield (
                f"is_{code}" + (f"_{start // _TERMS_IN_A_FORMULA + 1}" if start else ""),
                slice(start, start + _TERMS_IN_A_FORMULA),
            )

    for name, some in batches(_INVALID_INPUT, len(work.inputs)):
        yield _LiveCheck(name, Status.REJECTED, _INVALID_INPUT, inputs=work.inputs[some])
    for (status, code), terms in sorted(conditions.items(), key=lambda item: -item[0][0]):
        for name, some in batches(code, len(terms)):
            yield _LiveCheck(name, status, code, any_of(terms[some]))


def _invalid(each: Input, cell: str) -> str:
    """The input's part of the pandera schema, as a formula."""
    field = each.field
    not_blank = [] if each.field.required else [f'{cell}<>""']
    if field.options:
        options = (f'"{option}"' if field.choices else option for option in field.options)
        return f"AND({','.join([*(f'{cell}<>{option}' for option in options), *not_blank])})"
    bounds = (("<", field.minimum), (">", field.maximum))
    tests = [f"{cell}{symbol}{bound:.15g}" for symbol, bound in bounds if bound is not None]
    if each.unit.is_whole or each.unit is Unit.DATE:
        tests.append(f"{cell}<>INT({cell})")
    return f"IF(ISNUMBER({cell}),OR({','.join(tests or ['FALSE'])}),{''.join(not_blank) or 'TRUE'})"


class CheckSheet:
    def __init__(self, book: Book, caseload: Caseload) -> None:
        self._book = book
        self._caseload = caseload
        self._work = caseload.model.work
        self._checks = list(_live_checks(caseload))
        self._recorded = [STATUS.name, *(headline.step.name for headline in self._work.headlines)]
        ours = {heading.name: heading for heading in caseload.headings}
        self._schedule: ScheduleSheet | None = None
        if (interest := self._work.interest) is not None:
            self._schedule = ScheduleSheet(book, caseload.calculation.id, interest, month_end=self._work.month_end)
        self._headings = [
            MEMBER,
            Heading("check", "Live against recorded"),
            STATUS,
            replace(MESSAGES, label="Why there is no figure"),
            *(ours[name] for name in self._recorded[1:]),
            *caseload.keys[1:],
            *(ours[each.name] for each in (*self._work.inputs, *self._work.steps)),
            *(
                Heading(c.name, f"{c.status.word.capitalize()}: {c.code.replace('_', ' ')}", Unit.TRUTH, Role.CHECK)
                for c in self._checks
            ),
            *(
                replace(
                    ours[name],
                    name=f"recorded_{name}",
                    label=f"Recorded: {ours[name].label.lower()}",
                    role=Role.SOURCE,
                    paragraph="",
                )
                for name in self._recorded
            ),
            *(POINTERS if self._schedule else ()),
        ]
        self._row = _Row(
            {heading.name: xl_col_to_name(n) for n, heading in enumerate(self._headings)}, self._work.month_end
        )
        self._formulas = dict(self._all_formulas())
        for name, formula in self._formulas.items():
            if len(formula.replace(THIS_ROW, str(limits.SHEET_ROWS))) > limits.FORMULA_CHARACTERS:
                raise CannotRun(f"The formula for {name} would be too long for Excel. Run again with --formulas none.")
        title = (
            f"{caseload.calculation.title}: live formulas. Change an input (in italics) and the row is worked "
            f"again. {NOT_MEMBERS}"
        )
        self._sheet = LongSheet(book, f"{caseload.calculation.id} check", title, self._headings)

    def _all_formulas(self) -> Iterator[tuple[str, str]]:
        row = self._row
        status = self._row.at(STATUS.name)
        for step in self._work.steps:
            yield step.name, step.definition(row)
        for check in self._checks:
            yield check.name, self._condition(check)
        formula = '"ok"'
        for worse in (Status.REFERRED, Status.REJECTED):
            if names := [check.name for check in self._checks if check.status is worse]:
                formula = f'IF(OR({row.across(names)}),"{worse.word}",{formula})'
        yield STATUS.name, formula
        reasons = "&".join(f'IF({row.at(check.name)},"{check.code} ","")' for check in self._checks)
        yield MESSAGES.name, f"TRIM({reasons})"
        for headline in self._work.headlines:
            yield (
                headline.step.name,
                f'IF({status}="ok",{headline.step.definition(replace(row, factors_found=True))},{status})',
            )
        same = [f"{status}={row.at('recorded_status')}"]
        same += [f"ABS(N({row.at(name)})-N({row.at(f'recorded_{name}')}))<0.001" for name in self._recorded[1:]]
        yield "check", f'IFERROR(IF(AND({",".join(same)}),"{_AGREES}","{_DIFFERS}"),"{_DIFFERS}")'

    def _condition(self, check: _LiveCheck) -> str:
        if check.condition is None:
            return f"OR({','.join(_invalid(each, self._row.cell(each)) for each in check.inputs)})"
        # A test that cannot be made follows from a bad input or a missing factor, and each has a column of its own.
        return f"IFERROR({check.condition.formula(self._row).text},FALSE)"

    def append(self, table: pa.Table) -> None:
        """Adds rows of results that were not rejected."""
        rows = len(table)
        inputs = self._work.inputs
        values = {each.name: _input_values(each, plain(table[each.name])) for each in inputs}
        scope = self._caseload.model.worked(values, rows)
        holds = {
            c.name: np.zeros(rows, dtype=bool) if c.condition is None else scope.column(c.condition)
            for c in self._checks
        }
        codes, sets = combinations(list(holds.values()), rows)
        words = {
            STATUS.name: table[STATUS.name],
            MESSAGES.name: coded(codes, [" ".join(self._checks[n].code for n in each) for each in sets]),
            "check": constant(_AGREES, rows),
            **dict.fromkeys(self._recorded[1:], table[STATUS.name]),
            **{step.name: _when_no_number(scope, step.when) for step in self._work.steps},
        }
        pointers = self._schedule.append(plain(table[MEMBER.name]), scope) if self._schedule else {}
        columns: list[pa.Array | Formula] = []
        for name in (heading.name for heading in self._headings):
            if name in pointers:
                columns.append(pointers[name])
            elif name not in self._formulas:
                columns.append(plain(table[name.removeprefix("recorded_")]))
            elif name in holds:
                columns.append(Formula(self._formulas[name], pa.array(holds[name]), constant("", rows)))
            else:
                numbers = plain(table[name]) if name in self._work.by_name else pa.nulls(rows, pa.float64())
                columns.append(Formula(self._formulas[name], numbers, plain(words[name])))
        self._sheet.append_columns(columns, rows)

    def place(self) -> None:
        last_row = min(HEADER_ROWS + max(self._sheet.rows, 1), limits.SHEET_ROWS) - 1
        loud = self._book.styles(bold=True, font_color=ALERT, bg_color="#FFC7CE")
        # Two columns only: a rule over all the formulas can crash LibreOffice 7.4 when it prints.
        alarms = ((1, _DIFFERS), (2, Status.REFERRED.word), (2, Status.REJECTED.word))
        for sheet, (column, word) in product(self._sheet.place(), alarms):
            rule = {"type": "cell", "criteria": "==", "value": f'"{word}"', "format": loud}
            sheet.conditional_format(HEADER_ROWS, column, last_row, column, rule)
        if self._schedule:
            self._schedule.place(self._sheet.name, self._row.letters)


def _input_values(each: Input, column: pa.Array) -> Column:
    return from_arrow(pc.index_in(column, pa.array(each.field.options)) if each.field.choices else column)


def _when_no_number(scope: Scope, applies: Expr) -> pa.Array:
    return coded(scope.column(applies), ["", NO_FACTOR])
