"""A table of any length, under four rows of headings."""

from __future__ import annotations

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from xlsxwriter.utility import xl_rowcol_to_cell

from batch import limits
from batch.limits import WORKERS
from batch.reports.excel.book import HEADER_ROWS, Book
from batch.reports.excel.bulk_rows import Formula, rows_xml
from batch.reports.excel.packing import Piece, piece
from batch.reports.excel.styles import INK, ROLE_FILLS, WIDEST_EXPLANATION, cell_style, column_width
from batch.results.arrays import from_arrow, plain
from batch.results.caseload import Heading, Role

_FIT_ACROSS_A_PAGE = 15
_FOLDED = (Role.WORKING, Role.CHECK)
_SLICE_CELLS = 1_000_000
_FEWEST_IN_A_SLICE = 500


class LongSheet:
    """A table of any length. Past Excel's last row, or a size that it opens safely, it goes on in `name 2`."""

    def __init__(self, book: Book, name: str, title: str, headings: Sequence[Heading]) -> None:
        self.book = book
        self.name = name
        self._title = title
        self._headings = headings
        wraps = {"valign": "top"} if any(heading.role is Role.EXPLANATION for heading in headings) else {}
        self._styles = [book.styles.index(**cell_style(heading), **wraps) for heading in headings]
        self._parts = [book.new_part()]
        self._longest: dict[int, float] = {}

    @property
    def rows(self) -> int:
        return sum(part.rows for part in self._parts)

    def append(self, table: pa.Table) -> None:
        for batch in table.select([heading.name for heading in self._headings]).to_batches():
            self.append_columns(batch.columns, len(batch))

    def append_columns(self, columns: Sequence[pa.Array | Formula], rows: int) -> None:
        for position, column in enumerate(columns):
            values = column.values if isinstance(column, Formula) else column
            self._longest[position] = max(
                self._longest.get(position, 0), column_width(self._headings[position], values)
            )
        done = 0
        while done < rows:
            part = self._parts[-1]
            room = limits.SHEET_ROWS - HEADER_ROWS - part.rows
            if room == 0 or part.spool.size > limits.SHEET_BYTES:
                self._parts.append(self.book.new_part())
                continue
            end = done + min(rows - done, room, max(_SLICE_CELLS * WORKERS // len(columns), 1))
            size = max(-(-(end - done) // WORKERS), _FEWEST_IN_A_SLICE)
            slices = [slice(start, min(start + size, end)) for start in range(done, end, size)]
            with ThreadPoolExecutor(WORKERS) as pool:
                for each in pool.map(partial(self._piece, columns, HEADER_ROWS + part.rows + 1 - done), slices):
                    part.spool.add(each)
            part.rows += end - done
            done = end

    def _piece(self, columns: Sequence[pa.Array | Formula], first_row: int, rows: slice) -> Piece:
        some = [_sliced(column, rows) for column in columns]
        return piece(rows_xml(some, self._styles, first_row + rows.start, rows.stop - rows.start, self._heights(some)))

    def _heights(self, columns: Sequence[pa.Array | Formula]) -> pa.Array | None:
        """Room for a wrapped explanation: not every spreadsheet makes it on opening."""
        for heading, column in zip(self._headings, columns, strict=True):
            if heading.role is Role.EXPLANATION:
                lines = np.ceil(np.nan_to_num(from_arrow(pc.utf8_length(plain(column)))) / WIDEST_EXPLANATION)
                return pa.array(np.clip(15 * lines, 15, limits.ROW_HEIGHT_POINTS))
        return None

    def place(self) -> list[Any]:
        """Adds the sheets to the workbook, after those already there."""
        sheets = []
        for number, part in enumerate(self._parts, 1):
            sheet = self.book.workbook.add_worksheet(self.name if number == 1 else f"{self.name} {number}")
            self._write_header(sheet, part.rows)
            self.book.splice(sheet, part, len(self._headings))
            sheets.append(sheet)
        return sheets

    def _write_header(self, sheet: Any, rows: int) -> None:
        style = self.book.styles
        lines = 1
        sheet.write_string(0, 1, self._title, style(bold=True, font_color=INK))
        for column, heading in enumerate(self._headings):
            kind = heading.role.value + (f": {heading.paragraph}" if heading.paragraph else "")
            fits_header = max(
                len(heading.name) * 0.95 + 5, len(kind) * 0.85 + 3, *(len(word) + 4 for word in heading.label.split())
            )
            width = min(max(fits_header, self._longest.get(column, 0), 11), 100)
            lines = max(lines, math.ceil(len(heading.label) * 1.2 / (width - 2)))
            folds = heading.role in _FOLDED
            sheet.set_column(column, column, width, None, {"level": 1} if folds else {})
            # A heavy rule marks where inputs, workings and results begin, for those who cannot rely on colour.
            starts = column > 0 and heading.role is not self._headings[column - 1].role
            common = {"bg_color": ROLE_FILLS[heading.role], "left": 5 if starts else 0, "valign": "top"}
            side = {"align": "left" if heading.unit.is_words else "right", "indent": 1}
            sheet.write_string(1, column, kind, style(italic=True, font_size=9, **common, **side))
            sheet.write_string(2, column, heading.label, style(bold=True, text_wrap=True, **common, **side))
            side["indent"] = 1 if heading.unit.is_words else 2  # Clear of the filter button.
            sheet.write_string(3, column, heading.name, style(font_size=10, bottom=1, **common, **side))
        sheet.outline_settings(symbols_right=False)  # The button is then where the workings start.
        sheet.set_row(2, 15 * lines + 3)
        sheet.freeze_panes(HEADER_ROWS, 1)
        sheet.autofilter(HEADER_ROWS - 1, 0, HEADER_ROWS - 1 + rows, len(self._headings) - 1)
        sheet.ignore_errors(
            {"number_stored_as_text": f"A1:{xl_rowcol_to_cell(HEADER_ROWS + rows - 1, len(self._headings) - 1)}"}
        )
        sheet.set_landscape()
        sheet.set_paper(9)
        if len(self._headings) <= _FIT_ACROSS_A_PAGE:
            sheet.fit_to_pages(1, 0)
        else:
            sheet.set_print_scale(60)
        sheet.repeat_rows(1, HEADER_ROWS - 1)
        sheet.repeat_columns(0)


def _sliced(column: pa.Array | Formula, rows: slice) -> pa.Array | Formula:
    if isinstance(column, Formula):
        return replace(column, values=column.values[rows], otherwise=column.otherwise[rows])
    return column[rows]
