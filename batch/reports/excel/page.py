"""A short sheet for reading and printing, written from the top down."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

from batch import limits
from batch.errors import for_caller
from batch.reports.excel.cell_text import cut_to_fit
from batch.reports.excel.styles import A4, ALERT, COUNT, FAINT_RULE, INK, PALE, ROW_POINTS, Styles

Value = str | float | None
CHART_ROWS = 16
_TITLE_POINTS = 22
_SIGNATURE_POINTS = 26
_ROW_PIXELS = 20
_POINTS_IN_A_PIXEL = 0.75
_POINTS_IN_AN_INCH = 72
_MARGIN_INCHES = 0.5
# A4, less its margins and a little to spare.
_PRINTED_WIDTH_POINTS = 523
_PRINTED_HEIGHT_POINTS = 750
# A heading stays with its gap above, its table's headings and the first few lines.
_ROWS_KEPT_WITH_A_HEADING = 6
_SIGNATURE_ROWS = 5
# Excel does not fit a merged row to its text, so wrapping is estimated. These are a letter's share of a unit of width.
_BOLD_LETTER = 1.05
_SMALL_LETTER = 0.8
_PLAIN_LETTER = 0.97
_LETTER_IN_A_CELL = 1.08  # A narrow cell loses more to breaks between words.
# A sheet that is signed should be taken in at once, on the two sides of one piece of paper.
_MOST_SIGNED_PAGES = 2
# In pages. A second page with less than this over would hold little but the signatures.
_MOST_SHRUNK_TO_ONE_PAGE = 1.2


class Page:
    """A new worksheet, with `row` at the next free line. `widths` has each column's width in characters."""

    def __init__(self, workbook: Any, styles: Styles, name: str, title: str, widths: Sequence[float]) -> None:
        self.workbook = workbook
        self.style = styles
        self.widths = widths
        self.sheet = _titled_sheet(workbook, styles, name, title, widths)
        self.row = 1
        self._heights: dict[int, float] = {0: _TITLE_POINTS}  # Of the rows that are taller than usual.
        self._page_starts = [0]
        self._section_starts = [0]  # The rows at which a page could start.

    @property
    def _width_pixels(self) -> float:
        """Excel gives a column seven pixels for each character, and five of padding."""
        return sum(7 * width + 5 for width in self.widths)

    @property
    def _page_height(self) -> float:
        """The points of rows that a printed page holds, once the sheet has been shrunk to its width."""
        print_scale = min(1, _PRINTED_WIDTH_POINTS / (_POINTS_IN_A_PIXEL * self._width_pixels))
        return _PRINTED_HEIGHT_POINTS / print_scale

    @property
    def printed_pages(self) -> int:
        """About how many pages the rows so far would take."""
        return sum(
            math.ceil(self._height_of(*rows) / self._page_height) for rows in pairwise([*self._page_starts, self.row])
        )

    def _height_of(self, first_row: int, end_row: int) -> float:
        return sum(self._heights.get(row, ROW_POINTS) for row in range(first_row, end_row))

    def keep_together(self, rows: int) -> None:
        """Starts a new printed page, unless this many more rows fit on the present one."""
        self._section_starts.append(self.row)
        since_break = self._height_of(self._page_starts[-1], self.row)
        # If a long table has run on to another page, where it broke is not known, so the next section starts afresh.
        if since_break + rows * ROW_POINTS > self._page_height:
            self._page_starts.append(self.row)
            self.sheet.set_h_pagebreaks(self._page_starts[1:])

    def text(self, text: str, **style: object) -> None:
        """Writes a paragraph across the page."""
        text = as_advice(text)
        look = self.style(text_wrap=True, valign="top", **style)
        self.sheet.merge_range(self.row, 0, self.row, len(self.widths) - 1, "", look)
        self.sheet.write_string(self.row, 0, cut_to_fit(text), look)
        self._end_row(lines=len(text) * _letter_width(style) / sum(self.widths))

    def alert(self, text: str) -> None:
        """Writes a paragraph in a red box. It is only for what must stop someone."""
        self.text(text, bold=True, font_color=ALERT, bg_color="#FFE5E5", border=1)

    def caution(self, text: str) -> None:
        """Writes a paragraph in an amber box, for what should be read but need not stop anyone."""
        self.text(text, bg_color="#FFF2CC", border=1, border_color="#BF9000")

    def heading(self, text: str) -> None:
        """Starts a section, after a blank row."""
        self.keep_together(_ROWS_KEPT_WITH_A_HEADING)
        self.sheet.write_string(self.row + 1, 0, text, self.style(bold=True, font_size=12, font_color=INK))
        self.row += 2

    def line(
        self,
        values: Sequence[Value],
        formats: Sequence[str] = (),
        *,
        spread_last: bool = False,
        first_span: int = 1,
        **style: object,
    ) -> None:
        """Writes a row of cells.

        A sentence may have more room: with `spread_last` the last cell runs on to the page's edge, and the first
        cell takes `first_span` columns.
        """
        look: dict[str, object] = {"valign": "top", **style}
        lines = 1.0
        for position, value in enumerate(values):
            number_format = formats[position] if position < len(formats) else ""
            column = position + first_span - 1 if position else 0
            if isinstance(value, str):
                # Words in a column of numbers, such as its heading, stand on the right with them.
                words_look = look | {"text_wrap": True, "align": "right" if number_format else "left"}
                span = first_span if position == 0 else 1
                if spread_last and position == len(values) - 1:
                    span = len(self.widths) - column
                if not number_format and 0 < position <= len(formats) and formats[position - 1]:
                    words_look["indent"] = 1  # Clear of the number on its left.
                lines = max(lines, self._write_words(range(column, column + span), value, words_look))
            else:
                self.sheet.write(self.row, column, value, self.style(num_format=number_format or COUNT, **look))
        self._end_row(lines)

    def table(
        self,
        headings: Sequence[str],
        rows: Iterable[Sequence[Value]],
        formats: Sequence[str] = (),
        *,
        spread_last: bool = False,
    ) -> range:
        """Writes a table and returns the rows of its body. `formats` has each column's number format, or ""."""
        self.line(headings, formats, spread_last=spread_last, bold=True, bg_color=PALE, bottom=1)
        first = self.row
        for values in rows:
            self.line(values, formats, spread_last=spread_last, **FAINT_RULE)
        return range(first, self.row)

    def signatures(self, *, may_run_on: bool = False) -> None:
        """Ends the sheet with lines for the preparer and the checker to sign on.

        Unless it `may_run_on`, a sheet is shrunk to two pages at most, and so that the signatures are never alone.
        """
        section_starts = list(self._section_starts)
        self.keep_together(_SIGNATURE_ROWS)
        self.row += 1
        for who in ("Prepared by", "Checked by"):
            self.sheet.set_row(self.row, _SIGNATURE_POINTS)
            self._heights[self.row] = _SIGNATURE_POINTS
            self.sheet.write_string(self.row, 0, f"{who}, and date", self.style(bold=True))
            for column in range(1, len(self.widths)):
                self.sheet.write_blank(self.row, column, None, self.style(bottom=1))
            self.row += 1
        if may_run_on:
            return
        if self._height_of(0, self.row) <= self._page_height * _MOST_SHRUNK_TO_ONE_PAGE:
            self.sheet.set_h_pagebreaks([])
            self.sheet.fit_to_pages(1, 1)
        elif self.printed_pages > _MOST_SIGNED_PAGES:
            self._shrink_to_two_pages(section_starts)

    def _shrink_to_two_pages(self, section_starts: Sequence[int]) -> None:
        """Breaks the sheet between two sections, as near its middle as may be.

        A sheet that is told to fit two pages loses its own page break, and may be cut through a chart. So it is only
        ever fitted to its width, and is made smaller by wider margins.
        """

        def taller_half(row: int) -> float:
            return max(self._height_of(0, row), self._height_of(row, self.row))

        second_page = min(section_starts, key=taller_half)
        self.sheet.set_h_pagebreaks([second_page])
        share_of_the_width = min(1, self._page_height / taller_half(second_page))
        margin = _MARGIN_INCHES + (1 - share_of_the_width) * _PRINTED_WIDTH_POINTS / _POINTS_IN_AN_INCH / 2
        self.sheet.set_margins(margin, margin, _MARGIN_INCHES, _MARGIN_INCHES)

    def insert_chart(self, chart: Any, description: str, position: int, side_by_side: int) -> None:
        """Puts a chart on the page, at a position, from 0, among those that stand side by side."""
        if position == 0:
            self.keep_together(CHART_ROWS)
        # A few pixels are left all round, so that neighbours do not touch.
        width = self._width_pixels / side_by_side
        chart.set_size({"width": int(width) - 8, "height": _ROW_PIXELS * CHART_ROWS - 10})
        placing = {"x_offset": int(width * position), "y_offset": 5, "description": description}
        self.sheet.insert_chart(self.row, 0, chart, placing)
        if position == side_by_side - 1:
            self.row += CHART_ROWS

    def _write_words(self, columns: range, words: str, look: dict[str, object]) -> float:
        """Writes one cell of text across these columns, and returns about how many lines it takes."""
        if len(columns) > 1:
            words = as_advice(words)  # Only our own sentences are given so much room.
            self.sheet.merge_range(self.row, columns[0], self.row, columns[-1], "", self.style(**look))
        self.sheet.write_string(self.row, columns[0], cut_to_fit(words), self.style(**look))
        width = sum(self.widths[column] for column in columns) - (2 if "indent" in look else 0)
        return sum(max(math.ceil(len(line) * _LETTER_IN_A_CELL / width), 1) for line in words.split("\n"))

    def _end_row(self, lines: float) -> None:
        """Makes the row tall enough for its text, and moves on to the next."""
        if lines > 1:
            height = min(ROW_POINTS * math.ceil(lines) + 2, limits.ROW_HEIGHT_POINTS)
            self._heights[self.row] = height
            self.sheet.set_row(self.row, height)
        self.row += 1


