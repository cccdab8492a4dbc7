"""What the workbook readers share: building a sheet from values, and the number formats that change a meaning."""

import gc
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook

from batch import limits
from batch.extracts.formats.sheet import Block, LoadedSheet, Merge, Tab, check_size
from batch.extracts.formats.typed import TypedText, cells_from_grid
from batch.workings.calendar import Column

# A sheet is sparse if its rectangle is past a million cells, and less than an eighth of it is used.
_CELLS_ALWAYS_AFFORDABLE = 1_000_000
_SPARSE_RATIO = 8
# Of Excel's numbered formats, only these change what a number means.
_BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}
# As the binary formats number them.
ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
Place = tuple[int, int]  # Row and column, from 0.


def telling_format(code: str) -> str | None:
    """Returns the format if it changes what a number means: a percent, or an id padded with noughts."""
    # Without literal text, padding and colours, and only the part for positive numbers.
    code = re.sub(r'"[^"]*"|[\\_*].|\[[^]]*\]', "", code).split(";")[0]
    return code if "%" in code or re.fullmatch("00+", code) else None


def telling_formats(format_ids: Iterable[int], custom: Mapping[int, str]) -> dict[int, str]:
    """Finds the formats that change a meaning, by the number of the style that has each."""
    codes = (telling_format(custom.get(each) or _BUILT_IN_FORMATS.get(each, "")) for each in format_ids)
    return {style: code for style, code in enumerate(codes) if code}


def as_shown(value: Any, code: str) -> Any:
    """Applies such a format, so that 0.025 becomes 2.5% and 123 becomes 00123. Excel shows 15 digits at most."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return value
    if "%" in code:
        return TypedText(f"{(Decimal(f'{value:.15g}') * 100).normalize():f}%")
    return TypedText(f"{value:0{len(code)}.0f}") if value % 1 == 0 and 0 <= value < 1e15 else value


def raised(text: str) -> str:
    """Gives what to read for raised text, which must never run into the figure before it.

    A footnote's mark is dropped. Two digits could as well be pence, so they stay, in a form that is no number.
    """
    mark = text.strip()
    if re.fullmatch(r"[\[(]?(\d|[a-z]|[*†‡§]+)?[\])]?|[\[(]\w+[\])]|\d(, ?\d)+", mark):
        return ""
    return f" [{mark.strip('.')}]" if re.search(r"\d", mark) else text


@dataclass
class Marks:
    """What calamine does not report about a sheet, found by scanning it."""

    errors: dict[Place, str] = field(default_factory=dict)
    formats: dict[Place, str] = field(default_factory=dict)
    merged: list[Merge] = field(default_factory=list)  # calamine reports these for xlsx itself.
    rows: int = 0
    columns: int = 0
    cells: int = 0
    has_raised_text: bool = False
    # For a sheet that was closed up, where its rows and columns really are.
    row_numbers: Sequence[int] | None = None
    column_numbers: Sequence[int] | None = None

    def in_excel(self, place: Place) -> Place:
        """Where a cell really is, counting from 1."""
        row, column = place
        real_row = self.row_numbers[row] if self.row_numbers else row
        real_column = self.column_numbers[column] if self.column_numbers else column
        return real_row + 1, real_column + 1

    @property
    def is_sparse(self) -> bool:
        """calamine fills in the whole rectangle, so one far cell could cost gigabytes."""
        affordable = max(_CELLS_ALWAYS_AFFORDABLE, _SPARSE_RATIO * self.cells)
        return self.columns > limits.COLUMNS or self.rows * self.columns > affordable


def renumbered(used: Iterable[int]) -> dict[int, int]:
    """Gives each row or column that is used its new number, once the gaps are closed up."""
    return {old: new for new, old in enumerate(sorted(set(used)))}


def _grid_of(sheet: CalamineSheet, errors: Collection[Place]) -> Column:
    """Gives a sheet's values in one array, with room for the errors, which calamine takes for blanks."""
    was_collecting = gc.isenabled()
    gc.disable()  # Each row is a new list, and Python would search them all for cycles again and again.
    try:
        values = np.array(sheet.to_python(skip_empty_area=False), dtype=object, ndmin=2)
    finally:
        if was_collecting:
            gc.enable()
    height = max([len(values) if values.size else 0, *(row + 1 for row, _ in errors)])
    width = max([values.shape[1], *(column + 1 for _, column in errors)])
    if (height, width) == values.shape:
        return values
    grid = np.full((height, width), "", dtype=object)
    grid[: len(values), : values.shape[1]] = values
    return grid


def read_with_calamine(book: CalamineWorkbook, tab: Tab, marks: Marks) -> LoadedSheet:
    """Loads a sheet's values, and puts back the errors and formats that the scan found."""
    check_size(tab.where, marks.rows, marks.columns)
    sheet = book.get_sheet_by_name(tab.name)
    grid = _grid_of(sheet, marks.errors)
    height, width = grid.shape
    for (row, column), code in marks.formats.items():
        if row < height and column < width:
            grid[row, column] = as_shown(grid[row, column], code)
    for place, error in marks.errors.items():
        grid[place] = error
    numbers = np.arange(height) if marks.row_numbers is None else np.array(marks.row_numbers[:height], dtype=int)
    block = Block(numbers + 1, [cells_from_grid(column) for column in grid.T])
    loaded = LoadedSheet(tab, block, marks.column_numbers or range(width))
    loaded.merge([*marks.merged, *(Merge(*first, *last) for first, last in sheet.merged_cell_ranges or ())])
    return loaded


def sheet_from_cells(tab: Tab, values: Mapping[Place, Any], merges: Iterable[Merge]) -> LoadedSheet:
    """Makes a sheet of only the rows and columns that hold something."""
    rows = sorted({row for row, _ in values})
    columns = sorted({column for _, column in values})
    check_size(tab.where, len(rows), len(columns))
    grid = (np.array([values.get((row, column), "") for row in rows], dtype=object) for column in columns)
    cells = [cells_from_grid(column) for column in grid]
    sheet = LoadedSheet(tab, Block(np.array(rows, dtype=int) + 1, cells), columns)
    sheet.merge(merges)
    return sheet
