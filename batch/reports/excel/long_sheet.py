"""A table of any length, under four rows of headings."""

from __future__ import annotations

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch import limits
from batch.extracts.formats.sheet import has_byte
from batch.limits import WORKERS
from batch.reports.excel.book import HEADER_ROWS, Book, SpooledRows
from batch.reports.excel.bulk_rows import Formula, rows_xml
from batch.reports.excel.long_header import OnPaper, write_header, write_names
from batch.reports.excel.packing import Piece, compress
from batch.reports.excel.styles import ROW_POINTS, cell_style, column_width, wrapping_width
from batch.results.arrays import from_arrow, plain
from batch.results.caseload import Heading, Role
from batch.workings.calendar import Column

# A sheet's size is checked after about this many cells, so that it cannot pass its limit by much.
_CELLS_AT_ONCE = 3_000_000
# A thread renders about this many cells at a time. With twice as many, fresh memory costs more than the calls saved.
_SLICE_CELLS = 500_000
# Fewer rows than this are not worth a thread of their own.
_FEWEST_IN_A_SLICE = 500
# Of each wrapped line, about this many characters go to the indent and to the break between words.
_LOST_IN_WRAPPING = 5


class LongSheet:
    """A table of any length. Past Excel's last row, or a size that it opens safely, it goes on in `name 2`.

    With `names_only` it has just the columns' names above its rows, as a mail merge needs.
    """

    def __init__(
        self,
        book: Book,
        name: str,
        title: str,
        headings: Sequence[Heading],
        *,
        names_only: bool = False,
        on_paper: OnPaper | None = None,
    ) -> None:
        self._names_only = names_only
        self._on_paper = on_paper
        self.book = book
        self.name = name
        self._title = title
        self.headings = headings
        self._worksheets: list[SpooledRows] = []
        self._content_widths = [0.0] * len(headings)

    @property
    def rows(self) -> int:
        return sum(worksheet.rows for worksheet in self._worksheets)

    @property
    def last_row(self) -> int:
        """The last row, from 0, that any of its worksheets fills. An empty table is taken to have one."""
        return min(HEADER_ROWS + max(self.rows, 1), limits.SHEET_ROWS) - 1

    def append(self, table: pa.Table) -> None:
        """Adds a table's rows, taking each column by its heading's name."""
        for batch in table.select([heading.name for heading in self.headings]).to_batches():
            self.append_columns(batch.columns, len(batch))

    def append_columns(self, columns: Sequence[pa.Array | Formula], rows: int) -> None:
        """Adds rows, given as a column of values or formulas for each heading in turn."""
        self._widen_for(columns)
        most_at_once = max(_CELLS_AT_ONCE // len(columns), 1)
        done = 0
        while done < rows:
            worksheet = self._worksheet_with_room()
            count = min(rows - done, _rows_left(worksheet), most_at_once)
            self._spool(worksheet, _sliced(columns, done, count), count)
            done += count

    def place(self) -> list[Any]:
        """Adds the sheets to the workbook, after those already there. A table with no rows still gets its headings."""
        if not self._worksheets:
            self._start_worksheet()
        sheets = []
        for number, rows in enumerate(self._worksheets, 1):
            sheet = self.book.workbook.add_worksheet(self.name if number == 1 else f"{self.name} {number}")
            if self._names_only:
                write_names(sheet, self.book.styles, self.headings, self._content_widths, rows)
            else:
                write_header(
                    sheet, self.book.styles, self._title, self.headings, self._content_widths, rows, self._on_paper
                )
            self.book.splice(sheet, rows)
            sheets.append(sheet)
        return sheets

    @cached_property
    def _styles(self) -> list[int]:
        has_tall_rows = any(heading.role is Role.EXPLANATION for heading in self.headings)
        alignment = {"valign": "top"} if has_tall_rows else {}
        return [self.book.styles.index(**cell_style(heading), **alignment) for heading in self.headings]

    def _widen_for(self, columns: Sequence[pa.Array | Formula]) -> None:
        for position, (heading, column) in enumerate(zip(self.headings, columns, strict=True)):
            values = column.values if isinstance(column, Formula) else column
            self._content_widths[position] = max(self._content_widths[position], column_width(heading, values))

    def _start_worksheet(self) -> None:
        self._worksheets.append(self.book.spool_rows(len(self.headings), 1 if self._names_only else HEADER_ROWS))

    def _worksheet_with_room(self) -> SpooledRows:
        if not self._worksheets or _is_full(self._worksheets[-1]):
            self._start_worksheet()
        return self._worksheets[-1]

    def _spool(self, worksheet: SpooledRows, columns: Sequence[pa.Array | Formula], rows: int) -> None:
        """Renders and compresses the rows, in slices shared among threads, and adds them to the worksheet in order."""
        styles = self._styles  # Asked for here, as XlsxWriter must not number styles on several threads.
        first_row = worksheet.header_rows + worksheet.rows + 1
        slices_each = math.ceil(rows * len(columns) / (_SLICE_CELLS * WORKERS))
        slice_rows = max(math.ceil(rows / (slices_each * WORKERS)), _FEWEST_IN_A_SLICE)

        def piece_from(start: int) -> Piece:
            count = min(slice_rows, rows - start)
            some = _sliced(columns, start, count)
            return compress(rows_xml(some, styles, first_row + start, count, self._heights(some)))

        with ThreadPoolExecutor(WORKERS) as pool:
            for piece in pool.map(piece_from, range(0, rows, slice_rows)):
                worksheet.spool.add(piece)
        worksheet.rows += rows

    def _heights(self, columns: Sequence[pa.Array | Formula]) -> pa.Array | None:
        """Gives each row room for its wrapped explanation, since not every spreadsheet makes room on opening."""
        lines = [
            _lines_taken(heading, column)
            for heading, column in zip(self.headings, columns, strict=True)
            if heading.role is Role.EXPLANATION
        ]
        if not lines:
            return None
        return pa.array(
            np.clip(ROW_POINTS * np.max(lines, axis=0), ROW_POINTS, limits.ROW_HEIGHT_POINTS).astype(np.int32)
        )


def _lines_taken(heading: Heading, texts: pa.Array) -> Column:
    """Estimates how far each text wraps. A line break starts a new line, however short the last one was."""
    texts = plain(texts)
    characters = np.nan_to_num(from_arrow(pc.utf8_length(texts)))
    line_breaks = np.nan_to_num(from_arrow(pc.count_substring(texts, "\n"))) if has_byte(texts, "\n") else 0
    lines: Column = np.ceil(characters / (wrapping_width(heading) - _LOST_IN_WRAPPING)) + line_breaks
    return lines


def _rows_left(worksheet: SpooledRows) -> int:
    return limits.SHEET_ROWS - worksheet.header_rows - worksheet.rows


def _is_full(worksheet: SpooledRows) -> bool:
    return _rows_left(worksheet) == 0 or worksheet.spool.size > limits.SHEET_BYTES


def _sliced(columns: Sequence[pa.Array | Formula], start: int, count: int) -> list[pa.Array | Formula]:
    rows = slice(start, start + count)
    return [
        replace(column, values=column.values[rows], otherwise=column.otherwise[rows])
        if isinstance(column, Formula)
        else column[rows]
        for column in columns
    ]
