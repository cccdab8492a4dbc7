"""The sheets of the factor file that have a name and a value on each row: constants, thresholds and conventions."""

from batch.errors import CannotRun
from batch.factors import layout as names
from batch.factors.cells import FactorSheet
from batch.schemes import CONVENTIONS
from batch.workings.conventions import checked_choice
from batch.workings.tables import Constant
from batch.workings.units import Unit


def read_constants(sheet: FactorSheet) -> dict[str, Constant]:
    """Reads a sheet of constants or thresholds. The end of a name says whether it is a date or a whole number."""
    constants = {}
    for name, row in _rows_by_name(sheet).items():
        unit = Unit.DATE if name.endswith("_date") else Unit.NUMBER
        is_whole = name.endswith(("_age", "_npa", "_months"))
        value = sheet.whole(row, 2) if is_whole else sheet.number(row, 2, unit)
        constants[name] = Constant(name, value, unit, meaning=sheet.text(row, 3), source=sheet.text(row, 4))
    return constants


def read_conventions(sheet: FactorSheet) -> dict[str, str]:
    """Reads the choice made for each convention that the sheet has."""
    chosen = {}
    for name, row in _rows_by_name(sheet).items():
        try:
            chosen[name] = checked_choice(name, sheet.text(row, 2), CONVENTIONS)
        except CannotRun as error:
            column_at_fault = 2 if name in CONVENTIONS else 1
            sheet.fail(row, column_at_fault, str(error))
    return chosen


def _rows_by_name(sheet: FactorSheet) -> dict[str, int]:
    header = sheet.row_labelled(names.NAME)
    if header is None:
        sheet.fail(3, 1, f"It should be the heading '{names.NAME}'.")
    rows: dict[str, int] = {}
    for row in sheet.rows:
        if row <= header:
            continue
        name = sheet.text(row, 1)
        if name in rows:
            sheet.fail(row, 1, "That name is here twice. Remove one.")
        rows[name] = row
    return rows
