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

HEADER_ROWS = 4


def new_workbook(file: IO[bytes]) -> Any:
    # In memory, so that no member data passes through the system's temporary folder.
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    workbook = xlsxwriter.Workbook(file, options)
    workbook.set_properties({"author": "pension-batch"})
    return workbook


@dataclass
class SpooledRows:
    spool: Spool
    rows: int = 0


class Book:
    def __init__(self, target: Path, outputs: Outputs) -> None:
        self._target = target
        self._outputs = outputs
        self._file = outputs.keep_open(target)
        self._skeleton = BytesIO()
        self.workbook = new_workbook(self._skeleton)
        self.styles = Styles(self.workbook)
        self._spliced: dict[str, tuple[SpooledRows, int]] = {}

    @classmethod
    def open(cls, target: Path, outputs: Outputs) -> Book:
        """Reserves the target now, so that one which cannot be written fails before the long work."""
        return cls(target, outputs)

    def new_part(self) -> SpooledRows:
        return SpooledRows(Spool(self._outputs.scratch(self._target)))

    def splice(self, sheet: Any, part: SpooledRows, columns: int) -> None:
        self._spliced[f"xl/worksheets/sheet{sheet.index + 1}.xml"] = (part, columns)

    def close(self) -> None:
        self.workbook.close()
        if sum(part.spool.file.tell() for part, _ in self._spliced.values()) > limits.WORKBOOK_BYTES:
            raise CannotRun(f"{self._target} would be too large for Excel to open. Write .csv or .parquet.")
        archive = Archive(self._file)
        with ZipFile(self._skeleton) as skeleton:
            for name in skeleton.namelist():
                if name not in self._spliced:
                    archive.add(name, skeleton.read(name))
                    continue
                part, columns = self._spliced[name]
                extent = f'<dimension ref="A1:{xl_rowcol_to_cell(HEADER_ROWS + part.rows - 1, columns - 1)}"/>'
                head, end, tail = skeleton.read(name).partition(b"</sheetData>")
                archive.add(name, re.sub(rb"<dimension [^>]*>", extent.encode(), head, count=1), part.spool, end + tail)
                part.spool.file.close()
        archive.close()
