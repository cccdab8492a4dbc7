"""CSV and its relatives, in any usual encoding, with any usual separator.

Regular stretches go through pyarrow. A stretch with ragged lines or line breaks inside quotes goes through the csv
module, which keeps count of lines and cells.
"""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from io import StringIO
from itertools import chain, islice
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from batch import limits
from batch.errors import CannotRun
from batch.extracts.formats.content import Content
from batch.extracts.formats.encoding import CODE_PAGES, encoding_of
from batch.extracts.formats.sheet import HEADER_SEARCH_ROWS, Block, Cells, Sheet, check_size
from batch.extracts.formats.typed import cells_from_values

# About one full chunk of a usual extract. A larger block is split into short chunks, each with its own fixed cost.
BLOCK_CHARACTERS = 4_500_000
# Less than this is parsed in about the time that a thread takes to start.
_FEWEST_BYTES_FOR_A_THREAD = 20_000
_DELIMITERS = ",;\t|"
# Control characters that no text has. A couple may be strays, but more mean a binary file.
_CONTROL = re.compile("[\x01-\x08\x0e-\x19]")
_MOST_STRAY_CONTROLS = 2
# A whole cell written as ="00123", bare or in quotation marks.
_KEPT_AS_TEXT = re.compile(r'(?<![^,;\t|\n])(?:="([^"\n]*)"|"=""([^"\n]*)""")(?![^,;\t|\n])')


def read_delimited(content: Content) -> list[Sheet]:
    """Opens a text file as one sheet, once its encoding and separator are known."""
    csv.field_size_limit(max(csv.field_size_limit(), limits.LINE_CHARACTERS))
    encoding = encoding_of(content)
    sheet = DelimitedSheet(content, encoding)
    if encoding in CODE_PAGES:
        sheet.notes = [f"{sheet.file} is not UTF-8, and was read as {CODE_PAGES[encoding]}."]
    sheet.find_delimiter()
    return [sheet]


