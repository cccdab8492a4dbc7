"""Interest on arrears, month by month. The loop is over the calendar's months, with every member at once."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np

from batch.workings import calendar
from batch.workings.calendar import Column
from batch.workings.expression import Expr, FormulaRow, Reader
from batch.workings.forms import Binding, Text
from batch.workings.scope import Scope
from batch.workings.tables import Edition

# The names under which a check sheet finds its schedule.
INTEREST_TO_DATE = "schedule_interest_to_date"
INSTALMENTS_TO_DATE = "schedule_instalments_to_date"
FIRST_LINE = "schedule_line"
LINES = "schedule_months"
_APRIL = 4
_RESTS = (1, 4, 7, 10)  # The months at whose start a compound basis adds the interest to the debt.


@dataclass(frozen=True)
class Terms:
    """What the interest is worked from. Each is an input or a step."""

    start: Expr
    stop: Expr  # The first day with no arrears.
    paid: Expr
    gap_at_start: Expr
    gaps: Mapping[int, Expr]  # The yearly gap from each April's increase.

    lump_sum_earning: Expr
    margin_pct: Expr  # Blank where there is no interest.
    grace_months: Expr
    compound: Expr
    old_before: Expr  # The first day of a month: instalments before it count as old.


class Month(NamedTuple):
    """One calendar month, for every row. Its instalment falls due on its last day."""

    month: int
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
    interest: Column
    interest_to_date: Column


class Interest(Expr):
    """For each row, its interest in each scheme year and then its old instalments."""

    has_column = True  # So that a scope works it once.

    def __init__(self, terms: Terms, bank_rate: Edition) -> None:
        parts = [each for each in vars(terms).values() if isinstance(each, Expr)]
        super().__init__(*parts, *terms.gaps.values())
        self.terms = terms
        self.bank_rate = bank_rate
        self.years = list(terms.gaps)
        self.fallible = True  # A date typed on a check sheet may run past its schedule.

    def evaluate(self, scope: Scope) -> Column:
        totals = np.zeros((len(self.years) + 1, scope.rows))
        old_before = scope.column(self.terms.old_before)
        start = scope.column(self.terms.start)
        paid = scope.column(self.terms.paid)
        is_worked = ~np.isnan(scope.column(self.terms.gap_at_start) + paid)
        for each in self.months(scope, start[is_worked].min(), paid[is_worked].max()) if is_worked.any() else ():
            day = calendar.from_serial(each.month)
            year = day.year - (day.month < _APRIL)
            totals[min(max(year - self.years[0], 0), len(self.years) - 1)] += each.interest
            totals[-1] += each.instalment * (each.month < old_before)
        return totals.T

    def _rate_days(self, days: Column | int, margin: Column) -> Column:
        """Bank Rate and the margin, added up over every day before these since the table begins."""
        starts = self.bank_rate.keys
        rates = self.bank_rate.values[0]
        days = np.maximum(days, starts[0])
        sums = np.concatenate([[0], np.cumsum(rates[:-1] * np.diff(starts))])
        period = np.searchsorted(starts, days, side="right") - 1
        added: Column = sums[period] + rates[period] * (days - starts[period]) + margin * (days - starts[0])
        return added

    def months(self, scope: Scope, earliest: float, latest: float) -> Iterator[Month]:
        """Every month from the one that holds `earliest` to the one that holds `latest`."""
        terms = self.terms
        start, stop, paid, gap, principal, margin, grace = (
            np.nan_to_num(scope.column(each))
            for each in (
                terms.start, terms.stop, terms.paid, terms.gap_at_start,
                terms.lump_sum_earning, terms.margin_pct, terms.grace_months,
            )
        )  # fmt: skip
        earns = ~np.isnan(scope.column(terms.margin_pct)) & (gap > 0)
        compounds = scope.column(terms.compound) == 1
        graces, grace_of_row = np.unique(grace, return_inverse=True)
        # Rates only add up, so the earlier of two days has the lesser sum.
        at_start = self._rate_days(start, margin)
        at_payment = self._rate_days(paid, margin)
        added = instalments = accrued = np.zeros(scope.rows)
        for first, end in _months_between(earliest, latest):
            day = calendar.from_serial(first)
            increase = increase_day(day.year) if day.month == _APRIL else end
            after = gap
            if increase < end and day.year in terms.gaps:
                increased = scope.column(terms.gaps[day.year])
                after = np.where((start < increase) & ~np.isnan(increased), increased, gap)
            days, days_after = (
                np.maximum(np.minimum(stop, end) - np.maximum(start, since), 0) for since in (first, increase)
            )
            instalment = (gap * (days - days_after) + after * days_after) / (12 * (end - first))

            grace_ends = calendar.add_months(np.asarray(end - 1), graces, month_end=scope.month_end)
            earning = instalment * (earns & (paid > grace_ends[grace_of_row]))
            if day.month in _RESTS:
                added = accrued * compounds
            at_first, at_last, at_end = (self._rate_days(each, margin) for each in (first, end - 1, end))
            rate = np.maximum(np.minimum(at_payment, at_end) - np.maximum(at_start, at_first), 0) / 365
            last_day_rate = (at_end - at_last) / 365
            interest = ((principal + added) * rate + earning * last_day_rate) / 100

            instalments = instalments + instalment
            accrued = accrued + interest
            yield Month(
                first, end, increase, gap, after, days, days_after, instalment, instalments,
                earning, principal, added, rate, last_day_rate, interest, accrued,
            )  # fmt: skip
            gap = after
            principal = principal + earning

    def schedule(self, scope: Scope, spare: int = 0) -> tuple[Column, dict[str, Column]]:
        """How many lines each row has, from its start to some months past its payment; and the lines, row by row."""
        start = scope.column(self.terms.start)
        paid = scope.column(self.terms.paid)
        last = calendar.add_months(paid, np.asarray(spare), month_end=True)
        months = list(self.months(scope, start.min(), last.max()))
        grids = {
            name: np.column_stack([np.broadcast_to(each, scope.rows) for each in values])
            for name, values in zip(Month._fields, zip(*months, strict=True), strict=True)
        }
        is_line = (grids["next_month"] > start[:, None]) & (grids["month"] <= last[:, None])
        since = np.maximum(np.maximum(grids["month"], start[:, None]), self.bank_rate.keys[0])
        grids |= {
            "interest_from": since,
            "interest_days": np.maximum(np.minimum(grids["next_month"], paid[:, None]) - since, 0),
            "bank_rate_pct": self.bank_rate.values[0][np.searchsorted(self.bank_rate.keys, since, side="right") - 1],
        }
        return is_line.sum(axis=1), {name: grid[is_line] for name, grid in grids.items()}

    def in_year(self, year: int) -> Expr:
        return _FromSchedule(self, self.years.index(year))

    def old_instalments(self) -> Expr:
        return _FromSchedule(self, len(self.years))


def increase_day(year: int) -> int:
    """The first Monday on or after 6 April."""
    sixth = calendar.serial(date(year, _APRIL, 6))
    return sixth + (2 - sixth) % 7


def _months_between(earliest: float, latest: float) -> Iterator[tuple[int, int]]:
    first = int(earliest - calendar.day_of(np.asarray(earliest)) + 1)
    while first <= latest:
        end = first + int(calendar.days_in_month(np.asarray(first)))
        yield first, end
        first = end


class _FromSchedule(Expr):
    """One of the totals. As a formula, it reads the member's lines on the schedule."""

    def __init__(self, interest: Interest, position: int) -> None:
        super().__init__(interest)
        self._interest = interest
        self._position = position

    def evaluate(self, scope: Scope) -> Column:
        totals: Column = scope[self._interest][:, self._position]
        return totals

    def formula(self, sheet: FormulaRow) -> Text:
        terms = self._interest.terms
        years = self._interest.years
        start, paid, old = (each.formula(sheet).text for each in (terms.start, terms.paid, terms.old_before))

        def months_to(year: int | str, month: int | str) -> str:
            return f"12*({year}-YEAR({start}))+{month}-MONTH({start})"

        all_months = months_to(f"YEAR({paid})", f"MONTH({paid})+1")

        def to_date(column: str, months: str) -> str:
            return f"IF({months}<1,0,INDEX({column},{sheet.at(FIRST_LINE)}-1+MIN({months},{sheet.at(LINES)})))"

        if self._position == len(years):
            total = to_date(INSTALMENTS_TO_DATE, months_to(f"YEAR({old})", f"MONTH({old})"))
        else:
            year = years[self._position]
            total = to_date(INTEREST_TO_DATE, all_months if year == years[-1] else months_to(year + 1, _APRIL))
            total += f"-{to_date(INTEREST_TO_DATE, months_to(year, _APRIL))}"
        return Text(f"IF({all_months}>{sheet.at(LINES)},NA(),{total})")

    def words(self, reader: Reader) -> Text:
        return Text("from the monthly schedule", Binding.PHRASE)
