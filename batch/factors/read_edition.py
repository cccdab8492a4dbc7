"""One sheet of the factor file, read as an edition of a table: its labels here, and its figures in `read_figures`."""

from datetime import date

from batch.factors import layout as names
from batch.factors.cells import FactorSheet
from batch.factors.read_figures import Area, find_area, read_figures
from batch.wording import in_a_sentence
from batch.workings.needs import Needs
from batch.workings.tables import Edition, Layout, column_name


def is_an_edition(sheet: FactorSheet) -> bool:
    """Other sheets are the user's own notes. Either label is enough, so that a damaged table is not passed over."""
    return bool(sheet.row_labelled(names.TABLE) or sheet.row_labelled(names.IN_FORCE))


def label_row(sheet: FactorSheet, label: str) -> int:
    """The row of one of the labels that every edition has in column A. Its value is in column B."""
    row = sheet.row_labelled(label)
    if row is None:
        sheet.fail(1, 1, f"Column A needs a row labelled '{label}': put it back.")
    return row


def read_edition(sheet: FactorSheet, needs: Needs) -> Edition:
    """Reads a sheet whole, and stops at its first fault."""
    row_of = {label: label_row(sheet, label) for label in names.LABELS}
    for label in (names.TABLE, names.SOURCE):
        if not sheet.text(row_of[label], 2):
            sheet.fail(row_of[label], 2, f"Fill in the {in_a_sentence(label)}.")
    table = sheet.text(row_of[names.TABLE], 2)
    layout = _layout(sheet, row_of[names.LAYOUT])
    area = find_area(sheet, layout, below=max(row_of.values()))
    headings = _headings(area)
    figures = read_figures(area, may_be_unfilled=_may_be_unfilled(table, needs))
    in_force, doubtful_after = _period(sheet, row_of[names.IN_FORCE], row_of[names.DOUBTFUL_AFTER])
    keys, values = names.as_columns(figures)
    return Edition(
        table=table,
        title=sheet.text(1, 1),
        layout=layout,
        key_heading=sheet.text(area.header, 1),
        headings=headings,
        keys=keys,
        values=values,
        source=sheet.text(row_of[names.SOURCE], 2),
        issued=sheet.day(row_of[names.ISSUED], 2),
        in_force=in_force,
        doubtful_after=doubtful_after,
        known_breaks=sheet.text(row_of[names.KNOWN_BREAKS], 2),
        note=sheet.text(row_of[names.NOTE], 2),
        sheet=sheet.name,
    )


def _may_be_unfilled(table: str, needs: Needs) -> bool:
    """Only a table that ships with figures, and that some calculation reads, must have them."""
    return table not in needs.tables_by_name or needs.table(table).supplied_by_user


def _layout(sheet: FactorSheet, row: int) -> Layout:
    try:
        return Layout(sheet.text(row, 2))
    except ValueError:
        sheet.fail(row, 2, f"It must be one of: {'; '.join(layout.value for layout in Layout)}.")


def _period(sheet: FactorSheet, in_force_row: int, doubtful_after_row: int) -> tuple[date | None, date | None]:
    """The date that the edition came into force, and the date after which it is doubtful."""
    in_force = sheet.day(in_force_row, 2)
    doubtful_after = sheet.day(doubtful_after_row, 2)
    if doubtful_after and not in_force:
        sheet.fail(in_force_row, 2, "Give the date that the edition came into force.")
    if doubtful_after and in_force and doubtful_after < in_force:
        sheet.fail(doubtful_after_row, 2, "That is before the edition came into force. Clear it, or correct it.")
    return in_force, doubtful_after


def _headings(area: Area) -> tuple[str, ...]:
    """A grid is one column of factors, by age in months, however it is printed."""
    if area.layout.is_grid:
        return ("Factor",)
    headings: dict[str, str] = {}
    for column in area.columns:
        heading = area.sheet.text(area.header, column)
        name = column_name(heading)
        if not name or name in headings:
            problem = "Each column needs a heading of its own. Add one, or clear the column."
            area.sheet.fail(area.header, column, problem)
        headings[name] = heading
    return tuple(headings.values())
