"""One sheet of the factor file, read as an edition of a table."""

from itertools import pairwise

import numpy as np

from batch.factors import layout as names
from batch.factors.cells import FactorSheet
from batch.workings.tables import Edition, Layout, column_name, heading_unit

Rows = dict[float, list[float]]


def read_edition(sheet: FactorSheet) -> Edition:
    at = {
        label: sheet.row_labelled(label) or sheet.fail(1, 1, f"Column A needs a row labelled '{label}': put it back.")
        for label in names.LABELS
    }
    for label in (names.TABLE, names.SOURCE):
        if not sheet.text(at[label], 2):
            sheet.fail(at[label], 2, f"Fill in the {label.lower()}.")
    layouts = {layout.value: layout for layout in Layout}
    layout = layouts.get(sheet.text(at[names.LAYOUT], 2)) or sheet.fail(
        at[names.LAYOUT], 2, f"It must be one of: {'; '.join(layouts)}."
    )
    below = [row for row in sheet.rows if row > max(at.values())]
    if len(below) < 2:
        sheet.fail(max(at.values()) + 2, 1, "The table itself should start here: paste it in.")
    header, body = below[0], range(below[0] + 1, below[-1] + 1)
    width = max(sheet.width(*below), 3 if layout is Layout.BANDS else 2)
    if layout.is_grid:
        headings, rows = ("Factor",), _grid(sheet, layout, header, body, width)
        return _edition(sheet, at, layout, header, headings, rows)
    columns = range(3 if layout is Layout.BANDS else 2, width + 1)
    return _edition(sheet, at, layout, header, _headings(sheet, header, columns), _list(sheet, layout, body, columns))


def _edition(
    sheet: FactorSheet, at: dict[str, int], layout: Layout, header: int, headings: tuple[str, ...], rows: Rows
) -> Edition:
    in_force, doubtful_after = sheet.day(at[names.IN_FORCE], 2), sheet.day(at[names.DOUBTFUL_AFTER], 2)
    if doubtful_after and not in_force:
        sheet.fail(at[names.IN_FORCE], 2, "Give the date that the edition came into force.")
    if in_force and doubtful_after and doubtful_after < in_force:
        sheet.fail(at[names.DOUBTFUL_AFTER], 2, "That is before the edition came into force. Clear it, or correct it.")
    keys = sorted(rows)
    return Edition(
        table=sheet.text(at[names.TABLE], 2),
        title=sheet.text(1, 1),
        layout=layout,
        key_heading=sheet.text(header, 1),
        headings=headings,
        keys=np.array(keys, dtype=float),
        values=tuple(np.array([rows[key] for key in keys], dtype=float).T.copy()),
        source=sheet.text(at[names.SOURCE], 2),
        issued=sheet.day(at[names.ISSUED], 2),
        in_force=in_force,
        doubtful_after=doubtful_after,
        known_breaks=sheet.text(at[names.KNOWN_BREAKS], 2),
        note=sheet.text(at[names.NOTE], 2),
        sheet=sheet.name,
    )


def _headings(sheet: FactorSheet, header: int, columns: range) -> tuple[str, ...]:
    seen = {""}
    for column in columns:
        if column_name(sheet.text(header, column)) in seen:
            sheet.fail(header, column, "Each column needs a heading of its own. Add one, or clear the column.")
        seen.add(column_name(sheet.text(header, column)))
    return tuple(sheet.text(header, column) for column in columns)


def _check_keys(sheet: FactorSheet, keys: list[tuple[float, tuple[int, int]]], *, consecutive: bool) -> None:
    for (before, _), (key, cell) in pairwise(sorted(keys)):
        if key == before:
            sheet.fail(*cell, "That is a duplicate: the table has it twice. Remove or correct one.")
        if consecutive and key != before + 1:
            sheet.fail(*cell, f"There is a gap after {before:g}. Add what is missing.")


def _grid(sheet: FactorSheet, layout: Layout, header: int, body: range, width: int) -> Rows:
    down, across = [(row, 1) for row in body], [(header, column) for column in range(2, width + 1)]
    age_cells, month_cells = (down, across) if layout is Layout.AGES_DOWN else (across, down)
    for month, cell in enumerate(month_cells):
        if sheet.whole(*cell) != month or month > 11:
            sheet.fail(*cell, "The months must run from 0 to 11, once each.")
    if len(month_cells) < 12:
        sheet.fail(*month_cells[-1], "The months must go on to 11. Add what is missing.")
    ages: list[tuple[float, tuple[int, int]]] = [(sheet.whole(*cell), cell) for cell in age_cells]
    _check_keys(sheet, ages, consecutive=True)
    rows = {}
    for age, age_cell in ages:
        cells = [(max(age_cell[0], row), max(age_cell[1], column)) for row, column in month_cells]
        if age == max(ages)[0] and not any(sheet.text(*cell) for cell in cells[1:]):
            cells = cells[:1]  # Tables often end on a birthday.
        for month, cell in enumerate(cells):
            if sheet.number(*cell) <= 0:
                sheet.fail(*cell, "A factor must be above zero. Correct it.")
            rows[age * 12 + month] = [sheet.number(*cell)]
    return rows


def _list(sheet: FactorSheet, layout: Layout, body: range, columns: range) -> Rows:
    header = body.start - 1

    def figure(row: int, column: int) -> float:
        heading = sheet.text(header, column)
        if names.MAY_BE_EMPTY in heading and not sheet.text(row, column):
            return 0
        value = sheet.number(row, column, heading_unit(heading))
        return value if value >= 0 or column == 1 else sheet.fail(row, column, "It cannot be negative. Correct it.")

    whole_keys = layout in (Layout.LIST, Layout.BANDS)
    keys = {row: sheet.whole(row, 1) if whole_keys else figure(row, 1) for row in body}
    _check_keys(sheet, [(key, (row, 1)) for row, key in keys.items()], consecutive=layout is Layout.LIST)
    rows = {key: [figure(row, column) for column in columns] for row, key in keys.items()}
    if layout is Layout.BANDS:
        for row in body[:-1]:
            if sheet.whole(row, 2) + 1 != keys[row + 1] or keys[row + 1] < keys[row]:
                sheet.fail(row, 2, "Each band must end just before the next starts, with no gap or overlap.")
        if sheet.text(body[-1], 2):
            if sheet.whole(body[-1], 2) < keys[body[-1]]:
                sheet.fail(body[-1], 2, "The band ends before it starts. Correct it, or clear it if it has no end.")
            rows[sheet.whole(body[-1], 2) + 1] = [np.nan] * len(columns)
    return rows
