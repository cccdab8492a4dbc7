"""`arrears schedule`: the interest of each member on the check sheet, a month to a line, in live formulas."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow as pa
from xlsxwriter.utility import xl_col_to_name

from batch import limits
from batch.errors import CannotRun
from batch.extracts.layout.finding import NOT_MEMBERS
from batch.reports.excel.book import HEADER_ROWS, Book
from batch.reports.excel.bulk_rows import ROW_ABOVE, THIS_ROW, Formula
from batch.reports.excel.long_sheet import LongSheet
from batch.reports.live_formulas.factor_copy import PERIOD_CHANGES
from batch.results.arrays import constant
from batch.results.caseload import MEMBER, Heading, Role
from batch.schemes.arrears.schedule import FIRST_LINE, INSTALMENTS_TO_DATE, INTEREST_TO_DATE, LINES, Dated, Schedule
from batch.workings.calendar import Column
from batch.workings.expression import Literal, Named
from batch.workings.functions import add_months
from batch.workings.lookups import KEY
from batch.workings.scope import Scope
from batch.workings.units import Unit

_SPARE_MONTHS = 15  # So that a checker can try a later correction date.
_MONEY = Unit.UNROUNDED_MONEY
# The columns that lead from a check sheet's row to its lines.
POINTERS = (
    Heading(FIRST_LINE, "First line on the schedule", Unit.WHOLE, Role.SOURCE),
    Heading(LINES, "Lines on the schedule", Unit.WHOLE, Role.SOURCE),
)
_FIGURES = (
    Heading("month", "Month", Unit.DATE, Role.KEY),
    Heading("instalment", "Arrears due on its last day", _MONEY, Role.RESULT),
    Heading("interest", "Interest for the month", _MONEY, Role.RESULT),
    Heading("instalments_to_date", "Arrears to date", _MONEY, Role.RESULT),
    Heading("interest_to_date", "Interest to date", _MONEY, Role.RESULT),
    Heading("next_month", "Next month", Unit.DATE, Role.WORKING),
    Heading("increase_date", "April's increase, or else next month", Unit.DATE, Role.WORKING),
    Heading("gap", "Yearly gap", _MONEY, Role.WORKING),
    Heading("gap_after_increase", "Yearly gap after any increase", _MONEY, Role.WORKING),
    Heading("days", "Days of arrears", Unit.WHOLE, Role.WORKING),
    Heading("days_after_increase", "Of which after the increase", Unit.WHOLE, Role.WORKING),
    Heading("instalment_earning", "This month's arrears, if they earn interest", _MONEY, Role.WORKING),
    Heading("principal", "Earlier arrears that earn interest", _MONEY, Role.WORKING),
    Heading("interest_added", "Interest added to them", _MONEY, Role.WORKING),
    Heading("interest_from", "First day of interest", Unit.DATE, Role.WORKING),
    Heading("interest_days", "Days of interest", Unit.WHOLE, Role.WORKING),
    Heading("bank_rate_pct", "Bank Rate on the first", Unit.PERCENT, Role.WORKING),
    Heading("rate_pct", "Each day's rate and margin ÷ 365, added up", Unit.PERCENT, Role.WORKING),
    Heading("last_day_rate_pct", "The last day's rate ÷ 365", Unit.PERCENT, Role.WORKING),
    Heading("second_increase_earning", "A second increase that falls due, if it earns interest", _MONEY, Role.WORKING),
    Heading("second_increase_rate_pct", "The rates ÷ 365 from its day, added up", Unit.PERCENT, Role.WORKING),
    Heading("first_line", "The member's first line", Unit.WHOLE, Role.SOURCE),
    Heading("months_since_start", "Lines since", Unit.WHOLE, Role.SOURCE),
    Heading("check_row", "The member's place on the check sheet", Unit.WHOLE, Role.SOURCE),
)
_HEADINGS = (MEMBER, *_FIGURES)
_LETTERS = {heading.name: xl_col_to_name(position) for position, heading in enumerate(_HEADINGS)}


class _OnCheckSheet:
    """Writes formulas that read the member's row of the check sheet, wherever sorting has put it."""

    factors_found = False

    def __init__(self, *, month_end: bool) -> None:
        self.month_end = month_end
        self.columns_read = {FIRST_LINE}

    def at(self, name: str) -> str:
        self.columns_read.add(name)
        return f"INDEX(check_{name},{_LETTERS['check_row']}{THIS_ROW})"

    def cell(self, named: Named) -> str:
        return self.at(named.name)

    def span(self, named: Sequence[Named]) -> str:
        raise ValueError("A schedule reads single cells")


