"""Reads a workbook that this program wrote, a few columns and a few thousand rows at a time.

The usual reader loads every cell of a sheet, which takes long and cannot hold a million members. Our long sheets are
always written in one way, so their XML can be picked over as it is unpacked. Anything else, such as a copy that Excel
has saved again, raises `NotAsWritten`, and is left to the usual reader.
"""

import re
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from xml.etree import ElementTree
from zipfile import BadZipFile, ZipFile

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from xlsxwriter.utility import xl_cell_to_rowcol

from batch.extracts.formats.package import attributes_of
from batch.extracts.formats.sheet import Block, Cells, Sheet, has_byte, matches
from batch.workings.calendar import UNIX_EPOCH, Column

# Pieces of this size keep NumPy's cost for each call small, and all that is made from one to some tens of megabytes.
_PIECE_BYTES = 8 * 1024**2
# The headings, the styles and any one row are far smaller than this.
_MOST_BYTES_HELD = 32 * 1024**2
# Our sheets pack about 10 to 1, and the most repetitive about 100 to 1.
_SUSPECT_PACKING = 300
_HEADER_ROWS = 4
_MOST_LETTERS = 3  # In a column's name.
_END_OF_HEADINGS = re.compile(rb'<row r="(?:[5-9]|\d\d+)"|</sheetData>|<sheetData/>')
_END_OF_ROW = b"</row>"
_END_OF_ROWS = b"</sheetData>"
_ESCAPES = (("&lt;", "<"), ("&gt;", ">"), ("&amp;", "&"))
_CONTROL_CODE = "_x([0-9a-fA-F]{4})_"
_KEEP_SPACES = len(' xml:space="preserve"')


class NotAsWritten(Exception):
    """The file is not laid out just as we write it."""


@contextmanager
def _expecting_our_own() -> Iterator[None]:
    """Turns any surprise into `NotAsWritten`. If the file is really damaged, the usual reader will say so."""
    try:
        yield
    except (BadZipFile, ElementTree.ParseError, LookupError, ValueError, RuntimeError, EOFError, OSError) as error:
        raise NotAsWritten from error
    except zlib.error as error:
        raise NotAsWritten from error


def own_sheets(path: Path) -> list[Sheet]:
    """Opens each visible sheet, of which only the headings are read at first."""
    with _expecting_our_own(), ZipFile(path) as archive:
        if sum(part.file_size for part in archive.infolist()) > _SUSPECT_PACKING * path.stat().st_size:
            raise NotAsWritten
        book = _small_part(archive, "xl/workbook.xml")
        if any(each.get("date1904") in ("1", "true") for each in attributes_of(book, "workbookPr")):
            raise NotAsWritten
        links = attributes_of(_small_part(archive, "xl/_rels/workbook.xml.rels"), "Relationship")
        parts = {link["Id"]: f"xl/{link['Target']}" for link in links}
        strings = ["".join(each.itertext()) for each in _small_part(archive, "xl/sharedStrings.xml")]
        date_styles = _date_styles(_small_part(archive, "xl/styles.xml"))
        entries = [entry for entry in attributes_of(book, "sheet") if entry.get("state", "visible") == "visible"]
        return [_OwnSheet(path, entry["name"], parts[entry["id"]], strings, date_styles) for entry in entries]


def _small_part(archive: ZipFile, name: str) -> ElementTree.Element:
    if archive.getinfo(name).file_size > _MOST_BYTES_HELD:
        raise NotAsWritten
    return ElementTree.fromstring(archive.read(name))


def _date_styles(styles: ElementTree.Element) -> set[int]:
    formats = {each["numFmtId"] for each in attributes_of(styles, "numFmts/{*}numFmt") if "yy" in each["formatCode"]}
    return {number for number, each in enumerate(attributes_of(styles, "cellXfs/{*}xf")) if each["numFmtId"] in formats}


