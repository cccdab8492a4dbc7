"""The ways in which an award could have become the pension that payroll pays.

The files may not say how a member left, what they commuted, or which part of the pension it came from. A *reading*
answers all of that one way, for their award or for ours.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from itertools import product

import numpy as np

from batch.workings.calendar import Column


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


def read_as(readings: Column, test: Callable[[Reading], bool]) -> Column:
    """Marks the readings that pass a test. Each is given as its position in READINGS."""
    passes: Column = np.array([test(reading) for reading in READINGS])[readings]
    return passes


def under_each(readings: Column, rows: Column, work_out: Callable[[Reading, Column], Column]) -> Column:
    """Works out a figure for each of these rows, under the reading that stands beside it. A row may be repeated."""
    figures = np.full(len(rows), np.nan)
    for position in np.unique(readings):
        has_it = readings == position
        figures[has_it] = work_out(READINGS[position], rows[has_it])
    return figures