class _Rates:
    """Writes formulas for a member's rate of interest, from the workbook's copy of Bank Rate and their margin."""

    def __init__(self, schedule: Schedule, row: _OnCheckSheet) -> None:
        self._edition = schedule.bank_rate
        self.dates = self._edition.excel_name(KEY)
        self._margin = schedule.debt.margin_pct.formula(row).text
        self._margin_changes = [
            (change.day.formula(row).text, change.amount.formula(row).text) for change in schedule.debt.margin_changes
        ]

    def bank_rate_on(self, day: str) -> str:
        rates = self._edition.excel_name(next(iter(self._edition.columns)))
        return f"INDEX({rates},MATCH({day},{self.dates},1))"

    def on(self, day: str) -> str:
        """Bank Rate and the margin on one day."""
        changes = "".join(f"+N({change})*({day}>={since})" for since, change in self._margin_changes)
        return f"{self.bank_rate_on(day)}+N({self._margin}){changes}"

    def added_up(self, first_rate: str, opens: str, ends: str, days: str) -> str:
        """Each day's share of the yearly rate, added up to the eve of `ends`.

        It is the first day's rate for all the days, adjusted for the days after each change.
        """
        changed_on, after, before = (self._edition.excel_name(each) for each in PERIOD_CHANGES)
        is_within = f"({changed_on}>{opens})*({changed_on}<{ends})"
        terms = [
            f"({first_rate}+N({self._margin}))*{days}",
            f"SUMPRODUCT({is_within}*({ends}-{changed_on})*({after}-{before}))",
            *(f"N({change})*MAX(0,{ends}-MAX({opens},{since}))" for since, change in self._margin_changes),
        ]
        return f"({'+'.join(terms)})/365"


def _amount_on(day: str, dated: Dated, row: _OnCheckSheet) -> str:
    """A formula for an amount if this is its day, and otherwise nil."""
    if not dated.is_possible:
        return "0"
    return f"IF(N({dated.day.formula(row).text})={day},N({dated.amount.formula(row).text}),0)"


def _formulas(schedule: Schedule, row: _OnCheckSheet) -> dict[str, str]:
    """Each column's formula, which is the same sum as `Schedule` works in NumPy.

    In a template, {gap} is this line's cell of that column, and {above[gap]} is the one above it.
    """
    debt = schedule.debt
    start = debt.start.formula(row).text
    stop = debt.stop.formula(row).text
    paid = debt.paid.formula(row).text
    gap = debt.gap_at_start.formula(row).text
    lump_sum = debt.lump_sum_earning.formula(row).text
    margin = debt.margin_pct.formula(row).text
    grace = debt.grace_months.formula(row).text
    compound = debt.compound.formula(row).text

    rates = _Rates(schedule, row)
    revaluation = f"+{_amount_on('{month}', debt.revaluation, row)}" if debt.revaluation.is_possible else ""
    second_increase = _amount_on("{increase_date}", debt.second_increase_earning, row)

    # These literals only carry text into the vocabulary's own formula, which follows the convention missing_day.
    grace_ends = add_months(Literal(0, "{next_month}-1"), Literal(0, grace)).formula(row).text
    increased = 'INDEX(check_years,{check_row},MATCH("gap_"&YEAR({month}),check_year_names,0))'
    is_first = "{months_since_start}=0"
    ends = "{interest_from}+{interest_days}"
    from_increase_day = rates.added_up(
        rates.bank_rate_on("{increase_date}"), "{increase_date}", ends, f"({ends}-{{increase_date}})"
    )
    templates = {
        "check_row": f"MATCH({{first_line}},check_{FIRST_LINE},0)",
        "month": f"DATE(YEAR({start}),MONTH({start})+{{months_since_start}},1)",
        "next_month": "EDATE({month},1)",
        "increase_date": "IF(MONTH({month})=4,{month}+5+MOD(2-({month}+5),7),{next_month})",
        # The instalment.
        "gap": f"IF({is_first},N({gap}),{{above[gap_after_increase]}}){revaluation}",
        "gap_after_increase": f"IF(AND(MONTH({{month}})=4,{start}<{{increase_date}}),"
        f"IF(ISNUMBER({increased}),{increased},{{gap}}),{{gap}})",
        "days": f"MAX(0,INT(MIN({stop},{{next_month}})-MAX({start},{{month}})))",
        "days_after_increase": f"MAX(0,INT(MIN({stop},{{next_month}})-MAX({start},{{increase_date}})))",
        "instalment": "({gap}*({days}-{days_after_increase})+{gap_after_increase}*{days_after_increase})"
        "/(12*({next_month}-{month}))",
        "instalments_to_date": f"IF({is_first},0,{{above[instalments_to_date]}})+{{instalment}}",
        # What earns interest.
        "instalment_earning": f"IF(ISNUMBER({margin}),IF(AND({{gap}}>0,{paid}>{grace_ends}),{{instalment}},0),0)",
        "principal": f"IF({is_first},N({lump_sum}),{{above[principal]}}+{{above[instalment_earning]}}"
        "+{above[second_increase_earning]})",
        "second_increase_earning": second_increase,
        "interest_added": f"IF({is_first},0,IF(MOD(MONTH({{month}}),3)=1,"
        f"N({compound})*{{above[interest_to_date]}},{{above[interest_added]}}))",
        # The rates.
        "interest_from": f"MAX({start},{{month}},MIN({rates.dates}))",
        "interest_days": f"MAX(0,INT(MIN({paid},{{next_month}})-{{interest_from}}))",
        "bank_rate_pct": rates.bank_rate_on("{interest_from}"),
        "rate_pct": rates.added_up("{bank_rate_pct}", "{interest_from}", ends, "{interest_days}"),
        "last_day_rate_pct": f"IFERROR({rates.on('{next_month}-1')},0)/365",
        "second_increase_rate_pct": f"IF({{second_increase_earning}}>0,{from_increase_day},0)",
        "interest": "(({principal}+{interest_added})*{rate_pct}+{instalment_earning}*{last_day_rate_pct}"
        "+{second_increase_earning}*{second_increase_rate_pct})/100",
        "interest_to_date": f"IF({is_first},0,{{above[interest_to_date]}})+{{interest}}",
    }
    here = {name: letter + THIS_ROW for name, letter in _LETTERS.items()}
    above = {name: letter + ROW_ABOVE for name, letter in _LETTERS.items()}
    return {name: template.format(**here, above=above) for name, template in templates.items()}


