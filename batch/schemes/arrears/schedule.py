"""Interest on arrears, month by month. The loop is over the calendar's months, with every member at once.

Interest compounds, so it has no closed form in the vocabulary. `reports/live_formulas/schedule_sheet.py`
writes the same sums as formulas, and a test holds the two equal.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from batch.schemes.increases import APRIL, increase_day
from batch.workings import calendar
from batch.workings.calendar import Column
from batch.workings.expression import BLANK, Expr, FormulaRow, Reader
from batch.workings.forms import Binding, Text
from batch.workings.scope import Scope
from batch.workings.tables import Edition
from batch.workings.workings import Workings

# The names under which a check sheet finds its schedule.
INTEREST_TO_DATE = "schedule_interest_to_date"
INSTALMENTS_TO_DATE = "schedule_instalments_to_date"
FIRST_LINE = "schedule_line"
LINES = "schedule_months"

_QUARTER_STARTS = (1, 4, 7, 10)  # The months at whose start a compound basis adds the interest to the debt.
_DAYS_IN_A_YEAR = 365  # A day earns this share of the yearly rate, in leap years too.


class Dated(NamedTuple):
    """An amount that applies from a day. It is blank in the rows that have none."""

    day: Expr
    amount: Expr

    @property
    def is_possible(self) -> bool:
        """Whether any row of the extract could have one."""
        return self.amount is not BLANK


@dataclass(frozen=True)
class Debt:
    """The expressions that a schedule is worked from. A gap is the correct yearly pension less the one paid."""

    start: Expr  # The first day of the pension.
    stop: Expr  # The first day with no arrears.
    paid: Expr  # The day on which the arrears are paid.
    gap_at_start: Expr
    gaps: Mapping[int, Expr]  # The gap from each April's increase, by year.
    revaluation: Dated  # What is added to the gap on a 1 April.
    lump_sum_earning: Expr  # The lump sum that is owed, if it earns interest.
    second_increase_earning: Dated  # The same for its second increase, which falls due on an increase day.
    margin_pct: Expr  # What is added to Bank Rate. It is blank where there is no interest.
    margin_changes: Sequence[Dated]  # What each later edition of the bases adds to the margin.
    grace_months: Expr  # An instalment that is paid within these earns no interest.
    compound: Expr  # 1 where interest is added to the debt each quarter.
    old_before: Expr  # The first day of a month. Instalments before it count as old.

    @property
    def parts(self) -> list[Expr]:
        """Every expression above."""
        single = [part for part in vars(self).values() if isinstance(part, Expr)]
        dated = [self.revaluation, self.second_increase_earning, *self.margin_changes]
        return [*single, *self.gaps.values(), *(part for each in dated for part in each)]


class Month(NamedTuple):
    """One calendar month, for every row. Its instalment falls due on its last day."""

    month: int  # Its first day.
    next_month: int
    increase_date: int  # In any month but April, the same as `next_month`.
    gap: Column
    gap_after_increase: Column
    days: Column
    days_after_increase: Column
    instalment: Column
    instalments_to_date: Column
    instalment_earning: Column
    principal: Column  # What earns interest all month, before any interest added to it.
    interest_added: Column
    rate_pct: Column  # For the part of the month that interest runs.
    last_day_rate_pct: Column
    second_increase_earning: Column | float  # In the month in which it falls due.
    second_increase_rate_pct: Column | float  # For the days from then.
    interest: Column
    interest_to_date: Column


class _Margin(NamedTuple):
    """Each row's margin over Bank Rate at its start, and the day and the size of each change since."""

    at_start: Column
    changes: list[tuple[Column, Column]]


class Lines(NamedTuple):
    """Some members' schedules, one after another, with a line for each month."""

    counts: Column  # How many lines each member has.
    columns: dict[str, Column]


