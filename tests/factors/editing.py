"""Changing a factor file as a user would in Excel."""

import re
from datetime import date
from xml.sax.saxutils import escape

import openpyxl

from batch.factors.load import load_factors
from tests.archives import rewrite_sheet
from tests.helpers import editing


def with_cell(xml, address, value):
    """A sheet's XML with another value in a cell that it already has. The cell keeps its format."""
    if value is None:
        content = ">"
    elif isinstance(value, date):
        content = f"><v>{(value - date(1899, 12, 30)).days}</v>"
    elif not isinstance(value, str):
        content = f"><v>{value}</v>"
    elif value.startswith("="):
        content = f"><f>{escape(value[1:])}</f>"
    elif value.startswith("#"):
        content = f' t="e"><v>{value}</v>'
    else:
        content = f' t="inlineStr"><is><t>{escape(value)}</t></is>'
    (cell,) = re.finditer(rf'(<c r="{address}"(?: s="\d+")?)[^>]*?(/>|>.*?</c>)'.encode(), xml, re.DOTALL)
    return xml[: cell.start()] + cell[1] + f"{content}</c>".encode() + xml[cell.end() :]


def edit_factors(path, sheet, **cells):
    """Types over cells. It rewrites only their sheet, which is many times quicker than `edit` on so large a file."""

    def change(xml):
        for address, value in cells.items():
            xml = with_cell(xml, address, value)
        return xml

    rewrite_sheet(path, change, sheet)


def copy_as_edition(book, table, in_force, change=None):
    """Copies a table's sheet, and dates the copy. `change` edits it."""
    sheet = book.copy_worksheet(book[table])
    sheet["B4"] = "Made up for a test"
    sheet["B5"] = sheet["B6"] = date.fromisoformat(in_force)
    sheet["B7"] = None
    if change:
        change(sheet)


def add_edition(path, table, in_force, change=None):
    with editing(path) as book:
        copy_as_edition(book, table, in_force, change)


def scaled(by):
    def change(sheet):
        for row in sheet.iter_rows(min_row=12, min_col=2):
            for cell in row:
                cell.value = cell.value and round(cell.value * by, 3)

    return change


def replaced_by(*rows):
    def change(sheet):
        sheet.delete_rows(12, 100)
        for r, row in enumerate(rows, 12):
            for c, value in enumerate(row, 1):
                sheet.cell(r, c, value)

    return change


def every_cell(path):
    book = openpyxl.load_workbook(path)
    return {
        (sheet.title, cell.coordinate): cell.value
        for sheet in book
        for row in sheet
        for cell in row
        if cell.value is not None
    }


DATED = {"B4": "Made up for a test", "B5": date(2012, 1, 1), "B6": date(2012, 1, 1)}


def type_lgps_early(path, *reductions):
    edit_factors(path, "LGPS_EARLY", **DATED, **{f"B{row}": each for row, each in enumerate(reductions, 12)})
    return load_factors(path)


def type_teachers_early(path):
    with editing(path) as book:
        sheet = book["TEACHERS_EARLY"]
        for month, row in enumerate(sheet.iter_rows(min_row=12, max_row=23, min_col=2, max_col=11)):
            for age, cell in enumerate(row, 55):
                cell.value = round(1 - 0.004 * (780 - 12 * age - month), 3)
        for address, value in DATED.items():
            sheet[address] = value
    return load_factors(path)
