"""The charts that are more than a table's columns: a scatter of points, and a waterfall."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from batch.reports.excel.page import Page
from batch.reports.excel.styles import COUNT, INK, MONEY, SERIES_COLOURS
from batch.workings.calendar import Column

_RISE = SERIES_COLOURS[0]
_FALL = SERIES_COLOURS[1]
_MARKERS = ("circle", "diamond", "triangle", "square")  # For those who cannot rely on colour.


def add_scatter(page: Page, data: Page, series: Mapping[str, Column], titles: tuple[str, str, str]) -> None:
    """Plots each series of (x, y) points on `page`, and lists them on `data`. `titles` are the chart's, x's and y's."""
    _, x_title, y_title = titles
    chart = page.workbook.add_chart({"type": "scatter"})
    for number, (label, points) in enumerate(series.items()):
        data.heading(label)
        rows = data.table((x_title, y_title), points.tolist(), ("0.00", MONEY))
        colour = {"color": SERIES_COLOURS[number]}
        marker = {"type": _MARKERS[number % len(_MARKERS)], "size": 4, "fill": colour, "border": colour}
        chart.add_series(data.series(rows, 1) | {"name": label, "marker": marker})
    least_x = int(min(points[:, 0].min() for points in series.values()))
    page.place_chart(chart, titles, has_legend=True, across={"min": least_x, "num_format": "0"})


class _Bar(NamedTuple):
    """One column of a waterfall, as three stacked parts. The base is unseen, and holds the rest away from nil."""

    label: str
    base: float
    above_nil: float
    below_nil: float


def _bar(label: str, start: float, end: float) -> _Bar:
    low, high = sorted((start, end))
    return _Bar(
        label,
        base=max(low, 0) + min(high, 0),
        above_nil=max(high, 0) - max(low, 0),
        below_nil=min(low, 0) - min(high, 0),
    )


def add_waterfall(page: Page, data: Page, title: str, start: float, movements: Sequence[tuple[str, float]]) -> None:
    """Draws a waterfall as stacked columns, since Excel's own waterfall is not in every spreadsheet."""
    levels = list(accumulate((amount for _, amount in movements), initial=start))
    bars = [_bar("Before", 0.0, levels[0])]
    colours = [INK]
    for (label, amount), (before, after) in zip(movements, pairwise(levels), strict=True):
        bars.append(_bar(label, before, after))
        colours.append(_RISE if amount > 0 else _FALL)
    bars.append(_bar("After", 0.0, levels[-1]))
    colours.append(INK)

    data.heading(title)
    rows = data.table(("Step", "Base", "Above nil", "Below nil"), bars, ("", MONEY, MONEY, MONEY))
    chart = page.workbook.add_chart({"type": "column", "subtype": "stacked"})
    unseen = {"fill": {"none": True}}
    coloured = {"fill": {"color": INK}, "points": [{"fill": {"color": colour}} for colour in colours]}
    for part, look in (("base", unseen), ("above_nil", coloured), ("below_nil", coloured)):
        chart.add_series({**data.series(rows, _Bar._fields.index(part)), "gap": 30, **look})

    floor = _axis_floor(levels)
    value_title = "£ (the axis does not start at nil)" if floor else "£"
    page.place_chart(chart, (title, "", value_title), up={"num_format": COUNT, "min": floor})


def _axis_floor(levels: Sequence[float]) -> float | None:
    """Finds a round figure at which to start the axis, if the movements would be too small to see from nil."""
    lowest = min(levels)
    spread = max(levels) - lowest
    if not 0 < spread < lowest:
        return None
    round_unit: int = 10 ** (len(f"{spread:.0f}") - 1)
    return float(round(lowest - spread / 2) // round_unit * round_unit)
