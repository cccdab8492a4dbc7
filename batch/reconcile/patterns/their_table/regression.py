"""Solves many equations for fewer unknowns, when some of the equations are simply wrong. It knows nothing of pensions.

The usual method, least squares, makes the sum of the squared misses as small as it can. But then one member whose
figure is £500 out for some other reason outweighs thousands who are a penny out, and drags the answer away from them
all. The remedy is to solve again and again, each time giving less weight to the equations that the last answer missed
by most. Statisticians call this iteratively reweighted least squares. It goes in two stages:

1. An equation's weight is one over its miss, so that each pulls equally hard however far out it is. The answer is like
   a median, which goes with the majority, and it does not depend on where the search began.
2. With the majority now close, an equation that is still far out is given next to no weight at all.

Every miss is a multiple of its equation's noise, so a miss of one is as good as a hit.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from batch.workings.calendar import Column

# In the first stage, all misses below a floor weigh alike. Otherwise a few that happened to start near would hold the
# answer where it began. The floor starts above nearly every miss, and comes down to the noise by steps.
_FIRST_FLOOR_QUANTILE = 0.98
_FLOOR_DIVISOR = 2.5  # A larger one saves rounds, but leaves the answer less time to follow the floor down.
_ROUNDS_AT_THE_BOTTOM = 2  # Since the count of whole steps stops a little short of the noise.
_SECOND_STAGE_ROUNDS = 5  # The answer is close by then, and soon stops moving.
_HALF_WEIGHT_MISS = 3  # In the second stage. Rounding alone seldom causes a miss of three times the noise.
_SHARES_OF_A_STEP = (1, 0.3, 0.03)  # The slopes hold only nearby, so a step that makes matters worse is cut short.
_DAMPING = 1e-13  # Just enough that the equations always have an answer.


@dataclass(frozen=True)
class Slopes:
    """How much each equation moves with each unknown.

    An equation has only a few of the unknowns, so this lists only the slopes that are not nought, in the order of their
    equations. The three columns have an entry for each.
    """

    equation: Column
    unknown: Column
    slope: Column

    @staticmethod
    def summed(equation: Column, unknown: Column, slope: Column, unknowns: int) -> Slopes:
        """Puts entries in order, and adds up any that have the same equation and unknown."""
        width = max(unknowns, 1)
        distinct, position = np.unique(equation * width + unknown, return_inverse=True)
        return Slopes(distinct // width, distinct % width, np.bincount(position, slope))

    @staticmethod
    def stacked(parts: Sequence[Slopes]) -> Slopes:
        """Joins sets of equations in the same unknowns, numbering each set on from the last."""
        equations = []
        first = 0
        for part in parts:
            equations.append(first + part.equation)
            first += part.equation.max(initial=-1) + 1
        return Slopes(
            equation=np.concatenate(equations),
            unknown=np.concatenate([part.unknown for part in parts]),
            slope=np.concatenate([part.slope for part in parts]),
        )

    def where(self, kept: Column) -> Slopes:
        """Keeps some entries, given as a mask or by number."""
        return Slopes(self.equation[kept], self.unknown[kept], self.slope[kept])

    def times(self, moves: Column) -> Column:
        """Returns how far each equation moves when the unknowns move by these amounts."""
        return np.bincount(self.equation, self.slope * moves[self.unknown])

    def best_step(self, misses: Column, weights: Column, unknowns: int) -> Column:
        """Returns the moves that would leave the least weighted sum of squared misses, if the slopes held all the way.

        This is ordinary weighted least squares, by its "normal equations". `pulls` is how hard the misses pull on each
        unknown, and `coupling` is how much moving one unknown eases the pull on another. The step leaves no pull.
        """
        left, right = self._pairs
        weighted = self.slope * weights[self.equation]
        pulls = np.bincount(self.unknown, weighted * misses[self.equation], unknowns)
        place_in_square = self.unknown[left] * unknowns + self.unknown[right]
        coupling = np.bincount(place_in_square, weighted[left] * self.slope[right], unknowns**2)
        coupling = coupling.reshape(unknowns, unknowns)
        return np.linalg.solve(coupling + _DAMPING * np.diag(coupling.diagonal() + 1), pulls)

    @cached_property
    def _pairs(self) -> tuple[Column, Column]:
        """Pairs each entry with every entry of the same equation, itself included, and returns the two numbers."""
        first_partner = np.searchsorted(self.equation, self.equation, side="left")
        partners = np.searchsorted(self.equation, self.equation, side="right") - first_partner
        left = np.repeat(np.arange(len(partners)), partners)
        first_pair = np.cumsum(partners) - partners
        which_partner = np.arange(len(left)) - first_pair[left]
        return left, first_partner[left] + which_partner


def robust_fit(slopes: Slopes, misses_at: Callable[[Column], Column], start: Column) -> Column:
    """Returns the values of the unknowns that satisfy most equations. `misses_at` gives the misses of any values."""
    values = start
    misses = misses_at(start)
    for weigh in _weighings(misses):
        weights = weigh(misses)
        step = slopes.best_step(misses, weights, len(values))
        for share in _SHARES_OF_A_STEP:
            new_values = values + share * step
            new_misses = misses_at(new_values)
            if weights @ new_misses**2 <= weights @ misses**2:
                values = new_values
                misses = new_misses
                break
    return values


def _weighings(first_misses: Column) -> Iterator[Callable[[Column], Column]]:
    """Yields, for each round, the rule that turns misses into weights."""
    first_floor = float(np.quantile(np.abs(first_misses), _FIRST_FLOOR_QUANTILE))
    steps_down = int(np.log(max(first_floor, 1)) / np.log(_FLOOR_DIVISOR))
    for number in range(steps_down + _ROUNDS_AT_THE_BOTTOM):
        yield partial(_pulling_equally, max(first_floor / _FLOOR_DIVISOR**number, 1))
    for _ in range(_SECOND_STAGE_ROUNDS):
        yield _ignoring_the_far


def _pulling_equally(floor: float, misses: Column) -> Column:
    weights: Column = 1 / np.maximum(np.abs(misses), floor)
    return weights


def _ignoring_the_far(misses: Column) -> Column:
    return 1 / (1 + (misses / _HALF_WEIGHT_MISS) ** 2)
