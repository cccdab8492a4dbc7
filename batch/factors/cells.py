"""Reading one cell of the factor file, or saying exactly what is wrong with it."""

import math
from collections.abc import Collection, Mapping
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

# Excel shows this many digits. Any beyond them are the noise of a formula's arithmetic.
_EXCEL_DIGITS = 15


class FactorSheet:
    """A sheet's non-empty cells. Rows and columns count from 1, as in Excel."""

    def __init__(self, name: str, origin: str, cells: Mapping[Place, Any], percentages: Collection[Place]) -> None:
        self.name = name
        self.rows = sorted({row for row, _ in cells})
        self._origin = origin
        self._cells = cells
        self._percentages = percentages

    def value(self, row: int, column: int) -> Any:
        """The cell as it is stored, or None if it is empty."""
        return self._cells.get((row, column))

    def text(self, row: int, column: int) -> str:
        """The cell as text, without spaces around it."""
        value = self.value(row, column)
        return "" if value is None else str(value).strip()

    def last_column_below(self, row: int) -> int:
        """The last column that has anything in it below this row."""
        return max((column for each_row, column in self._cells if each_row > row), default=0)

    def row_labelled(self, label: str) -> int | None:
        """The first row that has this label in column A, in any case."""
        return next((row for row in self.rows if self.text(row, 1).casefold() == label.casefold()), None)

    def fail(self, row: int, column: int, problem: str) -> NoReturn:
        """Stops the run, naming the cell and quoting it."""
        text = self.text(row, column)
        holds = f"holds {text[:60]!r}" if text else "is empty"
        address = f"{xl_col_to_name(column - 1)}{row}"
        raise CannotRun(f"{self._origin}, sheet {self.name}, cell {address} {holds}. {problem}")

    def number(self, row: int, column: int, unit: Unit = Unit.NUMBER) -> float:
        """The figure that the cell must hold. A date is given as its serial number."""
        if unit is Unit.DATE:
            day = self.day(row, column)
            if day is None:
                self.fail(row, column, "Type a date.")
            return serial(day)
        value = self.value(row, column)
        if value is None:
            self.fail(row, column, "A table cannot have a gap: type the figure (a formula needs saving in Excel).")
        if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
            self.fail(row, column, "It must be a number, not text: type the figure again.")
        figure = Decimal(f"{value:.{_EXCEL_DIGITS}g}")
        # Someone who types 6% means 6, though Excel stores 0.06.
        if unit is Unit.PERCENT and (row, column) in self._percentages:
            figure *= 100
        return float(figure)

    def whole(self, row: int, column: int) -> int:
        """The whole number that the cell must hold."""
        value = self.number(row, column)
        if not value.is_integer():
            self.fail(row, column, "It must be a whole number.")
        return int(value)

    def day(self, row: int, column: int) -> date | None:
        """The date in the cell, or None if it is empty."""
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
    """Reads every sheet of a factor file, by name. `origin` is what messages call the file."""
    try:
        package = Package(Content(origin, ".xlsx", len(content), lambda: BytesIO(content)))
        scanned = scanned_sheets(package, trust_formulas=True)
        sheets = [_read_sheet(book, entry["name"], marks, origin) for entry, book, marks in scanned]
    except (CannotRun, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # Each parser has errors of its own, and a Rust panic is no Exception.
        raise CannotRun(
            f"{origin} cannot be read as an .xlsx workbook: it may be damaged or password-protected. "
            "Save it again from Excel without a password, or restore a backup."
        ) from error
    return {sheet.name: sheet for sheet in sheets}


def _read_sheet(book: CalamineWorkbook, name: str, marks: Marks, origin: str) -> FactorSheet:
    check_size(f"{origin}, sheet {name}", marks.rows, marks.columns)
    cells: dict[Place, Any] = {}
    for row, line in enumerate(book.get_sheet_by_name(name).to_python(skip_empty_area=False)):
        for column, value in enumerate(line):
            if isinstance(value, str) and not value.strip():
                continue
            is_whole = isinstance(value, float) and value.is_integer()
            cells[marks.in_excel((row, column))] = int(value) if is_whole else value  # type: ignore[arg-type]
    # calamine gives an error such as #REF! as a blank. A formula that was never saved does stay blank.
    for place, error in marks.errors.items():
        if error != UNSAVED_FORMULA:
            cells[marks.in_excel(place)] = error
    percentages = {marks.in_excel(place) for place, code in marks.formats.items() if "%" in code}
    return FactorSheet(name, origin, cells, percentages)
