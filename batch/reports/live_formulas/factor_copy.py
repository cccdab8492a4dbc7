"""Copies of the factor tables in a results workbook, under the names that the live formulas use."""

import math
from collections.abc import Sequence

from xlsxwriter.utility import xl_range_abs

from batch.extracts.layout.finding import NOT_MEMBERS
from batch.factors.printed import figure_format, particulars, rows_by_age
from batch.factors.series import is_running_series
from batch.reports.excel.book import Book
from batch.reports.excel.page import Page, Value
from batch.reports.excel.styles import NUMBER_FORMATS
from batch.workings.calendar import serial
from batch.workings.forms import NO_FACTOR
from batch.workings.lookups import KEY
from batch.workings.tables import Edition, Layout, heading_unit
from batch.workings.units import Unit
from batch.workings.workings import Workings

_SHEET = "Factors"
# For a rate that changes from time to time: the dates of the changes, and the rates after and before each.
PERIOD_CHANGES = ("changed_on", "after_change", "before_change")
_DATE = NUMBER_FORMATS[Unit.DATE]
_MONTHS = 12


def write_factor_copy(book: Book, works: Sequence[Workings]) -> None:
    """Writes the sheet Factors, with every constant and edition that these workings read."""
    title = f"Factors behind the check sheets. {NOT_MEMBERS}"
    page = Page(book.workbook, book.styles, _SHEET, title, [34, *[13] * _MONTHS])
    page.sheet.set_landscape()
    page.text("A copy. Changing a figure here moves the check sheets only; to change results, edit the factor file.")
    _write_constants(page, works)
    for edition in dict.fromkeys(each for work in works for table in work.tables.values() for each in table.editions):
        _write_edition(page, edition)


def _write_constants(page: Page, works: Sequence[Workings]) -> None:
    constants = {name: each for work in works for name, each in work.constants.items()}
    if constants:
        page.heading("Constants")
    for name, constant in constants.items():
        page.sheet.write_string(page.row, 2, f"  {constant.meaning} ({constant.source})", page.style(valign="top"))
        _write_named_value(page, name, name, constant.value, _DATE if constant.unit is Unit.DATE else "General")


def _write_edition(page: Page, edition: Edition) -> None:
    page.heading(f"{edition.table}: {edition.title}")
    page.text(particulars(edition), italic=True)
    if edition.in_force:
        _write_named_value(page, edition.excel_name("in_force"), "In force from", serial(edition.in_force), _DATE)
    if edition.doubtful_after:
        day = serial(edition.doubtful_after)
        _write_named_value(page, edition.excel_name("doubtful_after"), "Doubtful after", day, _DATE)
    if edition.layout.is_grid:
        _write_grid(page, edition)
    else:
        _write_list(page, edition)


def _write_named_value(page: Page, name: str, label: str, value: float, number_format: str) -> None:
    _define_name(page, name, range(page.row, page.row + 1), column=1)
    page.line((label, value), ("", number_format))


def _write_grid(page: Page, edition: Edition) -> None:
    """Writes a table that has a row for each year of age, and a column for each month."""
    headings = ("Age \\ months", *map(str, range(_MONTHS)))
    formats = ("0", *[figure_format(edition)] * _MONTHS)
    rows = page.table(headings, rows_by_age(edition, NO_FACTOR), formats)
    factor = next(iter(edition.columns))
    _define_name(page, edition.excel_name(KEY), rows, column=0)
    _define_name(page, edition.excel_name(factor), rows, column=1, width=_MONTHS)


def _write_list(page: Page, edition: Edition) -> None:
    """Writes a table that has a row for each key, and names each of its columns."""
    headings = (edition.key_heading, *edition.headings)
    is_date = [heading_unit(heading) is Unit.DATE for heading in headings]
    if_not_dates = ["General", *[figure_format(edition)] * len(edition.headings)]
    formats = [_DATE if dated else other for dated, other in zip(is_date, if_not_dates, strict=True)]
    lines = (list(map(_list_cell, line, is_date)) for line in zip(edition.keys, *edition.values, strict=True))
    rows = page.table(headings, lines, formats)
    for column, name in enumerate((KEY, *edition.columns)):
        _define_name(page, edition.excel_name(name), rows, column)
    if edition.layout is Layout.PERIODS and is_running_series(edition.table):
        _name_changes_of_rate(page, edition, rows)


def _list_cell(value: float, is_date: bool) -> Value:
    if math.isnan(value):
        return NO_FACTOR
    if is_date and not value:  # A date that was left blank is held as nought.
        return None
    return float(value)


def _name_changes_of_rate(page: Page, edition: Edition, rows: range) -> None:
    """Names the rates twice, a row apart, so that a formula can take each change as one range less the other."""
    changed_on, after_change, before_change = PERIOD_CHANGES
    # A single period is set against itself, which makes a change of nil.
    later = rows[1:] or rows
    earlier = rows[:-1] or rows
    _define_name(page, edition.excel_name(changed_on), later, column=0)
    _define_name(page, edition.excel_name(after_change), later, column=1)
    _define_name(page, edition.excel_name(before_change), earlier, column=1)


def _define_name(page: Page, name: str, rows: range, column: int, width: int = 1) -> None:
    cells = xl_range_abs(rows[0], column, rows[-1], column + width - 1)
    page.workbook.define_name(name, f"={_SHEET}!{cells}")
