"""A table of cells, whatever file it came from. Every cell is text; a workbook's numbers and dates are spelled out."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from xlsxwriter.utility import xl_col_to_name

from batch import limits
from batch.errors import CannotRun
from batch.workings.calendar import Column
from batch.workings.units import Unit

# Stands in for a formula that was never calculated. It starts like Excel's own error values.
UNSAVED_FORMULA = "#UNSAVED FORMULA"
# Room for a long cover note or list of parameters above the header.
HEADER_SEARCH_ROWS = 200
# The real dates and numbers that Excel holds unchanged: well clear of its faulty 1900, and of 15 whole digits at most.
_EXCEL_HOLDS = {Unit.DATE: r"^(19[1-9]|2\d\d)\d-\d\d-\d\d$", Unit.NUMBER: r"^-?(0|[1-9]\d{0,14})(\.\d+)?$"}


def mask_of(condition: pa.Array) -> Column:
    """Turns a pyarrow condition into a NumPy one, in which null is false."""
    mask: Column = condition.fill_null(False).to_numpy(zero_copy_only=False)
    return mask


def matches(text: pa.Array, pattern: str) -> Column:
    """Marks the texts in which the pattern is found."""
    return mask_of(pc.match_substring_regex(text, pattern))


def joined(*pieces: str | pa.Array) -> pa.Array:
    """Puts the pieces end to end, row by row. The result is null where any piece is."""
    return pc.binary_join_element_wise(*pieces, "")


def text_bytes(text: pa.Array) -> pa.Buffer:
    """Gives the bytes of every string of the array, end to end, without copying them."""
    offsets = np.frombuffer(text.buffers()[1], np.int32)
    return text.buffers()[2][offsets[text.offset] : offsets[text.offset + len(text)]]


def has_byte(text: pa.Array, character: str) -> bool:
    """Says whether any text has this ASCII character. It is a quick look before a slow search."""
    return text.null_count < len(text) and bool((np.frombuffer(text_bytes(text), np.uint8) == ord(character)).any())


@dataclass(frozen=True)
class Cells:
    """Some rows of one column, as text."""

    text: pa.Array  # Null where empty.
    typed: Column | None = None  # True where the file held a real number or date, which has only one reading.

    @staticmethod
    def empty(rows: int) -> Cells:
        return Cells(pa.nulls(rows, pa.string()))

    @staticmethod
    def end_to_end(parts: Sequence[Cells]) -> Cells:
        text = pa.concat_arrays([part.text for part in parts])
        return Cells(text, np.concatenate([part.is_typed for part in parts]))

    @property
    def is_typed(self) -> Column:
        return np.zeros(len(self.text), dtype=bool) if self.typed is None else self.typed

    @property
    def filled(self) -> Column:
        """Marks the cells that hold more than spaces."""
        return mask_of(pc.not_equal(pc.utf8_trim_whitespace(self.text), ""))

    @property
    def unit(self) -> Unit:
        """NUMBER or DATE if every cell was a real one that Excel can hold unchanged, else TEXT."""
        filled = len(self.text) - self.text.null_count
        if np.count_nonzero(self.is_typed) == filled:
            for unit, pattern in _EXCEL_HOLDS.items():
                if np.count_nonzero(matches(self.text, pattern)) == filled:
                    return unit
        return Unit.TEXT

    def take(self, rows: Column | slice) -> Cells:
        text = self.text[rows] if isinstance(rows, slice) else self.text.take(rows)
        return Cells(text, None if self.typed is None else self.typed[rows])


@dataclass(frozen=True)
class Block:
    """Some rows of a sheet, with their numbers. For a text file, also each line's count of cells and any extra."""

    rows: Column
    columns: Sequence[Cells]
    lengths: Column | None = None
    overflow: Cells | None = None

    def __len__(self) -> int:
        return len(self.rows)

    @staticmethod
    def end_to_end(blocks: Sequence[Block], width: int) -> Block:
        if not blocks:
            return Block(np.zeros(0, dtype=int), [Cells.empty(0)] * width)
        columns = [Cells.end_to_end(parts) for parts in zip(*(block.columns for block in blocks), strict=True)]
        return Block(np.concatenate([block.rows for block in blocks]), columns)

    def take(self, rows: Column | slice) -> Block:
        return Block(
            self.rows[rows],
            [cells.take(rows) for cells in self.columns],
            None if self.lengths is None else self.lengths[rows],
            self.overflow and self.overflow.take(rows),
        )

    def without(self, row_numbers: Column) -> Block:
        unwanted = np.isin(self.rows, row_numbers)
        return self.take(np.flatnonzero(~unwanted)) if unwanted.any() else self

    def lines(self) -> list[tuple[int, list[str]]]:
        """Gives the rows one by one, for the few that need looking at."""
        columns = [cells.text.fill_null("").to_pylist() for cells in self.columns]
        return [(int(row), [text.strip() for text in line]) for row, *line in zip(self.rows, *columns, strict=True)]


class Merge(NamedTuple):
    """The corners of some merged cells, counting from 0."""

    top: int
    left: int
    bottom: int
    right: int


class Tab(NamedTuple):
    """What a workbook says about one of its sheets, apart from the cells."""

    file: str
    name: str = ""
    hidden: bool = False
    date_1904: bool = False

    @property
    def where(self) -> str:
        return f"{self.file}, sheet {self.name}" if self.name else self.file


