"""Excel 97-2003 workbooks, through xlrd: unlike calamine, it reports error cells and number formats."""

import struct
from collections import defaultdict
from collections.abc import Iterator
from io import StringIO
from typing import Any

import xlrd
from xlrd.compdoc import SIGNATURE, CompDoc

from batch.extracts.formats.content import Content
from batch.extracts.formats.sheet import UNSAVED_FORMULA, Merge, Sheet, Tab
from batch.extracts.formats.workbooks import ERROR_CODES, Place, as_shown, sheet_from_cells, telling_formats

_LAST_SERIAL = 2_957_003  # 31 December 9999 in the 1904 system.
# Record numbers of Microsoft's [MS-XLS] specification.
_FORMULA = 0x06
_WRITER = 0x5C
_UNCALCULATED = 0x5E
_SHEET = 0x85
_RECALCULATION_ID = 0x1C1
_START = 0x809
# A flag of a formula, a kind of sheet, and a kind of formula's result.
_CALCULATE_ON_OPENING = 0x02
_WORKSHEET = 0
_EMPTY_TEXT = 3


def _records(data: bytes) -> Iterator[tuple[int, int, bytes]]:
    """Yields each record's position, kind and content."""
    if data.startswith(SIGNATURE):
        document = CompDoc(data, logfile=StringIO(), ignore_workbook_corruption=True)
        streams = map(document.locate_named_stream, ("Workbook", "Book"))
        data = next(memory[start : start + size] for memory, start, size in streams if memory)
    position = 0
    while position + 4 <= len(data):
        kind, length = struct.unpack_from("<HH", data, position)
        yield position, kind, data[position + 4 : position + 4 + length]
        position += 4 + length


def _unsaved_formulas(data: bytes) -> dict[int, list[Place]]:
    """Finds, by sheet, the formulas that hold nought or nothing only because their writer could not calculate."""
    starts = dict[int, int]()  # Each worksheet's number, by where its records start.
    found = defaultdict(list)
    sheet = 0
    by_excel = False
    by_libreoffice = False
    uncalculated = False
    for position, kind, content in _records(data):
        by_excel |= kind == _RECALCULATION_ID
        by_libreoffice |= kind == _WRITER and content[3:].strip() == b"Calc"
        uncalculated |= kind == _UNCALCULATED
        if kind == _SHEET and content[5] == _WORKSHEET:
            starts[int.from_bytes(content[:4], "little")] = len(starts)
        elif kind == _START and position in starts:
            sheet = starts[position]
            uncalculated = False
        elif kind == _FORMULA and len(content) >= 16:
            row, column, _, result, flags = struct.unpack_from("<3H8sH", content)
            is_nothing = not any(result) or (result[0] == _EMPTY_TEXT and result.endswith(b"\xff\xff"))
            # LibreOffice calculates, but asks for it to be done again on opening.
            calculated = by_libreoffice or (by_excel and not flags & _CALCULATE_ON_OPENING)
            if is_nothing and (uncalculated or not calculated):
                found[sheet].append((row, column))
    return found


def _opened(data: bytes) -> Any:
    # PHPExcel chains its sectors in a way that xlrd calls corrupt, and Excel accepts.
    options = {"ragged_rows": True, "logfile": StringIO(), "ignore_workbook_corruption": True}
    return xlrd.open_workbook(file_contents=data, formatting_info=True, **options)


def read_xls(content: Content) -> list[Sheet]:
    """Reads every sheet, with its errors, unsaved formulas and telling formats."""
    data = content.read()
    book = _opened(data)
    unsaved = _unsaved_formulas(data)
    custom = {number: each.format_str for number, each in book.format_map.items()}
    styles = telling_formats((style.format_key for style in book.xf_list), custom)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return ERROR_CODES.get(cell.value, "#VALUE!")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype == xlrd.XL_CELL_DATE and 0 < cell.value <= _LAST_SERIAL:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return as_shown(cell.value, styles[cell.xf_index]) if cell.xf_index in styles else cell.value

    sheets: list[Sheet] = []
    for number, source in enumerate(book.sheets()):
        rows = enumerate(source.get_rows())
        values = {
            (row, column): value(cell) for row, line in rows for column, cell in enumerate(line) if cell.value != ""
        }
        values |= dict.fromkeys(unsaved.get(number, ()), UNSAVED_FORMULA)
        tab = Tab(content.label, source.name, bool(source.visibility), bool(book.datemode))
        merges = (Merge(top, left, below - 1, beyond - 1) for top, below, left, beyond in source.merged_cells)
        sheets.append(sheet_from_cells(tab, values, merges))
    return sheets