class _OwnSheet(Sheet):
    """One worksheet, which is unpacked afresh whenever it is read."""

    def __init__(self, path: Path, name: str, part: str, strings: Sequence[str], date_styles: set[int]) -> None:
        self.file = path.name
        self.name = name
        self._path = path
        self._part = part
        self._strings = strings
        self._date_styles = date_styles

    @cached_property
    def _headings_xml(self) -> bytes:
        """All that comes before the first row of members."""
        xml = b""
        with ZipFile(self._path) as archive, archive.open(self._part) as stream:
            while not (end := _END_OF_HEADINGS.search(xml)):
                more = stream.read(max(len(xml), 64 * 1024))  # Doubling it keeps the searches few.
                if not more or len(xml) > _MOST_BYTES_HELD:
                    raise NotAsWritten
                xml += more
        return xml[: end.start()]

    def _read_top(self) -> list[tuple[int, list[str]]]:
        with _expecting_our_own():
            _, _, rows_xml = self._headings_xml.partition(b"<sheetData>")
            rows = ElementTree.fromstring(b"<rows>" + rows_xml + b"</rows>")
            return [(int(row.attrib["r"]), self._words_in(row)) for row in rows]

    def _words_in(self, row: ElementTree.Element) -> list[str]:
        words = {}
        for cell in row:
            _, column = xl_cell_to_rowcol(cell.attrib["r"])
            text = "".join(cell.itertext())
            words[column] = (self._strings[int(text)] if cell.get("t") == "s" else text).strip()
        return [words.get(column, "") for column in range(max(words, default=-1) + 1)]

    def some_columns(self, after_row: int, width: int, positions: Sequence[int]) -> Iterator[Block]:
        if after_row != _HEADER_ROWS:
            raise NotAsWritten
        with _expecting_our_own():
            for xml in self._pieces():
                rows = _index_rows(xml)
                yield Block(rows.numbers, [rows.cells(position, self._date_styles) for position in positions])

    def _pieces(self) -> Iterator[bytes]:
        """Yields the XML of the members' rows, cut between rows."""
        with ZipFile(self._path) as archive, archive.open(self._part) as stream:
            stream.read(len(self._headings_xml))
            pending = b""
            while more := stream.read(_PIECE_BYTES):
                whole_rows, end, pending = (pending + more).rpartition(_END_OF_ROW)
                if end:
                    yield whole_rows + end
                if len(pending) > _MOST_BYTES_HELD:
                    raise NotAsWritten
            if not pending.startswith(_END_OF_ROWS):
                raise NotAsWritten


@dataclass(frozen=True)
class _Rows:
    """Some rows' XML, with where each cell is. A "<" always starts a tag, since text has it escaped."""

    data: Column  # The bytes.
    tags: Column  # Where each tag starts in them.
    numbers: Column  # Each row's number.
    cell_tags: Column  # Which of the tags open a cell.
    cell_rows: Column  # For each cell, which of the rows it is in.
    cell_columns: Column  # For each cell, its column.

    def cells(self, position: int, date_styles: set[int]) -> Cells:
        """Reads one column. We write a cell as <c ...><v>1</v></c> or as <c ...><is><t>text</t></is></c>."""
        chosen = np.flatnonzero(self.cell_columns == position)
        if not len(chosen):
            return Cells.empty(len(self.numbers))
        opening = self.cell_tags[chosen]
        kind = self._kind_of(opening)
        if kind == b"inlineStr":
            text = self._inline_text(opening)
        else:
            text = _between(self.data, self.tags[opening + 1] + len("<v>"), self.tags[opening + 2])
        if kind == b"b":
            text = pc.if_else(pc.equal(text, "1"), "TRUE", "FALSE")
        elif not kind and self._style_of(opening[0]) in date_styles:
            text = pc.subtract(text.cast(pa.int32()), pa.scalar(UNIX_EPOCH, pa.int32())).cast(pa.date32())
            text = text.cast(pa.string())

        cell_of_row = np.full(len(self.numbers), -1)
        cell_of_row[self.cell_rows[chosen]] = np.arange(len(chosen))
        is_filled = cell_of_row >= 0
        return Cells(text.take(pa.array(cell_of_row, mask=~is_filled)), None if kind else is_filled)

    def _opening_tag(self, tag: int) -> bytes:
        return bytes(self.data[self.tags[tag] : self.tags[tag + 1]])

    def _kind_of(self, opening: Column) -> bytes:
        """Gives the type of a column's cells, which is empty for numbers. They must all be alike, with no formula."""
        found = re.fullmatch(rb'<c(?: r="\w+")? s="\d+"(?: t="(inlineStr|b)")?>', self._opening_tag(opening[0]))
        if not found:
            raise NotAsWritten
        kind = found[1] or b""
        next_tag = self.tags[opening + 1]
        ends_alike = self.data[next_tag - len('x">')] == found[0][-len('x">')]
        starts_alike = self.data[next_tag + 1] == ord("i" if kind == b"inlineStr" else "v")
        if not (ends_alike & starts_alike).all():
            raise NotAsWritten
        return kind

    def _style_of(self, tag: int) -> int:
        return int(self._opening_tag(tag).split(b' s="')[1].split(b'"')[0])

    def _inline_text(self, opening: Column) -> pa.Array:
        text_tag = self.tags[opening + 2]
        if (self.data[text_tag + 1] != ord("t")).any():
            raise NotAsWritten
        keeps_spaces = self.data[text_tag + len("<t")] == ord(" ")
        return _unescaped(
            _between(self.data, text_tag + len("<t>") + _KEEP_SPACES * keeps_spaces, self.tags[opening + 3])
        )