class Sheet:
    """A grid of cells. Each format supplies `_read_top` and `blocks`, and sets what it knows of the attributes."""

    file = ""
    name = ""
    hidden = False
    date_1904 = False
    delimiter = ""
    has_addresses = True  # Parquet files and data frames have rows and columns, but no cell A1.
    ends_mid_line = False  # A text file's last line has no line end, so it may be cut short.
    notes: Sequence[str] = ()
    asides: Sequence[tuple[int, str]] = ()  # Words outside the grid, each with the row that it stands above.
    merges: Sequence[Merge] = ()
    merged_rows: Mapping[int, Column] = MappingProxyType({})  # By column, the rows that share a merged cell.

    @property
    def where(self) -> str:
        """Names the file and sheet, for a message."""
        return Tab(self.file, self.name).where

    @property
    def how_to_leave_out(self) -> str:
        return " If this sheet is not wanted, name the others with --sheet." if self.name else ""

    def letter(self, column: int) -> str:
        return str(xl_col_to_name(column))

    def columns_under(self, row: int, column: int) -> list[int]:
        """Lists the columns that this cell is merged across."""
        return [column]

    @cached_property
    def top(self) -> list[tuple[int, list[str]]]:
        """The first rows, among which the header must be, with their numbers."""
        return self._read_top()

    def all_lines(self) -> list[tuple[int, list[str]]]:
        """Reads every row of a small sheet, such as a column map."""
        width = max((len(cells) for _, cells in self.top), default=0)  # Taken to be widest near its top.
        return [line for block in self.blocks(0, width) for line in block.lines()] if width else []

    def _read_top(self) -> list[tuple[int, list[str]]]:
        raise NotImplementedError

    def blocks(self, after_row: int, width: int) -> Iterator[Block]:
        """Yields the rows after this one, with `width` columns."""
        raise NotImplementedError

    def some_columns(self, after_row: int, width: int, positions: Sequence[int]) -> Iterator[Block]:
        """Yields the same rows as `blocks` with only these columns, which some formats can read faster."""
        for block in self.blocks(after_row, width):
            yield replace(block, columns=[block.columns[position] for position in positions])


class LoadedSheet(Sheet):
    """A workbook's sheet, held in memory. It may leave out empty columns, so it keeps the real column numbers."""

    def __init__(self, tab: Tab, block: Block, column_numbers: Sequence[int]) -> None:
        self.file, self.name, self.hidden, self.date_1904 = tab
        self.block = block
        self.column_numbers = column_numbers

    def letter(self, column: int) -> str:
        return super().letter(self.column_numbers[column])

    def columns_under(self, row: int, column: int) -> list[int]:
        number = self.column_numbers[column]
        spans = (each for each in self.merges if each.left == number and each.top < row <= each.bottom + 1)
        right = max((each.right for each in spans), default=number)
        return [position for position, each in enumerate(self.column_numbers) if number <= each <= right]

    def merge(self, merges: Iterable[Merge]) -> None:
        """Repeats a merged cell down the rows that it covers."""
        self.merges = list(merges)
        by_column: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for top, number, bottom, _ in self.merges:
            if bottom > top and number in self.column_numbers:
                by_column[self.column_numbers.index(number)].append((top + 1, bottom + 1))
        if not by_column:
            return
        rows = self.block.rows
        columns = list(self.block.columns)
        merged = {}
        # A row with nothing of its own is only the lower half of a tall row.
        has_its_own = np.any([cells.filled for cells in columns], axis=0)
        for column, spans in by_column.items():
            source = np.arange(len(rows))
            for top_row, bottom_row in spans:
                first, end = np.searchsorted(rows, (top_row, bottom_row + 1))
                if first < end and rows[first] == top_row:
                    source[first:end] = np.where(has_its_own[first:end], first, source[first:end])
            copies = source != np.arange(len(rows))
            columns[column] = columns[column].take(source)
            merged[column] = rows[np.union1d(source[copies], np.flatnonzero(copies))]
        self.block = replace(self.block, columns=columns)
        self.merged_rows = merged

    def _read_top(self) -> list[tuple[int, list[str]]]:
        return self.block.take(slice(HEADER_SEARCH_ROWS)).lines()

    def blocks(self, after_row: int, width: int) -> Iterator[Block]:
        below = self.block.take(slice(int(np.searchsorted(self.block.rows, after_row, side="right")), None))
        yield replace(below, columns=below.columns[:width])


def check_size(where: str, rows: int, columns: int) -> None:
    """Stops the run before a sheet that is too large is loaded."""
    if columns > limits.COLUMNS:
        raise CannotRun(f"{where} has {columns:,} columns; the limit is {limits.COLUMNS:,}. Delete those not needed.")
    if rows * columns > limits.SHEET_CELLS:
        raise CannotRun(f"{where} has over {limits.SHEET_CELLS:,} cells, the limit for a workbook. Save it as CSV.")


def check_cell_lengths(sheet: Sheet, block: Block) -> None:
    """Stops the run at a cell that is too long to write to a workbook."""
    for column, cells in enumerate(block.columns):
        # Bytes are quick to count, and are never fewer than characters.
        if (pc.max(pc.binary_length(cells.text)).as_py() or 0) > limits.CELL_CHARACTERS:
            rows = block.rows[mask_of(pc.greater(pc.utf8_length(cells.text), limits.CELL_CHARACTERS))]
            if len(rows):
                raise CannotRun(
                    f"{sheet.where}, cell {sheet.letter(column)}{rows[0]} is longer than the limit of "
                    f"{limits.CELL_CHARACTERS:,} characters. Shorten it, or look for an unclosed quotation mark."
                )
