"""Figures that load, but look like slips of the keyboard."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from statistics import median

import numpy as np

from batch.factors.compare import figures, place
from batch.factors.lacking import lost_lines
from batch.factors.layout import KNOWN_BREAKS
from batch.factors.series import is_running_series
from batch.factors.trend import around, breaks_in_trend
from batch.workings.tables import Edition, Factors, Layout

# No review has moved a factor this far; a misplaced percent sign moves it 100 times.
_TIMES_OFF = 30
# With this many on each side, one slip among a figure's neighbours does not move their median.
_NEIGHBOURS_EACH_SIDE = 2
_CHECK_THE_SCALE = "Check for a misplaced % or decimal point."


@dataclass(frozen=True)
class Doubt:
    """Something in a factor file that its user should check."""

    sentence: str
    cells: frozenset[tuple[str, int]]  # By column and position, the figures that may be wrong.
    is_gross: bool = True  # No published table could be so; a mere break in trend may be real.


def doubts(factors: Factors) -> Iterator[Doubt]:
    """Gives all that `factors check` questions: sheets that have gone, and figures that look wrong."""
    for sentence in lost_lines(factors):
        yield Doubt(sentence, frozenset())
    for editions in factors.tables.values():
        for edition, earlier in _each_with_the_one_before(editions):
            yield from edition_doubts(edition, earlier)


def with_doubts_marked(editions: Sequence[Edition]) -> tuple[Edition, ...]:
    """Notes in each of a table's editions which figures are in doubt, so that the rows which read them are warned."""
    marked = []
    for edition, earlier in _each_with_the_one_before(editions):
        cells = frozenset(cell for doubt in edition_doubts(edition, earlier) for cell in doubt.cells)
        marked.append(replace(edition, doubtful_cells=cells))
    return tuple(marked)


def _each_with_the_one_before(editions: Sequence[Edition]) -> Iterator[tuple[Edition, Edition | None]]:
    return zip(editions, (None, *editions), strict=False)


def edition_doubts(edition: Edition, earlier: Edition | None) -> Iterator[Doubt]:
    """Holds an edition's figures against each other, and against those of the edition before it."""
    if not edition.is_loaded:
        return
    earlier_figures = {}
    if earlier and earlier.is_loaded:
        earlier_figures = figures(earlier)
        if mismatch := _mismatch(edition, earlier):
            advice = "Check that it is the right table, and that its rows are numbered alike."
            every_cell = frozenset(product(edition.columns, range(len(edition.keys))))
            yield Doubt(f"{_name(edition)} {mismatch}. {advice}", every_cell)
    for column in edition.columns:
        yield from _column_doubts(edition, column, earlier_figures)


def _column_doubts(edition: Edition, column: str, earlier_figures: dict[tuple[str, float], float]) -> Iterator[Doubt]:
    with_blanks = edition.columns[column]
    values = with_blanks[~np.isnan(with_blanks)].tolist()  # Only a last band's end is blank.
    keys = edition.keys.tolist()
    breaks = breaks_in_trend(edition, values)

    def subject(position: int) -> str:
        return f"{_name(edition)}, {place(edition, column, keys[position])} is {values[position]:g}"

    for position, value in enumerate(values):
        neighbours = [other for other in around(values, position, _NEIGHBOURS_EACH_SIDE) if other != 0]
        previous = earlier_figures.get((column, keys[position]))
        this_cell = frozenset({(column, position)})
        if previous and _far_apart(value, previous):
            sentence = f"{subject(position)} but was {previous:g}: about 100 times off. {_CHECK_THE_SCALE}"
            yield Doubt(sentence, this_cell)
        elif neighbours and _far_apart(value, median(neighbours)):
            sentence = f"{subject(position)}: about 100 times off its neighbours. {_CHECK_THE_SCALE}"
            yield Doubt(sentence, this_cell)
        elif position in breaks:
            sentence = (
                f"{subject(position)} after {values[position - 1]:g}: a break in the trend. "
                f"Check both against the source; if they are right, list the age under '{KNOWN_BREAKS}'."
            )
            suspects = frozenset((column, suspect) for suspect in breaks[position])
            yield Doubt(sentence, suspects, is_gross=False)


def is_on_another_scale(edition: Edition, other: Edition) -> bool:
    """Whether two editions' typical figures are as far apart as a percentage and its fraction."""
    typical = float(np.nanmedian(edition.values[-1]))
    others_typical = float(np.nanmedian(other.values[-1]))
    return others_typical > 0 and _far_apart(typical, others_typical)


def _name(edition: Edition) -> str:
    """An edition that is still being imported has no sheet."""
    return f"{edition.label} (sheet {edition.sheet})" if edition.sheet else edition.label


def _mismatch(edition: Edition, earlier: Edition) -> str | None:
    """Says how an edition differs from the one before in a way that no review would, if it does."""
    if is_running_series(edition.table) and edition.keys[-1] >= earlier.keys[0]:
        return None  # It may list only what is new.
    if edition.keys[0] > earlier.keys[-1] or edition.keys[-1] < earlier.keys[0]:
        return "covers nothing that the edition before it does"
    # Some publishers count years from 0 and some from 1.
    counts_years = edition.layout is Layout.LIST and earlier.keys[0] <= 1
    if counts_years and _first_year(edition) != _first_year(earlier):
        return f"starts at {edition.keys[0]:g}, where the edition before it starts at {earlier.keys[0]:g}"
    if edition.layout.is_grid and _rise(edition) * _rise(earlier) < 0:
        return "runs the opposite way from the edition before it"
    return None


def _first_year(edition: Edition) -> float:
    """The first key that counts. A lone column's row for nought years at nil says nothing."""
    starts_with_nil = edition.keys[0] == 0 and len(edition.values) == 1 and edition.values[0][0] == 0
    return 1 if starts_with_nil else float(edition.keys[0])


def _rise(grid: Edition) -> float:
    (factors,) = grid.values
    return float(factors[-1] - factors[0])


def _far_apart(value: float, usual: float) -> bool:
    return value > 0 and not 1 / _TIMES_OFF < value / usual < _TIMES_OFF
