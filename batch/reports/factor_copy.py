"""Copies of the factor tables in a results workbook, under the names that the live formulas use."""

import math
from collections.abc import Sequence

from xlsxwriter.utility import xl_range_abs

from batch.extracts.layout.finding import NOT_MEMBERS
from batch.factors.printed import figure_format, particulars, rows_by_age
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


def write_factor_copy(book: Book, works: Sequence[Workings]) -> None:
    page = Page(book.workbook, book.styles, _SHEET, f"Factors behind the check sheets. {NOT_MEMBERS}", [28, *[13] * 12])
    page.sheet.set_landscape()
    page.text("A copy. Changing a figure here moves the check sheets only; to change results, edit the factor file.")
    if constants := {name: each for work in works for name, each in work.constants.items()}:
        page.heading("Constants")
    for name, constant in constants.items():
        _named_cell(page, name, name, constant.value, _DATE if constant.unit is Unit.DATE else "General")
        page.sheet.write_string(page.row - 1, 2, f"  {constant.meaning} ({constant.source})")
    for edition in dict.fromkeys(each for work in works for table in work.tables.values() for each in table.editions):
        page.heading(f"{edition.table}: {edition.title}")
        page.text(particulars(edition), italic=True)
        for which, label in (("in_force", "In force from"), ("doubtful_after", "Doubtful after")):
            if day := getattr(edition, which):
                _named_cell(page, edition.excel_name(which), label, serial(day), _DATE)
        (_grid if edition.layout.is_grid else _list)(page, edition, figure_format(edition))


def _name(page: Page, name: str, rows: range, columns: range) -> None:
    page.workbook.define_name(name, f"={_SHEET}!{xl_range_abs(rows[0], columns[0], rows[-1], columns[-1])}")


def _named_cell(page: Page, name: str, label: str, value: float, number_format: str) -> None:
    page.line((label, value), ("", number_format))
    _name(page, name, range(page.row - 1, page.row), range(1, 2))


def _grid(page: Page, edition: Edition, figures: str) -> None:
    lines = rows_by_age(edition, NO_FACTOR)
    rows = page.table(("Age \\ months", *map(str, range(12))), lines, ("0", *[figures] * 12))
    _name(page, edition.excel_name(KEY), rows, range(1))
    _name(page, edition.excel_name(next(iter(edition.columns))), rows, range(1, 13))


def _list(page: Page, edition: Edition, figures: str) -> None:
    headings = (edition.key_heading, *edition.headings)
    is_date = [heading_unit(heading) is Unit.DATE for heading in headings]

    def cell(value: float, dated: bool) -> Value:
        return NO_FACTOR if math.isnan(value) else None if dated and not value else float(value)

    lines = (list(map(cell, line, is_date)) for line in zip(edition.keys, *edition.values, strict=True))
    rows = page.table(
        headings, lines, [_DATE if dated else figures if column else "General" for column, dated in enumerate(is_date)]
    )
    for column, name in enumerate((KEY, *edition.columns)):
        _name(page, edition.excel_name(name), rows, range(column, column + 1))
    if edition.layout is Layout.PERIODS and len(edition.columns) == 1:
        later = rows[1:] or rows
        earlier = rows[:-1] or rows
        for name, some, column in zip(PERIOD_CHANGES, (later, later, earlier), (0, 1, 1), strict=True):
            _name(page, edition.excel_name(name), some, range(column, column + 1))