class Schedule(Expr):
    """A debt's instalments and interest. Its value has a column for each scheme year, and one for old instalments."""

    has_column = True  # So that a scope works it once.

    def __init__(self, debt: Debt, bank_rate: Edition) -> None:
        super().__init__(*debt.parts)
        self.debt = debt
        self.bank_rate = bank_rate
        self.years = list(debt.gaps)
        self.old_instalments_position = len(self.years)
        self.fallible = True  # A date typed on a check sheet may run past its schedule.

    def interest_in(self, year: int) -> Expr:
        """The interest of one scheme year. The last year has all that comes after it too."""
        return _InterestInYear(self, year)

    def old_instalments(self) -> Expr:
        """The sum of the instalments that fell due before `Debt.old_before`."""
        return _OldInstalments(self)

    def evaluate(self, scope: Scope) -> Column:
        totals = np.zeros((len(self.years) + 1, scope.rows))
        old_before = scope.column(self.debt.old_before)
        start = scope.column(self.debt.start)
        paid = scope.column(self.debt.paid)
        is_worked = ~np.isnan(scope.column(self.debt.gap_at_start) + paid)
        if is_worked.any():
            for month in self._months(scope, start[is_worked].min(), paid[is_worked].max()):
                totals[self._year_position(month)] += month.interest
                totals[self.old_instalments_position] += month.instalment * (month.month < old_before)
        return totals.T

    def _year_position(self, month: Month) -> int:
        """Which of the years takes a month's interest. The first and the last also take any beyond them."""
        first_day = calendar.from_serial(month.month)
        scheme_year = first_day.year if first_day.month >= APRIL else first_day.year - 1
        return min(max(scheme_year - self.years[0], 0), len(self.years) - 1)

    def lines(self, scope: Scope, spare_months: int = 0) -> Lines:
        """Each row's months, from its start to its payment and for some spare months after."""
        start = scope.column(self.debt.start)
        paid = scope.column(self.debt.paid)
        last_day = calendar.add_months(paid, np.asarray(spare_months), month_end=True)
        months = list(self._months(scope, start.min(), last_day.max()))

        # Each grid has a row for each member and a column for each month.
        grids = {
            name: np.column_stack([np.broadcast_to(getattr(month, name), scope.rows) for month in months])
            for name in Month._fields
        }
        interest_from = np.maximum(np.maximum(grids["month"], start[:, None]), self.bank_rate.keys[0])
        interest_until = np.minimum(grids["next_month"], paid[:, None])
        grids["interest_from"] = interest_from
        grids["interest_days"] = np.maximum(interest_until - interest_from, 0)
        grids["bank_rate_pct"] = self.bank_rate.values[0][self._rate_period(interest_from)]

        is_line = (grids["next_month"] > start[:, None]) & (grids["month"] <= last_day[:, None])
        return Lines(is_line.sum(axis=1), {name: grid[is_line] for name, grid in grids.items()})

    def _months(self, scope: Scope, earliest: float, latest: float) -> Iterator[Month]:
        """Works every month from the one that holds `earliest` to the one that holds `latest`."""

        def nil_if_blank(expr: Expr) -> Column:
            return np.nan_to_num(scope.column(expr))

        debt = self.debt
        start = nil_if_blank(debt.start)
        stop = nil_if_blank(debt.stop)
        paid = nil_if_blank(debt.paid)
        margin = _Margin(
            nil_if_blank(debt.margin_pct),
            [(scope[change.day], nil_if_blank(change.amount)) for change in debt.margin_changes],
        )
        revalued_on = scope.column(debt.revaluation.day)
        revaluation = nil_if_blank(debt.revaluation.amount)
        second_increase_due = scope.column(debt.second_increase_earning.day)
        second_increase = nil_if_blank(debt.second_increase_earning.amount)
        compounds = scope.column(debt.compound) == 1
        # There are few lengths of grace, so each month's date arithmetic is done once for each.
        graces, grace_of_row = np.unique(nil_if_blank(debt.grace_months), return_inverse=True)
        rates_to_start = self._rates_added_up(start, margin)
        rates_to_payment = self._rates_added_up(paid, margin)

        # These are carried from each month to the next.
        gap = nil_if_blank(debt.gap_at_start)
        principal = nil_if_blank(debt.lump_sum_earning)
        interest_added = np.zeros(scope.rows)
        instalments_to_date = np.zeros(scope.rows)
        interest_to_date = np.zeros(scope.rows)

        has_basis = ~np.isnan(scope.column(debt.margin_pct))
        pension_earns = has_basis & (gap > 0)
        for first_day, next_month in _months_between(earliest, latest):
            this_month = calendar.from_serial(first_day)
            last_day = next_month - 1

            is_april = this_month.month == APRIL
            if is_april and debt.revaluation.is_possible:
                gap = gap + revaluation * (revalued_on == first_day)
                pension_earns = has_basis & (gap > 0)

            # The instalment is a twelfth of the gap, shared by days where it starts, stops or is increased.
            increase_date = increase_day(this_month.year) if is_april else next_month
            gap_after_increase = gap
            if increase_date < next_month and this_month.year in debt.gaps:
                increased = scope.column(debt.gaps[this_month.year])
                gap_after_increase = np.where((start < increase_date) & ~np.isnan(increased), increased, gap)
            arrears_until = np.minimum(stop, next_month)
            days = np.maximum(arrears_until - np.maximum(start, first_day), 0)
            days_after_increase = np.maximum(arrears_until - np.maximum(start, increase_date), 0)
            gap_days = gap * (days - days_after_increase) + gap_after_increase * days_after_increase
            instalment = gap_days / (12 * (next_month - first_day))
            instalments_to_date = instalments_to_date + instalment

            grace_ends = calendar.add_months(np.asarray(last_day), graces, month_end=scope.month_end)
            instalment_earning = instalment * (pension_earns & (paid > grace_ends[grace_of_row]))

            # Rates only add up, so the earlier of two days has the lesser sum.
            rates_to_month = self._rates_added_up(first_day, margin)
            rates_to_last_day = self._rates_added_up(last_day, margin)
            rates_to_next_month = self._rates_added_up(next_month, margin)
            rates = np.minimum(rates_to_payment, rates_to_next_month) - np.maximum(rates_to_start, rates_to_month)
            rate_pct = np.maximum(rates, 0) / _DAYS_IN_A_YEAR
            last_day_rate_pct = (rates_to_next_month - rates_to_last_day) / _DAYS_IN_A_YEAR

            # Earlier arrears earn all month, and this month's instalment earns for its last day.
            if this_month.month in _QUARTER_STARTS:
                interest_added = interest_to_date * compounds
            interest = ((principal + interest_added) * rate_pct + instalment_earning * last_day_rate_pct) / 100

            # A second increase earns from the increase day.
            second_increase_earning: Column | float = 0.0
            second_increase_rate_pct: Column | float = 0.0
            if is_april and debt.second_increase_earning.is_possible:
                second_increase_earning = second_increase * (second_increase_due == increase_date)
                rates = np.minimum(rates_to_payment, rates_to_next_month) - self._rates_added_up(increase_date, margin)
                second_increase_rate_pct = (second_increase_earning > 0) * rates / _DAYS_IN_A_YEAR
                interest = interest + second_increase_earning * second_increase_rate_pct / 100
            interest_to_date = interest_to_date + interest

            yield Month(
                month=first_day,
                next_month=next_month,
                increase_date=increase_date,
                gap=gap,
                gap_after_increase=gap_after_increase,
                days=days,
                days_after_increase=days_after_increase,
                instalment=instalment,
                instalments_to_date=instalments_to_date,
                instalment_earning=instalment_earning,
                principal=principal,
                interest_added=interest_added,
                rate_pct=rate_pct,
                last_day_rate_pct=last_day_rate_pct,
                second_increase_earning=second_increase_earning,
                second_increase_rate_pct=second_increase_rate_pct,
                interest=interest,
                interest_to_date=interest_to_date,
            )
            gap = gap_after_increase
            principal = principal + instalment_earning + second_increase_earning

    def _rate_period(self, days: Column) -> Column:
        """The row of the Bank Rate table that holds each day."""
        return np.searchsorted(self.bank_rate.keys, days, side="right") - 1

    def _rates_added_up(self, until: Column | int, margin: _Margin) -> Column:
        """Bank Rate and the margin, added up over every day from the start of the table to the eve of `until`.

        An earlier day adds nothing. A row with a debt on such a day is referred, so no result rests on that.
        """
        starts = self.bank_rate.keys
        rates = self.bank_rate.values[0]
        day = np.maximum(until, starts[0])
        period = self._rate_period(day)
        before_each_period = np.concatenate([[0], np.cumsum(rates[:-1] * np.diff(starts))])
        within_period = rates[period] * (day - starts[period])
        added_up: Column = before_each_period[period] + within_period + margin.at_start * (day - starts[0])
        for since, change in margin.changes:
            added_up = added_up + change * np.maximum(day - since, 0)
        return added_up


