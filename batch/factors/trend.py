"""Finding where a column of figures jumps out of its trend."""

import re
from itertools import pairwise
from statistics import median

from batch.factors.layout import NO_TREND
from batch.factors.printed import decimal_places
from batch.workings.tables import Edition, Layout

# With fewer figures than this, one slip would itself set the usual step.
_FEWEST_FIGURES = 5
# A slip spoils two steps, so the usual step is the median of enough on each side to outvote it.
_STEPS_EACH_SIDE = 3
# Rounding can move each step by one in the last decimal place, and so two steps apart by two. This leaves a margin.
_ROUNDING_IN_LAST_PLACE = 3.5
# Sound tables change slope on a birthday, but by less than this share of the usual step.
_MOST_CHANGE_OF_STEP = 0.7
# A slip may cover a whole age or two, as when a row is pasted in the wrong place: 24 monthly figures.
_LONGEST_SLIP = 24


def around(values: list[float], position: int, reach: int) -> list[float]:
    """The values within reach on either side of a position, without its own."""
    before = values[max(position - reach, 0) : position]
    after = values[position + 1 : position + 1 + reach]
    return before + after


def breaks_in_trend(edition: Edition, values: list[float]) -> dict[int, range]:
    """For each position at which one of an edition's columns jumps, gives the positions that may be to blame."""
    has_even_keys = edition.layout.is_grid or edition.layout is Layout.LIST
    if not has_even_keys or edition.known_breaks == NO_TREND or len(values) < _FEWEST_FIGURES:
        return {}
    jumps = _jumps(edition, values)
    # A lone jump may be the fault of the figure on either side of it.
    suspects = {position: range(position - 1, position + 1) for position in jumps}
    # A jump and its return put the blame on all that lies between them.
    blamed_to = 0
    for start, end in pairwise(jumps):
        is_a_return = jumps[start] * jumps[end] < 0
        if is_a_return and start > blamed_to and end - start <= _LONGEST_SLIP:
            suspects[start] = range(start, end)
            suspects[end] = range(start, end)
            blamed_to = end
    return suspects


def _jumps(edition: Edition, values: list[float]) -> dict[int, float]:
    """Where the step to a figure is unlike the steps around it, gives how much more it is than the usual one."""
    known_breaks = {float(key) for key in re.findall(r"\d+", edition.known_breaks)}
    rounding = _ROUNDING_IN_LAST_PLACE * 10.0 ** -decimal_places(edition)
    steps = [after - before for before, after in pairwise(values)]
    jumps = {}
    for position, step in enumerate(steps, 1):
        usual = median(around(steps, position - 1, _STEPS_EACH_SIDE))
        if abs(step - usual) <= max(rounding, _MOST_CHANGE_OF_STEP * abs(usual)):
            continue
        key = edition.keys[position]
        # The user lists a grid's known breaks by age in years.
        key_as_listed = key // 12 if edition.layout.is_grid else key
        if key_as_listed not in known_breaks:
            jumps[position] = step - usual
    return jumps
