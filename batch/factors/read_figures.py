"""The figures under an edition's labels, checked for gaps, duplicates and impossible values."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

from batch.extracts.formats.workbooks import Place
from batch.factors.cells import FactorSheet
from batch.factors.layout import IN_MONTHS, MAY_BE_EMPTY, YES_OR_NO, FiguresByKey, key_width
from batch.workings.fields import LARGEST_AMOUNT
from batch.workings.tables import Layout, heading_unit

# The part of a PCSPS factor that is divided by pension increases dwindles to nil at 55. So a factor may be nil if the
# one before is less than this, which is far below any whole factor.
_NEARLY_NIL = 0.05
_TOO_LARGE = "No table has so large a figure. Correct it."


@dataclass(frozen=True)
class Area:
    """Where a table stands on its sheet. `rows` and `columns` cover its figures, without the headings and keys."""

    sheet: FactorSheet
    layout: Layout
    header: int
    rows: range
    columns: range

    @property
    def key_cells(self) -> list[Place]:
        """The cells of its keys, which in a grid are whole ages."""
        return self._top_edge if self.layout is Layout.AGES_ACROSS else self._left_edge

    @property
    def month_cells(self) -> list[Place]:
        """The cells along a grid's other edge."""
        return self._left_edge if self.layout is Layout.AGES_ACROSS else self._top_edge

    @property
    def _top_edge(self) -> list[Place]:
        return [(self.header, column) for column in self.columns]

    @property
    def _left_edge(self) -> list[Place]:
        return [(row, 1) for row in self.rows]


def find_area(sheet: FactorSheet, layout: Layout, *, below: int) -> Area:
    """Takes all that is below the labels for the table, with its first row as the header."""
    used_rows = [row for row in sheet.rows if row > below]
    if len(used_rows) < 2:
        sheet.fail(below + 2, 1, "The table itself should start here: paste it in.")
    header = used_rows[0]
    first_column = key_width(layout) + 1
    last_column = max(sheet.last_column_below(below), first_column)
    return Area(sheet, layout, header, range(header + 1, used_rows[-1] + 1), range(first_column, last_column + 1))


def read_figures(area: Area, *, may_be_unfilled: bool) -> FiguresByKey:
    """Reads an area's figures. A table that the user supplies may be empty, or have spare ages at either end."""
    if may_be_unfilled:
        filled = [(row, column) for row in area.rows for column in area.columns if area.sheet.text(row, column)]
        if not filled:
            return _blanks(area)
        area = _without_spare_keys(area, filled)
    return _grid(area) if area.layout.is_grid else _list(area)


def _blanks(area: Area) -> FiguresByKey:
    """The keys of a table that is waiting for its figures."""
    keys = [area.sheet.number(*cell) for cell in area.key_cells]
    if area.layout.is_grid:
        return {age * 12 + month: [math.nan] for age in keys for month in range(12)}
    return {key: [math.nan] * len(area.columns) for key in keys}


def _without_spare_keys(area: Area, filled: list[Place]) -> Area:
    rows, columns = zip(*filled, strict=True)
    if area.layout is Layout.AGES_ACROSS:
        return replace(area, columns=range(min(columns), max(columns) + 1))
    if area.layout in (Layout.AGES_DOWN, Layout.LIST):
        return replace(area, rows=range(min(rows), max(rows) + 1))
    return area


def _check_keys(sheet: FactorSheet, keys: Mapping[Place, float], *, consecutive: bool) -> None:
    in_order = sorted((key, cell) for cell, key in keys.items())
    for (before, _), (key, cell) in pairwise(in_order):
        if key == before:
            sheet.fail(*cell, "That is a duplicate: the table has it twice. Remove or correct one.")
        if consecutive and key != before + 1:
            sheet.fail(*cell, f"There is a gap after {before:g}. Add what is missing.")


