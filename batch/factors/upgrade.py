"""Adding to a factor file of format 1 what it has been borrowing from the packaged copy."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from zipfile import ZipFile

import openpyxl
from openpyxl.worksheet.worksheet import Worksheet

from batch.errors import CannotRun
from batch.factors import layout as names
from batch.factors.cells import FactorSheet, factor_sheets
from batch.factors.load import read_factor_file
from batch.factors.write import add_constants, add_convention, add_edition, add_thresholds, save_changed
from batch.schemes.increases import SERIES
from batch.workings.tables import Edition, Factors


def upgrade(path: Path, factors: Factors) -> Path:
    """Returns the backup's path. Of the user's cells, only the format's number changes."""
    with ZipFile(path) as package:
        if any(name.startswith(("xl/media/", "xl/drawings/drawing")) for name in package.namelist()):
            raise CannotRun(
                f"{path} has pictures or charts, which saving it would lose. It works as it is. "
                "To upgrade it, first move them to another workbook."
            )
    return save_changed(
        path, partial(_add_what_was_borrowed, factors, factor_sheets(read_factor_file(path), str(path))), factors
    )


def _add_what_was_borrowed(factors: Factors, stored: Mapping[str, FactorSheet], book: openpyxl.Workbook) -> None:
    constants = [each for name, each in factors.constants.items() if name in factors.borrowed]
    add_constants(
        book[names.CONSTANTS], (each for each in constants if not each.name.startswith(names.THRESHOLD_NAMES))
    )
    add_thresholds(book, (each for each in constants if each.name.startswith(names.THRESHOLD_NAMES)))
    for name in factors.borrowed:
        if name in factors.conventions:
            add_convention(book[names.CONVENTIONS], name)
        for edition in factors.tables.get(name, ()):
            if name == SERIES:
                _add_earlier_years(book[edition.sheet], stored[edition.sheet], edition)
            else:
                add_edition(book, edition)
    book[names.INDEX].cell(stored[names.INDEX].row_labelled(names.VERSION_LABEL) or 2, 2, names.FORMAT_VERSION)


def _add_earlier_years(sheet: Worksheet, cells: FactorSheet, edition: Edition) -> None:
    """Under the user's rows, so that none of those moves."""
    held = {cells.value(row, 1) for row in cells.rows}
    row = cells.rows[-1]
    for year, increase in zip(edition.keys.tolist(), edition.values[0].tolist(), strict=True):
        if year not in held:
            row += 1
            sheet.cell(row, 1, int(year))
            sheet.cell(row, 2, increase).number_format = "0.0"
