"""Flat tables: CSV and Parquet."""

import codecs
import io
import shutil
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import IO, Any, Protocol

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from batch.errors import CannotRun
from batch.extracts.formats.sheet import joined, text_bytes
from batch.extracts.formats.typed import cells_from_array
from batch.files import Outputs
from batch.reports.text import printable
from batch.results.arrays import money_text
from batch.results.caseload import MESSAGES, Heading, Role

STANDARD_OUTPUT = Path("-")
# Rows are written this many at a time, which keeps the text of even a wide table to some megabytes.
_SLICE_ROWS = 16_384
_PARQUET_BUFFER_BYTES = 4 * 1024**2
_STARTS_A_FORMULA = r"^\s*[-=+@\t\r]"
_NEGATIVE_NUMBER_OR_DASH = r"^-(\d+(\.\d+)?)?$"
_NEEDS_QUOTES = r'[",\r\n]'


class FlatFile(Protocol):
    """A file that takes a table some rows at a time, and is whole only once it is finished."""

    def append(self, table: pa.Table) -> None: ...

    def finish(self) -> None: ...


def is_workbook(target: Path) -> bool:
    """Tells a workbook from a flat file by its name, and refuses a name that is neither."""
    suffix = target.suffix.lower()
    if target != STANDARD_OUTPUT and suffix not in (".xlsx", ".csv", ".parquet"):
        raise CannotRun(f"-o {target} must end in .xlsx, .csv or .parquet, or be - for CSV on standard output.")
    return suffix == ".xlsx"


def open_flat(target: Path, headings: Sequence[Heading], outputs: Outputs) -> FlatFile:
    """Starts the kind of file that the target's name calls for. Tables added must have the headings' columns."""
    if target.suffix.lower() == ".parquet":
        return _Parquet(outputs.keep_open(target))
    if target == STANDARD_OUTPUT:
        csv = _Csv(sys.stdout.buffer, headings, scratch=None, to_terminal=sys.stdout.isatty())
    else:
        csv = _Csv(outputs.keep_open(target), headings, scratch=outputs.scratch(target))
    csv.write_header()
    return csv


def write_flat(target: Path, headings: Sequence[Heading], tables: Iterable[pa.Table], outputs: Outputs) -> None:
    """Writes a whole flat file, taking each table's columns by the headings' names."""
    file = open_flat(target, headings, outputs)
    names = [heading.name for heading in headings]
    is_empty = True
    for table in tables:
        file.append(table.select(names))
        is_empty = False
    if is_empty:
        file.append(_no_rows(headings))  # Parquet still needs its columns.
    file.finish()


def _no_rows(headings: Sequence[Heading]) -> pa.Table:
    return pa.table({each.name: pa.nulls(0, pa.float64() if each.unit.is_money else pa.string()) for each in headings})


class _WhileOpen(io.RawIOBase):
    """Passes writes on to a file. After a failure has closed that, what pyarrow still holds is dropped in silence."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        return len(data) if self._file.closed else self._file.write(data)


class _Parquet:
    """A Parquet file, whose columns take their types from the first table."""

    def __init__(self, file: IO[bytes]) -> None:
        # Each write to a Python file waits for the threads that are calculating, and Parquet makes one for every page.
        self._pages = pa.BufferedOutputStream(pa.PythonFile(_WhileOpen(file), "w"), _PARQUET_BUFFER_BYTES)
        self._writer: pq.ParquetWriter | None = None

    def append(self, table: pa.Table) -> None:
        if self._writer is None:
            self._writer = _parquet_writer(self._pages, table.schema)
        self._writer.write_table(table)

    def finish(self) -> None:
        if self._writer:
            self._writer.close()
        self._pages.detach()

    def __del__(self) -> None:
        # After a failure the file is already closed and removed; pyarrow must not try to finish it.
        if self._writer:
            self._writer.is_open = False


def _parquet_writer(file: pa.NativeFile, schema: pa.Schema) -> pq.ParquetWriter:
    repetitive = [each.name for each in schema if pa.types.is_dictionary(each.type) or each.name == MESSAGES.name]
    return pq.ParquetWriter(
        file,
        schema,
        use_dictionary=repetitive,
        write_statistics=False,
        store_schema=False,  # With Arrow's schema, a reader would get categories in place of plain text.
        write_batch_size=_SLICE_ROWS,
    )


class _Csv:
    """CSV that is safe to open in Excel. `scratch` is room to rewrite the file, which standard output cannot be."""

    def __init__(
        self, file: IO[bytes], headings: Sequence[Heading], scratch: IO[bytes] | None, *, to_terminal: bool = False
    ) -> None:
        self._file = file
        self._headings = headings
        self._scratch = scratch
        self._to_terminal = to_terminal
        self._is_ascii = True

    def write_header(self) -> None:
        names = self._text_cells(pa.array([heading.name for heading in self._headings]))
        self._write(pa.array([",".join(names.to_pylist())]))

    def append(self, table: pa.Table) -> None:
        for batch in table.to_batches(_SLICE_ROWS):
            columns = zip(batch.columns, self._headings, strict=True)
            cells = [self._cells(column, heading) for column, heading in columns]
            self._write(pc.binary_join_element_wise(*cells, ",", null_handling="replace"))

    def finish(self) -> None:
        """Excel needs a byte-order mark to show £ and accents. ASCII goes without: some programs trip on it."""
        if self._scratch and not self._is_ascii:
            _prepend(codecs.BOM_UTF8, self._file, self._scratch)
        self._file.flush()

    def _write(self, lines: pa.Array) -> None:
        if len(lines):
            data = text_bytes(joined(lines, "\r\n"))
            self._is_ascii = self._is_ascii and bool(np.frombuffer(data, np.uint8).max() < 128)
            self._file.write(data)

    def _cells(self, column: pa.Array, heading: Heading) -> pa.Array:
        if pa.types.is_dictionary(column.type):
            return self._text_cells(column.dictionary).take(column.indices)
        if pa.types.is_string(column.type):
            return self._text_cells(column)
        if heading.unit.is_money:
            return money_text(column)
        if heading.role is Role.CARRIED and pa.types.is_floating(column.type):
            return cells_from_array(column).text  # Just as the extract's reader would show it.
        return column.cast(pa.string())

    def _text_cells(self, text: pa.Array) -> pa.Array:
        if self._to_terminal:
            text = pa.array([each and printable(each) for each in text.to_pylist()], pa.string())
        # Most columns need nothing, and one search finds that out.
        if not pc.any(pc.match_substring_regex(text, f"{_STARTS_A_FORMULA}|{_NEEDS_QUOTES}")).as_py():
            return text
        return _quoted(_kept_from_running(text))


def _kept_from_running(text: pa.Array) -> pa.Array:
    """Puts an apostrophe before text that Excel would run as a formula. A plain negative number needs none."""
    starts_formula = pc.match_substring_regex(text, _STARTS_A_FORMULA)
    is_harmless = pc.match_substring_regex(text, _NEGATIVE_NUMBER_OR_DASH)
    return pc.if_else(pc.and_not(starts_formula, is_harmless), joined("'", text), text)


def _quoted(text: pa.Array) -> pa.Array:
    in_quotes = joined('"', pc.replace_substring(text, '"', '""'), '"')
    return pc.if_else(pc.match_substring_regex(text, _NEEDS_QUOTES), in_quotes, text)


def _prepend(start: bytes, file: IO[bytes], scratch: IO[bytes]) -> None:
    file.seek(0)
    shutil.copyfileobj(file, scratch)
    file.seek(0)
    file.write(start)
    scratch.seek(0)
    shutil.copyfileobj(scratch, file)
