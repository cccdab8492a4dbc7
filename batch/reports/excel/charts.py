"""Charts. Each stands on one page, and draws its figures from a table on another, which is called `data`."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, count, pairwise
from typing import Any, NamedTuple

from batch.reports.excel.page import Page, Value
from batch.reports.excel.styles import COUNT, INK, MONEY, SERIES_COLOURS
from batch.workings.calendar import Column

_RISE = SERIES_COLOURS[0]
_FALL = SERIES_COLOURS[1]
_MARKERS = ("circle", "diamond", "triangle", "square")  # For those who cannot rely on colour.
_MOST_BARS = 20


def add_chart(
    page: Page,
    data: Page,
    table: range,
    series: int,
    kind: dict[str, str],
    titles: tuple[str, str, str],
    place: tuple[int, int] = (0, 1),
) -> None:
    """Charts a table whose first column has the categories, and whose next `series` columns have the values."""
    chart = page.workbook.add_chart(kind)
    for column in range(1, series + 1):
        colour = {"color": SERIES_COLOURS[(column - 1) % len(SERIES_COLOURS)]}
        look: dict[str, object]
        if kind["type"] == "line":
            marker = {"type": "circle", "size": 4, "fill": colour, "border": colour}
            look = {"line": {**colour, "width": 1.5}, "marker": marker}
        else:
            look = {"fill": colour, "gap": 30, "invert_if_negative": False}
        chart.add_series(_series(data, table, column) | look)
    _label_and_place(page, chart, titles, place, has_legend=series > 1, is_bar=kind["type"] == "bar")


def histogram(counts: Sequence[dict[int, int]], per_unit: int = 1) -> list[list[Value]]:
    """Merges each series' counts by fine bin into about twenty bars. A row has a bar's lower edge, then its counts."""
    bins = [each for series in counts for each in series]
    lowest = min(bins)
    highest = max(bins)
    round_sizes = (step * 10**power for power in count() for step in (1, 2, 5))
    size = next(size for size in round_sizes if (highest - lowest) / size < _MOST_BARS)
    rows: list[list[Value]] = []
    for edge in range(lowest // size * size, highest + 1, size):
        in_bar = [sum(number for each, number in series.items() if edge <= each < edge + size) for series in counts]
        rows.append([f"{edge / per_unit:g}", *in_bar])
    return rows


def add_scatter(page: Page, data: Page, series: Mapping[str, Column], titles: tuple[str, str, str]) -> None:
    """Plots each series of (x, y) points on `page`, and lists them on `data`. `titles` are the chart's, x's and y's."""
    _, x_title, y_title = titles
    chart = page.workbook.add_chart({"type": "scatter"})
    for number, (label, points) in enumerate(series.items()):
        data.heading(label)
        rows = data.table((x_title, y_title), points.tolist(), ("0.00", MONEY))
        colour = {"color": SERIES_COLOURS[number]}
        marker = {"type": _MARKERS[number % len(_MARKERS)], "size": 4, "fill": colour, "border": colour}
        chart.add_series(_series(data, rows, 1) | {"name": label, "marker": marker})
    least_x = int(min(points[:, 0].min() for points in series.values()))
    _label_and_place(page, chart, titles, has_legend=True, across={"min": least_x, "num_format": "0"})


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
        chart.add_series({**_series(data, rows, _Bar._fields.index(part)), "gap": 30, **look})

    floor = _axis_floor(levels)
    value_title = "£ (the axis does not start at nil)" if floor else "£"
    _label_and_place(page, chart, (title, "", value_title), up={"num_format": COUNT, "min": floor})


def _axis_floor(levels: Sequence[float]) -> float | None:
    """Finds a round figure at which to start the axis, if the movements would be too small to see from nil."""
    lowest = min(levels)
    spread = max(levels) - lowest
    if not 0 < spread < lowest:
        return None
    round_unit: int = 10 ** (len(f"{spread:.0f}") - 1)
    return float(round(lowest - spread / 2) // round_unit * round_unit)


def _series(data: Page, table: range, column: int) -> dict[str, object]:
    """Makes a chart's series of a table's column, named by its heading, against the first column."""
    sheet = data.sheet.name
    return {
        "name": [sheet, table[0] - 1, column],
        "categories": [sheet, table[0], 0, table[-1], 0],
        "values": [sheet, table[0], column, table[-1], column],
    }


def _label_and_place(
    page: Page,
    chart: Any,
    titles: tuple[str, str, str],
    place: tuple[int, int] = (0, 1),
    *,
    has_legend: bool = False,
    is_bar: bool = False,
    across: Mapping[str, object] | None = None,
    up: Mapping[str, object] | None = None,
) -> None:
    """Labels a chart and puts it on the page.

    `titles` are those of the chart, its categories and its values. `place` is its position, from 0, and how many
    charts stand side by side. `across` and `up` are further settings for the axes of categories and of values.
    """
    title, category_title, value_title = titles
    small = {"size": 9, "bold": False}
    fonts = {"name_font": small, "num_font": small}
    gridlines = {"visible": True, "line": {"color": "#E0E0E0"}}
    category_axis = {"name": category_title, **fonts, "label_position": "low", **(across or {})}
    value_axis = {"name": value_title, **fonts, "major_gridlines": gridlines, "num_format": "General", **(up or {})}
    chart.set_title({"name": title, "name_font": {"size": 11}})
    if is_bar:
        # For a bar chart XlsxWriter takes x to be the horizontal axis, which holds the values.
        chart.set_x_axis({**value_axis, "label_position": "high"})
        chart.set_y_axis({**category_axis, "reverse": True})
    else:
        chart.set_x_axis(category_axis)
        chart.set_y_axis(value_axis)
    chart.set_legend({"position": "bottom", "font": small} if has_legend else {"none": True})
    page.insert_chart(chart, title, *place)
