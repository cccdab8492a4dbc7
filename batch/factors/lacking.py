"""What a user's factor file lacks, and what is done about it.

There is one rule. A table, constant or convention that the file does not have is borrowed from the packaged copy, and
the run says so. But a sheet that the file's own Index lists was once there, and may have had newer figures than ours.
It is *lost*: it is reported, and nothing is borrowed in its place.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from batch.factors.cells import FactorSheet
from batch.factors.layout import INDEX, ROOM_FOR_TABLE_NAME, dated_sheet_name
from batch.schemes import all_needs
from batch.workings.tables import Factors

# A file of format 1 borrows some sixty things, too many for a line that every run prints.
_MOST_NAMED_IN_A_RUN = 6
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")


def lacks_anything(own: Factors) -> bool:
    """Whether any calculation needs something that the file does not have."""
    needs = all_needs()
    lacks_a_table = any(table not in own.tables for table in needs.tables_by_name)
    lacks_a_constant = any(name not in own.constants for name in (*needs.constants, *needs.thresholds))
    lacks_a_convention = any(convention.name not in own.conventions for convention in needs.conventions)
    return lacks_a_table or lacks_a_constant or lacks_a_convention


def with_borrowed(own: Factors, packaged: Factors) -> Factors:
    """Adds all that only the packaged copy has, except tables that were lost. Nothing of the user's is replaced."""
    tables = {
        table: editions
        for table, editions in packaged.tables.items()
        if table not in own.tables and not any(_is_sheet_of(table, sheet) for sheet in own.lost)
    }
    constants = {name: each for name, each in packaged.constants.items() if name not in own.constants}
    conventions = {name: each for name, each in packaged.conventions.items() if name not in own.conventions}
    return replace(
        own,
        tables={**own.tables, **tables},
        constants={**own.constants, **constants},
        conventions={**own.conventions, **conventions},
        borrowed=(*own.borrowed, *tables, *constants, *conventions),
    )


def lost_sheets(own: Factors, sheets: Mapping[str, FactorSheet]) -> tuple[str, ...]:
    """The editions that the Index lists and the file no longer has. Its other rows are the user's own business."""
    index = sheets[INDEX]
    listed = [index.text(row, 1) for row in index.rows]
    tables = all_needs().tables_by_name
    return tuple(
        sheet
        for sheet in listed
        for table in tables
        if _is_sheet_of(table, sheet) and not _is_still_held(sheet, table, own, listed)
    )


def _is_sheet_of(table: str, sheet: str) -> bool:
    """Whether we would have given this name to a sheet of this table."""
    name, _, day = sheet.rpartition(" ")
    is_dated = name == table[:ROOM_FOR_TABLE_NAME] and bool(_ISO_DATE.fullmatch(day))
    return sheet == table or is_dated


def _is_still_held(sheet: str, table: str, own: Factors, listed: Collection[str]) -> bool:
    """A table is known by its cell `Table` and not by its tab, so a sheet that was only renamed is still held."""
    for edition in own.tables.get(table, ()):
        has_its_name = edition.sheet == sheet
        has_its_date = dated_sheet_name(table, edition.in_force) == sheet
        may_be_it_renamed = sheet == table and edition.sheet not in listed
        if has_its_name or has_its_date or may_be_it_renamed:
            return True
    return False


def provenance(factors: Factors) -> str:
    """Names the factor file, and says briefly what it borrowed and what it has lost."""
    sentences = [factors.origin]
    if factors.borrowed:
        kinds = [f"{kind} {_first_few(names)}" for kind, names in _borrowed_by_kind(factors).items()]
        sentences.append(
            f"What it lacks came from the packaged copy ({'; '.join(kinds)}); "
            "run `pension-batch factors upgrade` to add them"
        )
    if factors.lost:
        sentences.append(
            f"ITS INDEX LISTS SHEETS THAT IT NO LONGER HAS ({', '.join(factors.lost)}), so an older edition may be "
            "used; see `pension-batch factors check`"
        )
    return ". ".join(sentences)


def borrowed_lines(factors: Factors) -> Iterator[str]:
    """Names everything that was borrowed, with a line for each kind."""
    for kind, names in _borrowed_by_kind(factors).items():
        yield f"Borrowed from the packaged copy, {kind}: {', '.join(names)}."


def lost_lines(factors: Factors) -> Iterator[str]:
    """Says of each lost sheet how to put it right."""
    for sheet in factors.lost:
        yield (
            f"The Index of {factors.origin} lists the sheet {sheet}, but that table or edition is no longer in the "
            "file. Copy it back from a backup, or correct its cell 'Table'. If you meant to remove it, delete its row "
            "on the Index: a table left with no sheet then comes from the packaged copy."
        )


def _borrowed_by_kind(factors: Factors) -> dict[str, list[str]]:
    tables = [name for name in factors.borrowed if name in factors.tables]
    by_kind = {
        "tables": [table for table in tables if factors.is_loaded(table)],
        "tables with no figures yet": [table for table in tables if not factors.is_loaded(table)],
        "constants": [name for name in factors.borrowed if name in factors.constants],
        "conventions": [name for name in factors.borrowed if name in factors.conventions],
    }
    return {kind: names for kind, names in by_kind.items() if names}


def _first_few(names: Sequence[str]) -> str:
    named = ", ".join(names[:_MOST_NAMED_IN_A_RUN])
    others = len(names) - _MOST_NAMED_IN_A_RUN
    return f"{named} and {others} more" if others > 0 else named
