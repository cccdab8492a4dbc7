"""Finds the table that comes nearest to their figures. It is not yet rounded, nor checked: `settling.py` does that.

The figures alone often leave room for doubt. A member who reads two cells fixes only some mixture of them, and a column
that is used as one cell over another could be scaled by anything. So two weak *beliefs* join the real equations:

- a cell is not far from ours;
- a cell differs from ours by about as much as its neighbours do, since actuaries' tables are smooth.

Each belief is an equation like any other, which a table misses by more the more it offends. They weigh so little that
they decide only what the figures leave open.
"""

import numpy as np

from batch.reconcile.patterns.their_table.cells import FactorCells
from batch.reconcile.patterns.their_table.equations import Equations
from batch.reconcile.patterns.their_table.regression import Slopes, robust_fit
from batch.workings.calendar import Column

# The noise of each belief, in last places of the table: a departure of this size counts as a miss of one.
_FROM_OURS = 30  # Loose, since a review may move a factor such as 1.250 by some hundredths.
_FROM_NEIGHBOURS = 0.7  # Tight, since in a smooth table only the printing's rounding puts a cell out of line.


def nearest_table(equations: Equations, used: Column, free: Column, start: Column | None = None) -> Column:
    """Fits the cells marked `free` to the equations marked `used`. Other cells stay as in `start`, or else as ours."""
    ours = equations.cells.ours
    start = ours if start is None else start
    readings = equations.slopes.where(used[equations.slopes.equation] & free[equations.slopes.unknown])
    if not len(readings.slope):
        return start
    moving = np.unique(readings.unknown)
    # A cell that was settled earlier does not move, but still guides its neighbours.
    settled = np.flatnonzero(~free & (start != ours))
    beliefs = _beliefs(equations.cells, np.union1d(moving, settled))

    # The fit sees the beliefs as further equations, and only the moving cells, numbered afresh, as its unknowns.
    beliefs_in_moving = beliefs.where(np.isin(beliefs.unknown, moving))
    slopes = Slopes(
        equation=np.concatenate([readings.equation, equations.count + beliefs_in_moving.equation]),
        unknown=np.searchsorted(moving, np.concatenate([readings.unknown, beliefs_in_moving.unknown])),
        slope=np.concatenate([readings.slope / equations.noise[readings.equation], beliefs_in_moving.slope]),
    )

    def table(moves: Column) -> Column:
        values = start.copy()
        values[moving] += moves * equations.last_place[moving]
        return values

    def misses(moves: Column) -> Column:
        values = table(moves)
        from_ours = np.nan_to_num((values - ours) / equations.last_place)
        return np.concatenate([equations.misses(values) * used, -beliefs.times(from_ours)])

    return table(robust_fit(slopes, misses, np.zeros(len(moving))))


def _beliefs(all_cells: FactorCells, cells: Column) -> Slopes:
    """Writes the beliefs about these cells as equations in their changes from ours. Each should come to nought."""
    beliefs = [_one_equation_a_row(cells[:, None], np.full((len(cells), 1), 1 / _FROM_OURS))]
    for column in all_cells.columns:
        in_column = cells[(cells >= column.cells.start) & (cells < column.cells.stop)]
        if len(in_column) > 2 and not column.edition.layout.is_banded:  # Bands' rates jump, so they are not smooth.
            beliefs.append(_in_line_with_neighbours(in_column))
    return Slopes.stacked(beliefs)


def _in_line_with_neighbours(cells: Column) -> Slopes:
    """Says that each cell's change lies on the straight line between the changes of the cells on either side."""
    before = cells[:-2]
    here = cells[1:-1]
    after = cells[2:]
    way_along = (here - before) / (after - before)  # A half, unless nobody reads some of the cells between.
    weights = np.column_stack([way_along - 1, np.ones(len(here)), -way_along])
    return _one_equation_a_row(np.column_stack([before, here, after]), weights / _FROM_NEIGHBOURS)


def _one_equation_a_row(cells: Column, weights: Column) -> Slopes:
    count, cells_in_each = cells.shape
    return Slopes(np.repeat(np.arange(count), cells_in_each), cells.ravel(), weights.ravel())
