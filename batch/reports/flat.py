"""Flat tables: CSV and Parquet."""

import codecs
import shutil
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import IO, Protocol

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
from batch.results.caseload import Heading, Role

STANDARD_OUTPUT = Path("-")
_SLICE_ROWS = 16_384


class FlatFile(Protocol):
    def append(self, table: pa.Table) -> None: ...

    def finish(self) -> None: ...


def open_flat(target: Path, headings: Sequence[Heading], outputs: Outputs) -> FlatFile:
    if target.suffix.lower() == ".parquet":
        return _Parquet(outputs.keep_open(target))
    if target == STANDARD_OUTPUT:
        return _Csv(sys.stdout.buffer, headings, None, to_terminal=sys.stdout.isatty())
    return _Csv(outputs.keep_open(target), headings, outputs.scratch(target))


def write_flat(target: Path, headings: Sequence[Heading], tables: Iterable[pa.Table], outputs: Outputs) -> None:
    file = open_flat(target, headings, outputs)
    names = [heading.name for heading in headings]
    is_empty = True
    for table in tables:
        file.append(table.select(names))
        is_empty = False
    if is_empty:  # Parquet still needs its columns.
        file.append(
            pa.table({each.name: pa.nulls(0, pa.float64() if each.unit.is_money else pa.string()) for each in headings})
        )
    file.finish()


class _Parquet:
    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._writer = None

    def append(self, table: pa.Table) -> None:
        if self._writer is None:
            repetitive = [
                each.name for each in table.schema if pa.types.is_dictionary(each.type) or each.name == "messages"
            ]
            self._writer = pq.ParquetWriter(
                self._file,
                table.schema,
                use_dictionary=repetitive,
                write_statistics=False,
                store_schema=False,
                write_batch_size=16_384,
            )
        assert self._writer
        self._writer.write_table(table)

    def finish(self) -> None:
        if self._writer:
            self._writer.close()

    def __del__(self) -> None:
        # After a failure the file is already closed and removed; pyarrow must not try to finish it.
        if self._writer:
            self._writer.is_open = False


class _Csv:
    def __init__(
        self, file: IO[bytes], headings: Sequence[Heading], scratch: IO[bytes] | None, *, to_terminal: bool = False
    ) -> None:
        self._file = file
        self._headings = headings
        self._scratch = scratch
        self._to_terminal = to_terminal
        self._is_ascii = True
        names = self._text(pa.array([heading.name for heading in headings]))
        self._write(pa.array([",".join(names.to_pylist()) + "\r\n"]))

    def append(self, table: pa.Table) -> None:
        for batch in table.to_batches(_SLICE_ROWS):
            cells = [
                self._cells(column, heading) for column, heading in zip(batch.columns, self._headings, strict=True)
            ]
            self._write(joined(pc.binary_join_element_wise(*cells, ",", null_handling="replace"), "\r\n"))

    def _write(self, lines: pa.Array) -> None:
        if len(lines):
            data = text_bytes(lines)
            self._is_ascii = self._is_ascii and bool(np.frombuffer(data, np.uint8).max() < 128)
            self._file.write(data)

    def finish(self) -> None:
        """Excel needs a byte-order mark to show £ and accents. ASCII goes without: some programs trip on it."""
        if self._scratch and not self._is_ascii:
            self._file.seek(0)
            shutil.copyfileobj(self._file, self._scratch)
            self._file.seek(0)
            self._scratch.seek(0)
            self._file.write(codecs.BOM_UTF8)
            shutil.copyfileobj(self._scratch, self._file)
        self._file.flush()

    def _cells(self, column: pa.Array, heading: Heading) -> pa.Array:
        if pa.types.is_dictionary(column.type):
            return self._text(column.dictionary).take(column.indices)
        if pa.types.is_string(column.type):
            return self._text(column)
        if heading.unit.is_money:
            return money_text(column)
        if heading.role is Role.CARRIED and pa.types.is_floating(column.type):
            return cells_from_array(column).text
        return column.cast(pa.string())

    def _text(self, text: pa.Array) -> pa.Array:
        if self._to_terminal:
            text = pa.array([each and printable(each) for each in text.to_pylist()], pa.string())
        if not pc.any(pc.match_substring_regex(text, r'^\s*[-=+@\t\r]|[",\r\n]')).as_py():
            return text
        # An apostrophe stops Excel from running the text as a formula. A plain negative number needs none.
        runs = pc.and_not(
            pc.match_substring_regex(text, r"^\s*[-=+@\t\r]"), pc.match_substring_regex(text, r"^-(\d+(\.\d+)?)?$")
        )
        text = pc.if_else(runs, joined("'", text), text)
        return pc.if_else(
            pc.match_substring_regex(text, r'[",\r\n]'), joined('"', pc.replace_substring(text, '"', '""'), '"'), text
        )


def is_workbook(target: Path) -> bool:
    if target != STANDARD_OUTPUT and target.suffix.lower() not in (".xlsx", ".csv", ".parquet"):
        raise CannotRun(f"-o {target} must end in .xlsx, .csv or .parquet, or be - for CSV on standard output.")
    return target.suffix.lower() == ".xlsx"
