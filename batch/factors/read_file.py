"""What a factor file itself holds, before anything is borrowed. Any fault in it stops the run."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from itertools import pairwise

from batch.errors import CannotRun
from batch.factors import layout as names
from batch.factors.cells import FactorSheet
from batch.factors.plausibility import with_doubts_marked
from batch.factors.read_edition import is_an_edition, label_row, read_edition
from batch.factors.read_settings import read_constants, read_conventions
from batch.schemes import CONVENTIONS, all_needs
from batch.workings.tables import Constant, Edition, Factors

Sheets = Mapping[str, FactorSheet]


def format_version(sheets: Sheets, origin: str) -> int:
    """Checks that the sheets are those of a factor file which this release can read, and gives its format."""
    for name in (names.INDEX, names.CONSTANTS, names.CONVENTIONS):
        if name not in sheets:
            raise CannotRun(f"{origin} has no sheet called {name}, so it is not a factor file. Check which you meant.")
    index = sheets[names.INDEX]
    row = version_row(index)
    version = index.whole(row, 2)
    if not 1 <= version <= names.FORMAT_VERSION:
        index.fail(row, 2, f"This release reads up to format {names.FORMAT_VERSION}. Install a newer pension-batch.")
    return version


def version_row(index: FactorSheet) -> int:
    """The row of the Index that gives the file's format."""
    row = index.row_labelled(names.VERSION_LABEL)
    if row is None:
        index.fail(2, 1, f"It should say '{names.VERSION_LABEL}'.")
    return row


def own_factors(sheets: Sheets, version: int, origin: str) -> Factors:
    """Reads every table, constant and convention on the sheets."""
    constants = read_constants(sheets[names.CONSTANTS])
    # Format 1 had no thresholds, so a sheet of that name would be the user's own.
    if version > 1:
        constants |= _thresholds(sheets, origin)
    tables = _tables(sheets)
    conventions = read_conventions(sheets[names.CONVENTIONS])
    return Factors(tables, constants, conventions, origin, known_conventions=CONVENTIONS)


def _thresholds(sheets: Sheets, origin: str) -> dict[str, Constant]:
    if names.THRESHOLDS in sheets:
        return read_constants(sheets[names.THRESHOLDS])
    if sheets[names.INDEX].row_labelled(names.THRESHOLDS):
        raise CannotRun(
            f"{origin} has no sheet called {names.THRESHOLDS}, though its Index lists one. Give it back its name, or "
            "copy it back from a backup. To use the packaged thresholds instead, delete its row on the Index."
        )
    return {}


def _tables(sheets: Sheets) -> dict[str, tuple[Edition, ...]]:
    by_table: dict[str, list[Edition]] = defaultdict(list)
    needs = all_needs()
    for sheet in sheets.values():
        if is_an_edition(sheet):
            edition = read_edition(sheet, needs)
            by_table[edition.table].append(edition)
    return {table: _in_order(editions, sheets) for table, editions in by_table.items()}


def _in_order(editions: list[Edition], sheets: Sheets) -> tuple[Edition, ...]:
    """Numbers a table's editions by date in force. A sheet that is waiting for figures counts only if all are."""
    counted = [edition for edition in editions if edition.is_loaded] or editions[:1]
    counted.sort(key=lambda edition: edition.in_force or date.min)
    for earlier, edition in pairwise(counted):
        _check_follows(edition, earlier, sheets[edition.sheet])
    return with_doubts_marked([replace(edition, number=number) for number, edition in enumerate(counted, 1)])


def _check_follows(edition: Edition, earlier: Edition, sheet: FactorSheet) -> None:
    if edition.in_force == earlier.in_force:
        problem = f"This edition overlaps the one on sheet {earlier.sheet}. Give each its own date in force."
        sheet.fail(label_row(sheet, names.IN_FORCE), 2, problem)
    if edition.layout.is_grid != earlier.layout.is_grid or edition.layout.is_banded != earlier.layout.is_banded:
        sheet.fail(label_row(sheet, names.LAYOUT), 2, f"Lay it out like the edition on sheet {earlier.sheet}.")
