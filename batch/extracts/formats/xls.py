"""Excel 97-2003 workbooks, through xlrd: unlike calamine, it reports error cells and number formats."""

from io import StringIO
from pathlib import Path
from typing import Any

import xlrd

from batch.extracts.formats.sheet import Sheet
from batch.extracts.formats.workbooks import ERROR_CODES, as_shown, sheet_from_cells, telling_formats

_LAST_SERIAL = 2_957_003  # 31 December 9999 in the 1904 system.


def read_xls(path: Path, label: str) -> list[Sheet]:
    book = xlrd.open_workbook(
        file_contents=path.read_bytes(), formatting_info=True, ragged_rows=True, logfile=StringIO()
    )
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
    for source in book.sheets():
        rows = enumerate(source.get_rows())
        values = {
            (row, column): value(cell) for row, line in rows for column, cell in enumerate(line) if cell.value != ""
        }
        sheet = sheet_from_cells(values, f"{label}, sheet {source.name}")
        sheet.file, sheet.name, sheet.hidden, sheet.date_1904 = (
            label,
            source.name,
            bool(source.visibility),
            bool(book.datemode),
        )
        sheet.fill_merged((left, top, end - 1) for top, end, left, _ in source.merged_cells)
        sheets.append(sheet)
    return sheets
