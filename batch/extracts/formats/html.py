"""A web page's tables, as report writers save them under the name .xls. Like Excel, it makes one sheet of them all."""

import re
from collections.abc import Sequence
from typing import Any

from batch import limits
from batch.errors import CannotRun
from batch.extracts.formats.content import Content
from batch.extracts.formats.markup import markup_text
from batch.extracts.formats.sheet import Merge, Sheet, Tab, check_size
from batch.extracts.formats.typed import TypedText
from batch.extracts.formats.web_page import Cell, PageParser, Table, Words, tidied
from batch.extracts.formats.workbooks import Place, as_shown, sheet_from_cells

_STARTS_AND_ENDS = (("<", ">"), ("<!--", "-->"), ("<![", "]>"))
# A page that is merely cut short has one or two that are not closed.
_MOST_UNCLOSED = 20
# The HTML standard's own limit.
_WIDEST_SPAN = 1000
# A member has an id, a date and an amount, so a table with fewer columns only arranges the text of a cell.
_FEWEST_COLUMNS = 3
# Stands in a member's cell for a table of its own, so that the cell is not taken for a blank.
_INNER_TABLE = "(a table)"
_SAVED_BY_EXCEL = re.compile(r"""(?i)<meta\s+name=["']?Generator["']?\s+content=["']Microsoft\s+Excel""")
# How Excel hides the part of a text that its column is too narrow to show.
_CLIPPED = re.compile(r"<span\s+style='display:none'>(?:(?P<text>[^<]*)</span>)?")
# The most by which rounding can have moved a percentage that is shown.
_HALF_A_PERCENT = 0.5


def _span(text: str | None, most: int) -> int:
    """Reads how many rows or columns a cell spans. Like a browser, it takes the digits that come first."""
    digits = re.match(r"\s*([0-9]{1,9})", text or "")
    return min(max(int(digits[1]), 1), most) if digits else 1


def _unclipped(page: str) -> str:
    """Puts back the ends of text that Excel hid in saving the page, or 14/03/1955 could be read as 14/03/19."""
    if not _SAVED_BY_EXCEL.search(page):
        return page
    return _CLIPPED.sub(lambda found: "<span>" if found["text"] is None else found["text"], page)


def _is_grid(table: Table) -> bool:
    """Says whether the table, or one inside it, has rows that could be members."""
    is_wide = any(len(row) >= _FEWEST_COLUMNS and sum(map(_has_text, row)) >= _FEWEST_COLUMNS for row in table.rows)
    return is_wide or any(_is_grid(inner) for row in table.rows for cell in row for inner in cell.tables)


def _has_text(cell: Cell) -> bool:
    return any(isinstance(each, Table) or str(each) for each in cell.contents)


def _text(cell: Cell) -> str:
    """Gives all the cell's text, with each cell of an inner table as a line."""
    if len(cell.contents) == 1 and isinstance(cell.contents[0], Words):
        return str(cell.contents[0])
    lines = []
    for each in cell.contents:
        lines += [_text(inner) for row in each.rows for inner in row] if isinstance(each, Table) else [str(each)]
    return tidied("\n".join(lines))


def _value(cell: Cell, text: str) -> str:
    """Gives the unrounded number that Excel keeps beside a figure that it shows rounded, or else the text."""
    number = cell.attributes.get("x:num")
    if not number or not re.fullmatch(r"\d+\.\d+(E-\d\d?)?", number):
        return text
    if re.fullmatch(r"(£ ?)?(0|[1-9][\d,]*)(\.\d*)?", text):
        return TypedText(number)
    percentage = re.fullmatch(r"(\d+(?:\.\d+)?)%", text)
    if percentage and abs(float(percentage[1]) - 100 * float(number)) <= _HALF_A_PERCENT:
        return TypedText(as_shown(float(number), "%"))
    return text


class _Grid:
    """Lays a page's tables out one below another."""

    def __init__(self, label: str) -> None:
        self.values: dict[Place, Any] = {}
        self.merges: list[Merge] = []
        self.asides: list[tuple[int, str]] = []
        self._label = label
        self._rows = 0

    def add_contents(self, cell: Cell) -> None:
        """Adds the tables of the page, or of a cell that only frames them, and keeps the words between them aside."""
        for each in cell.contents:
            if isinstance(each, Table):
                self._add_table(each)
            elif text := str(each):
                self.asides.append((self._rows + 1, text))

    def _add_table(self, table: Table) -> None:
        self.add_contents(table.caption)
        taken_to: dict[int, int] = {}  # By column, the last of the table's rows that a cell spans.
        merges: list[Merge] = []
        for number, cells in enumerate(table.rows):
            frames = self._frames(cells)
            merges += self._add_row(number, cells, frames, taken_to)
            if frames:
                self._end_merges(merges)
            for position in frames:
                self.add_contents(cells[position])
        self._end_merges(merges)

    def _end_merges(self, merges: list[Merge]) -> None:
        """Ends these merges at the latest row, so that no cell is repeated over the rows of another table."""
        self.merges += [each._replace(bottom=min(each.bottom, self._rows - 1)) for each in merges]
        merges.clear()

    @staticmethod
    def _frames(cells: Sequence[Cell]) -> list[int]:
        """Finds the cells whose inner tables are rows in their own right, and not just the text of that cell."""
        with_tables = [position for position, cell in enumerate(cells) if cell.tables]
        if len(with_tables) == 1 and sum(map(_has_text, cells)) == 1:
            return with_tables
        return [position for position in with_tables if any(map(_is_grid, cells[position].tables))]

    def _add_row(
        self, number: int, cells: Sequence[Cell], frames: Sequence[int], taken_to: dict[int, int]
    ) -> list[Merge]:
        """Adds the row that has this number within its table, and returns the merges that start in it."""
        merges = []
        row = self._rows
        self._rows += 1
        texts = ["" if position in frames else _text(cell) for position, cell in enumerate(cells)]
        could_be_member = sum(map(bool, texts)) >= _FEWEST_COLUMNS - 1
        column = 0
        for position, (cell, text) in enumerate(zip(cells, texts, strict=True)):
            while taken_to.get(column, -1) >= number:
                column += 1
            tall = _span(cell.attributes.get("rowspan"), limits.SHEET_ROWS)
            wide = _span(cell.attributes.get("colspan"), _WIDEST_SPAN)
            if text or (position in frames and could_be_member):
                self.values[row, column] = _value(cell, text or _INNER_TABLE)
            if tall > 1 or wide > 1:
                merges.append(Merge(row, column, row + tall - 1, column + wide - 1))
            if tall > 1:
                taken_to |= dict.fromkeys(range(column, column + wide), number + tall - 1)
            column += wide
            check_size(self._label, row, column)
        return merges


def read_html(content: Content) -> list[Sheet]:
    """Reads the page's tables as one sheet."""
    text = markup_text(content)
    # The parser's time grows with the square of the number of tags and comments that are never closed.
    unclosed = sum(text.count(start, text.rfind(end) + 1) for start, end in _STARTS_AND_ENDS)
    if unclosed > _MOST_UNCLOSED:
        raise ValueError("unclosed tags")
    parser = PageParser(content.label)
    parser.feed(_unclipped(text))
    parser.close()
    grid = _Grid(content.label)
    grid.add_contents(parser.page)
    if parser.is_cut_short or not grid.values:
        raise CannotRun(f"{content.label} is a web page with no whole table: it may be cut short. Export it again.")
    sheet = sheet_from_cells(Tab(content.label), grid.values, grid.merges)
    sheet.asides = grid.asides
    return [sheet]
