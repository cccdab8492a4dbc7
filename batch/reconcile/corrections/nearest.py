"""Picks one candidate for each row, so that each group's rows add up to as near its target as they can.

Most groups have one row, for which this is simply the nearest candidate. For several rows every combination is tried.
"""

from math import prod
from typing import NamedTuple

import numpy as np

from batch.reconcile.corrections.groups import Groups
from batch.workings.calendar import Column

# With more combinations than this, one would fit by chance, and so prove nothing. It allows two rows of which nothing
# is known, or a dozen that leave only the choice of award open.
_MOST_COMBINATIONS = 8_192
_SUMS_AT_A_TIME = 4_000_000  # Which is 32 MB.
# A payroll that rounds each tranche every April, and each month's payment, drifts by about this many pounds a year.
AS_NEAR_WITHIN = 0.25


class Nearest(NamedTuple):
    """The best fit, and what else would have done as well."""

    choices: Column  # The position of each row's candidate.
    fits_as_well: Column  # Shaped as the candidates. It marks those in some combination that is about as near.
    has_too_many: Column  # The groups that had too many combinations to try.


def nearest(candidates: Column, counts: Column, groups: Groups, targets: Column) -> Nearest:
    """Finds the best fit for every group.

    `candidates` has a line for each row, of which the first `counts` entries are used. A group with a blank target, or
    with too many combinations, keeps each row's first candidate.
    """
    choices = np.zeros(len(counts), dtype=np.int64)
    fits_as_well = np.zeros(candidates.shape, dtype=bool)
    has_too_many = np.zeros(len(groups), dtype=bool)
    rows_in_order = np.argsort(groups.of_row, kind="stable")
    starts = np.cumsum(groups.sizes) - groups.sizes
    has_target = ~np.isnan(targets)
    for size in np.unique(groups.sizes[has_target]):
        of_this_size = np.flatnonzero(has_target & (groups.sizes == size))
        rows = rows_in_order[starts[of_this_size, None] + np.arange(size)]  # A line for each group.
        shapes = Groups.by(*counts[rows].T)
        for number, first in enumerate(shapes.first_rows):
            alike = np.flatnonzero(shapes.of_row == number)
            shape = tuple(counts[rows[first]].tolist())
            if prod(shape) > _MOST_COMBINATIONS:
                has_too_many[of_this_size[alike]] = True
                continue
            for some in np.array_split(alike, len(alike) * prod(shape) // _SUMS_AT_A_TIME + 1):
                misses = _misses(candidates, rows[some], shape, targets[of_this_size[some]])
                best = misses.argmin(axis=1)
                is_as_near = misses <= misses.min(axis=1, keepdims=True) + AS_NEAR_WITHIN
                for place, count in enumerate(shape):
                    later = prod(shape[place + 1 :])
                    choices[rows[some, place]] = best // later % count
                    by_candidate = is_as_near.reshape(len(some), -1, count, later)
                    fits_as_well[rows[some, place], :count] = by_candidate.any(axis=(1, 3))
    return Nearest(choices, fits_as_well, has_too_many)


def _misses(candidates: Column, rows: Column, shape: tuple[int, ...], targets: Column) -> Column:
    """Tries every combination, for groups whose rows have the same numbers of candidates.

    The combinations run as the digits of a number do, with the last row's candidate changing fastest.
    """
    sums = np.zeros((len(rows), 1))
    for place, count in enumerate(shape):
        own = candidates[rows[:, place], :count]
        sums = (sums[:, :, None] + own[:, None, :]).reshape(len(rows), -1)
    return np.nan_to_num(np.abs(sums - targets[:, None]), nan=np.inf)
