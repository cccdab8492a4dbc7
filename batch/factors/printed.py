"""An edition as rows of cells, laid out as the guidance prints it, and as text."""

import math
from collections.abc import Iterator
from datetime import date

from batch.workings.calendar import from_serial
from batch.workings.tables import Edition, Factors, Layout, heading_unit
from batch.workings.units import Unit
from batch.workings.workings import how_to_load

Cell = str | float | date | None


def _cell(value: float, heading: str) -> Cell:
    if heading_unit(heading) is Unit.DATE:
        return from_serial(value) if value else None
    return None if math.isnan(value) else float(value)


def rows_by_age(edition: Edition, missing: str | None = None) -> list[list[str | float | None]]:
    """A grid's rows: each age in years, then its twelve months' factors."""
    factors = dict(zip(edition.keys.tolist(), edition.values[0].tolist(), strict=True)) if edition.is_loaded else {}
    ages = range(int(edition.keys[0]) // 12, int(edition.keys[-1]) // 12 + 1)
    return [[age, *(factors.get(age * 12 + month, missing) for month in range(12))] for age in ages]


def printed_rows(edition: Edition) -> list[list[Cell]]:
    """The heading row, then the figures."""
    if edition.layout.is_grid:
        grid: list[list[Cell]] = [[edition.key_heading, *range(12)]]
        grid += [[*row] for row in rows_by_age(edition)]
        return grid if edition.layout is Layout.AGES_DOWN else [list(row) for row in zip(*grid, strict=True)]
    headings = [edition.key_heading, *edition.headings]
    rows = [list(map(_cell, row, headings)) for row in zip(edition.keys, *edition.values, strict=True)]
    if edition.layout is not Layout.BANDS:
        return [[*headings], *rows]
    ends: list[Cell] = [*(float(key) - 1 for key in edition.keys[1:]), None]
    bands = [
        [row[0], end, *row[1:]]
        for row, end in zip(rows, ends, strict=True)
        if row[1] is not None or not edition.is_loaded
    ]
    return [[edition.key_heading, "To", *edition.headings], *bands]


def decimal_places(edition: Edition) -> int:
    """The places that the edition's figures are given to."""
    figures = (value for column in edition.values for value in column.tolist() if not math.isnan(value))
    return max(len(f"{value:.10f}".rstrip("0").partition(".")[2]) for value in figures) if edition.is_loaded else 3


def figure_format(edition: Edition) -> str:
    """Excel's number format for those places."""
    return f"0.{'0' * decimal_places(edition)}".rstrip(".")


def key_width(edition: Edition) -> int:
    """How many columns at the left of the printed rows are keys, not figures."""
    return 2 if edition.layout is Layout.BANDS else 1


def provenance(factors: Factors) -> str:
    if not factors.borrowed:
        return factors.origin
    return (
        f"{factors.origin}. It is of an earlier format, so the thresholds and tables that it lacks came from the "
        "packaged copy; `pension-batch factors upgrade` adds them"
    )


def particulars(edition: Edition) -> str:
    if not edition.is_loaded:
        return "Not loaded"
    dates = (
        ("issued", edition.issued),
        ("in force from", edition.in_force),
        ("doubtful after", edition.doubtful_after),
    )
    return "; ".join([edition.source, *(f"{label} {day}" for label, day in dates if day)])


def edition_text(edition: Edition) -> Iterator[str]:
    yield f"{edition.table}: {edition.title}"
    yield particulars(edition)
    if not edition.is_loaded:
        yield from (how_to_load(edition.table), "")
        return
    places = decimal_places(edition)
    keys = key_width(edition)

    def spelled(cell: Cell, is_figure: bool) -> str:
        if isinstance(cell, float):
            return f"{cell:.{places}f}" if is_figure else f"{cell:g}"
        return "" if cell is None else str(cell)

    rows = [[spelled(cell, column >= keys) for column, cell in enumerate(row)] for row in printed_rows(edition)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
    yield ""


def settings_text(factors: Factors) -> Iterator[str]:
    for constant in factors.constants.values():
        yield f"{constant.name} = {constant.unit.show(constant.value)}"
    for name, value in factors.conventions.items():
        yield f"{name} = {value}"
