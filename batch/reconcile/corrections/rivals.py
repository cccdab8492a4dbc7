"""Finds the rows whose fit proves too little, because a rival fits as well and would mean another correction.

A rival is another open reading, or a day of leaving in the year before the start. The search does not try those days,
as among so many one would often fit by chance. So they can cast doubt on a fit, but never make one.
"""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import partial

import numpy as np

from batch.reconcile.corrections.groups import Groups
from batch.reconcile.corrections.nearest import AS_NEAR_WITHIN
from batch.reconcile.corrections.possibilities import Possibilities
from batch.reconcile.corrections.readings import Reading, under_each
from batch.reconcile.corrections.search import HALF_A_PENNY, Candidates, Fit, candidates_of, search
from batch.schemes.increases import APRIL, increase_day
from batch.workings.calendar import Column, add_months, day_of, from_serial, serial

# Two sums are the same if they are within these pounds, which allow for rounding, plus this share, which is as far as
# the proof itself lets a rate be out.
_SAME_WITHIN_POUNDS = 0.05
_SAME_WITHIN_SHARE = 0.0025
# Revaluation gains a month on the 17th, and the first increase loses one between the 21st and the 28th. So a pension
# that began on any day of a month grows like one that began on one of these.
_DAYS_OF_THE_MONTH = (1, 19)
_MONTHS_BACK = 13
_DAYS_IN_A_YEAR = 365
_ROWS_AT_A_TIME = 4_000  # Each is repeated for every day, and then for every reading.


def has_a_rival(possibilities: Possibilities, candidates: Candidates, records: Groups, fit: Fit) -> Column:
    """Marks the rows that are reproduced, but whose correction is still in doubt."""
    contest = _Contest(possibilities, fit)
    is_contested = fit.is_reproduced & (fit.fits_as_well.sum(axis=1) > 1)
    rows, places = np.nonzero(fit.fits_as_well & is_contested[:, None])
    contest.judge(rows, possibilities, rows, candidates.readings[rows, places])

    undated = np.flatnonzero(fit.is_reproduced & possibilities.pensioners.leaving.could_be_any_day)
    for first in range(0, len(undated), _ROWS_AT_A_TIME):
        _try_days_of_leaving(contest, undated[first : first + _ROWS_AT_A_TIME])
    in_doubt: Column = contest.has_other_sums | records.mark_whole(contest.has_another_rise)
    return in_doubt


class _Contest:
    """Sets rivals against each row's nearest reading, and remembers which rows they would correct differently."""

    def __init__(self, possibilities: Possibilities, fit: Fit) -> None:
        self.possibilities = possibilities
        self.fit = fit
        self.has_other_sums = np.zeros(len(fit.reading), dtype=bool)
        self.has_another_rise = np.zeros(len(fit.reading), dtype=bool)

    def judge(self, rows: Column, rivals: Possibilities, rival_rows: Column, rival_readings: Column) -> None:
        """Compares each of these rows with one rival, which is a row of `rivals` under one reading."""

        def differs(figure: Callable[[Possibilities, Reading, Column], Column]) -> Column:
            own = under_each(self.fit.reading[rows], rows, partial(figure, self.possibilities))
            other = under_each(rival_readings, rival_rows, partial(figure, rivals))
            apart: Column = np.abs(other - own) > _SAME_WITHIN_POUNDS + _SAME_WITHIN_SHARE * np.abs(own)
            return apart

        has_other_sums = differs(Possibilities.pension_change) | differs(_rough_arrears)
        self.has_other_sums[rows[has_other_sums]] = True
        is_living = ~self.possibilities.pensioners.history.has_died[rows]
        self.has_another_rise[rows[is_living & differs(_rise)]] = True


def _rough_arrears(possibilities: Possibilities, reading: Reading, rows: Column) -> Column:
    """Sizes the one-off sum, so that a doubt about the lump sum counts only as far as it bears on the whole."""
    years = (possibilities.last_day[rows] - possibilities.pensioners.start[rows]) / _DAYS_IN_A_YEAR
    arrears: Column = possibilities.lump_sum_change(reading, rows) + years * possibilities.pension_change(reading, rows)
    return arrears


def _rise(possibilities: Possibilities, reading: Reading, rows: Column) -> Column:
    """Works out what an April after the day of payroll's rate has added to it, which goes into the rate to pay."""
    rise: Column = possibilities.last_rate(reading, rows) - possibilities.rate(reading, rows)
    return rise


def _try_days_of_leaving(contest: _Contest, undated: Column) -> None:
    """A day is a rival only if it comes at least as near as the nearest reading, or chance would hold too many."""
    fit = contest.fit
    rows, supposed = _with_each_day_of_leaving(contest.possibilities, undated)
    candidates = candidates_of(supposed)
    miss = (fit.reproduced - fit.payroll_rate)[rows, None]
    rival_misses = miss - fit.own_rate[rows, None] + candidates.rates
    rival_rows, places = np.nonzero(np.abs(rival_misses) <= np.abs(miss) + HALF_A_PENNY)
    contest.judge(rows[rival_rows], supposed, rival_rows, candidates.readings[rival_rows, places])


def _with_each_day_of_leaving(possibilities: Possibilities, undated: Column) -> tuple[Column, Possibilities]:
    """Repeats these rows, each time with another day of leaving. It also says which row each copy is of."""
    start = possibilities.pensioners.start[undated, None]
    months = add_months(start - day_of(start) + 1, -np.arange(_MONTHS_BACK + 1), month_end=True)
    days = np.hstack([months + day - 1 for day in _DAYS_OF_THE_MONTH])
    is_before_start = days < start
    rows = undated[np.nonzero(is_before_start)[0]]
    begins = days[is_before_start]

    copies = possibilities.take(rows)
    leaving = replace(copies.pensioners.leaving, beginning_date=begins, last_day=begins - 1)
    return rows, replace(copies, pensioners=replace(copies.pensioners, leaving=leaving))


def fits_last_year_better(possibilities: Possibilities, records: Groups, fit: Fit, *, among: Column) -> Column:
    """Marks those of some records whose rate is nearer a pension from before the latest increase.

    A mistake may be about the size of an increase. Then last year's rate on our award passes for this year's on theirs.
    """
    miss = np.abs(fit.reproduced - fit.payroll_rate)
    rows = np.flatnonzero(among & fit.is_reproduced & (miss > AS_NEAR_WITHIN))
    is_better = np.zeros(len(miss), dtype=bool)
    if not len(rows):
        return is_better
    this_year = possibilities.take(rows)
    last_year = replace(
        this_year, rate_date=_end_of_march_before_increase(possibilities.correction_date - 1, len(rows))
    )
    own_records = Groups.by(records.of_row[rows])
    _, earlier = search(
        last_year.factors, last_year.pensioners, candidates_of(last_year), stated=own_records, possible=own_records
    )
    is_better[rows] = np.abs(earlier.reproduced - earlier.payroll_rate) < miss[rows] - AS_NEAR_WITHIN
    return is_better


def _end_of_march_before_increase(day: float, rows: int) -> Column:
    """Gives the 31 March before the latest increase by a day."""
    year = from_serial(day).year
    if day < increase_day(year):
        year -= 1
    return np.full(rows, float(serial(date(year, APRIL, 1)) - 1))
