"""A published sheet as cells of text, and how one cell is read as a figure."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NoReturn

from batch.errors import CannotRun
from batch.extracts.cells.dates import date_given
from batch.factors.layout import FiguresByKey
from batch.workings.fields import LARGEST_AMOUNT
from batch.workings.units import Unit

FIGURE = re.compile(r"(-?(?:\d+\.?\d*|\.\d+)(?:e-?\d+)?)\s*(%?)", re.IGNORECASE)
# Such as 2026-11-05, 05/11/2026 or 5 Nov 26. Whether it is a real day is found when it is read.
DATE = re.compile(r"\d{1,4}([-/ .])(?:\d\d?|[A-Za-z]{3,9})\1\d{1,4}")
# A published factor has far fewer digits than this. Any beyond it are the noise of a spreadsheet's arithmetic.
_SIGNIFICANT_DIGITS = 12
# A heading may take up this many rows. Above them are titles and notes, which may mention any column.
_HEADING_ROWS = 3


@dataclass(frozen=True)
class Cell:
    """A cell that is not empty. Its address, such as C30, is for messages."""

    text: str
    row: int
    column: int
    address: str

    @property
    def figure(self) -> Decimal | None:
        """The number as it is written, without any percent sign. It is None for other text."""
        match = FIGURE.fullmatch(self.text)
        return Decimal(match[1]) if match else None


# The cells of one row, from left to right.
Line = list[Cell]


@dataclass(frozen=True)
class PublishedSheet:
    """A sheet laid out for people, with notes above its figures and blocks set apart. `where` names it in messages."""

    cells: Sequence[Cell]
    where: str
    is_transposed: bool = False

    def transposed(self) -> "PublishedSheet":
        """Swaps rows and columns, so that a table which runs across can be read as if it ran down."""
        cells = [replace(cell, row=cell.column, column=cell.row) for cell in self.cells]
        return PublishedSheet(cells, self.where, is_transposed=not self.is_transposed)

    def lines(self) -> list[Line]:
        """The rows that have anything in them, from the top."""
        by_row: dict[int, Line] = {}
        for cell in sorted(self.cells, key=lambda cell: (cell.row, cell.column)):
            by_row.setdefault(cell.row, []).append(cell)
        return list(by_row.values())

    def heading_above(self, column: int, row: int) -> str:
        """The words that stand over a column whose figures start in this row, in lower case."""
        above = [cell for cell in self.cells if cell.column == column and cell.row < row]
        if not self.is_transposed:
            above = [cell for cell in above if row - cell.row <= _HEADING_ROWS]
        return " ".join(cell.text for cell in above).lower()

    def fail(self, cell: Cell, problem: str) -> NoReturn:
        """Stops the import, naming the cell and quoting it."""
        raise CannotRun(f"{self.where}, cell {cell.address} holds {cell.text[:60]!r}. {problem}")

    def value(self, cell: Cell, unit: Unit = Unit.NUMBER) -> float:
        """Reads a cell in the unit of our column: `6%` is 6 in a column of percentages, and 0.06 in any other."""
        if unit is Unit.DATE and DATE.fullmatch(cell.text):
            return self._day(cell)
        figure = cell.figure
        if figure is None or unit is Unit.DATE:
            needed = "A date" if unit is Unit.DATE else "A figure"
            self.fail(cell, f"{needed} is needed there. Correct the copy that you are importing.")
        if abs(figure) > LARGEST_AMOUNT:
            self.fail(cell, "No table has so large a figure. Correct the copy that you are importing.")
        if cell.text.endswith("%") and unit is not Unit.PERCENT:
            figure /= 100
        return float(f"{figure:.{_SIGNIFICANT_DIGITS}g}")

    def factor(self, cell: Cell, unit: Unit = Unit.NUMBER) -> float:
        """Reads one of a table's figures. Unlike a key, such as a yield, it cannot be negative."""
        figure = self.value(cell, unit)
        if figure < 0:
            self.fail(cell, "It cannot be negative. Correct the copy that you are importing.")
        return figure

    def _day(self, cell: Cell) -> float:
        try:
            return date_given(cell.address, cell.text)
        except CannotRun:
            self.fail(cell, "There is no such date. Write it as 2027-04-01 in the copy that you are importing.")

    def add_row(self, found: FiguresByKey, key: float, figures: list[float], key_cell: Cell) -> None:
        """Records a key's figures. Blocks may overlap, but only where they agree."""
        if key in found and found[key] != figures:
            self.fail(key_cell, "That age or key appears twice, with different figures. Import one table at a time.")
        found[key] = figures
