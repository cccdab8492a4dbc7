"""CSV and its relatives, in any usual encoding, with any usual separator.

Regular stretches go through pyarrow. A stretch with ragged lines or line breaks inside quotes goes through the csv
module, which keeps count of lines and cells.
"""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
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

BLOCK_CHARACTERS = 6_000_000
_DELIMITERS = ",;\t|"
_KEPT_AS_TEXT = re.compile(r'(?<![^,;\t|\n])(?:="([^"\n]*)"|"=""([^"\n]*)""")(?![^,;\t|\n])')


class DelimitedSheet(Sheet):
    def __init__(self, content: Content) -> None:
        self.file = content.label
        self._content = content
        self._encoding = encoding_of(content)
        csv.field_size_limit(max(csv.field_size_limit(), limits.LINE_CHARACTERS))
        if self._encoding in CODE_PAGES:
            self.notes = [f"{self.file} is not UTF-8, and was read as {CODE_PAGES[self._encoding]}."]
        with self._open() as stream:
            lines = list(islice(self._lines(stream), HEADER_SEARCH_ROWS))
        if lines and len(re.findall("[\x01-\x08\x0e-\x19]", lines[0])) > 2:
            raise CannotRun(f"{self.file} is not what its extension claims: it is not text. Save it again as CSV.")
        declared = re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.IGNORECASE) if lines else None
        self._skip_first = bool(declared)
        self.delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda each: _evidence(lines, each))
        if self.delimiter in '"\n' or not self.delimiter.isascii():
            raise CannotRun(f"{self.file}, row 1 names a separator that cannot be used. Save it again as CSV.")

    def _open(self) -> IO[str]:
        return io.TextIOWrapper(self._content.open(), self._encoding)  # Turns every kind of line end into \n.

    def _read(self, stream: IO[str], characters: int = 0) -> str:
        """At least this many characters, and on to the end of the line."""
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
        """Stops after the record that ends on or after `line_count` lines."""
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
            return [(row, [cell.strip() for cell in record]) for row, record in records][self._skip_first :]

    def blocks(self, after_row: int, width: int) -> Iterator[Block]:
        with self._open() as stream:
            for _ in islice(self._records(self._lines(stream), 1), after_row):
                pass
            row = after_row + 1
            while text := self._read(stream, BLOCK_CHARACTERS):
                block = self._regular(text, row, width) or self._irregular(text, stream, row, width)
                row += len(block)
                yield block

    def _regular(self, text: str, first_row: int, width: int) -> Block | None:
        separator = re.escape(self.delimiter)
        cell = rf'(?:"(?:[^"\n]|"")*"| *(?:[^ "\n{separator}][^\n{separator}]*)?)'
        if (
            '"' in text
            and not pc.match_substring_regex(pa.scalar(text), rf"\A(?:{cell}[\n{separator}])*{cell}\z").as_py()
        ):
            return None
        data = text.encode()
        first_line = text[: text.find("\n") + 1 or None]
        length = len(next(csv.reader([first_line], delimiter=self.delimiter)))
        if not width <= length <= limits.COLUMNS or text.startswith("\ufeff"):
            return None
        names = [str(column) for column in range(length)]
        try:
            table = pyarrow.csv.read_csv(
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
        except pa.ArrowInvalid:
            return None
        rows = table.num_rows
        if rows != data.count(b"\n") + (not text.endswith("\n")):  # Empty lines, which must still be counted.
            return None
        columns = [column.chunk(0) if column.num_chunks == 1 else column.combine_chunks() for column in table.columns]
        if any(column.null_count < rows for column in columns[width:]):
            return None
        return Block(np.arange(first_row, first_row + rows), list(map(Cells, columns[:width])), np.full(rows, length))

    def _irregular(self, text: str, stream: IO[str], first_row: int, width: int) -> Block:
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
        for row, record in enumerate(records, first_row):
            if any(
                "\n" in cell and cell.count(self.delimiter) >= max(width - 1, 2) and _has_date(cell) for cell in record
            ):
                raise CannotRun(
                    f"{self.file}, row {row} has a quotation mark that runs on over what look like other "
                    "members' rows. "
                    "Remove or close it."
                )


def _as_excel_shows(text: str) -> str:
    """Without the NUL that a database writes for an empty cell, or the ="..." that keeps a cell as text."""
    if "\0" in text:
        text = text.replace("\0", "") or " "
    return _KEPT_AS_TEXT.sub(r'"\1\2"', text) if '="' in text else text


def _has_date(text: str) -> bool:
    return bool(re.search(r"\d[-/. ](\d\d?|[A-Za-z]{3,9})[-/. ]\d\d|\d{8}", text))


def _used(record: list[str]) -> int:
    return max((position for position, cell in enumerate(record, 1) if cell.strip()), default=0)


def _evidence(lines: list[str], delimiter: str) -> tuple[bool, int]:
    """Lines that split into the same number of cells. A header splits the same way, which decimal commas do not."""
    unquoted = [re.sub(r'"[^"]*"', "x", line) for line in lines]
    splits = [line.split(delimiter) for line in unquoted]
    tally = Counter(len(cells) for cells in splits if len(cells) > 1)
    named = max((sum(bool(re.match(r"\s*[^\W\d]", cell)) for cell in cells) for cells in splits), default=0)
    return named > 1, max((count * (cells - 1) for cells, count in tally.items()), default=0) * named
