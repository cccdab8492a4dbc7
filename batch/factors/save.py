"""Changing a user's factor file safely: with a backup, and only if it then reads back as it should."""

import shutil
import warnings
from collections.abc import Callable, Sequence
from datetime import datetime
from io import BytesIO
from pathlib import Path

import openpyxl

from batch.errors import CannotRun
from batch.factors.compare import differences
from batch.factors.load import load_factors, load_without_borrowing, read_factor_file
from batch.factors.write_sheets import add_edition, amend_edition
from batch.files import writing
from batch.workings.tables import Edition, Factors


def save_editions(
    path: Path, editions: Sequence[Edition], before: Factors, expected: Factors, amended: Sequence[Edition] = ()
) -> Path:
    """Adds the editions, each in place of any sheet that was waiting for it. Returns the backup's path.

    `amended` are editions that are held already, with a new date of doubt and a new note.
    """
    own = load_without_borrowing(path)

    def add_them(book: openpyxl.Workbook) -> None:
        for edition in editions:
            _make_way(book, edition.table, before, amended, is_in_the_file=edition.table in own.tables)
            add_edition(book, edition)
        for edition in amended:
            if edition.table in own.tables:
                amend_edition(book[edition.sheet], edition)

    return save_changed(path, add_them, expected)


def _make_way(
    book: openpyxl.Workbook, table: str, before: Factors, amended: Sequence[Edition], *, is_in_the_file: bool
) -> None:
    """Removes a waiting sheet, or writes in the editions that were borrowed, since the table no longer will be."""
    amended_by_label = {edition.label: edition for edition in amended}
    for held in before.editions(table):
        if held.is_loaded and not is_in_the_file:
            add_edition(book, amended_by_label.get(held.label, held))
        elif is_in_the_file and not held.is_loaded:
            book.remove(book[held.sheet])


def save_changed(path: Path, change: Callable[[openpyxl.Workbook], None], expected: Factors) -> Path:
    """Makes a change to the file, provided that it then reads back as `expected`. Returns the backup's path."""
    # openpyxl warns of each feature of Excel's that it does not know, in words that would only puzzle the user.
    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(BytesIO(read_factor_file(path)))
    change(book)
    backup = path.with_name(f"{path.stem}.backup-{datetime.now():%Y%m%d-%H%M%S-%f}.xlsx")
    with writing(path, force=True) as outputs:
        shutil.copyfile(path, outputs.reserve(backup))
        changed = outputs.reserve(path)
        book.save(changed)
        if fault := _fault_on_reading_back(changed, str(path), expected):
            raise CannotRun(
                f"Nothing was changed, because the file would not have read back whole ({fault}) "
                "If its tables hold formulas, paste them as values in Excel and try again."
            )
    return backup


def _fault_on_reading_back(saved: Path, origin: str, expected: Factors) -> str | None:
    try:
        return next(differences(expected, load_factors(saved, origin)), None)
    except CannotRun as error:
        return str(error)