def _index_rows(xml: bytes) -> _Rows:
    data = np.frombuffer(xml, np.uint8)
    tags = np.flatnonzero(data == ord("<"))
    first_letters = data[tags + 1]
    row_tags = np.flatnonzero(first_letters == ord("r"))
    cell_tags = np.flatnonzero(first_letters == ord("c"))
    first, last = (int(xml[start : xml.index(b'"', start)]) for start in tags[row_tags[[0, -1]]] + len('<row r="'))
    if last - first + 1 != len(row_tags):
        raise NotAsWritten
    cell_rows = np.cumsum(first_letters == ord("r"), dtype=np.int32)[cell_tags] - 1
    cell_columns = _columns_of(data, tags[cell_tags], cell_rows)
    return _Rows(data, tags, np.arange(first, last + 1), cell_tags, cell_rows, cell_columns)


def _columns_of(data: Column, cell_starts: Column, cell_rows: Column) -> Column:
    """Finds each cell's column, from 0. Earlier releases gave an address only to a row's first cell and after a gap."""
    has_address = data[cell_starts + len("<c ")] == ord("r")
    starts_a_row = np.diff(cell_rows, prepend=-1) > 0
    address = cell_starts + len('<c r="')
    from_one = np.zeros(len(address), np.int32)
    goes_on = has_address.copy()
    for place in range(_MOST_LETTERS):
        letter = data[address + place].astype(np.int32) - ord("A") + 1
        goes_on &= letter > 0
        from_one = np.where(goes_on, from_one * 26 + letter, from_one)
    from_one[starts_a_row & ~has_address] = 1

    cells = np.arange(len(address))
    last_placed = np.maximum.accumulate(np.where(has_address | starts_a_row, cells, 0))
    columns: Column = from_one[last_placed] - 1 + (cells - last_placed)
    return columns


def _between(data: Column, starts: Column, ends: Column) -> pa.Array:
    """Copies out these stretches of the bytes, which are in order, as text."""
    offsets = np.column_stack([starts, ends]).ravel().astype(np.int32)
    if (np.diff(offsets) < 0).any():
        raise NotAsWritten
    with_gaps = pa.Array.from_buffers(pa.binary(), len(offsets) - 1, [None, pa.py_buffer(offsets), pa.py_buffer(data)])
    return with_gaps.take(np.arange(0, len(offsets), 2)).cast(pa.string())


def _unescaped(text: pa.Array) -> pa.Array:
    if has_byte(text, "&"):
        for escape, character in _ESCAPES:
            text = pc.replace_substring(text, escape, character)
    if has_byte(text, "x") and matches(text, _CONTROL_CODE).any():
        decoded = (re.sub(_CONTROL_CODE, lambda code: chr(int(code[1], 16)), each) for each in text.to_pylist())
        text = pa.array(list(decoded), pa.string())
    return text
