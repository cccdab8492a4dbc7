"""A short sheet for reading and printing, written from the top down."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from batch import limits
from batch.reports.excel.bulk_rows import cut_to_fit
from batch.reports.excel.styles import ALERT, COUNT, INK, PALE, SERIES_COLOURS, Styles

Value = str | float | None
CHART_ROWS = 16
_ROW_POINTS = 15
# A4, less its margins and a little to spare.
_PRINTED_WIDTH_POINTS = 523
_PRINTED_HEIGHT_POINTS = 750


class Page:
    def __init__(self, workbook: Any, styles: Styles, name: str, title: str, widths: Sequence[float]) -> None:
        self.workbook = workbook
        self.style = styles
        self.widths = widths
        self.sheet = workbook.add_worksheet(name)
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)
        self.sheet.hide_gridlines(2)
        self.sheet.set_paper(9)
        self.sheet.center_horizontally()
        self.sheet.set_margins(0.5, 0.5, 0.5, 0.5)
        self.sheet.fit_to_pages(1, 0)
        self.sheet.set_footer("&CPage &P of &N", {"margin": 0.25})
        self.sheet.write_string(0, 0, title, styles(bold=True, font_size=15, font_color=INK))
        self.sheet.set_row(0, 22)
        self.row = 1
        self._heights = {0: 22.0}
        self._breaks = [0]

    def _fit(self, lines: float) -> None:
        if lines > 1:
            self._heights[self.row] = min(_ROW_POINTS * math.ceil(lines) + 2, limits.ROW_HEIGHT_POINTS)
            self.sheet.set_row(self.row, self._heights[self.row])

    def keep_together(self, rows: int) -> None:
        """Starts a new printed page, unless this many more rows fit on the present one."""
        scale = min(1, _PRINTED_WIDTH_POINTS / (0.75 * sum(7 * each + 5 for each in self.widths)))
        room = _PRINTED_HEIGHT_POINTS / scale
        used = sum(self._heights.get(row, _ROW_POINTS) for row in range(self._breaks[-1], self.row))
        if used % room + rows * _ROW_POINTS > room:
            self._breaks.append(self.row)
            self.sheet.set_h_pagebreaks(self._breaks[1:])

    def text(self, text: str, **style: object) -> None:
        """A paragraph across the page."""
        look = self.style(text_wrap=True, valign="top", **style)
        self.sheet.merge_range(self.row, 0, self.row, len(self.widths) - 1, "", look)
        self.sheet.write_string(self.row, 0, cut_to_fit(text), look)
        self._fit(len(text) * (1.05 if style.get("bold") else 0.8 if "font_size" in style else 0.97) / sum(self.widths))
        self.row += 1

    def alert(self, text: str) -> None:
        self.text(text, bold=True, font_color=ALERT, bg_color="#FFE5E5", border=1)

    def heading(self, text: str) -> None:
        self.keep_together(6)
        self.sheet.write_string(self.row + 1, 0, text, self.style(bold=True, font_size=12, font_color=INK))
        self.row += 2

    def line(
        self, values: Sequence[Value], formats: Sequence[str] = (), *, spread_last: bool = False, **style: object
    ) -> None:
        """With `spread_last`, the last cell runs on to the page's edge."""
        lines = 1.0
        for column, value in enumerate(values):
            number_format = formats[column] if column < len(formats) else ""
            width = self.widths[column]
            look: dict[str, object] = {"valign": "top", **style}
            if isinstance(value, str):
                look |= {"text_wrap": True, "align": "right" if number_format else "left"}
                if spread_last and column == len(values) - 1:
                    look["indent"] = 1
                    width = sum(self.widths[column:]) - 2
                    self.sheet.merge_range(self.row, column, self.row, len(self.widths) - 1, "", self.style(**look))
                self.sheet.write_string(self.row, column, cut_to_fit(value), self.style(**look))
                lines = max(lines, len(value) * 1.08 / width)
            else:
                self.sheet.write(self.row, column, value, self.style(num_format=number_format or COUNT, **look))
        self._fit(lines)
        self.row += 1

    def table(
        self,
        headings: Sequence[str],
        rows: Iterable[Sequence[Value]],
        formats: Sequence[str] = (),
        *,
        spread_last: bool = False,
    ) -> range:
        """`formats` has a number format for each column, and "" for text. Returns the rows used."""
        self.line(headings, formats, spread_last=spread_last, bold=True, bg_color=PALE, bottom=1)
        first = self.row
        for values in rows:
            self.line(values, formats, spread_last=spread_last, bottom=4, bottom_color="#BFBFBF")
        return range(first, self.row)

    def signatures(self) -> None:
        self.keep_together(5)
        self.row += 1
        for who in ("Prepared by", "Checked by"):
            self.sheet.set_row(self.row, 26)
            self.sheet.write_string(self.row, 0, f"{who}, and date", self.style(bold=True))
            for column in range(1, len(self.widths)):
                self.sheet.write_blank(self.row, column, None, self.style(bottom=1))
            self.row += 1

    def chart(
        self,
        data: "Page",
        table: range,
        series: int,
        kind: dict[str, str],
        titles: tuple[str, str, str],
        place: tuple[int, int],
    ) -> None:
        """Charts a table on `data`, with categories in its first column."""
        chart = self.workbook.add_chart(kind)
        name = data.sheet.name
        for column in range(1, series + 1):
            colour = SERIES_COLOURS[(column - 1) % len(SERIES_COLOURS)]
            look: dict[str, object] = {"fill": {"color": colour}, "gap": 30, "invert_if_negative": False}
            if kind["type"] == "line":
                marker = {"type": "circle", "size": 4, "fill": {"color": colour}, "border": {"color": colour}}
                look = {"line": {"color": colour, "width": 1.5}, "marker": marker}
            ranges = {key: [name, table[0], at, table[-1], at] for key, at in (("categories", 0), ("values", column))}
            chart.add_series({"name": [name, table[0] - 1, column], **ranges, **look})
        self.place_chart(chart, titles, place, has_legend=series > 1, is_bar=kind["type"] == "bar")

    def place_chart(
        self,
        chart: Any,
        titles: tuple[str, str, str],
        place: tuple[int, int] = (0, 1),
        *,
        has_legend: bool = False,
        is_bar: bool = False,
        across: Mapping[str, object] | None = None,
        up: Mapping[str, object] | None = None,
    ) -> None:
        """`place` is which, of how many side by side. `across` and `up` are further settings for the axes."""
        if place[0] == 0:
            self.keep_together(CHART_ROWS)
        small = {"size": 9, "bold": False}
        pale = {"visible": True, "line": {"color": "#E0E0E0"}}
        fonts = {"name_font": small, "num_font": small}
        category = {"name": titles[1], **fonts, "label_position": "low", **(across or {})}
        value = {"name": titles[2], **fonts, "major_gridlines": pale, "num_format": "General", **(up or {})}
        chart.set_title({"name": titles[0], "name_font": {"size": 11}})
        # For a bar chart XlsxWriter takes x to be the horizontal axis, which holds the values.
        chart.set_x_axis({**value, "label_position": "high"} if is_bar else category)
        chart.set_y_axis({**category, "reverse": True} if is_bar else value)
        chart.set_legend({"position": "bottom", "font": small} if has_legend else {"none": True})
        width = sum(7 * each + 5 for each in self.widths) / place[1]
        chart.set_size({"width": int(width) - 8, "height": 20 * CHART_ROWS - 10})
        self.sheet.insert_chart(
            self.row, 0, chart, {"x_offset": int(width * place[0]), "y_offset": 5, "description": titles[0]}
        )
        if place[0] == place[1] - 1:
            self.row += CHART_ROWS


def histogram(counts: Sequence[dict[int, int]], per_unit: int = 1) -> list[list[Value]]:
    """Counts by fine bin, merged into about twenty. Each row is a bin's lower edge and each series' count."""
    bins = [each for series in counts for each in series]
    size = next(
        step * 10**power
        for power in range(12)
        for step in (1, 2, 5)
        if (max(bins) - min(bins)) / (step * 10**power) < 20
    )
    return [
        [
            f"{start / per_unit:g}",
            *(sum(n for each, n in series.items() if start <= each < start + size) for series in counts),
        ]
        for start in range(min(bins) // size * size, max(bins) + 1, size)
    ]
