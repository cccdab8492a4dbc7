"""Telling a sheet of details from one of members, and joining it to its members."""

from collections.abc import Sequence

import numpy as np

from batch.errors import CannotRun
from batch.extracts.columns.names import detail_columns, detail_fields
from batch.extracts.columns.near_misses import near_miss
from batch.extracts.contents.calculation_choice import calculations_in_view, named_in
from batch.extracts.contents.details import Details
from batch.extracts.contents.extract import Extract
from batch.extracts.layout.header import Header, stop_for
from batch.schemes import CALCULATIONS
from batch.workings.fields import Repeating
from batch.workings.units import Unit


def detail_group(header: Header) -> Repeating | None:
    """The repeating data that this sheet lists, if it has such columns and none of a member's own dates or amounts."""
    matches = [pair for each in calculations_in_view(header) for pair in header.inputs_of(each).items()]
    own = {
        column
        for column, match in matches
        if match.field.unit in (Unit.DATE, Unit.MONEY) and not match.field.added_later
    }
    found = {
        each.repeating: set(detail_columns(header.names, each.repeating))
        for each in CALCULATIONS.values()
        if each.repeating
    }

    def fits(group: Repeating, columns: set[int]) -> bool:
        units = {item.unit for item in detail_columns(header.names, group).values()}
        says_so = bool(columns - own and units & {Unit.DATE, Unit.MONEY, Unit.PERCENT})
        called_so = group.noun in (header.sheet.name or header.sheet.file).lower()
        return bool(columns) and own <= columns and (says_so or (called_so and not group.by_year))

    fitting = [group for group, columns in found.items() if fits(group, columns)]
    return max(fitting, key=lambda group: len(found[group]), default=None)


def attach(details: Details, extracts: Sequence[Extract], notes: list[str]) -> None:
    """A detail sheet serves the members in its own workbook; a file of details serves every extract."""
    header = details.header
    sheet = details.sheet
    wanted = named_in(sheet.where)
    fitting = [
        extract
        for extract in extracts
        if (group := extract.calculation.repeating) and group.noun == details.group.noun
        if wanted in (None, extract.calculation) or wanted.added_later
    ]
    served = [extract for extract in fitting if extract.sheet.file == sheet.file] or fitting
    if not served:
        raise CannotRun(
            f"{sheet.where} lists a {details.group.noun} on each row, but no extract takes them. "
            "Give the members' file too."
        )
    stop_for(header.two_for_one({column: item.name for column, item in details.fields.items()}))
    for extract in served:
        numbered = extract.numbered_in_use
        if extract.details or (numbered & details.columns.keys() if details.group.by_year else numbered):
            raise CannotRun(
                f"{sheet.where} lists each {details.group.noun} for {extract.sheet.where}, which "
                "has them already. "
                "Keep them in one place, so that none is counted twice."
            )
        extract.details = details
        for block in extract.blocks():
            owners = details.owners(extract.header, block)
            np.add.at(details.matches, owners[owners >= 0], 1)
    present = [*(item.name for item in details.fields.values()), *header.keys]
    for column, name in enumerate(header.names):
        if column not in details.fields and column not in header.keys.values():
            if meant := near_miss(name, detail_fields(details.group), None, present):
                stop_for(header.near_misses({column: meant}))
            if header.headings[column]:
                notes.append(f"{sheet.where}: the column {header.headings[column]!r} was not used.")
