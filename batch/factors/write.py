"""Adding an edition's sheet to a factor file, leaving the rest as the user has it."""

import shutil
import warnings
from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime
from functools import partial
from io import BytesIO
from pathlib import Path

import openpyxl
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.worksheet import Worksheet

from batch.errors import CannotRun
from batch.factors import layout as names
from batch.factors.compare import differences
from batch.factors.load import load_factors, read_factor_file
from batch.factors.printed import Cell, figure_format, key_width, printed_rows
from batch.files import writing
from batch.workings.calendar import from_serial
from batch.workings.conventions import CONVENTIONS
from batch.workings.tables import Constant, Edition, Factors
from batch.workings.units import Unit

_HEADING_FILL = PatternFill("solid", fgColor="DCE6F1")
_WAITING_FILL = PatternFill("solid", fgColor="FFF2CC")
_font = partial(Font, name="Calibri", size=11)


def write_row(sheet: Worksheet, row: int, cells: Sequence[Cell], *, heading: bool = False) -> None:
    for column, value in enumerate(cells, 1):
        cell = sheet.cell(row, column, value)
        if isinstance(value, str):
            cell.data_type = "s"  # Never a formula.
        if isinstance(value, date):
            cell.number_format = "d mmm yyyy"
        cell.alignment = Alignment(horizontal="left", vertical="top", wrap_text=heading)
        if heading:
            cell.font = _font(bold=True)
            cell.fill = _HEADING_FILL


def start_sheet(book: openpyxl.Workbook, name: str, title: str, widths: Sequence[int]) -> Worksheet:
    sheet: Worksheet = book.create_sheet(name)
    write_row(sheet, 1, [title])
    sheet["A1"].font = _font(bold=True, size=13)
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True  # type: ignore[union-attr]
    return sheet


def add_edition(book: openpyxl.Workbook, edition: Edition) -> None:
    rows = printed_rows(edition)
    name = edition.table if edition.table not in book.sheetnames else f"{edition.table[:20]} {edition.in_force}"
    widths = [24, 13, *[8] * 15] if edition.layout.is_grid else [24, *[20] * 6]
    sheet = start_sheet(book, name, edition.title, widths)
    dates = (edition.issued, edition.in_force, edition.doubtful_after)
    details = (edition.table, edition.layout.value, edition.source, *dates, edition.known_breaks, edition.note)
    for row, (label, value) in enumerate(zip(names.LABELS, details, strict=True), 2):
        write_row(sheet, row, [label, value or None])
        sheet.cell(row, 1).font = _font(bold=True)
        if label in (names.ISSUED, names.IN_FORCE, names.DOUBTFUL_AFTER):
            sheet.cell(row, 2).number_format = "d mmm yyyy"
    header = len(names.LABELS) + 3
    figures = figure_format(edition)
    for row, cells in enumerate(rows, header):
        write_row(sheet, row, cells, heading=row == header)
        for column, content in enumerate(cells, 1):
            cell = sheet.cell(row, column)
            cell.alignment = Alignment(horizontal="right", wrap_text=row == header)
            if column <= key_width(edition):
                cell.font = _font(bold=True)
            elif isinstance(content, float) or not edition.is_loaded:
                cell.number_format = figures if edition.is_loaded else "General"
            if content is None and column > key_width(edition) and not edition.is_loaded:
                cell.fill = _WAITING_FILL
    list_on_index(book, sheet.title, edition.title)


def list_on_index(book: openpyxl.Workbook, sheet: str, holds: str) -> None:
    index = book[names.INDEX]
    if any(cell.value == sheet for cell in index["A"]):
        return
    write_row(index, index.max_row + 1, [sheet, holds])
    link = index.cell(index.max_row, 1)
    link.hyperlink = Hyperlink(link.coordinate, f"'{sheet}'!A1")
    link.font = _font(color="1F4E9E", u="single")


def save_editions(path: Path, editions: Sequence[Edition], before: Factors, expected: Factors) -> Path:
    """Adds the editions, each in place of any sheet that was waiting for it. Returns the backup's path."""

    def add_them(book: openpyxl.Workbook) -> None:
        for edition in editions:
            waiting = before.tables[edition.table][0]
            if not waiting.is_loaded and edition.table not in before.borrowed:
                book.remove(book[waiting.sheet])
            add_edition(book, edition)

    return save_changed(path, add_them, expected)


def save_changed(path: Path, change: Callable[[openpyxl.Workbook], None], expected: Factors) -> Path:
    """The file changes only if it then reads back as `expected`."""
    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(BytesIO(read_factor_file(path)))
    change(book)
    backup = path.with_name(f"{path.stem}.backup-{datetime.now():%Y%m%d-%H%M%S-%f}.xlsx")
    with writing(path, force=True) as outputs:
        shutil.copyfile(path, outputs.reserve(backup))
        changed = outputs.reserve(path)
        book.save(changed)
        try:
            fault = next(differences(expected, load_factors(changed, str(path))), None)
        except CannotRun as error:
            fault = str(error)
        if fault:
            raise CannotRun(
                f"Nothing was changed, because the file would not have read back whole ({fault}) "
                "If its tables hold formulas, paste them as values in Excel and try again."
            )
    return backup


def add_constants(sheet: Worksheet, constants: Iterable[Constant]) -> None:
    for each in constants:
        value = from_serial(each.value) if each.unit is Unit.DATE else each.value
        write_row(sheet, sheet.max_row + 1, [each.name, value, each.meaning, each.source])


def add_thresholds(book: openpyxl.Workbook, constants: Iterable[Constant]) -> None:
    sheet = start_sheet(book, names.THRESHOLDS, "Thresholds: past these, a row is warned of", [36, 14, 78, 12])
    write_row(sheet, 3, ["Name", "Value", "Meaning", "Source"], heading=True)
    add_constants(sheet, constants)
    list_on_index(book, sheet.title, "When a figure is possible but unlikely")


def add_convention(sheet: Worksheet, name: str) -> None:
    convention = CONVENTIONS[name]
    row = sheet.max_row + 1
    meanings = "\n".join(f"{value}: {meaning}" for value, meaning in convention.meanings.items())
    write_row(sheet, row, [name, next(iter(convention.meanings)), convention.subject, meanings])
    for column in (3, 4):
        sheet.cell(row, column).alignment = Alignment(wrap_text=True, vertical="top")
    sheet.row_dimensions[row].height = 34
    choices = DataValidation(type="list", formula1=f'"{",".join(convention.meanings)}"', showErrorMessage=True)
    sheet.add_data_validation(choices)
    choices.add(f"B{row}")