class DelimitedSheet(Sheet):
    """A text file, which is read afresh for each pass and never held whole."""

    def __init__(self, content: Content, encoding: str) -> None:
        self.file = content.label
        self._content = content
        self._encoding = encoding
        self._declares_delimiter = False

    def find_delimiter(self) -> None:
        """Takes the separator from Excel's `sep=;` on the first line, or else from how the first lines split."""
        with self._open() as stream:
            lines = list(islice(self._lines(stream), HEADER_SEARCH_ROWS))
        first_line = lines[0] if lines else ""
        if len(_CONTROL.findall(first_line)) > _MOST_STRAY_CONTROLS:
            raise CannotRun(f"{self.file} is not what its extension claims: it is not text. Save it again as CSV.")
        declared = re.fullmatch(r'"?sep=(.)"?[,;\s]*', first_line, re.IGNORECASE)
        self._declares_delimiter = bool(declared)
        self.delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda each: _evidence(lines, each))
        if self.delimiter in '"\n' or not self.delimiter.isascii():
            raise CannotRun(f"{self.file}, row 1 names a separator that cannot be used. Save it again as CSV.")

    def _open(self) -> IO[str]:
        return io.TextIOWrapper(self._content.open(), self._encoding)  # Turns every kind of line end into \n.

    def _read(self, stream: IO[str], characters: int = 0) -> str:
        """Reads at least this many characters, and on to the end of the line."""
        try:
            start = stream.read(characters)
            rest = stream.readline(limits.LINE_CHARACTERS)
        except UnicodeError as error:
            raise CannotRun(
                f"{self.file} is cut short, or is not text in UTF-8, UTF-16 or Windows-1252. "
                "Save it again as CSV UTF-8."
            ) from error
        if len(rest) >= limits.LINE_CHARACTERS:
            raise CannotRun(
                f"{self.file} has a line past the limit of {limits.LINE_CHARACTERS:,} characters. Export it again."
            )
        text = start + rest
        self.ends_mid_line |= bool(text) and not text.endswith("\n")
        return _as_excel_shows(text.removesuffix("\x1a"))  # Old exporters end a file with Ctrl-Z.

    def _lines(self, stream: IO[str]) -> Iterator[str]:
        return iter(lambda: self._read(stream), "")

    def _records(self, lines: Iterable[str], first_row: int, line_count: int | None = None) -> Iterator[list[str]]:
        """Splits lines into cells, stopping after the record that ends on or after `line_count` lines."""
        # Spaces after a closing quotation mark are padding, not a fault.
        padding = re.compile(rf'" +(?=[{re.escape(self.delimiter)}\n]|$)')
        unpadded = (padding.sub('"', line) if '" ' in line else line for line in lines)
        reader = csv.reader(unpadded, delimiter=self.delimiter, strict=True, skipinitialspace=True)
        row = first_row
        try:
            while (line_count is None or reader.line_num < line_count) and (record := next(reader, None)) is not None:
                check_size(self.file, 0, len(record) if len(record) <= limits.COLUMNS else _used(record))
                yield record
                row += 1
        except csv.Error as error:
            raise CannotRun(
                f"{self.file}, row {row} has a quotation mark that is not closed properly, or the file is cut short "
                "there. Correct that row, or export the file again."
            ) from error

    def _read_top(self) -> list[tuple[int, list[str]]]:
        with self._open() as stream:
            records = enumerate(islice(self._records(self._lines(stream), 1), HEADER_SEARCH_ROWS), 1)
            top = [(row, [cell.strip() for cell in record]) for row, record in records]
        return top[1:] if self._declares_delimiter else top

    def blocks(self, after_row: int, width: int) -> Iterator[Block]:
        """Reads each block on another thread, while the caller works on the one before."""
        with closing(self._blocks(after_row, width)) as blocks, ThreadPoolExecutor(1) as reader:
            coming = reader.submit(next, blocks, None)
            while (block := coming.result()) is not None:
                coming = reader.submit(next, blocks, None)
                yield block

    def _blocks(self, after_row: int, width: int) -> Generator[Block, None, None]:
        with self._open() as stream:
            for _ in islice(self._records(self._lines(stream), 1), after_row):
                pass
            row = after_row + 1
            while text := self._read(stream, BLOCK_CHARACTERS):
                block = self._regular(text, row, width) or self._irregular(text, stream, row, width)
                row += len(block)
                yield block

    def _has_simple_quoting(self, text: str) -> bool:
        """Says whether each quoted cell is quoted whole and ends on its own line, so both parsers would agree."""
        separator = re.escape(self.delimiter)
        cell = rf'(?:"(?:[^"\n]|"")*"| *(?:[^ "\n{separator}][^\n{separator}]*)?)'
        return bool(pc.match_substring_regex(pa.scalar(text), rf"\A(?:{cell}[\n{separator}])*{cell}\z").as_py())

    def _regular(self, text: str, first_row: int, width: int) -> Block | None:
        """Reads the text quickly, or returns None unless every line is one row of the same length."""
        if '"' in text and not self._has_simple_quoting(text):
            return None
        data = text.encode()
        first_line = text[: text.find("\n") + 1 or None]
        length = len(next(csv.reader([first_line], delimiter=self.delimiter)))
        if not width <= length <= limits.COLUMNS or text.startswith("\ufeff"):
            return None
        try:
            with ThreadPoolExecutor(2) as pool:
                table = pa.concat_tables(pool.map(partial(self._parsed, length=length), _halves(data)))
        except pa.ArrowInvalid:
            return None
        rows = table.num_rows
        line_ends = np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n"))  # Quicker than bytes.count.
        if rows != line_ends + (not text.endswith("\n")):  # Empty lines, which must still be counted.
            return None
        columns = [column.chunk(0) if column.num_chunks == 1 else column.combine_chunks() for column in table.columns]
        if any(column.null_count < rows for column in columns[width:]):
            return None
        return Block(np.arange(first_row, first_row + rows), list(map(Cells, columns[:width])), np.full(rows, length))

    def _parsed(self, data: pa.Buffer, length: int) -> pa.Table:
        """Splits lines that all have this many cells into columns of text."""
        names = [str(column) for column in range(length)]
        return pyarrow.csv.read_csv(
            pa.BufferReader(data),
            pyarrow.csv.ReadOptions(column_names=names, block_size=len(data) + 1, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=self.delimiter),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()),
                null_values=[""],
                strings_can_be_null=True,
                check_utf8=False,
            ),
        )

    def _irregular(self, text: str, stream: IO[str], first_row: int, width: int) -> Block:
        """Reads the text line by line, taking more from the stream if a quoted cell runs on."""
        lines = StringIO(text).readlines()
        records = list(self._records(chain(lines, self._lines(stream)), first_row, len(lines)))
        if '"' in text:
            self._refuse_swallowed_rows(records, first_row, width)
        lengths = np.array([len(record) for record in records])
        overflow = Cells(
            pa.array([self.delimiter.join(filter(str.strip, each[width:])) or None for each in records], pa.string())
        )
        padded = (record[:width] + [""] * (width - len(record)) for record in records)
        columns = [cells_from_values(column) for column in zip(*padded, strict=True)]
        return Block(np.arange(first_row, first_row + len(records)), columns, lengths, overflow)

    def _refuse_swallowed_rows(self, records: list[list[str]], first_row: int, width: int) -> None:
        """Two stray quotation marks would turn the members between them into one long cell."""
        separators = max(width - 1, 2)  # As many as a whole row has.
        for row, record in enumerate(records, first_row):
            if any("\n" in cell and cell.count(self.delimiter) >= separators and _has_date(cell) for cell in record):
                raise CannotRun(
                    f"{self.file}, row {row} has a quotation mark that runs on over what look like other "
                    "members' rows. Remove or close it."
                )


