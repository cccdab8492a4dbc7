"""Reading one cell of the factor file, or saying exactly what is wrong with it."""

import math
from datetime import date, datetime
from decimal import Decimal
from io import BytesIO
from typing import Any, NoReturn

from python_calamine import CalamineWorkbook
from xlsxwriter.utility import xl_col_to_name

from batch.errors import CannotRun
from batch.extracts.formats.content import Content
from batch.extracts.formats.package import Package
from batch.extracts.formats.sheet import UNSAVED_FORMULA, check_size
from batch.extracts.formats.workbooks import Marks, Place
from batch.extracts.formats.xlsx import scanned_sheets
from batch.workings.calendar import serial
from batch.workings.units import Unit


class FactorSheet:
    """A sheet's non-empty cells. Rows and columns count from 1, as in Excel."""

    def __init__(self, book: CalamineWorkbook, name: str, marks: Marks, origin: str) -> None:
        self.name = name
        self._origin = origin
        check_size(f"{origin}, sheet {name}", marks.rows, marks.columns)
        lines = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        values: dict[Place, Any] = {
            (row, column): int(value) if isinstance(value, float) and value.is_integer() else value
            for row, line in enumerate(lines)
            for column, value in enumerate(line)
            if value != "" and str(value).strip()
        }
        values |= {place: error for place, error in marks.errors.items() if error != UNSAVED_FORMULA}
        self._cells = {marks.in_excel(place): value for place, value in values.items()}
        self._percentages = {marks.in_excel(place) for place, code in marks.formats.items() if "%" in code}
        self.rows = sorted({row for row, _ in self._cells})

    def value(self, row: int, column: int) -> Any:
        return self._cells.get((row, column))

    def text(self, row: int, column: int) -> str:
        value = self.value(row, column)
        return "" if value is None else str(value).strip()

    def width(self, *rows: int) -> int:
        return max((column for row, column in self._cells if row in rows), default=0)

    def row_labelled(self, label: str) -> int | None:
        return next((row for row in self.rows if self.text(row, 1).casefold() == label.casefold()), None)

    def address(self, row: int, column: int) -> str:
        return f"{self._origin}, sheet {self.name}, cell {xl_col_to_name(column - 1)}{row}"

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
        as_percent = unit is Unit.PERCENT and (row, column) in self._percentages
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


def factor_sheets(content: bytes, origin: str) -> dict[str, FactorSheet]:
    try:
        package = Package(Content(origin, ".xlsx", len(content), lambda: BytesIO(content)))
        found = scanned_sheets(package, trust_formulas=True)
        return {entry["name"]: FactorSheet(book, entry["name"], marks, origin) for entry, book, marks in found}
    except (CannotRun, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # Each parser has errors of its own, and a Rust panic is no Exception.
        raise CannotRun(
            f"{origin} cannot be read as an .xlsx workbook: it may be damaged or password-protected. "
            "Save it again from Excel without a password, or restore a backup."
        ) from error
