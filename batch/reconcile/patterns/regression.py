"""Least squares that wild values do not sway, for many equations with a few unknowns in each."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from batch.workings.calendar import Column

_TIGHTENING = 2.5
_LAST_ROUNDS = 5
_SHARES_OF_A_STEP = (1, 0.3, 0.03)
_DAMPING = 1e-13  # Just enough that the equations always have an answer.


@dataclass(frozen=True)
class Slopes:
    """A sparse matrix: how each equation moves with each unknown. Entries are in the order of their equations."""

    equation: Column
    unknown: Column
    slope: Column

    def where(self, kept: Column) -> "Slopes":
        return Slopes(self.equation[kept], self.unknown[kept], self.slope[kept])

    def times(self, values: Column, equations: int) -> Column:
        return np.bincount(self.equation, self.slope * values[self.unknown], equations)

    @cached_property
    def _pairs(self) -> tuple[Column, Column]:
        """Every two entries of one equation."""
        first, after = (np.searchsorted(self.equation, self.equation, side=side) for side in ("left", "right"))
        counts = after - first
        left = np.repeat(np.arange(len(counts)), counts)
        return left, np.arange(len(left)) - np.repeat(np.cumsum(counts) - counts - first, counts)

    def normal_equations(self, weights: Column, residuals: Column, size: int) -> tuple[Column, Column]:
        left, right = self._pairs
        weighted = self.slope * weights[self.equation]
        matrix = np.bincount(
            self.unknown[left] * size + self.unknown[right], weighted[left] * self.slope[right], size**2
        )
        return matrix.reshape(size, size), np.bincount(self.unknown, weighted * residuals[self.equation], size)


def robust_fit(slopes: Slopes, residuals: Callable[[Column], Column], start: Column) -> Column:
    """Residuals are in units of their own noise.

    Their sizes are minimised first, which has only one answer. Then any that are still far out are ignored.
    """
    values = start
    left_over = residuals(start)
    bound = float(np.quantile(np.abs(left_over), 0.98))
    rounds = int(np.log(max(bound, 1)) / np.log(_TIGHTENING))
    for number in range(rounds + _LAST_ROUNDS + 2):
        if number < rounds + 2:
            weights = 1 / np.maximum(np.abs(left_over), max(bound / _TIGHTENING**number, 1))
        else:
            weights = 1 / (1 + (left_over / 3) ** 2)
        matrix, pulls = slopes.normal_equations(weights, left_over, len(values))
        step = np.linalg.solve(matrix + _DAMPING * np.diag(matrix.diagonal() + 1), pulls)
        # The slopes hold only nearby, so a step that makes matters worse is shortened.
        for share in _SHARES_OF_A_STEP:
            tried = residuals(values + share * step)
            if weights @ tried**2 <= weights @ left_over**2:
                values = values + share * step
                left_over = tried
                break
    return values
