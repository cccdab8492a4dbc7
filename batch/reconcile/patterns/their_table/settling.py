"""Turns a fitted table into one that could have been printed, and that gives their figures to the penny.

A fit says that a cell is about 1.06203, but their system holds some short number such as 1.062. Rounding each cell is
nearly enough. Three things spoil it, and `settled_table` sees to each in turn:

1. Where a column is used only as one cell over another, the fit gets its shape right but not its scale.
2. Their table may be printed to one more place than ours.
3. A cell that few members read is fitted loosely, and may round the wrong way.

Throughout, `used` marks the equations that count, `free` marks the cells that may move, and an equation *fits* when the
table gives its figure exactly.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from batch.reconcile.patterns.their_table.equations import Equations
from batch.reconcile.patterns.their_table.fitting import nearest_table
from batch.reconcile.patterns.theory import LEAST_MEMBERS
from batch.workings.calendar import Column

_LEAST_CELLS_TO_RESCALE = 2 * LEAST_MEMBERS  # With fewer, some wrong scale would make them all whole by luck.
_NO_EFFECT = 0.001  # Scaling a whole column does nothing if it moves figures by under this share of their slopes.
_SCALES_EACH_WAY = 300  # In last places of the best-read cell: about 30% for a factor such as 1.000.
_PLAINLY_NOT_WHOLE = 0.05  # In last places. Any cell further out counts the same, so that loose cells do not decide.
_FOR_THE_LESSER_SCALING = 1000  # The size of a scaling is divided by this, so that it does no more than break ties.

_LARGEST_NUDGE = 3  # In last places. A loose cell is seldom further out, and larger nudges would mend figures by luck.
# Every pair of nudges to two cells, the smallest first.
_NUDGES = np.array(
    sorted(product(range(-_LARGEST_NUDGE, _LARGEST_NUDGE + 1), repeat=2), key=lambda pair: abs(pair[0]) + abs(pair[1]))
)
_MENDED = 2  # A nudge is worth trying if it leaves a miss of less than this many times the noise.


@dataclass(frozen=True)
class _Polish:
    """One round of mending the cells that are still loose."""

    held_by: int  # A cell stays as it is once this many members who read it fit.
    by_nudging: bool  # Whether the other cells are nudged, or else fitted again.


# Each cell that is held helps to fix the loose ones beside it, so it pays to go round several times. A round that does
# not make more figures fit is thrown away.
_POLISHES = (
    _Polish(held_by=3, by_nudging=False),  # Trust only the well-read cells, and fit the rest around them.
    _Polish(held_by=1, by_nudging=False),  # Trust any cell that fits someone.
    _Polish(held_by=1, by_nudging=True),  # What fitting cannot mend may be a last place or two out.
    _Polish(held_by=1, by_nudging=False),  # Those that were mended are new footholds, so do both again.
    _Polish(held_by=1, by_nudging=True),
    _Polish(held_by=2, by_nudging=True),  # Lastly, doubt the cells that rest on a single member.
)


def settled_table(equations: Equations, fitted: Column, used: Column, free: Column) -> Column:
    """Rounds and mends a fitted table. Returns our own table if the rounded one gives too few differing figures."""
    fitted = _rescaled(equations, fitted, free)
    places, fits = _printed_places(equations, fitted, used, free)
    if np.count_nonzero(fits & ~equations.agrees) < LEAST_MEMBERS:
        return equations.cells.ours
    return _polished(equations, _rounded(fitted, places, free), fits, used, free, places)


def _rounded(values: Column, places: Column, is_wanted: Column) -> Column:
    return np.where(is_wanted, np.rint(values * 10.0**places) / 10.0**places, values)


def _fits(equations: Equations, values: Column, used: Column) -> Column:
    fits: Column = used & (equations.gaps(values) == 0)
    return fits


def _rescaled(equations: Equations, fitted: Column, free: Column) -> Column:
    """Finds each column that could be scaled without changing any figure, and scales it to look most like print."""
    values = fitted.copy()
    slopes = equations.slopes
    readings = np.bincount(slopes.unknown, minlength=len(values)) * free
    for column in equations.cells.columns:
        cells = column.among(readings)
        own = slopes.where(np.isin(slopes.unknown, cells))
        # To raise every cell in proportion to its value is to scale the column.
        effect_of_scaling = np.abs(own.times(np.nan_to_num(equations.cells.ours))).sum()
        if len(cells) >= _LEAST_CELLS_TO_RESCALE and effect_of_scaling < _NO_EFFECT * np.abs(own.slope).sum():
            in_last_places = values[cells] / equations.last_place[cells]
            values[cells] *= _likeliest_scale(in_last_places, best_read=int(readings[cells].argmax()))
    return values


def _likeliest_scale(in_last_places: Column, best_read: int) -> float:
    """Tries each scale that makes the best-read cell a whole number, and picks the one that makes most others whole."""
    anchor = in_last_places[best_read]
    scales = (np.rint(anchor) + np.arange(-_SCALES_EACH_WAY, _SCALES_EACH_WAY + 1)) / anchor
    scaled = np.outer(scales, in_last_places)
    from_whole = np.minimum(np.abs(scaled - np.rint(scaled)), _PLAINLY_NOT_WHOLE).mean(axis=1)
    return float(scales[(from_whole + np.abs(scales - 1) / _FOR_THE_LESSER_SCALING).argmin()])


def _printed_places(equations: Equations, fitted: Column, used: Column, free: Column) -> tuple[Column, Column]:
    """Returns the places of each cell, and the equations that then fit.

    A table has as many places as ours, or one more if that mends at least half of the figures that it gets wrong.
    """
    slopes = equations.slopes
    places = equations.cells.places
    fits = _fits(equations, _rounded(fitted, places, free), used)
    for table in equations.cells.tables:
        is_in_table = equations.cells.of_table(table)
        reading_it = np.unique(slopes.equation[is_in_table[slopes.unknown] & used[slopes.equation]])
        wrong = np.count_nonzero(~fits[reading_it])
        if not (is_in_table & free).any() or wrong < LEAST_MEMBERS:
            continue
        finer_places = np.where(is_in_table, places + 1, places)
        finer_fits = _fits(equations, _rounded(fitted, finer_places, free), used)
        if finer_fits.sum() - fits.sum() >= max(wrong / 2, LEAST_MEMBERS):
            places = finer_places
            fits = finer_fits
    return places, fits


def _polished(equations: Equations, best: Column, fits: Column, used: Column, free: Column, places: Column) -> Column:
    """Mends the loose cells of a rounded table, keeping each round's work only if more figures fit."""
    for polish in _POLISHES:
        loose = free & (equations.readers(fits) < polish.held_by)
        failing = used & ~fits
        if not equations.readers(failing)[loose].any():
            continue
        if polish.by_nudging:
            moved = _nudged(equations, best, failing, loose, 10.0**-places)
        else:
            moved = nearest_table(equations, used, loose, best)
        table = np.where(loose, _rounded(moved, places, loose), best)
        now_fits = _fits(equations, table, used)
        if now_fits.sum() > fits.sum():
            best = table
            fits = now_fits
    return best