def _titled_sheet(workbook: Any, styles: Styles, name: str, title: str, widths: Sequence[float]) -> Any:
    """Adds a worksheet that prints one page wide."""
    sheet = workbook.add_worksheet(name)
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
    sheet.hide_gridlines(2)  # On screen and in print.
    sheet.set_paper(A4)
    sheet.center_horizontally()
    sheet.set_margins(_MARGIN_INCHES, _MARGIN_INCHES, _MARGIN_INCHES, _MARGIN_INCHES)
    sheet.fit_to_pages(1, 0)
    number_pages(sheet)
    sheet.write_string(0, 0, title, styles(bold=True, font_size=15, font_color=INK))
    sheet.set_row(0, _TITLE_POINTS)
    return sheet


def number_pages(sheet: Any, *, to_be_signed: bool = False) -> None:
    """Numbers a sheet's pages from 1, under its name. Excel's count of pages is left out, as it is the whole book's."""
    sheet.set_start_page(1)
    footer = "&C&A, page &P"
    if to_be_signed:
        line = "_" * 40
        footer = f"&LPrepared by, and date {line}{footer}&RChecked by, and date {line}"
    sheet.set_footer(footer, {"margin": 0.25})


def as_advice(sentence: str) -> str:
    """Words a sentence of ours for whoever started the task, without the backticks that mark a command."""
    return re.sub(r"`([^`]+)`", r"\1", for_caller(sentence))


def _letter_width(style: Mapping[str, object]) -> float:
    if style.get("bold"):
        return _BOLD_LETTER
    return _SMALL_LETTER if "font_size" in style else _PLAIN_LETTER
