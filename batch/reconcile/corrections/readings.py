"""The ways in which an award could have become the pension that payroll pays.

The files may not say how a member left, what they commuted, or which part of the pension it came from. A *reading*
answers all of that one way, for their award or for ours. This file lists the readings that are open to each row, and
works out the rate that each would give. `proof.py` then picks the nearest.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from itertools import product

import numpy as np

from batch.reconcile.corrections import gmp
from batch.reconcile.corrections.pensioners import Award, Pensioners
from batch.schemes.arrears.growth import Growth, growth
from batch.schemes.commutation.columns import maximum_given_up
from batch.workings.calendar import Column
from batch.workings.tables import Factors


class Whose(Enum):
    THEIRS = "their award"
    OURS = "our award"


class FirstIncrease(Enum):
    AS_STATED = ""
    PART_YEAR = "a part-year first increase"
    PART_YEAR_REVALUED = "a part-year first increase, with revaluation for the year of leaving"
    WHOLE = "a whole first increase, as for a deferred pension"


class GivenUp(Enum):
    AS_STATED = ""
    NOTHING = "no commutation"
    MAXIMUM = "the maximum commutation"
    MAXIMUM_IN_POUNDS = "the maximum commutation, in whole pounds"


class TakenFrom(Enum):
    EACH_PART = ""
    FINAL_SALARY = "pension given up from final salary first"
    CAREER_AVERAGE = "pension given up from career average first"


class GmpIncreases(Enum):
    BY_THE_SCHEME = ""
    BY_THE_STATE = "the State paying increases on the GMP"


@dataclass(frozen=True)
class Reading:
    """One answer to each open question."""

    whose: Whose
    first_increase: FirstIncrease
    given_up: GivenUp
    taken_from: TakenFrom
    gmp_increases: GmpIncreases

    @property
    def in_words(self) -> str:
        """Says what was assumed, and leaves out what the files stated."""
        answers = (self.whose, self.first_increase, self.given_up, self.taken_from, self.gmp_increases)
        return "; ".join(answer.value for answer in answers if answer.value)


# Each kind lists its plainest answer first. So a row's first open reading is the one that assumes least, which is
# used for an estimate, and wins a tie.
READINGS = [Reading(*answers) for answers in product(Whose, FirstIncrease, GivenUp, TakenFrom, GmpIncreases)]


@dataclass(frozen=True)
class Increases:
    """How the pensions had grown by some day, under each first increase that is open to any of them."""

    by_first_increase: Mapping[FirstIncrease, Growth]
    on_post88_gmp: Column


@dataclass(frozen=True)
class Possibilities:
    """What each answer would mean for each row. `possibilities_of` makes it."""

    pensioners: Pensioners
    to_start: Column  # The increases up to the start, for an award that leaves them out. Otherwise 1.
    first_increases: Mapping[FirstIncrease, Column]  # The rows to which each is open.
    given_up: Mapping[GivenUp, Column]  # The pension given up. Blank in the rows to which the answer is not open.
    most_given_up_of_ours: Column

    def open_rows(self, reading: Reading) -> Column:
        """Marks the rows that could be read this way."""
        pensioners = self.pensioners
        given_up = self.given_up[reading.given_up]
        is_open = self.first_increases[reading.first_increase] & ~np.isnan(given_up)
        if reading.whose is Whose.OURS:
            is_open = is_open & pensioners.difference.needs_correcting
        if reading.taken_from is not TakenFrom.EACH_PART:
            award = self._award(reading)
            has_both_parts = (award.career_average > 0) & (award.career_average < award.pension)
            is_open = is_open & has_both_parts & (given_up > 0)
        has_gmp = pensioners.history.gmp_pre88 + pensioners.history.gmp_post88 > 0
        if reading.gmp_increases is GmpIncreases.BY_THE_STATE:
            return is_open & has_gmp & gmp.state_may_pay_increases(pensioners.born)
        return is_open & ~(has_gmp & gmp.state_pays_increases(pensioners.born))

    def rate(self, reading: Reading, increases: Increases, rows: Column) -> Column:
        """Works out the yearly pension that these rows would be paid on the day of the increases."""
        award = self._award(reading).take(rows)
        to_start = self.to_start[rows]
        given_up = self.given_up[reading.given_up][rows]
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

    def yearly_gap(self, reading: Reading, increases: Increases, rows: Column) -> Column:
        """Works out by how much our award would exceed theirs on that day. Commutation and GMP cancel out of it."""
        ours = self.pensioners.ours
        theirs = self.pensioners.theirs
        grown = increases.by_first_increase[reading.first_increase]
        revaluation = (ours.career_average[rows] - theirs.career_average[rows]) * (grown.revaluation[rows] - 1)
        at_start = (ours.pension[rows] - theirs.pension[rows] + revaluation) * self.to_start[rows]
        gap: Column = at_start * grown.since_start[rows]
        return gap

    def increases(self, factors: Factors, on: Column) -> Increases:
        """Brings every pension forward to its own day."""
        grown = {
            first_increase: _growth(factors, self.pensioners, first_increase, on)
            for first_increase, is_open in self.first_increases.items()
            if is_open.any()
        }
        return Increases(grown, gmp.post88_growth(factors, self.pensioners.start, on))

    def _award(self, reading: Reading) -> Award:
        return self.pensioners.ours if reading.whose is Whose.OURS else self.pensioners.theirs


def possibilities_of(factors: Factors, pensioners: Pensioners) -> Possibilities:
    """Finds the answers that are open to each row."""
    to_start = np.ones(len(pensioners))
    if pensioners.leaving.before_increases.any():
        to_start = _growth(factors, pensioners, FirstIncrease.AS_STATED, pensioners.start).to_start

    commutation = pensioners.commutation
    is_not_stated = np.isnan(commutation.given_up)

    def maximum(award: Award, rounding: str) -> Column:
        if not is_not_stated.any():
            return np.full(len(pensioners), np.nan)
        most = maximum_given_up(
            factors,
            pensioners.start,
            award.pension * to_start,
            award.lump_sum * to_start,
            avc_cash=commutation.avc_cash,
            allowance=commutation.allowance,
            minimum_pension=commutation.minimum_pension,
            rounding=rounding,
        )
        return np.where(is_not_stated, most, np.nan)

    # The member commuted what they were awarded, and a correction does not undo that. So this is of their award.
    given_up = {
        GivenUp.AS_STATED: commutation.given_up,
        GivenUp.NOTHING: np.where(commutation.is_open, 0.0, np.nan),
        GivenUp.MAXIMUM: np.where(commutation.took_less, np.nan, maximum(pensioners.theirs, "penny")),
        GivenUp.MAXIMUM_IN_POUNDS: np.where(commutation.took_less, np.nan, maximum(pensioners.theirs, "pound")),
    }
    return Possibilities(
        pensioners, to_start, _first_increases(pensioners), given_up, maximum(pensioners.ours, "penny")
    )


def _first_increases(pensioners: Pensioners) -> dict[FirstIncrease, Column]:
    leaving = pensioners.leaving
    return {
        FirstIncrease.AS_STATED: ~leaving.is_open,
        FirstIncrease.PART_YEAR: leaving.is_open,
        FirstIncrease.PART_YEAR_REVALUED: leaving.is_open & (pensioners.ours.career_average > 0),
        # A deferred award that leaves out its increases cannot be brought up to the start without a date.
        FirstIncrease.WHOLE: leaving.is_open & ~leaving.before_increases,
    }


def _growth(factors: Factors, pensioners: Pensioners, first_increase: FirstIncrease, on: Column) -> Growth:
    leaving = pensioners.leaving
    grown = growth(
        factors,
        start=pensioners.start,
        beginning=leaving.beginning_date,
        last_day=leaving.last_day,
        is_deferred=leaving.is_deferred | (first_increase is FirstIncrease.WHOLE),
        before_increases=leaving.before_increases,
        on=on,
    )
    if first_increase is FirstIncrease.PART_YEAR:
        return grown._replace(revaluation=np.ones(len(pensioners)))
    return grown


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
