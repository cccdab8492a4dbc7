"""Keeps only those cells of a settled table that there is reason to believe.

A cell that one member reads can always be bent to give that member's figure, whatever was really wrong with it. So a
changed cell stands only if several members bear it out, or if it continues a trend among neighbours that also changed.
Every other cell goes back to our value, and its members stay unexplained.
"""

import numpy as np

from batch.reconcile.patterns.their_table.equations import Equations
from batch.reconcile.patterns.theory import LEAST_MEMBERS, is_more_than_chance
from batch.workings.calendar import Column

_NEIGHBOURS = 8  # Enough to show a trend, and near enough that the trend is a straight line.
_LEAST_SHARE_CHANGED = 0.4  # Of the neighbours. It is under half, as a slight change rounds to nothing in some cells.
# How far a cell may lie from its neighbours' line, in last places.
_LEAST_LEEWAY = 2.5  # For the rounding of both tables, and the error in the line.
_LEEWAY_FOR_SCATTER = 5  # So many times the neighbours' own usual distance from the line is added.
_MOST_LEEWAY = 12  # Neighbours that scatter more widely than this allows show no trend at all.


def supported_table(equations: Equations, values: Column) -> Column:
    """Returns the table with our value again in each cell that neither its members nor its neighbours bear out."""
    ours = equations.cells.ours
    gaps = equations.gaps(values)
    if not is_more_than_chance(gaps[equations.is_unexplained]):
        return ours
    supporters = equations.readers((gaps == 0) & ~equations.agrees)
    unexplained_readers = equations.readers(equations.is_unexplained)
    change = (values - ours) / equations.last_place
    is_kept = supporters >= LEAST_MEMBERS
    for column in equations.cells.columns:
        explains_most = supporters[column.cells].sum() > unexplained_readers[column.cells].sum() / 2
        if not explains_most:  # Then its trend is no more to be trusted than its cells.
            continue
        supported = column.among(supporters)
        for cell in supported[~is_kept[supported] & (change[supported] != 0)]:
            by_distance = supported[np.argsort(np.abs(supported - cell), kind="stable")]
            near = by_distance[1 : _NEIGHBOURS + 1]  # The nearest of all is the cell itself.
            is_kept[cell] = _is_in_line(change[cell], near - cell, change[near], supporters[near])
    return np.where(is_kept, values, ours)


def _is_in_line(change: float, distances: Column, changes: Column, supporters: Column) -> bool:
    """Says whether the neighbours differ from ours too, and by amounts that lead to this cell's `change`."""
    has_changed = changes != 0
    if supporters[has_changed].sum() < LEAST_MEMBERS - 1 or has_changed.mean() < _LEAST_SHARE_CHANGED:
        return False
    degree = 1 if len(distances) > 2 else 0  # Any two points are on a line, so for so few their average is used.
    line = np.polynomial.Polynomial.fit(distances, changes, degree, domain=(-1, 1))
    scatter = np.median(np.abs(line(distances) - changes))
    leeway = min(_LEAST_LEEWAY + _LEEWAY_FOR_SCATTER * scatter, _MOST_LEEWAY)
    return bool(abs(line(0) - change) <= leeway)