def _nudged(equations: Equations, values: Column, failing: Column, loose: Column, last_place: Column) -> Column:
    """For each failing figure, makes the smallest change to its two weightiest loose cells that should mend it."""
    slopes = equations.slopes_at(values)
    slopes = slopes.where(failing[slopes.equation] & loose[slopes.unknown])
    slopes = slopes.where(np.lexsort((-np.abs(slopes.slope), slopes.equation)))  # The weightiest first in each.
    figures, weightiest, loose_cells = np.unique(slopes.equation, return_index=True, return_counts=True)
    has_a_second = loose_cells > 1

    # These have a row for each figure and a column for each of its two cells. A lone cell is repeated, with no effect.
    entries = np.column_stack([weightiest, weightiest + has_a_second])
    cells = slopes.unknown[entries]
    effects = slopes.slope[entries] * (last_place / equations.last_place)[cells] / equations.noise[figures, None]
    effects[:, 1] *= has_a_second

    # This has a column for each pair of nudges. Misses within the noise are equally good, so the smallest nudge wins.
    misses_after = np.abs(equations.misses(values)[figures, None] - effects @ _NUDGES.T)
    can_be_mended = (misses_after < _MENDED).any(axis=1)
    nudges = _NUDGES[np.maximum(misses_after, 1).argmin(axis=1)][can_be_mended]
    table = values.copy()
    for which in (1, 0):  # Where figures disagree about a cell, one for which it is the weightiest has the last word.
        chosen = cells[can_be_mended, which]
        table[chosen] = values[chosen] + nudges[:, which] * last_place[chosen]
    return table
