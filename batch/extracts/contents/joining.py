"""Telling a sheet of details from one of members, and joining it to its members."""

from collections.abc import Iterator, Sequence

import numpy as np

from batch.errors import CannotRun
from batch.extracts.columns.names import detail_columns, detail_fields
from batch.extracts.columns.near_misses import near_miss
from batch.extracts.columns.releases import as_introduced, is_released
from batch.extracts.contents.calculation_choice import calculations_in_view, named_in
from batch.extracts.contents.details import Details
from batch.extracts.contents.extract import Extract
from batch.extracts.layout.header import Header, stop_for
from batch.schemes import CALCULATIONS
from batch.workings.fields import Repeating
from batch.workings.units import Unit


def detail_group(header: Header) -> Repeating | None:
    """Finds the repeating data that this sheet lists, if it is a sheet of details and not of members."""
    members_columns = {
        column
        for calculation in calculations_in_view(header)
        for column, match in header.inputs_of(as_introduced(calculation)).items()
        if match.field.unit in (Unit.DATE, Unit.MONEY)
    }
    released = [each for each in CALCULATIONS.values() if is_released(each)]
    for known in (released, CALCULATIONS.values()):
        groups = [each.repeating for each in known if each.repeating]
        if fitting := [group for group in groups if _lists(header, group, members_columns)]:
            return max(fitting, key=lambda group: len(detail_columns(header.names, group)))
    return None


def _lists(header: Header, group: Repeating, members_columns: set[int]) -> bool:
    """Says whether the sheet has this group's columns, and no date or amount that can only be a member's own."""
    items = detail_columns(header.names, group)
    if not items or not members_columns <= items.keys():
        return False
    has_figures = any(item.unit in (Unit.DATE, Unit.MONEY, Unit.PERCENT) for item in items.values())
    if has_figures and items.keys() - members_columns:
        return True
    # Every column could be a member's, as a child's date of birth could, so only the sheet's name can tell.
    return not group.by_year and group.noun in (header.sheet.name or header.sheet.file).lower()


def attach(details: Details, extracts: Sequence[Extract]) -> None:
    """Gives the details to each extract that they serve, and counts the members' rows that each key fits."""
    served = _served_by(details, extracts)
    stop_for(details.header.two_for_one({column: item.name for column, item in details.fields.items()}))
    for extract in served:
        _refuse_second_set(details, extract)
        extract.details = details
        for block in extract.blocks():
            owners = details.owners(extract.header, block)
            np.add.at(details.matches, owners[owners >= 0], 1)


def _served_by(details: Details, extracts: Sequence[Extract]) -> list[Extract]:
    """A detail sheet serves the members in its own workbook; a file of details serves every extract."""
    sheet = details.sheet
    named = named_in(sheet.where)
    fitting = [
        extract
        for extract in extracts
        if (group := extract.calculation.repeating) and group.noun == details.group.noun
        if named in (None, extract.calculation)
    ]
    if not fitting:
        raise CannotRun(
            f"{sheet.where} lists a {details.group.noun} on each row, but no extract takes them. "
            "Give the members' file too."
        )
    return [extract for extract in fitting if extract.sheet.file == sheet.file] or fitting


def _refuse_second_set(details: Details, extract: Extract) -> None:
    clashing = extract.numbered_in_use
    if details.group.by_year:  # Some years may be in columns and others in rows.
        clashing &= details.columns.keys()
    if extract.details or clashing:
        raise CannotRun(
            f"{details.sheet.where} lists each {details.group.noun} for {extract.sheet.where}, which has them already. "
            "Keep them in one place, so that none is counted twice."
        )


def unused_column_notes(details: Details) -> Iterator[str]:
    """Yields a note for each column of a detail sheet that is not used, and stops at one that is nearly an input."""
    header = details.header
    present = [*(item.name for item in details.fields.values()), *header.keys]
    for column, name in enumerate(header.names):
        if column in details.fields or column in header.keys.values():
            continue
        if meant := near_miss(name, detail_fields(_as_introduced(details.group)), None, present):
            stop_for(header.near_misses({column: meant}))
        if header.headings[column]:
            yield f"{details.sheet.where}: the column {header.headings[column]!r} was not used."


def _as_introduced(group: Repeating) -> Repeating:
    calculation = next(each for each in CALCULATIONS.values() if each.repeating == group)
    return as_introduced(calculation).repeating or group
