"""Finding the factor file and reading it whole. Any fault in it stops the run."""

from collections import defaultdict
from dataclasses import replace
from datetime import date
from functools import lru_cache
from itertools import pairwise
from pathlib import Path

from batch.errors import CannotRun
from batch.factors import layout as names
from batch.factors.cells import FactorSheet, factor_sheets
from batch.factors.format_1 import with_additions
from batch.factors.plausibility import with_doubts_marked
from batch.factors.read_edition import read_edition
from batch.workings.conventions import CONVENTIONS, checked_convention
from batch.workings.tables import Constant, Edition, Factors
from batch.workings.units import Unit

PACKAGED = "the packaged factors.xlsx"


def packaged_file() -> Path:
    """The copy inside an installed wheel, or the one at the top of a source checkout."""
    inside = Path(__file__).with_name(names.FILE_NAME)
    return inside if inside.exists() else Path(__file__).parents[2] / names.FILE_NAME


def find_factor_file(chosen: Path | None = None) -> Path:
    if chosen:
        return chosen
    return Path(names.FILE_NAME) if Path(names.FILE_NAME).exists() else packaged_file()


def read_factor_file(path: Path) -> bytes:
    if not path.is_file():
        raise CannotRun(f"There is no factor file at {path}. Check the name; `pension-batch init` makes a fresh one.")
    try:
        return path.read_bytes()
    except PermissionError as error:
        raise CannotRun(f"{path} is locked, or you may not read it. Close it in Excel, and try again.") from error


def load_factors(path: Path, origin: str | None = None) -> Factors:
    return _loaded(read_factor_file(path), origin or str(path))


@lru_cache(maxsize=4)
def _loaded(content: bytes, origin: str) -> Factors:
    """Remembered by content, so that an edited file is read again."""
    sheets = factor_sheets(content, origin)
    for name in (names.INDEX, names.CONSTANTS, names.CONVENTIONS):
        if name not in sheets:
            raise CannotRun(f"{origin} has no sheet called {name}, so it is not a factor file. Check which you meant.")
    version = _version(sheets[names.INDEX])
    # Other sheets are the actuary's own notes. Either label marks a table, so that a damaged one is not passed over.
    marks = (names.TABLE, names.IN_FORCE)
    tables = [sheet for sheet in sheets.values() if any(sheet.row_labelled(mark) for mark in marks)]
    constants = _constants(sheets[names.CONSTANTS])
    if version > 1 and names.THRESHOLDS in sheets:
        constants |= _constants(sheets[names.THRESHOLDS])
    factors = Factors(_tables(tables), constants, _conventions(sheets[names.CONVENTIONS], version), origin)
    return factors if version == names.FORMAT_VERSION else with_additions(factors, load_factors(packaged_file()))


def chosen_factors(chosen: Path | None) -> tuple[Path, Factors]:
    path = find_factor_file(chosen)
    return path, load_factors(path, PACKAGED if not chosen and path.is_absolute() else None)


def _version(index: FactorSheet) -> int:
    row = index.row_labelled(names.VERSION_LABEL) or index.fail(2, 1, f"It should say '{names.VERSION_LABEL}'.")
    if not 1 <= index.whole(row, 2) <= names.FORMAT_VERSION:
        index.fail(row, 2, f"This release reads up to format {names.FORMAT_VERSION}. Install a newer pension-batch.")
    return index.whole(row, 2)


def _tables(sheets: list[FactorSheet]) -> dict[str, tuple[Edition, ...]]:
    found: dict[str, list[tuple[Edition, FactorSheet]]] = defaultdict(list)
    for sheet in sheets:
        edition = read_edition(sheet)
        found[edition.table].append((edition, sheet))
    for editions in found.values():
        editions[:] = [pair for pair in editions if pair[0].is_loaded] or editions[:1]
        editions.sort(key=lambda pair: pair[0].in_force or date.min)
        for (earlier, _), (edition, sheet) in pairwise(editions):
            if edition.in_force == earlier.in_force:
                problem = f"This edition overlaps the one on sheet {earlier.sheet}. Give each its own date in force."
                sheet.fail(sheet.row_labelled(names.IN_FORCE) or 1, 2, problem)
            if (edition.layout.is_grid, edition.layout.is_banded) != (earlier.layout.is_grid, earlier.layout.is_banded):
                problem = f"Lay it out like the edition on sheet {earlier.sheet}."
                sheet.fail(sheet.row_labelled(names.LAYOUT) or 1, 2, problem)
    return {
        table: with_doubts_marked([replace(edition, number=number) for number, (edition, _) in enumerate(editions, 1)])
        for table, editions in found.items()
    }


def _named_rows(sheet: FactorSheet) -> dict[str, int]:
    header = sheet.row_labelled("Name") or sheet.fail(3, 1, "It should be the heading 'Name'.")
    rows: dict[str, int] = {}
    for row in sheet.rows:
        if row > header and rows.setdefault(sheet.text(row, 1), row) != row:
            sheet.fail(row, 1, "That name is here twice. Remove one.")
    return rows


def _constants(sheet: FactorSheet) -> dict[str, Constant]:
    constants = {}
    for name, row in _named_rows(sheet).items():
        unit = Unit.DATE if name.endswith("_date") else Unit.NUMBER
        value = sheet.whole(row, 2) if name.endswith(("_age", "_npa", "_months")) else sheet.number(row, 2, unit)
        constants[name] = Constant(name, value, unit, sheet.text(row, 3), sheet.text(row, 4))
    return constants


def _conventions(sheet: FactorSheet, version: int) -> dict[str, str]:
    chosen = {}
    for name, row in _named_rows(sheet).items():
        try:
            chosen[name] = checked_convention(name, sheet.text(row, 2))
        except CannotRun as error:
            sheet.fail(row, 2 if name in CONVENTIONS else 1, str(error))
    for name in CONVENTIONS.keys() - chosen.keys():
        if version > 1 or not name.startswith(names.ADDED_IN_FORMAT_2):
            sheet.fail(sheet.rows[-1] + 1, 1, f"The convention {name} is missing. Add a row for it.")
    return chosen
