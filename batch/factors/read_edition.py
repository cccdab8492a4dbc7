"""One sheet of the factor file, read as an edition of a table."""

from itertools import pairwise

import numpy as np

from batch.factors import layout as names
from batch.factors.cells import FactorSheet
from batch.workings.tables import Edition, Layout, column_name, heading_unit

Rows = dict[float, list[float]]
_NEARLY_NIL = 0.05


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
    header = below[0]
    body = range(below[0] + 1, below[-1] + 1)
    columns = range(
        3 if layout is Layout.BANDS else 2, max(sheet.width(*below), 3 if layout is Layout.BANDS else 2) + 1
    )
    headings = ("Factor",) if layout.is_grid else _headings(sheet, header, columns)
    if sheet.text(at[names.TABLE], 2).startswith(names.SUPPLIED_BY_THE_USER):
        filled = [(row, column) for row in body for column in columns if sheet.text(row, column)]
        if not filled:
            return _edition(sheet, at, layout, header, headings, _waiting(sheet, layout, header, body, columns))
        # The ready sheet may have more ages or years than the user's table.
        rows_used, columns_used = zip(*filled, strict=True)
        if layout is Layout.AGES_ACROSS:
            columns = range(min(columns_used), max(columns_used) + 1)
        elif layout in (Layout.AGES_DOWN, Layout.LIST):
            body = range(min(rows_used), max(rows_used) + 1)
    return _edition(
        sheet, at, layout, header, headings, (_grid if layout.is_grid else _list)(sheet, layout, header, body, columns)
    )


def _waiting(sheet: FactorSheet, layout: Layout, header: int, body: range, columns: range) -> Rows:
    """The keys of a table that has no figures yet."""
    cells = [(header, column) for column in columns] if layout is Layout.AGES_ACROSS else [(row, 1) for row in body]
    keys = [sheet.number(*cell) for cell in cells]
    if layout.is_grid:
        return {age * 12 + month: [np.nan] for age in keys for month in range(12)}
    return {key: [np.nan] * len(columns) for key in keys}


def _edition(
    sheet: FactorSheet, at: dict[str, int], layout: Layout, header: int, headings: tuple[str, ...], rows: Rows
) -> Edition:
    in_force = sheet.day(at[names.IN_FORCE], 2)
    doubtful_after = sheet.day(at[names.DOUBTFUL_AFTER], 2)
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


def _grid(sheet: FactorSheet, layout: Layout, header: int, body: range, columns: range) -> Rows:
    down = [(row, 1) for row in body]
    across = [(header, column) for column in columns]
    age_cells, month_cells = (down, across) if layout is Layout.AGES_DOWN else (across, down)
    for month, cell in enumerate(month_cells):
        if sheet.whole(*cell) != month or month > 11:
            sheet.fail(*cell, "The months must run from 0 to 11, once each.")
    if len(month_cells) < 12:
        sheet.fail(*month_cells[-1], "The months must go on to 11. Add what is missing.")
    ages: list[tuple[float, tuple[int, int]]] = [(sheet.whole(*cell), cell) for cell in age_cells]
    _check_keys(sheet, ages, consecutive=True)
    rows: Rows = {}
    for age, age_cell in sorted(ages):
        cells = [(max(age_cell[0], row), max(age_cell[1], column)) for row, column in month_cells]
        if age == max(ages)[0] and not any(sheet.text(*cell) for cell in cells[1:]):
            cells = cells[:1]  # Tables often end on a birthday.
        for month, cell in enumerate(cells):
            # The part of a factor that is divided by PI dwindles to nil at 55.
            has_dwindled = rows.get(age * 12 + month - 1, [1])[0] < _NEARLY_NIL
            if sheet.number(*cell) < 0 or (sheet.number(*cell) == 0 and not has_dwindled):
                sheet.fail(*cell, "A factor must be above zero. Correct it.")
            rows[age * 12 + month] = [sheet.number(*cell)]
    return rows


def _list(sheet: FactorSheet, layout: Layout, header: int, body: range, columns: range) -> Rows:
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
