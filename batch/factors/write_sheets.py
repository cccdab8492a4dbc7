"""Writing editions, constants and conventions into an open factor file, in the style of the rest."""

from collections.abc import Iterable, Sequence
from datetime import date
from functools import partial

import openpyxl
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.worksheet import Worksheet

from batch.factors import layout as names
from batch.factors.printed import CellValue, figure_format, printed_rows
from batch.factors.storable import storable, storable_sheet_name
from batch.schemes import CONVENTIONS
from batch.workings.calendar import from_serial
from batch.workings.tables import Constant, Edition
from batch.workings.units import Unit

_HEADING_FILL = PatternFill("solid", fgColor="DCE6F1")
_WAITING_FILL = PatternFill("solid", fgColor="FFF2CC")
_LINK_COLOUR = "1F4E9E"
_DATE_FORMAT = "d mmm yyyy"
_font = partial(Font, name="Calibri", size=11)

# Column A has room for the longest label, and column B for a date.
_GRID_WIDTHS = [24, 13, *[8] * 15]
_LIST_WIDTHS = [24, *[20] * 6]
# An edition's sheet has its title, its labels and an empty row before its table.
_FIRST_LABEL_ROW = 2
_HEADER_ROW = _FIRST_LABEL_ROW + len(names.LABELS) + 1
# In points, enough for the meanings of two choices.
_CONVENTION_HEIGHT = 34


def write_row(sheet: Worksheet, row: int, cells: Sequence[CellValue], *, heading: bool = False) -> None:
    """Writes values from column A onwards. Text stays text, even if it looks like a formula."""
    for column, value in enumerate(cells, 1):
        cell = sheet.cell(row, column, storable(value) if isinstance(value, str) else value)
        if isinstance(value, str):
            cell.data_type = "s"
        if isinstance(value, date):
            cell.number_format = _DATE_FORMAT
        cell.alignment = Alignment(horizontal="left", vertical="top", wrap_text=heading)
        if heading:
            cell.font = _font(bold=True)
            cell.fill = _HEADING_FILL


def start_sheet(book: openpyxl.Workbook, name: str, title: str, widths: Sequence[int]) -> Worksheet:
    """Adds a sheet that has a title, and prints one page wide."""
    sheet: Worksheet = book.create_sheet(name)
    write_row(sheet, 1, [title])
    sheet["A1"].font = _font(bold=True, size=13)
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True  # type: ignore[union-attr]
    return sheet


def has_sheet(book: openpyxl.Workbook, name: str) -> bool:
    """Whether a sheet's name is taken. Excel takes no account of case."""
    return any(name.casefold() == taken.casefold() for taken in book.sheetnames)


def add_edition(book: openpyxl.Workbook, edition: Edition) -> None:
    """Adds an edition's sheet, and lists it on the Index."""
    name = storable_sheet_name(edition.table)
    if has_sheet(book, name) or len(name) > names.LONGEST_SHEET_NAME:
        name = names.dated_sheet_name(name, edition.in_force)
    sheet = start_sheet(book, name, edition.title, _GRID_WIDTHS if edition.layout.is_grid else _LIST_WIDTHS)
    _write_labels(sheet, edition)
    _write_figures(sheet, edition)
    _list_on_index(book, sheet.title, edition.title)


def _write_labels(sheet: Worksheet, edition: Edition) -> None:
    details: dict[str, CellValue] = {
        names.TABLE: edition.table,
        names.LAYOUT: edition.layout.value,
        names.SOURCE: edition.source,
        names.ISSUED: edition.issued,
        names.IN_FORCE: edition.in_force,
        names.DOUBTFUL_AFTER: edition.doubtful_after,
        names.KNOWN_BREAKS: edition.known_breaks,
        names.NOTE: edition.note,
    }
    for row, label in enumerate(names.LABELS, _FIRST_LABEL_ROW):
        write_row(sheet, row, [label, details[label] or None])
        sheet.cell(row, 1).font = _font(bold=True)
        # An empty cell is made ready for the date that the user may type.
        if label in (names.ISSUED, names.IN_FORCE, names.DOUBTFUL_AFTER):
            sheet.cell(row, 2).number_format = _DATE_FORMAT


def amend_edition(sheet: Worksheet, edition: Edition) -> None:
    """Rewrites the date of doubt and the note on an edition's sheet, wherever the user has those rows."""
    details: dict[str, CellValue] = {
        names.DOUBTFUL_AFTER.casefold(): edition.doubtful_after,
        names.NOTE.casefold(): edition.note,
    }
    for label in sheet["A"]:
        key = str(label.value).strip().casefold()
        if key in details:
            cell = label.offset(column=1)
            cell.value = details.pop(key)
            if isinstance(cell.value, str):
                cell.data_type = "s"


def _write_figures(sheet: Worksheet, edition: Edition) -> None:
    """Keys are bold, and the cells that wait for the user's figures are shaded."""
    number_format = figure_format(edition)
    for row, values in enumerate(printed_rows(edition), _HEADER_ROW):
        is_header = row == _HEADER_ROW
        write_row(sheet, row, values, heading=is_header)
        for column, value in enumerate(values, 1):
            cell = sheet.cell(row, column)
            cell.alignment = Alignment(horizontal="right", wrap_text=is_header)
            if column <= names.key_width(edition.layout):
                cell.font = _font(bold=True)
            elif isinstance(value, float):
                cell.number_format = number_format
            elif value is None and not edition.is_loaded:
                cell.fill = _WAITING_FILL


def _list_on_index(book: openpyxl.Workbook, sheet: str, holds: str) -> None:
    index = book[names.INDEX]
    if any(cell.value == sheet for cell in index["A"]):
        return
    row = index.max_row + 1
    write_row(index, row, [sheet, holds])
    link = index.cell(row, 1)
    link.hyperlink = Hyperlink(link.coordinate, f"'{sheet}'!A1")
    link.font = _font(color=_LINK_COLOUR, u="single")


def add_constants(sheet: Worksheet, constants: Iterable[Constant]) -> None:
    """Adds a row for each, under the sheet's last."""
    for constant in constants:
        value = from_serial(constant.value) if constant.unit is Unit.DATE else constant.value
        write_row(sheet, sheet.max_row + 1, [constant.name, value, constant.meaning, constant.source])


def add_thresholds(book: openpyxl.Workbook, constants: Iterable[Constant]) -> None:
    """Adds the sheet of thresholds, and lists it on the Index."""
    sheet = start_sheet(book, names.THRESHOLDS, "Thresholds: past these, a row is warned of", [36, 14, 78, 12])
    write_row(sheet, 3, [names.NAME, "Value", "Meaning", "Source"], heading=True)
    add_constants(sheet, constants)
    _list_on_index(book, sheet.title, "When a figure is possible but unlikely")


def add_convention(sheet: Worksheet, name: str, chosen: str | None = None) -> None:
    """Adds a convention's row, with a drop-down list of its choices. Unless one is given, it has its default."""
    convention = CONVENTIONS[name]
    meanings = "\n".join(f"{choice}: {meaning}" for choice, meaning in convention.meanings.items())
    row = sheet.max_row + 1
    write_row(sheet, row, [name, chosen or convention.default, convention.subject, meanings])
    for column in "CD":
        sheet[f"{column}{row}"].alignment = Alignment(wrap_text=True, vertical="top")
    sheet.row_dimensions[row].height = _CONVENTION_HEIGHT
    drop_down = DataValidation(type="list", formula1=f'"{",".join(convention.meanings)}"', showErrorMessage=True)
    sheet.add_data_validation(drop_down)
    drop_down.add(f"B{row}")
