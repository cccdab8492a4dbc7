"""An edition as rows of cells, laid out as the guidance prints it, and as text."""

import math
from collections.abc import Iterator
from datetime import date

from batch.factors.layout import key_width
from batch.workings.calendar import from_serial
from batch.workings.tables import Edition, Factors, Layout, heading_unit
from batch.workings.units import Unit
from batch.workings.workings import how_to_load

CellValue = str | float | date | None

# Most of GAD's factors have three places, so a table that is waiting for its figures is ready for that many.
_USUAL_PLACES = 3
# No factor is published to more places than this.
_MOST_PLACES = 10


def rows_by_age(edition: Edition, missing: str | None = None) -> list[list[str | float | None]]:
    """A grid's rows: each age in years, then its twelve months' factors, with `missing` where there is none."""
    factors = {}
    if edition.is_loaded:
        factors = dict(zip(edition.keys.tolist(), edition.values[0].tolist(), strict=True))
    youngest = int(edition.keys[0]) // 12
    oldest = int(edition.keys[-1]) // 12
    return [
        [age, *(factors.get(age * 12 + month, missing) for month in range(12))] for age in range(youngest, oldest + 1)
    ]


def printed_rows(edition: Edition) -> list[list[CellValue]]:
    """An edition's heading row and then its figures, as they stand on its sheet."""
    if edition.layout.is_grid:
        return _printed_grid(edition)
    if edition.layout is Layout.BANDS:
        return [[edition.key_heading, "To", *edition.headings], *_band_rows(edition)]
    return [[edition.key_heading, *edition.headings], *_plain_rows(edition)]


def _printed_grid(edition: Edition) -> list[list[CellValue]]:
    ages_down: list[list[CellValue]] = [[edition.key_heading, *range(12)]]
    ages_down += [[*row] for row in rows_by_age(edition)]
    if edition.layout is Layout.AGES_DOWN:
        return ages_down
    return [list(column) for column in zip(*ages_down, strict=True)]


def _plain_rows(edition: Edition) -> list[list[CellValue]]:
    headings = [edition.key_heading, *edition.headings]
    rows = zip(edition.keys, *edition.values, strict=True)
    return [[_cell_value(value, heading) for value, heading in zip(row, headings, strict=True)] for row in rows]


def _band_rows(edition: Edition) -> Iterator[list[CellValue]]:
    """Each band ends just before the next starts. A row of blanks only marks where the last one ends."""
    ends = [*(float(next_start) - 1 for next_start in edition.keys[1:]), None]
    for (start, *figures), end in zip(_plain_rows(edition), ends, strict=True):
        is_only_a_mark = edition.is_loaded and figures[0] is None
        if not is_only_a_mark:
            yield [start, end, *figures]


def _cell_value(value: float, heading: str) -> CellValue:
    if math.isnan(value):
        return None
    if heading_unit(heading) is Unit.DATE:
        # An optional date that was left empty is held as nought.
        return from_serial(value) if value else None
    return float(value)


def decimal_places(edition: Edition) -> int:
    """The places that the edition's figures are given to."""
    if not edition.is_loaded:
        return _USUAL_PLACES
    figures = {value for column in edition.values for value in column.tolist() if not math.isnan(value)}
    return max(_places_needed(figure) for figure in figures)


def _places_needed(figure: float) -> int:
    _, _, decimals = f"{figure:.{_MOST_PLACES}f}".partition(".")
    return len(decimals.rstrip("0"))


def figure_format(edition: Edition) -> str:
    """Excel's number format for the edition's figures."""
    places = decimal_places(edition)
    return f"0.{'0' * places}" if places else "0"


def particulars(edition: Edition) -> str:
    """An edition's source and dates, on one line."""
    if not edition.is_loaded:
        return "Not loaded"
    dates = {"issued": edition.issued, "in force from": edition.in_force, "doubtful after": edition.doubtful_after}
    return "; ".join([edition.source, *(f"{label} {day}" for label, day in dates.items() if day)])


def edition_text(edition: Edition) -> Iterator[str]:
    """The lines that `factors show` prints for an edition."""
    yield f"{edition.table}: {edition.title}"
    yield particulars(edition)
    if edition.is_loaded:
        yield from _aligned_figures(edition)
    else:
        yield how_to_load(edition.table)
    yield ""


def _aligned_figures(edition: Edition) -> Iterator[str]:
    places = decimal_places(edition)
    key_columns = key_width(edition.layout)

    def as_text(cell: CellValue, column: int) -> str:
        if isinstance(cell, float):
            return f"{cell:g}" if column < key_columns else f"{cell:.{places}f}"
        return "" if cell is None else str(cell)

    rows = [[as_text(cell, column) for column, cell in enumerate(row)] for row in printed_rows(edition)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)).rstrip()


def settings_text(factors: Factors) -> Iterator[str]:
    """A line for each constant and each convention."""
    for constant in factors.constants.values():
        yield f"{constant.name} = {constant.unit.show(constant.value)}"
    for name, value in factors.conventions.items():
        yield f"{name} = {value}"
