"""A web page's tables, as report writers save them under the name .xls. Like Excel, it makes one sheet of them all."""

import re
from collections.abc import Sequence
from typing import Any

from batch import limits
from batch.errors import CannotRun
from batch.extracts.formats.content import Content
from batch.extracts.formats.markup import markup_text
from batch.extracts.formats.sheet import Merge, Sheet, check_size
from batch.extracts.formats.typed import TypedText
from batch.extracts.formats.web_page import Cell, PageParser, Table, Words, tidied
from batch.extracts.formats.workbooks import Place, sheet_from_cells

# A page that is merely cut short has one or two.
_MOST_UNCLOSED = 20
# The HTML standard's own limit.
_WIDEST_SPAN = 1000
# A member has an id, a date and an amount, so a table with fewer columns only arranges the text of a cell.
_FEWEST_COLUMNS = 3
# Stands in a member's cell for a table of its own, so that the cell is not taken for a blank.
_INNER_TABLE = "(a table)"


def _span(text: str | None, most: int) -> int:
    return min(max(int(text), 1), most) if text and re.fullmatch(r"[0-9]{1,9}", text) else 1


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
    """Excel keeps the whole number beside an amount that it shows rounded."""
    number = cell.attributes.get("x:num")
    is_rounded = number and re.fullmatch(r"\d+\.\d+", number) and re.fullmatch(r"£?[1-9][\d,]*(\.\d*)?", text)
    return TypedText(number) if is_rounded else text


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
        taken_to: dict[int, int] = {}  # By column, the last row of a cell that spans rows.
        for cells in table.rows:
            frames = self._frames(cells)
            self._add_row(cells, frames, taken_to)
            for position in frames:
                self.add_contents(cells[position])

    @staticmethod
    def _frames(cells: Sequence[Cell]) -> list[int]:
        """Finds the cells whose inner tables are rows in their own right, and not just the text of that cell."""
        with_tables = [position for position, cell in enumerate(cells) if cell.tables]
        if len(with_tables) == 1 and sum(map(_has_text, cells)) == 1:
            return with_tables
        return [position for position in with_tables if any(map(_is_grid, cells[position].tables))]

    def _add_row(self, cells: Sequence[Cell], frames: Sequence[int], taken_to: dict[int, int]) -> None:
        row = self._rows
        self._rows += 1
        texts = ["" if position in frames else _text(cell) for position, cell in enumerate(cells)]
        could_be_member = sum(map(bool, texts)) >= _FEWEST_COLUMNS - 1
        column = 0
        for position, (cell, text) in enumerate(zip(cells, texts, strict=True)):
            while taken_to.get(column, -1) >= row:
                column += 1
            tall = _span(cell.attributes.get("rowspan"), limits.SHEET_ROWS)
            wide = _span(cell.attributes.get("colspan"), _WIDEST_SPAN)
            if text or (position in frames and could_be_member):
                self.values[row, column] = _value(cell, text or _INNER_TABLE)
            if tall > 1 or wide > 1:
                self.merges.append(Merge(row, column, row + tall - 1, column + wide - 1))
            if tall > 1:
                taken_to |= dict.fromkeys(range(column, column + wide), row + tall - 1)
            column += wide
            check_size(self._label, row, column)


def read_html(content: Content) -> list[Sheet]:
    """Reads the page's tables as one sheet."""
    text = markup_text(content)
    # The parser's time grows with the square of the number of tags and comments that are never closed.
    unclosed = text.count("<", text.rfind(">") + 1) + text.count("<!--", text.rfind("-->") + 1)
    if unclosed + text.count("<![", text.rfind("]>") + 1) > _MOST_UNCLOSED:
        raise ValueError("unclosed tags")
    parser = PageParser(content.label)
    parser.feed(text)
    parser.close()
    grid = _Grid(content.label)
    grid.add_contents(parser.page)
    if parser.is_cut_short or not grid.values:
        raise CannotRun(f"{content.label} is a web page with no whole table: it may be cut short. Export it again.")
    sheet = sheet_from_cells(grid.values, content.label)
    sheet.file = content.label
    sheet.asides = grid.asides
    sheet.merge(grid.merges)
    return [sheet]