def _halves(data: bytes) -> list[pa.Buffer]:
    """Cuts long text in two between lines, so that two threads can parse it."""
    whole = pa.py_buffer(data)
    cut = data.find(b"\n", len(data) // 2) + 1
    would_lose_a_mark = data.startswith(codecs.BOM_UTF8, cut)  # pyarrow drops one from the start of its text.
    if not _FEWEST_BYTES_FOR_A_THREAD <= cut < len(data) or would_lose_a_mark:
        return [whole]
    return [whole[:cut], whole[cut:]]


def _as_excel_shows(text: str) -> str:
    """Drops the NUL that a database writes for an empty cell, and the ="..." that keeps a cell as text."""
    if "\0" in text:
        text = text.replace("\0", "") or " "
    may_have_some = "=" in text and '="' in text  # One character is found many times faster than two.
    return _KEPT_AS_TEXT.sub(r'"\1\2"', text) if may_have_some else text


def _has_date(text: str) -> bool:
    return bool(re.search(r"\d[-/. ](\d\d?|[A-Za-z]{3,9})[-/. ]\d\d|\d{8}", text))


def _used(record: list[str]) -> int:
    """Counts a record's cells up to the last that holds something."""
    return max((position for position, cell in enumerate(record, 1) if cell.strip()), default=0)


def _evidence(lines: list[str], delimiter: str) -> tuple[bool, int]:
    """Scores a separator by the lines that it splits alike, and by the words that it parts.

    A true separator splits the header too, which decimal commas do not.
    """
    unquoted = [re.sub(r'"[^"]*"', "x", line) for line in lines]
    splits = [line.split(delimiter) for line in unquoted]
    tally = Counter(len(cells) for cells in splits if len(cells) > 1)
    named = max((sum(bool(re.match(r"\s*[^\W\d]", cell)) for cell in cells) for cells in splits), default=0)
    return named > 1, max((count * (cells - 1) for cells, count in tally.items()), default=0) * named
