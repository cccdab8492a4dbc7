"""Writing into a user's factor file all that it has been borrowing from the packaged copy."""

from functools import partial
from pathlib import Path
from zipfile import ZipFile

import openpyxl
from openpyxl.worksheet.worksheet import Worksheet

from batch.errors import CannotRun
from batch.factors import layout as names
from batch.factors.cells import FactorSheet, factor_sheets
from batch.factors.lacking import lost_lines
from batch.factors.load import load_without_borrowing, read_factor_file
from batch.factors.read_file import format_version, version_row
from batch.factors.save import save_changed
from batch.factors.write_sheets import add_constants, add_convention, add_edition, add_thresholds, has_sheet
from batch.schemes import all_needs
from batch.workings.tables import Constant, Edition, Factors


def upgrade_file(path: Path, factors: Factors) -> str:
    """Adds whatever the file lacks, and says what was done. A file that has lost a sheet must be mended first."""
    if factors.lost:
        raise CannotRun(" ".join(["Nothing was changed.", *lost_lines(factors)]))
    if not factors.borrowed:
        return f"{path} is up to date. Nothing was changed."
    backup = upgrade(path, factors)
    return f"Saved {path}. The file as it was is {backup}."


def upgrade(path: Path, factors: Factors) -> Path:
    """Adds what was borrowed, and returns the backup's path. Of the user's cells, only the format's number changes."""
    with ZipFile(path) as package:
        has_drawings = any(name.startswith(("xl/media/", "xl/drawings/drawing")) for name in package.namelist())
    if has_drawings:
        raise CannotRun(
            f"{path} has pictures or charts, which saving it would lose. It works as it is. "
            "To upgrade it, first move them to another workbook."
        )
    return save_changed(path, partial(_add_what_was_borrowed, path, factors), factors)


def _add_what_was_borrowed(path: Path, factors: Factors, book: openpyxl.Workbook) -> None:
    stored = factor_sheets(read_factor_file(path), str(path))
    own = load_without_borrowing(path)
    constants = [constant for name, constant in factors.constants.items() if name not in own.constants]
    if format_version(stored, str(path)) == 1 and has_sheet(book, names.THRESHOLDS):
        raise CannotRun(
            f"{path} has a sheet of your own called {names.THRESHOLDS}, a name that the upgrade needs. "
            "Rename it, and try again."
        )
    _add_constants_and_thresholds(book, constants)
    for name, chosen in factors.conventions.items():
        if name not in own.conventions:
            add_convention(book[names.CONVENTIONS], name, chosen)
    for table, editions in factors.tables.items():
        for edition in editions:
            if table not in own.tables:
                add_edition(book, edition)
            elif table in factors.borrowed:
                _add_earlier_years(book[edition.sheet], stored[edition.sheet], edition)
    book[names.INDEX].cell(version_row(stored[names.INDEX]), 2, names.FORMAT_VERSION)


def _add_constants_and_thresholds(book: openpyxl.Workbook, constants: list[Constant]) -> None:
    threshold_names = all_needs().thresholds
    thresholds = [constant for constant in constants if constant.name in threshold_names]
    others = [constant for constant in constants if constant.name not in threshold_names]
    add_constants(book[names.CONSTANTS], others)
    if names.THRESHOLDS in book.sheetnames:
        add_constants(book[names.THRESHOLDS], thresholds)
    else:
        add_thresholds(book, thresholds)


def _add_earlier_years(sheet: Worksheet, stored: FactorSheet, increases: Edition) -> None:
    """Adds the pension increases that format 1 lacked. They go under the user's rows, so that none of those moves."""
    years_held = {stored.value(row, 1) for row in stored.rows}
    row = stored.rows[-1]
    for year, increase in zip(increases.keys.tolist(), increases.values[0].tolist(), strict=True):
        if year not in years_held:
            row += 1
            sheet.cell(row, 1, int(year))
            sheet.cell(row, 2, increase).number_format = "0.0"
