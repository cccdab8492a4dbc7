"""Data that already has types: Parquet files, data frames, and the values that workbook readers return."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime, time
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from batch.errors import CannotRun
from batch.extracts.formats.content import Content
from batch.extracts.formats.sheet import Block, Cells, Sheet, check_size, mask_of
from batch.workings.calendar import Column

# Parquet is read this many rows at a time, so that a file of any size takes little memory.
_BATCH_ROWS = 65_536
# A column's titles and heading are expected in these first filled cells. Text lower down only makes it slower to read.
_HEADING_ROWS = 50


class TypedText(str):
    """A real number with its format applied, such as 2.5% or 00123."""


def cells_from_array(array: pa.Array) -> Cells:
    """Spells out a typed array as text, and marks the real numbers and dates."""
    if pa.types.is_dictionary(array.type):
        array = array.dictionary_decode()
    kind = array.type
    if pa.types.is_floating(kind):
        array = pc.if_else(pc.is_nan(array), None, array)
        # 123 must not become 123.0, nor a long id 1.2e+10.
        whole = pc.and_(pc.equal(pc.floor(array), array), pc.less(pc.abs(array), 1e15))
        digits = pc.if_else(whole, array, None).cast(pa.int64()).cast(pa.string())
        text = digits if digits.null_count == array.null_count else pc.coalesce(digits, array.cast(pa.string()))
    elif pa.types.is_timestamp(kind):
        local = pc.local_timestamp(array) if kind.tz else array
        text = pc.replace_substring_regex(local.cast(pa.string()), r" 00:00:00(\.0+)?$", "")
    elif pa.types.is_boolean(kind):
        return Cells(pc.if_else(array, "TRUE", "FALSE"))
    elif pa.types.is_integer(kind) or pa.types.is_date(kind) or pa.types.is_decimal(kind):
        text = array.cast(pa.string())
    elif pa.types.is_string(kind) or pa.types.is_large_string(kind) or pa.types.is_null(kind):
        text = array.cast(pa.string())
        return Cells(pc.if_else(pc.equal(text, ""), None, text))
    else:
        return cells_from_values(array.to_pylist())
    return Cells(text, mask_of(text.is_valid()))


def _spelled(value: Any) -> str | None:
    """Spells out one value of a kind that has no quicker way."""
    if isinstance(value, bool | np.bool_):
        return "TRUE" if value else "FALSE"
    if value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, datetime):
        return str(value.date() if value.time() == time() else value)
    if isinstance(value, np.floating):
        return None if np.isnan(value) else str(value).removesuffix(".0")
    return str(value)


def cells_from_grid(values: Column) -> Cells:
    """Spells out a workbook's column, in which a blank is empty text.

    Below its heading a column is usually of one type, which needs only one cast, and only of the cells that are filled.
    """
    is_filled = values != ""
    filled = values[is_filled]
    parts = (filled[:_HEADING_ROWS], filled[_HEADING_ROWS:])
    cells = Cells.end_to_end([cells_from_values(part.tolist()) for part in parts])
    # NaN is a blank in a data frame. In a workbook it is a sum that failed in the program that wrote it.
    text = cells.text.fill_null("#NUM!") if cells.text.null_count else cells.text
    if is_filled.all():
        return Cells(text, cells.typed)
    is_typed = np.zeros(len(values), dtype=bool)
    is_typed[is_filled] = cells.is_typed
    return Cells(text.take(pa.array(np.cumsum(is_filled) - 1, mask=~is_filled)), is_typed)


def cells_from_values(values: Sequence[Any]) -> Cells:
    """Spells out a column of Python values of any mix of types."""
    kinds = set(map(type, values)) - {type(None)}
    cells = Cells.empty(len(values))
    for kind in kinds:
        only = values if len(kinds) == 1 else [value if type(value) is kind else None for value in values]
        if kind in (str, float, date):
            part = cells_from_array(pa.array(only, {str: pa.string(), float: pa.float64(), date: pa.date32()}[kind]))
        else:
            text = pa.array([None if value is None else _spelled(value) for value in only], pa.string())
            part = Cells(text, mask_of(text.is_valid()) if kind is not bool else None)
        cells = Cells(pc.coalesce(cells.text, part.text), cells.is_typed | part.is_typed)
    return cells


class ColumnSheet(Sheet):
    """Named columns. The names stand as row 0, so that the first member is row 1."""

    has_addresses = False

    def __init__(
        self, label: str, names: Sequence[str], batches: Callable[[Sequence[int]], Iterable[list[Cells]]]
    ) -> None:
        """`batches` gives the cells of the columns at some positions."""
        check_size(label, 0, len(names))
        self.file = label
        self._names = names
        self._batches = batches

    def _read_top(self) -> list[tuple[int, list[str]]]:
        return [(0, [name.strip() for name in self._names])]

    def blocks(self, after_row: int, width: int) -> Iterator[Block]:
        return self.some_columns(after_row, width, range(min(width, len(self._names))))

    def some_columns(self, after_row: int, width: int, positions: Sequence[int]) -> Iterator[Block]:
        done = 0
        for columns in self._batches(positions):
            rows = len(columns[0].text)
            yield Block(np.arange(done + 1, done + rows + 1), columns)
            done += rows


def read_parquet(content: Content) -> list[Sheet]:
    """Opens a Parquet file as one sheet, whose columns are read only when they are wanted."""
    label = content.label

    def batches(positions: Sequence[int]) -> Iterator[list[Cells]]:
        try:
            with content.seekable() as file:
                parquet = pq.ParquetFile(file)
                names = parquet.schema_arrow.names
                by_name = len(set(names)) == len(names) > len(positions)
                wanted = [names[n] for n in positions] if by_name else None
                for batch in parquet.iter_batches(_BATCH_ROWS, columns=wanted):
                    yield [cells_from_array(batch.column(names[n] if by_name else n)) for n in positions]
        except (pa.ArrowException, OSError) as error:
            raise CannotRun(f"{label} is damaged or cut short. Export it again.") from error

    with content.seekable() as file:
        return [ColumnSheet(label, pq.read_schema(file).names, batches)]


def _held(label: str, names: Sequence[str], columns: Sequence[Cells]) -> Sheet:
    return ColumnSheet(label, names, lambda positions: [[columns[n] for n in positions]])


def table_sheet(label: str, table: pa.Table) -> Sheet:
    """Presents a pyarrow table as a sheet, so that it is read as any extract is."""
    return _held(label, table.column_names, [cells_from_array(column.combine_chunks()) for column in table.columns])


def frame_sheet(frame: pd.DataFrame) -> Sheet:
    """Presents a data frame as a sheet, so that it is read as any extract is."""

    def cells(column: "pd.Series[Any]") -> Cells:
        if column.dtype == object:
            return cells_from_values(column.tolist())
        array = pa.array(column, from_pandas=True)
        return cells_from_array(array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array)

    return _held("DataFrame", [str(name) for name in frame.columns], [cells(column) for _, column in frame.items()])
