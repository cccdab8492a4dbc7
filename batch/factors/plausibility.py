"""Figures that load, but look like slips of the keyboard."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product
from statistics import median

import numpy as np

from batch.factors.compare import figures, place
from batch.factors.layout import KNOWN_BREAKS, NO_TREND
from batch.factors.printed import decimal_places
from batch.workings.tables import Edition, Factors, Layout

# No review has moved a factor this far; a misplaced percent sign moves it 100 times.
_TIMES_OFF = 30
_LONGEST_SLIP = 24


@dataclass(frozen=True)
class Doubt:
    sentence: str
    cells: frozenset[tuple[str, int]]  # By column and position, the figures that may be wrong.
    is_gross: bool = True  # No published table could be so; a mere break in trend may be real.


def doubts(factors: Factors) -> Iterator[Doubt]:
    for editions in factors.tables.values():
        for earlier, edition in zip((None, *editions), editions, strict=False):
            yield from edition_doubts(edition, earlier)


def with_doubts_marked(editions: Sequence[Edition]) -> tuple[Edition, ...]:
    return tuple(
        replace(edition, doubtful_cells=frozenset().union(*(each.cells for each in edition_doubts(edition, earlier))))
        for earlier, edition in zip((None, *editions), editions, strict=False)
    )


def edition_doubts(edition: Edition, earlier: Edition | None) -> Iterator[Doubt]:
    if not edition.is_loaded:
        return
    earlier = earlier if earlier and earlier.is_loaded else None
    where = f"{edition.label} (sheet {edition.sheet})" if edition.sheet else edition.label
    earlier_figures = figures(earlier) if earlier else {}
    if earlier and (mismatch := _unlike(edition, earlier)):
        sentence = f"{where} {mismatch}. Check that it is the right table, and that its rows are numbered alike."
        yield Doubt(sentence, frozenset(product(edition.columns, range(len(edition.keys)))))
    for column, array in edition.columns.items():
        values = array[~np.isnan(array)].tolist()  # Only a last band's end is blank.
        breaks = _breaks_in_trend(edition, values)
        for position, (key, value) in enumerate(zip(edition.keys.tolist(), values, strict=False)):
            neighbours = [other for other in _around(values, position, 2) if other]
            previous = earlier_figures.get((column, key))
            suspects = range(position, position + 1)
            is_gross = True
            if previous and _far_apart(value, previous):
                fault = f" but was {previous:g}: about 100 times off. Check for a misplaced % or decimal point."
            elif neighbours and _far_apart(value, median(neighbours)):
                fault = ": about 100 times off its neighbours. Check for a misplaced % or decimal point."
            elif position in breaks:
                suspects = breaks[position]
                is_gross = False
                fault = (
                    f" after {values[position - 1]:g}: a break in the trend. Check both against the source; "
                    f"if they are right, list the age under '{KNOWN_BREAKS}'."
                )
            else:
                continue
            sentence = f"{where}, {place(edition, column, key)} is {value:g}{fault}"
            yield Doubt(sentence, frozenset((column, each) for each in suspects), is_gross)


def is_on_another_scale(edition: Edition, other: Edition) -> bool:
    ours, theirs = (float(np.nanmedian(each.values[-1])) for each in (edition, other))
    return theirs > 0 and _far_apart(ours, theirs)


def _unlike(edition: Edition, earlier: Edition) -> str | None:
    """How an edition differs from the one before in a way that no review would."""
    if edition.keys[0] > earlier.keys[-1] or edition.keys[-1] < earlier.keys[0]:
        return "covers nothing that the edition before it does"
    if edition.layout is Layout.LIST and edition.keys[0] != earlier.keys[0] <= 1:
        return f"starts at {edition.keys[0]:g}, where the edition before it starts at {earlier.keys[0]:g}"
    new = edition.values[0]
    old = earlier.values[0]
    if edition.layout.is_grid and (new[-1] - new[0]) * (old[-1] - old[0]) < 0:
        return "runs the opposite way from the edition before it"
    return None


def _around(values: list[float], position: int, reach: int) -> list[float]:
    return values[max(position - reach, 0) : position] + values[position + 1 : position + 1 + reach]


def _far_apart(value: float, usual: float) -> bool:
    return value > 0 and not 1 / _TIMES_OFF < value / usual < _TIMES_OFF


def _breaks_in_trend(edition: Edition, values: list[float]) -> dict[int, range]:
    """Where a step is unlike those around it, by more than rounding explains; with the figures that may be to blame."""
    has_trend = edition.known_breaks != NO_TREND and (edition.layout.is_grid or edition.layout is Layout.LIST)
    if not has_trend or len(values) < 5:
        return {}
    known = {float(key) for key in re.findall(r"\d+", edition.known_breaks)}
    rounding = 3.5 * 10.0 ** -decimal_places(edition)
    steps = [after - before for before, after in pairwise(values)]
    jumps = {}
    for position, step in enumerate(steps, 1):
        usual = median(_around(steps, position - 1, 3))
        key = edition.keys[position]
        is_known = (key // 12 if edition.layout.is_grid else key) in known
        if abs(step - usual) > max(rounding, 0.7 * abs(usual)) and not is_known:
            jumps[position] = step - usual
    suspects = {position: range(position - 1, position + 1) for position in jumps}
    blamed_to = 0
    for start, end in pairwise(jumps):  # A jump and its return put the blame on all that lies between them.
        if start > blamed_to and end - start <= _LONGEST_SLIP and jumps[start] * jumps[end] < 0:
            suspects[start] = suspects[end] = range(start, end)
            blamed_to = end
    return suspects