class ScheduleSheet:
    """The sheet of monthly lines, which grows with its check sheet and is tied to it by defined names."""

    def __init__(self, book: Book, calculation: str, schedule: Schedule, *, month_end: bool) -> None:
        self._book = book
        self._schedule = schedule
        self._row = _OnCheckSheet(month_end=month_end)
        self._formulas = _formulas(schedule, self._row)
        self._members = 0
        title = f"The check sheet's interest, month by month. Filter it, but do not sort it. {NOT_MEMBERS}"
        self._sheet = LongSheet(book, f"{calculation} schedule", title, _HEADINGS)

    def append(self, members: pa.Array, scope: Scope) -> dict[str, pa.Array]:
        """Adds the members' lines, and returns their `POINTERS`."""
        counts, values = self._schedule.lines(scope, _SPARE_MONTHS)
        lines = int(counts.sum())
        if self._sheet.rows + lines > limits.SCHEDULE_LINES:
            raise CannotRun(
                f"Monthly schedules for so many members would take more than {limits.SCHEDULE_LINES:,} lines. "
                "Run again with --formulas 500, or name the members with --formulas-for."
            )
        member_of_line = np.repeat(np.arange(scope.rows), counts)
        lines_before_member = np.cumsum(counts) - counts
        first_line = self._sheet.rows + lines_before_member + 1
        values |= {
            "first_line": first_line[member_of_line],
            "months_since_start": np.arange(lines) - lines_before_member[member_of_line],
            "check_row": self._members + member_of_line + 1,
        }
        figures = [self._cells(heading.name, values[heading.name]) for heading in _FIGURES]
        self._sheet.append_columns([members.take(member_of_line), *figures], lines)
        self._members += scope.rows
        return {FIRST_LINE: pa.array(first_line), LINES: pa.array(counts)}

    def _cells(self, name: str, values: Column) -> pa.Array | Formula:
        """A column's cells: its formula with the values stored, or the values alone if it has none."""
        stored = pa.array(values.astype(float))
        if name not in self._formulas:
            return stored
        return Formula(self._formulas[name], stored, constant("", len(values)))

    def place(self, check_sheet: str, check_letters: Mapping[str, str]) -> None:
        """Puts the sheet in the workbook, and defines the names by which it and the check sheet read each other."""
        self._sheet.place()
        names = self._names_on_check_sheet(check_sheet, check_letters)
        for name, column in ((INTEREST_TO_DATE, "interest_to_date"), (INSTALMENTS_TO_DATE, "instalments_to_date")):
            names[name] = _body(self._sheet.name, _LETTERS[column], _LETTERS[column], self._sheet.rows)
        for name, cells in names.items():
            self._book.workbook.define_name(name, f"={cells}")

    def _names_on_check_sheet(self, sheet: str, letters: Mapping[str, str]) -> dict[str, str]:
        """Names only the columns that the schedule reads. A range that took in the interest would be circular."""
        gaps = [gap.name for gap in self._schedule.debt.gaps.values() if isinstance(gap, Named)]
        # An extract of lump sums alone has no yearly gaps, but the names must still lead somewhere.
        year_columns = gaps or [MEMBER.name]
        left = letters[year_columns[0]]
        right = letters[year_columns[-1]]
        names = {
            "check_year_names": f"'{sheet}'!${left}${HEADER_ROWS}:${right}${HEADER_ROWS}",
            "check_years": _body(sheet, left, right, self._members),
        }
        for name in sorted(self._row.columns_read):
            names[f"check_{name}"] = _body(sheet, letters[name], letters[name], self._members)
        return names


def _body(sheet: str, left: str, right: str, rows: int) -> str:
    """The address of some columns below a long sheet's header. It has a row even if the sheet has none."""
    return f"'{sheet}'!${left}${HEADER_ROWS + 1}:${right}${HEADER_ROWS + max(rows, 1)}"
