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
from batch.reports.factor_copy import PERIOD_CHANGES
from batch.results.arrays import constant
from batch.results.caseload import MEMBER, Heading, Role
from batch.schemes.arrears.schedule import FIRST_LINE, INSTALMENTS_TO_DATE, INTEREST_TO_DATE, LINES, Schedule
from batch.workings.expression import Literal, Named
from batch.workings.functions import add_months
from batch.workings.lookups import KEY
from batch.workings.scope import Scope
from batch.workings.units import Unit

_SPARE_MONTHS = 15  # So that a checker can try a later correction date.
_SUM = Unit.UNROUNDED_MONEY
# The columns that lead from a check sheet's row to its lines.
POINTERS = (
    Heading(FIRST_LINE, "First line on the schedule", Unit.WHOLE, Role.SOURCE),
    Heading(LINES, "Lines on the schedule", Unit.WHOLE, Role.SOURCE),
)
_HEADINGS = (
    MEMBER,
    *(
        Heading(name, label, unit, role)
        for name, label, unit, role in (
            ("month", "Month", Unit.DATE, Role.KEY),
            ("instalment", "Arrears due on its last day", _SUM, Role.RESULT),
            ("interest", "Interest for the month", _SUM, Role.RESULT),
            ("instalments_to_date", "Arrears to date", _SUM, Role.RESULT),
            ("interest_to_date", "Interest to date", _SUM, Role.RESULT),
            ("next_month", "Next month", Unit.DATE, Role.WORKING),
            ("increase_date", "April's increase, or else next month", Unit.DATE, Role.WORKING),
            ("gap", "Yearly gap", _SUM, Role.WORKING),
            ("gap_after_increase", "Yearly gap after any increase", _SUM, Role.WORKING),
            ("days", "Days of arrears", Unit.WHOLE, Role.WORKING),
            ("days_after_increase", "Of which after the increase", Unit.WHOLE, Role.WORKING),
            ("instalment_earning", "This month's arrears, if they earn interest", _SUM, Role.WORKING),
            ("principal", "Earlier arrears that earn interest", _SUM, Role.WORKING),
            ("interest_added", "Interest added to them", _SUM, Role.WORKING),
            ("interest_from", "First day of interest", Unit.DATE, Role.WORKING),
            ("interest_days", "Days of interest", Unit.WHOLE, Role.WORKING),
            ("bank_rate_pct", "Bank Rate on the first", Unit.PERCENT, Role.WORKING),
            ("rate_pct", "Each day's rate and margin ÷ 365, added up", Unit.PERCENT, Role.WORKING),
            ("last_day_rate_pct", "The last day's rate ÷ 365", Unit.PERCENT, Role.WORKING),
            ("first_line", "The member's first line", Unit.WHOLE, Role.SOURCE),
            ("months_since_start", "Lines since", Unit.WHOLE, Role.SOURCE),
            ("check_row", "The member's place on the check sheet", Unit.WHOLE, Role.SOURCE),
        )
    ),
)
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


def _formulas(interest: Schedule, row: _OnCheckSheet) -> dict[str, str]:
    """The same sums as `Interest.months`. {gap} is this line's cell, and {above[gap]} the one above it."""
    terms = interest.debt
    rates = interest.bank_rate
    start, stop, paid, gap, lump_sum, margin, grace, compound = (
        each.formula(row).text
        for each in (
            terms.start, terms.stop, terms.paid, terms.gap_at_start,
            terms.lump_sum_earning, terms.margin_pct, terms.grace_months, terms.compound,
        )
    )  # fmt: skip
    grace_ends = add_months(Literal(0, "{next_month}-1"), Literal(0, grace)).formula(row).text
    increased = 'INDEX(check_years,{check_row},MATCH("gap_"&YEAR({month}),check_year_names,0))'
    changes, rate = (rates.excel_name(each) for each in (KEY, next(iter(rates.columns))))
    changed_on, after, before = (rates.excel_name(each) for each in PERIOD_CHANGES)
    is_first = "{months_since_start}=0"
    ends = "{interest_from}+{interest_days}"
    templates = {
        "check_row": f"MATCH({{first_line}},check_{FIRST_LINE},0)",
        "month": f"DATE(YEAR({start}),MONTH({start})+{{months_since_start}},1)",
        "next_month": "EDATE({month},1)",
        "increase_date": "IF(MONTH({month})=4,{month}+5+MOD(2-({month}+5),7),{next_month})",
        "gap": f"IF({is_first},N({gap}),{{above[gap_after_increase]}})",
        "gap_after_increase": f"IF(AND(MONTH({{month}})=4,{start}<{{increase_date}}),"
        f"IF(ISNUMBER({increased}),{increased},{{gap}}),{{gap}})",
        "days": f"MAX(0,INT(MIN({stop},{{next_month}})-MAX({start},{{month}})))",
        "days_after_increase": f"MAX(0,INT(MIN({stop},{{next_month}})-MAX({start},{{increase_date}})))",
        "instalment": "({gap}*({days}-{days_after_increase})+{gap_after_increase}*{days_after_increase})"
        "/(12*({next_month}-{month}))",
        "instalments_to_date": f"IF({is_first},0,{{above[instalments_to_date]}})+{{instalment}}",
        "instalment_earning": f"IF(ISNUMBER({margin}),IF(AND({{gap}}>0,{paid}>{grace_ends}),{{instalment}},0),0)",
        "principal": f"IF({is_first},N({lump_sum}),{{above[principal]}}+{{above[instalment_earning]}})",
        "interest_added": f"IF({is_first},0,IF(MOD(MONTH({{month}}),3)=1,"
        f"N({compound})*{{above[interest_to_date]}},{{above[interest_added]}}))",
        "interest_from": f"MAX({start},{{month}},MIN({changes}))",
        "interest_days": f"MAX(0,INT(MIN({paid},{{next_month}})-{{interest_from}}))",
        "bank_rate_pct": f"INDEX({rate},MATCH({{interest_from}},{changes},1))",
        "rate_pct": f"(({{bank_rate_pct}}+N({margin}))*{{interest_days}}+SUMPRODUCT(({changed_on}>{{interest_from}})"
        f"*({changed_on}<{ends})*({ends}-{changed_on})*({after}-{before})))/365",
        "last_day_rate_pct": f"IFERROR(INDEX({rate},MATCH({{next_month}}-1,{changes},1))+N({margin}),0)/365",
        "interest": "(({principal}+{interest_added})*{rate_pct}+{instalment_earning}*{last_day_rate_pct})/100",
        "interest_to_date": f"IF({is_first},0,{{above[interest_to_date]}})+{{interest}}",
    }
    here, above = ({name: letter + mark for name, letter in _LETTERS.items()} for mark in (THIS_ROW, ROW_ABOVE))
    return {name: template.format(**here, above=above) for name, template in templates.items()}


