"""The sheets of the factor file that have a name and a value on each row: constants, thresholds and conventions."""

from batch.errors import CannotRun
from batch.factors import layout as names
from batch.factors.cells import FactorSheet
from batch.schemes import CONVENTIONS, all_needs
from batch.workings.conventions import checked_choice
from batch.workings.tables import Constant
from batch.workings.units import Unit

# The least and the most that a constant can be, by the end of its name. Outside these it is a slip, such as 50 for a
# share of a half, and would give every member a wrong figure. A threshold changes no figure, and may be anything.
_POSSIBLE = {
    "age": (0, 120),
    "npa": (0, 120),
    "years": (0, 120),
    "months": (0, 120),
    "share": (0, 1),
    "pct": (1, 100),
    "rate": (1, 100),
    "times": (1, 100),
}


def read_constants(sheet: FactorSheet) -> dict[str, Constant]:
    """Reads a sheet of constants or thresholds. The end of a name says what kind of figure it takes."""
    bear_on_figures = all_needs().constants
    constants = {}
    for name, row in _rows_by_name(sheet).items():
        _, _, ending = name.rpartition("_")
        value = _value(sheet, row, ending)
        if name in bear_on_figures and ending in _POSSIBLE:
            least, most = _POSSIBLE[ending]
            if not least <= value <= most:
                sheet.fail(row, 2, f"{name} must be from {least} to {most}. Check for a misplaced % or decimal point.")
        unit = Unit.DATE if ending == "date" else Unit.NUMBER
        constants[name] = Constant(name, value, unit, meaning=sheet.text(row, 3), source=sheet.text(row, 4))
    return constants


def _value(sheet: FactorSheet, row: int, ending: str) -> float:
    if ending in ("age", "npa", "months"):
        return sheet.whole(row, 2)
    units = {"date": Unit.DATE, "pct": Unit.PERCENT}
    return sheet.number(row, 2, units.get(ending, Unit.NUMBER))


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
