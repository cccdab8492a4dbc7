"""A workbook whose long sheets are written in bulk, and spliced into the package that XlsxWriter makes."""

from __future__ import annotations

import re
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import IO, Any
from zipfile import ZipFile

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from batch import limits
from batch.errors import CannotRun
from batch.files import Outputs
from batch.reports.excel.packing import Archive, Spool
from batch.reports.excel.styles import Styles

# A long sheet starts with its title, then each column's role, label and name.
HEADER_ROWS = 4
_END_OF_ROWS = b"</sheetData>"


def new_workbook(file: IO[bytes]) -> Any:
    """Starts an XlsxWriter workbook in which text always stays text."""
    # In memory, so that no member data passes through the system's temporary folder.
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    workbook = xlsxwriter.Workbook(file, options)
    workbook.set_properties({"author": "pension-batch"})
    return workbook


@dataclass
class SpooledRows:
    """The rows of one worksheet, compressed and waiting to go beneath its headings."""

    spool: Spool
    columns: int
    header_rows: int = HEADER_ROWS
    rows: int = 0

    @property
    def extent(self) -> str:
        """The range that the sheet fills, headings included."""
        return f"A1:{xl_rowcol_to_cell(self.header_rows + self.rows - 1, self.columns - 1)}"


class Book:
    """A workbook being written. XlsxWriter makes its skeleton, which is everything but the long sheets' rows."""

    def __init__(self, target: Path, outputs: Outputs, file: IO[bytes]) -> None:
        self._target = target
        self._outputs = outputs
        self._file = file
        self._skeleton = BytesIO()
        self.workbook = new_workbook(self._skeleton)
        self.styles = Styles(self.workbook)
        self._rows_by_part: dict[str, SpooledRows] = {}

    @classmethod
    def open(cls, target: Path, outputs: Outputs) -> Book:
        """Reserves the target now, so that one which cannot be written fails before the long work."""
        return cls(target, outputs, outputs.keep_open(target))

    def spool_rows(self, columns: int, header_rows: int = HEADER_ROWS) -> SpooledRows:
        """Makes room beside the target for one worksheet's rows."""
        return SpooledRows(Spool(self._outputs.scratch(self._target)), columns, header_rows)

    def splice(self, sheet: Any, rows: SpooledRows) -> None:
        """Arranges for the rows to follow the sheet's headings when the book is closed."""
        self._rows_by_part[f"xl/worksheets/sheet{sheet.index + 1}.xml"] = rows

    def close(self) -> None:
        """Writes the file: each part of the skeleton, with any spooled rows put into it."""
        self.workbook.close()
        if sum(rows.spool.packed_size for rows in self._rows_by_part.values()) > limits.WORKBOOK_BYTES:
            raise CannotRun(f"{self._target} would be too large for Excel to open. Write .csv or .parquet.")
        archive = Archive(self._file)
        with ZipFile(self._skeleton) as skeleton:
            for name in skeleton.namelist():
                if name in self._rows_by_part:
                    _add_with_rows(archive, name, skeleton.read(name), self._rows_by_part[name])
                else:
                    archive.add(name, skeleton.read(name))
        archive.close()


def _add_with_rows(archive: Archive, name: str, sheet_xml: bytes, rows: SpooledRows) -> None:
    before_rows, after_rows = sheet_xml.split(_END_OF_ROWS)
    dimension = f'<dimension ref="{rows.extent}"/>'.encode()
    before_rows = re.sub(rb"<dimension [^>]*>", dimension, before_rows, count=1)
    archive.add(name, before_rows, rows.spool, _END_OF_ROWS + after_rows)
    rows.spool.file.close()