def schedule_of(work: Workings) -> Schedule | None:
    """The monthly schedule behind these workings, if they are of arrears."""
    return work.schedule if isinstance(work.schedule, Schedule) else None


def _months_between(earliest: float, latest: float) -> Iterator[tuple[int, int]]:
    """The first day of each month, with the first day of the next."""
    first_day = int(earliest - calendar.day_of(np.asarray(earliest)) + 1)
    while first_day <= latest:
        next_month = first_day + int(calendar.days_in_month(np.asarray(first_day)))
        yield first_day, next_month
        first_day = next_month


class _ScheduleTotal(Expr):
    """One of a schedule's totals. As a formula, it reads the running totals on the member's lines."""

    def __init__(self, schedule: Schedule, position: int) -> None:
        super().__init__(schedule)
        self._schedule = schedule
        self._position = position

    def evaluate(self, scope: Scope) -> Column:
        totals: Column = scope[self._schedule][:, self._position]
        return totals

    def formula(self, sheet: FormulaRow) -> Text:
        return Text(f"IF({self._months_to_payment(sheet)}>{sheet.at(LINES)},NA(),{self._total(sheet)})")

    def words(self, reader: Reader) -> Text:
        return Text("from the monthly schedule", Binding.PHRASE)

    def _total(self, sheet: FormulaRow) -> str:
        """The formula, where the schedule has lines enough."""
        raise NotImplementedError

    def _months_before(self, sheet: FormulaRow, year: int | str, month: int | str) -> str:
        """A formula for how many of the member's lines come before a month."""
        start = self._schedule.debt.start.formula(sheet).text
        return f"12*({year}-YEAR({start}))+{month}-MONTH({start})"

    def _months_to_payment(self, sheet: FormulaRow) -> str:
        paid = self._schedule.debt.paid.formula(sheet).text
        return self._months_before(sheet, f"YEAR({paid})", f"MONTH({paid})+1")

    def _running_total(self, sheet: FormulaRow, column: str, months: str) -> str:
        """A formula for what a column of running totals has reached after some of the member's lines."""
        return f"IF({months}<1,0,INDEX({column},{sheet.at(FIRST_LINE)}-1+MIN({months},{sheet.at(LINES)})))"


class _InterestInYear(_ScheduleTotal):
    def __init__(self, schedule: Schedule, year: int) -> None:
        super().__init__(schedule, schedule.years.index(year))
        self._year = year

    def _total(self, sheet: FormulaRow) -> str:
        is_last_year = self._year == self._schedule.years[-1]
        to_end = self._months_to_payment(sheet) if is_last_year else self._months_before(sheet, self._year + 1, APRIL)
        to_start = self._months_before(sheet, self._year, APRIL)
        at_end = self._running_total(sheet, INTEREST_TO_DATE, to_end)
        at_start = self._running_total(sheet, INTEREST_TO_DATE, to_start)
        return f"{at_end}-{at_start}"


class _OldInstalments(_ScheduleTotal):
    def __init__(self, schedule: Schedule) -> None:
        super().__init__(schedule, schedule.old_instalments_position)

    def _total(self, sheet: FormulaRow) -> str:
        old_before = self._schedule.debt.old_before.formula(sheet).text
        old_months = self._months_before(sheet, f"YEAR({old_before})", f"MONTH({old_before})")
        return self._running_total(sheet, INSTALMENTS_TO_DATE, old_months)
