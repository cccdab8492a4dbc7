"""Reading one cell of the factor file, or saying exactly what is wrong with it."""

import math
import re
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NoReturn

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from batch.errors import CannotRun
from batch.workings.calendar import serial
from batch.workings.units import Unit


class FactorSheet:
    """A sheet's non-empty cells. Rows and columns count from 1, as in Excel."""

    def __init__(self, sheet: Worksheet, origin: str) -> None:
        self.name, self._origin = sheet.title, origin
        # openpyxl's iterators fill in every cell up to the furthest one used.
        stored = sheet._cells.items()
        self._cells = {place: cell for place, cell in stored if cell.value is not None and str(cell.value).strip()}
        self.rows = sorted({row for row, _ in self._cells})

    def value(self, row: int, column: int) -> Any:
        cell = self._cells.get((row, column))
        return cell.value if cell else None

    def text(self, row: int, column: int) -> str:
        value = self.value(row, column)
        return "" if value is None else str(value).strip()

    def width(self, *rows: int) -> int:
        return max((column for row, column in self._cells if row in rows), default=0)

    def row_labelled(self, label: str) -> int | None:
        return next((row for row in self.rows if self.text(row, 1).casefold() == label.casefold()), None)

    def address(self, row: int, column: int) -> str:
        return f"{self._origin}, sheet {self.name}, cell {get_column_letter(column)}{row}"

    def fail(self, row: int, column: int, problem: str) -> NoReturn:
        holds = f"holds {self.text(row, column)[:60]!r}" if self.text(row, column) else "is empty"
        raise CannotRun(f"{self.address(row, column)} {holds}. {problem}")

    def number(self, row: int, column: int, unit: Unit = Unit.NUMBER) -> float:
        if unit is Unit.DATE:
            return serial(self.day(row, column) or self.fail(row, column, "Type a date."))
        value = self.value(row, column)
        if value is None:
            self.fail(row, column, "A table cannot have a gap: type the figure (a formula needs saving in Excel).")
        if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
            self.fail(row, column, "It must be a number, not text: type the figure again.")
        # Someone who types 6% means 6, though Excel stores 0.06.
        as_percent = unit is Unit.PERCENT and "%" in re.sub(r'"[^"]*"|\\.', "", self._cells[row, column].number_format)
        return float(Decimal(f"{value:.15g}") * (100 if as_percent else 1))

    def whole(self, row: int, column: int) -> int:
        value = self.number(row, column)
        return int(value) if value.is_integer() else self.fail(row, column, "It must be a whole number.")

    def day(self, row: int, column: int) -> date | None:
        value = self.value(row, column)
        if value is None:
            return None
        if isinstance(value, datetime):
            return value.date()
        try:
            return date.fromisoformat(str(value).strip())
        except ValueError:
            self.fail(row, column, "It must be a date: type it as 2027-04-01.")
