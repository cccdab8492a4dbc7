"""Which readings are open to each row, and what payroll would pay under each."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from batch.reconcile.corrections import gmp
from batch.reconcile.corrections.increases import Increases, increases_to, increases_to_start, open_first_increases
from batch.reconcile.corrections.pensioners import Award, Pensioners
from batch.reconcile.corrections.readings import FirstIncrease, GivenUp, GmpIncreases, Reading, TakenFrom, Whose
from batch.schemes.commutation.columns import maximum_given_up
from batch.workings.calendar import Column
from batch.workings.tables import Factors

# With a smaller yearly gap, payroll's own rounding could make our award the nearer.
_LEAST_TELLING_GAP = 1


@dataclass(frozen=True)
class Possibilities:
    """Some pensioners, to be read in any way. A method that takes a reading and some rows gives a figure for each."""

    factors: Factors
    pensioners: Pensioners
    rate_date: Column
    correction_date: float

    def take(self, rows: Column) -> Possibilities:
        """Keeps only these rows, in this order."""
        return replace(self, pensioners=self.pensioners.take(rows), rate_date=self.rate_date[rows])

    def open_rows(self, reading: Reading) -> Column:
        """Marks the rows that could be read this way."""
        pensioners = self.pensioners
        given_up = self._given_up[reading.given_up]
        is_open = self._first_increases[reading.first_increase] & ~np.isnan(given_up)
        if not is_open.any():
            return is_open
        if reading.whose is Whose.OURS:
            is_open &= pensioners.difference.needs_correcting
        if reading.taken_from is not TakenFrom.EACH_PART:
            award = self._award(reading)
            has_both_parts = (award.career_average > 0) & (award.career_average < award.pension)
            is_open &= has_both_parts & (given_up > 0)
        has_gmp = pensioners.history.has_gmp
        if reading.gmp_increases is GmpIncreases.BY_THE_STATE:
            return is_open & has_gmp & gmp.state_may_pay_increases(self.factors, pensioners.born)
        return is_open & ~(has_gmp & gmp.state_pays_increases(self.factors, pensioners.born))

    def given_up(self, reading: Reading, rows: Column) -> Column:
        """Gives the yearly pension that was given up for cash."""
        given_up: Column = self._given_up[reading.given_up][rows]
        return given_up

    def rate(self, reading: Reading, rows: Column) -> Column:
        """Works out the yearly pension on the day of payroll's rate."""
        return self._rate(reading, rows, self._at_rate_date)

    def last_rate(self, reading: Reading, rows: Column) -> Column:
        """Works out the yearly pension on the correction date, or at death, before it is corrected."""
        return self._rate(reading, rows, self._at_last_day)

    def is_corrected(self, reading: Reading, rows: Column) -> Column:
        """Marks the rows in which payroll would already be paying our award, and visibly so."""
        is_visible = np.abs(self._yearly_gap(reading, rows, self._at_rate_date)) >= _LEAST_TELLING_GAP
        corrected: Column = is_visible & (reading.whose is Whose.OURS)
        return corrected

    def pension_change(self, reading: Reading, rows: Column) -> Column:
        """Works out the change that the last rate would need."""
        return np.where(self.is_corrected(reading, rows), 0, self._yearly_gap(reading, rows, self._at_last_day))

    def lump_sum_change(self, reading: Reading, rows: Column) -> Column:
        """Works out by how much our lump sum would exceed theirs, with any second increase."""
        gap = self.pensioners.ours.lump_sum[rows] - self.pensioners.theirs.lump_sum[rows]
        second_increase = self._at_correction.by_first_increase[reading.first_increase].second_increase[rows]
        change: Column = gap * self.to_start[rows] * second_increase
        return change

    @cached_property
    def last_day(self) -> Column:
        """The correction date, or the date of death if that is sooner."""
        sooner: Column = np.fmin(self.pensioners.history.date_of_death, self.correction_date)
        return sooner

    @cached_property
    def to_start(self) -> Column:
        """The multiplier that makes an award what was payable at the start."""
        return increases_to_start(self.factors, self.pensioners)

    def most_given_up(self, award: Award, rounding: str, *, among: Column) -> Column:
        """Works out the maximum commutation of an award in some rows. It is blank in the rest."""
        if not among.any():
            return np.full(len(among), np.nan)
        most = most_given_up(self.factors, self.pensioners, award, self.to_start, rounding)
        return np.where(among, most, np.nan)

    @cached_property
    def _first_increases(self) -> Mapping[FirstIncrease, Column]:
        return open_first_increases(self.pensioners)

    @cached_property
    def _given_up(self) -> Mapping[GivenUp, Column]:
        """The pension given up under each answer. It is blank in the rows to which that answer is not open."""
        commutation = self.pensioners.commutation
        # The member commuted what they were awarded, and a correction does not undo that.
        theirs = self.pensioners.theirs
        may_be_maximum = np.isnan(commutation.given_up) & ~commutation.took_less
        return {
            GivenUp.AS_STATED: commutation.given_up,
            GivenUp.NOTHING: np.where(commutation.is_open, 0.0, np.nan),
            GivenUp.MAXIMUM: self.most_given_up(theirs, "penny", among=may_be_maximum),
            GivenUp.MAXIMUM_IN_POUNDS: self.most_given_up(theirs, "pound", among=may_be_maximum),
        }

    @cached_property
    def _at_rate_date(self) -> Increases:
        return increases_to(self.factors, self.pensioners, self.rate_date)

    @cached_property
    def _at_last_day(self) -> Increases:
        return increases_to(self.factors, self.pensioners, self.last_day, known=self._at_rate_date)

    @cached_property
    def _at_correction(self) -> Increases:
        """A lump sum's second increase falls due even after a death."""
        on = np.full(len(self.pensioners), self.correction_date)
        return increases_to(self.factors, self.pensioners, on, known=self._at_last_day)

    def _award(self, reading: Reading) -> Award:
        return self.pensioners.ours if reading.whose is Whose.OURS else self.pensioners.theirs

    def _rate(self, reading: Reading, rows: Column, increases: Increases) -> Column:
        award = self._award(reading).take(rows)
        to_start = self.to_start[rows]
        given_up = self.given_up(reading, rows)
        pension = award.pension * to_start
        career_average = _career_average_left(pension, award.career_average * to_start, given_up, reading.taken_from)

        grown = increases.by_first_increase[reading.first_increase]
        since_start = grown.since_start[rows]
        revaluation = career_average * (grown.revaluation[rows] - 1)
        rate: Column = (pension - given_up + revaluation) * since_start
        if reading.gmp_increases is GmpIncreases.BY_THE_STATE:
            history = self.pensioners.history
            rate -= history.gmp_pre88[rows] * (since_start - 1)
            rate -= history.gmp_post88[rows] * (since_start - increases.on_post88_gmp[rows])
        return rate

    def _yearly_gap(self, reading: Reading, rows: Column, increases: Increases) -> Column:
        """Works out by how much our award would exceed theirs. Commutation and GMP cancel out of it."""
        ours = self.pensioners.ours
        theirs = self.pensioners.theirs
        grown = increases.by_first_increase[reading.first_increase]
        revaluation = (ours.career_average[rows] - theirs.career_average[rows]) * (grown.revaluation[rows] - 1)
        at_start = (ours.pension[rows] - theirs.pension[rows] + revaluation) * self.to_start[rows]
        gap: Column = at_start * grown.since_start[rows]
        return gap


def most_given_up(factors: Factors, pensioners: Pensioners, award: Award, to_start: Column, rounding: str) -> Column:
    """Works out the maximum commutation of an award, once `to_start` has made it what was payable."""
    commutation = pensioners.commutation
    return maximum_given_up(
        factors,
        pensioners.start,
        award.pension * to_start,
        award.lump_sum * to_start,
        avc_cash=commutation.avc_cash,
        allowance=commutation.allowance,
        minimum_pension=commutation.minimum_pension,
        rounding=rounding,
    )


def _career_average_left(pension: Column, career_average: Column, given_up: Column, taken_from: TakenFrom) -> Column:
    """Takes the career average part's share of the pension given up."""
    left = pension - given_up
    share_left = np.divide(left, pension, out=np.zeros_like(left), where=pension > 0)
    part_left: dict[TakenFrom, Column] = {
        TakenFrom.EACH_PART: career_average * share_left,
        TakenFrom.FINAL_SALARY: np.minimum(career_average, left),
        TakenFrom.CAREER_AVERAGE: np.maximum(career_average - given_up, 0),
    }
    return part_left[taken_from]
