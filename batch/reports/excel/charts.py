"""The charts that are more than a table's columns: a scatter of points, and a waterfall."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise

from batch.reports.excel.page import Page
from batch.reports.excel.styles import INK, MONEY, SERIES_COLOURS
from batch.workings.calendar import Column

_RISE, _FALL = SERIES_COLOURS[:2]
_MARKERS = ("circle", "diamond", "triangle", "square")  # For those who cannot rely on colour.


def add_scatter(page: Page, data: Page, series: Mapping[str, Column], titles: tuple[str, str, str]) -> None:
    chart = page.workbook.add_chart({"type": "scatter"})
    name = data.sheet.name
    for number, (label, points) in enumerate(series.items()):
        data.heading(label)
        rows = data.table(titles[1:], points.tolist(), ("0.00", MONEY))
        colour = {"color": SERIES_COLOURS[number]}
        marker = {"type": _MARKERS[number % len(_MARKERS)], "size": 4, "fill": colour, "border": colour}
        ranges = {key: [name, rows[0], at, rows[-1], at] for at, key in enumerate(("categories", "values"))}
        chart.add_series({"name": label, "marker": marker, **ranges})
    least = int(min(points[:, 0].min() for points in series.values()))
    page.place_chart(chart, titles, has_legend=True, across={"min": least, "num_format": "0"})


def add_waterfall(page: Page, data: Page, title: str, start: float, movements: Sequence[tuple[str, float]]) -> None:
    """Stacked columns on an unseen base, since Excel's own waterfall is not in every spreadsheet."""
    levels = list(accumulate((amount for _, amount in movements), initial=start))
    bars = [(0.0, levels[0]), *pairwise(levels), (0.0, levels[-1])]
    labels = ["Before", *(label for label, _ in movements), "After"]
    lines = [
        (label, max(low, 0) + min(high, 0), max(high, 0) - max(low, 0), min(low, 0) - min(high, 0))
        for label, (low, high) in zip(labels, map(sorted, bars), strict=True)
    ]
    data.heading(title)
    rows = data.table(("Step", "Base", "Above nil", "Below nil"), lines, ("", MONEY, MONEY, MONEY))
    colours = [INK, *(_RISE if amount > 0 else _FALL for _, amount in movements), INK]
    chart = page.workbook.add_chart({"type": "column", "subtype": "stacked"})
    name = data.sheet.name
    for column in (1, 2, 3):
        points = [{"fill": {"color": colour}} for colour in colours]
        look = {"fill": {"none": True}} if column == 1 else {"fill": {"color": INK}, "points": points}
        ranges = {key: [name, rows[0], at, rows[-1], at] for key, at in (("categories", 0), ("values", column))}
        chart.add_series({"name": [name, rows[0] - 1, column], "gap": 30, **ranges, **look})
    spread = max(levels) - min(levels)
    floor = float(f"{min(levels) - spread / 2:.0f}") if 0 < spread < min(levels) else None
    unit = 10 ** max(len(f"{spread:.0f}") - 1, 0)
    up = {"num_format": "#,##0", "min": floor and floor // unit * unit}
    page.place_chart(chart, (title, "", "£ (the axis does not start at nil)" if floor else "£"), up=up)