class ScheduleSheet:
    def __init__(self, book: Book, calculation: str, interest: Schedule, *, month_end: bool) -> None:
        self._book = book
        self._interest = interest
        self._row = _OnCheckSheet(month_end=month_end)
        self._formulas = _formulas(interest, self._row)
        self._members = 0
        title = f"The check sheet's interest, month by month. Filter it, but do not sort it. {NOT_MEMBERS}"
        self._sheet = LongSheet(book, f"{calculation} schedule", title, _HEADINGS)

    def append(self, members: pa.Array, scope: Scope) -> dict[str, pa.Array]:
        """Adds the members' lines, and returns their `POINTERS`."""
        counts, values = self._interest.lines(scope, _SPARE_MONTHS)
        lines = int(counts.sum())
        member = np.repeat(np.arange(scope.rows), counts)
        if self._sheet.rows + lines > limits.SCHEDULE_LINES:
            raise CannotRun(
                f"Monthly schedules for so many members would take more than {limits.SCHEDULE_LINES:,} lines. "
                "Run again with --formulas 500, or name the members with --formulas-for."
            )
        before = np.cumsum(counts) - counts
        first_line = self._sheet.rows + before + 1
        values |= {
            "first_line": first_line[member],
            "months_since_start": np.arange(lines) - before[member],
            "check_row": self._members + member + 1,
        }
        columns = [members.take(member)]
        for name in (heading.name for heading in _HEADINGS[1:]):
            stored = pa.array(values[name].astype(float))
            columns.append(
                Formula(self._formulas[name], stored, constant("", lines)) if name in self._formulas else stored
            )
        self._sheet.append_columns(columns, lines)
        self._members += scope.rows
        return {FIRST_LINE: pa.array(first_line), LINES: pa.array(counts)}

    def place(self, check_sheet: str, check_letters: Mapping[str, str]) -> None:
        self._sheet.place()
        # These columns only: a range that took in the interest would be a circular reference.
        terms = self._interest.debt
        first = HEADER_ROWS + 1
        gaps = [each.name for each in terms.gaps.values() if isinstance(each, Named)] or [MEMBER.name]
        left = check_letters[gaps[0]]
        right = check_letters[gaps[-1]]
        last_member, last_line = (HEADER_ROWS + max(count, 1) for count in (self._members, self._sheet.rows))
        names = {
            "check_year_names": f"'{check_sheet}'!${left}${HEADER_ROWS}:${right}${HEADER_ROWS}",
            "check_years": f"'{check_sheet}'!${left}${first}:${right}${last_member}",
        }
        for name in sorted(self._row.columns_read):
            letter = check_letters[name]
            names[f"check_{name}"] = f"'{check_sheet}'!${letter}${first}:${letter}${last_member}"
        for name in (INTEREST_TO_DATE, INSTALMENTS_TO_DATE):
            letter = _LETTERS[name.removeprefix("schedule_")]
            names[name] = f"'{self._sheet.name}'!${letter}${first}:${letter}${last_line}"
        for name, cells in names.items():
            self._book.workbook.define_name(name, f"={cells}")