def _check_months(area: Area) -> None:
    for month, cell in enumerate(area.month_cells):
        if area.sheet.whole(*cell) != month or month > 11:
            area.sheet.fail(*cell, "The months must run from 0 to 11, once each.")
    if len(area.month_cells) < 12:
        area.sheet.fail(*area.month_cells[-1], "The months must go on to 11. Add what is missing.")


def _grid(area: Area) -> FiguresByKey:
    sheet = area.sheet
    _check_months(area)
    ages = {cell: sheet.whole(*cell) for cell in area.key_cells}
    _check_keys(sheet, ages, consecutive=True)
    oldest = max(ages.values())
    figures: FiguresByKey = {}
    may_be_nil = False
    for age, age_cell in sorted((age, cell) for cell, age in ages.items()):
        cells = _cells_of_age(area, age_cell)
        ends_on_the_birthday = age == oldest and not any(sheet.text(*cell) for cell in cells[1:])
        if ends_on_the_birthday:
            cells = cells[:1]
        for month, cell in enumerate(cells):
            factor = sheet.number(*cell)
            if factor < 0 or (factor == 0 and not may_be_nil):
                sheet.fail(*cell, "A factor must be above zero. Correct it.")
            if factor > LARGEST_AMOUNT:
                sheet.fail(*cell, _TOO_LARGE)
            figures[age * 12 + month] = [factor]
            may_be_nil = factor < _NEARLY_NIL
    return figures


def _cells_of_age(area: Area, age_cell: Place) -> list[Place]:
    age_row, age_column = age_cell
    if area.layout is Layout.AGES_ACROSS:
        return [(row, age_column) for row in area.rows]
    return [(age_row, column) for column in area.columns]


def _list(area: Area) -> FiguresByKey:
    keys = {(row, 1): _key(area, row) for row in area.rows}
    _check_keys(area.sheet, keys, consecutive=area.layout is Layout.LIST)
    figures = {key: [_figure(area, row, column) for column in area.columns] for (row, _), key in keys.items()}
    if area.layout is Layout.BANDS:
        _check_bands_meet(area)
        end = _end_of_last_band(area)
        if end is not None:
            figures[end + 1] = [math.nan] * len(area.columns)
    return figures


def _key(area: Area, row: int) -> float:
    if area.layout in (Layout.LIST, Layout.BANDS):
        return area.sheet.whole(row, 1)
    return _in_its_unit(area, row, 1)


def _figure(area: Area, row: int, column: int) -> float:
    figure = _in_its_unit(area, row, column)
    if figure < 0:
        area.sheet.fail(row, column, "It cannot be negative. Correct it.")
    if figure > LARGEST_AMOUNT:
        area.sheet.fail(row, column, _TOO_LARGE)
    heading = area.sheet.text(area.header, column)
    if YES_OR_NO in heading and figure not in (0, 1):
        area.sheet.fail(row, column, "It must be 1 for yes, or 0 for no.")
    if IN_MONTHS in heading:
        return area.sheet.whole(row, column)
    return figure


def _in_its_unit(area: Area, row: int, column: int) -> float:
    """Reads a cell as its column's heading says: a date, a percentage or a number, and perhaps optional."""
    heading = area.sheet.text(area.header, column)
    if MAY_BE_EMPTY in heading and not area.sheet.text(row, column):
        return 0
    return area.sheet.number(row, column, heading_unit(heading))


def _check_bands_meet(area: Area) -> None:
    sheet = area.sheet
    for row, next_row in pairwise(area.rows):
        start = sheet.whole(row, 1)
        end = sheet.whole(row, 2)
        next_start = sheet.whole(next_row, 1)
        if end + 1 != next_start or next_start < start:
            sheet.fail(row, 2, "Each band must end just before the next starts, with no gap or overlap.")


def _end_of_last_band(area: Area) -> int | None:
    sheet = area.sheet
    row = area.rows[-1]
    if not sheet.text(row, 2):
        return None
    end = sheet.whole(row, 2)
    if end < sheet.whole(row, 1):
        sheet.fail(row, 2, "The band ends before it starts. Correct it, or clear it if it has no end.")
    return end
