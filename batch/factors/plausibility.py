"""Figures that load, but look like slips of the keyboard."""

import math
import re
from collections.abc import Iterator
from itertools import pairwise
from statistics import median

from batch.factors.compare import figures, place
from batch.factors.layout import KNOWN_BREAKS, NO_TREND
from batch.factors.printed import decimal_places
from batch.workings.tables import Edition, Factors, Layout

# No review has moved a factor this far; a misplaced percent sign moves it 100 times.
_TIMES_OFF = 30


def doubts(factors: Factors) -> Iterator[str]:
    for editions in factors.tables.values():
        for earlier, edition in zip((None, *editions), editions, strict=False):
            yield from edition_doubts(edition, earlier)


def edition_doubts(edition: Edition, earlier: Edition | None) -> Iterator[str]:
    where = f"{edition.label} (sheet {edition.sheet})" if edition.sheet else edition.label
    earlier_figures = figures(earlier) if earlier else {}
    if earlier and (mismatch := _unlike(edition, earlier)):
        yield f"{where} {mismatch}. Check that it is the right table, and that its rows are numbered alike."
    known = {float(key) for key in re.findall(r"\d+", edition.known_breaks)}
    has_trend = edition.known_breaks != NO_TREND and (edition.layout.is_grid or edition.layout is Layout.LIST)
    last_place = 10.0 ** -decimal_places(edition)
    for column, array in edition.columns.items():
        cells = [pair for pair in zip(edition.keys.tolist(), array.tolist(), strict=True) if not math.isnan(pair[1])]
        values = [value for _, value in cells]
        for position, (key, value) in enumerate(cells):
            found = f"{where}, {place(edition, column, key)} is {value:g}"
            neighbours = [other for other in _around(values, position, 2) if other]
            previous = earlier_figures.get((column, key))
            expected_smooth = has_trend and (key // 12 if edition.layout.is_grid else key) not in known
            if previous and _far_apart(value, previous):
                yield f"{found} but was {previous:g}: about 100 times off. Check for a misplaced % or decimal point."
            elif neighbours and _far_apart(value, median(neighbours)):
                yield f"{found}: about 100 times off its neighbours. Check for a misplaced % or decimal point."
            elif expected_smooth and _breaks_trend(values, position, last_place):
                yield (
                    f"{found} after {values[position - 1]:g}: a break in the trend. Check both against the source; "
                    f"if they are right, list the age under '{KNOWN_BREAKS}'."
                )


def _unlike(edition: Edition, earlier: Edition) -> str | None:
    """How an edition differs from the one before in a way that no review would."""
    if edition.keys[0] > earlier.keys[-1] or edition.keys[-1] < earlier.keys[0]:
        return "covers nothing that the edition before it does"
    if edition.layout is Layout.LIST and edition.keys[0] != earlier.keys[0] <= 1:
        return f"starts at {edition.keys[0]:g}, where the edition before it starts at {earlier.keys[0]:g}"
    new, old = edition.values[0], earlier.values[0]
    if edition.layout.is_grid and (new[-1] - new[0]) * (old[-1] - old[0]) < 0:
        return "runs the opposite way from the edition before it"
    return None


def _around(values: list[float], position: int, reach: int) -> list[float]:
    return values[max(position - reach, 0) : position] + values[position + 1 : position + 1 + reach]


def _far_apart(value: float, usual: float) -> bool:
    return value > 0 and not 1 / _TIMES_OFF < value / usual < _TIMES_OFF


def _breaks_trend(values: list[float], position: int, last_place: float) -> bool:
    """Whether the step up to this figure is unlike the steps around it, by more than rounding explains."""
    if position == 0 or len(values) < 5:
        return False
    steps = [after - before for before, after in pairwise(values)]
    usual = median(_around(steps, position - 1, 3))
    return abs(steps[position - 1] - usual) > max(3.5 * last_place, 0.7 * abs(usual))
