"""Reads a workbook that this program wrote, a few columns and a few thousand rows at a time.

The usual reader loads every cell of a sheet, which takes long and cannot hold a million members. Our long sheets are
always written in one way, so their XML can be picked over as it is unpacked, by `own_rows.py`. Anything else, such as a
copy that Excel has saved again, raises `NotAsWritten`, and is left to the usual reader.
"""

import re
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from xml.etree import ElementTree
from zipfile import BadZipFile, ZipFile

from xlsxwriter.utility import xl_cell_to_rowcol

from batch.extracts.formats.package import attributes_of
from batch.extracts.formats.sheet import Block, Sheet
from batch.reconcile.movement.own_rows import NotAsWritten, index_rows

# Pieces of this size keep NumPy's cost for each call small, and all that is made from one to some tens of megabytes.
_PIECE_BYTES = 8 * 1024**2
# The headings, the styles and any one row are far smaller than this.
_MOST_BYTES_HELD = 32 * 1024**2
# Our sheets pack about 10 to 1, and the most repetitive about 100 to 1.
_SUSPECT_PACKING = 300
_HEADER_ROWS = 4
_END_OF_HEADINGS = re.compile(rb'<row r="(?:[5-9]|\d\d+)"|</sheetData>|<sheetData/>')
_ADDRESS = re.compile(r"[A-Z]{1,3}\d+")
_END_OF_ROW = b"</row>"
_END_OF_ROWS = b"</sheetData>"


@contextmanager
def _expecting_our_own() -> Iterator[None]:
    """Turns any surprise into `NotAsWritten`. If the file is really damaged, the usual reader will say so."""
    try:
        yield
    except (BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:  # In the archive.
        raise NotAsWritten from error
    except (ElementTree.ParseError, LookupError, ValueError) as error:  # In its XML.
        raise NotAsWritten from error


def own_sheets(path: Path) -> list[Sheet]:
    """Opens each sheet, hidden or not, of which only the headings are read at first."""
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
        entries = attributes_of(book, "sheet")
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
            if not _ADDRESS.fullmatch(cell.attrib["r"]):
                raise NotAsWritten
            _, column = xl_cell_to_rowcol(cell.attrib["r"])
            text = "".join(cell.itertext())
            words[column] = (self._strings[int(text)] if cell.get("t") == "s" else text).strip()
        return [words.get(column, "") for column in range(max(words, default=-1) + 1)]

    def some_columns(self, after_row: int, width: int, positions: Sequence[int]) -> Iterator[Block]:
        if after_row != _HEADER_ROWS:
            raise NotAsWritten
        with _expecting_our_own():
            for xml in self._pieces():
                rows = index_rows(xml)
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
