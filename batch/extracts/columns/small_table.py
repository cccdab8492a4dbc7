"""Finding a small table that a person typed, such as a column map, among titles, blank lines and other sheets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from batch.extracts.cells.values import squashed
from batch.extracts.formats.sheet import Sheet

Line = tuple[int, list[str]]  # A row's number and its cells.


@dataclass(frozen=True)
class SmallTable:
    """The filled rows of a sheet, all of one width."""

    sheet: Sheet
    above: Sequence[Line]  # Those before the headings.
    heading_row: int | None  # None if no row holds headings.
    headings: Sequence[str]  # All blank if no row holds them.
    lines: Sequence[Line]  # Those after the headings, other than repeats of them.

    def address(self, row: int, column: int) -> str:
        return f"{self.sheet.where}, cell {self.sheet.letter(column)}{row}"


def read_small_table(
    sheets: Sequence[Sheet], is_heading_row: Callable[[Sequence[str]], bool], preferred_name: str
) -> SmallTable:
    """Reads the sheet with this name, or else the first that has headings, or else the first that has anything."""
    named = [each for each in sheets if squashed(each.name) == squashed(preferred_name)]
    visible = [each for each in sheets if not each.hidden]
    tables = [_table_on(each, is_heading_row) for each in named or visible or sheets]
    return max(tables, key=lambda table: (table.heading_row is not None, bool(table.lines)))


def _table_on(sheet: Sheet, is_heading_row: Callable[[Sequence[str]], bool]) -> SmallTable:
    lines = [(row, cells) for row, cells in sheet.all_lines() if any(cells) and not cells[0].startswith("sep=")]
    position = next((position for position, (_, cells) in enumerate(lines) if is_heading_row(cells)), None)
    if position is None:
        return SmallTable(sheet, [], None, [""] * len(lines[0][1]) if lines else [], lines)
    heading_row, headings = lines[position]
    below = [(row, cells) for row, cells in lines[position + 1 :] if cells != headings]
    return SmallTable(sheet, lines[:position], heading_row, headings, below)
