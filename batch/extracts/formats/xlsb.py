"""xlsb. As for xlsx, calamine reads the values and a scan finds the errors and formats.

Record numbers are those of Microsoft's [MS-XLSB] specification.
"""

import struct
from collections.abc import Iterator

from batch.extracts.formats.package import Package
from batch.extracts.formats.sheet import Merge, Sheet, Tab
from batch.extracts.formats.workbooks import ERROR_CODES, Marks, read_with_calamine, renumbered, telling_formats

_ROW = 0
_FORMAT = 44
_STYLE = 47
_BOOK_PROPERTIES = 153
_SHEET = 156
_CELL_STYLES_START = 617
_ERROR_CELLS = (3, 11)
_FILLED_CELLS = (*range(2, 12), 62)
_MERGED_CELLS = 176


def _records(data: bytes) -> Iterator[tuple[int, int]]:
    """Yields each record's kind, and where its content starts."""
    position = 0
    while position < len(data):
        numbers = []
        for _ in range(2):  # Kind and length come 7 bits to a byte, whose top bit says that more follow.
            number = 0
            shift = 0
            while data[position] & 0x80:
                number |= (data[position] & 0x7F) << shift
                shift += 7
                position += 1
            numbers.append(number | data[position] << shift)
            position += 1
        kind, length = numbers
        yield kind, position
        position += length


def _number(data: bytes, at: int, size: int = 4) -> int:
    return int.from_bytes(data[at : at + size], "little")


def _string(data: bytes, at: int) -> tuple[str, int]:
    """Reads a string that starts with its length, and says where it ends."""
    end = at + 4 + 2 * _number(data, at)
    return data[at + 4 : end].decode("utf-16-le"), end


def _styles(data: bytes) -> dict[int, str]:
    custom = {}
    format_ids = list[int]()
    for kind, at in _records(data):
        if kind == _FORMAT:
            custom[_number(data, at, 2)] = _string(data, at + 2)[0]
        elif kind == _CELL_STYLES_START:
            format_ids.clear()  # Those before were named styles, which cells do not refer to.
        elif kind == _STYLE:
            format_ids.append(_number(data, at + 2, 2))
    return telling_formats(format_ids, custom)


def _filled_cells(data: bytes) -> Iterator[tuple[int, int, int, int, int]]:
    """Yields each cell's kind, row and column, and where its row's record and its own start."""
    row_at = 0
    for kind, at in _records(data):
        if kind == _ROW:
            row_at = at
        elif kind in _FILLED_CELLS:
            yield kind, _number(data, row_at), _number(data, at), row_at, at


def _scan(data: bytes, styles: dict[int, str]) -> Marks:
    merges = (struct.unpack_from("<4I", data, at) for kind, at in _records(data) if kind == _MERGED_CELLS)
    marks = Marks(merged=[Merge(top, left, bottom, right) for top, bottom, left, right in merges])
    for kind, row, column, _, at in _filled_cells(data):
        marks.rows = max(marks.rows, row + 1)
        marks.columns = max(marks.columns, column + 1)
        marks.cells += 1
        # A cell's record has its column in 4 bytes, its style in 3, a byte of flags, and then its value.
        if kind in _ERROR_CELLS:
            marks.errors[row, column] = ERROR_CODES.get(data[at + 8], "#VALUE!")
        elif (style := _number(data, at + 4, 3)) in styles:
            marks.formats[row, column] = styles[style]
    return marks


def _closed_up(data: bytes) -> tuple[bytes, list[int], list[int]]:
    """Rewrites the sheet without its empty rows and columns, and says where the others really are."""
    rows = renumbered(row for _, row, _, _, _ in _filled_cells(data))
    columns = renumbered(column for _, _, column, _, _ in _filled_cells(data))
    changed = bytearray(data)
    for _, row, column, row_at, at in _filled_cells(data):
        struct.pack_into("<I", changed, row_at, rows[row])
        struct.pack_into("<I", changed, at, columns[column])
    return bytes(changed), list(rows), list(columns)


def read_xlsb(package: Package, label: str) -> list[Sheet]:
    """Reads every worksheet. One with far-flung cells is closed up first."""
    book = package.read(package.main)
    date_1904 = any(book[at] & 1 for kind, at in _records(book) if kind == _BOOK_PROPERTIES)
    styles_part = package.part_for("styles")
    styles = _styles(package.read(styles_part)) if styles_part else {}
    sheets = list[Sheet]()
    for at in (at for kind, at in _records(book) if kind == _SHEET):
        link_id, end = _string(book, at + 8)  # After the sheet's visibility and its id.
        tab = Tab(label, _string(book, end)[0], hidden=_number(book, at) != 0, date_1904=date_1904)
        link = package.links[link_id]
        if link.kind != "worksheet":
            continue
        marks = _scan(package.read(link.part), styles)
        if marks.is_sparse:
            data, rows, columns = _closed_up(package.read(link.part))
            marks = _scan(data, styles)
            source = package.calamine({link.part: data})
            marks.row_numbers = rows
            marks.column_numbers = columns
        else:
            source = package.workbook
        sheets.append(read_with_calamine(source, tab, marks))
    return sheets
