"""Finds whatever looks like members or figures and was not compared, since silence about it would pass for agreement.

It may be a whole calculation, a column of amounts under a name that we do not know, or a sheet that could not be read.
A column that cannot be one of our figures, such as pay, is only noted: a false alarm would be learned and ignored.
`lookalikes.py` and `control_totals.py` judge that by the contents.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from batch.extracts.columns.map_lines import IGNORE
from batch.extracts.columns.names import THEIR_PREFIX, input_called, match_fields
from batch.extracts.columns.unknown import Contents
from batch.extracts.columns.usual import usual_kind
from batch.extracts.columns.who import who_called
from batch.extracts.columns.words import header_words
from batch.extracts.contents.joining import detail_group
from batch.extracts.formats.sheet import Sheet
from batch.extracts.layout.places import SourceCells
from batch.reconcile.matching import Lines
from batch.reconcile.people import People
from batch.reconcile.rows import NONE
from batch.reconcile.sides.ours import Ours
from batch.reconcile.sides.their_headings import comparable_fields, input_columns, result_resembled, total_stood_for
from batch.reconcile.sides.their_inputs import SheetUse
from batch.reconcile.sides.theirs import Theirs, TheirSheet
from batch.reconcile.uncompared.control_totals import only_sums_up
from batch.reconcile.uncompared.lookalikes import (
    headlines_tracked,
    is_marked,
    looks_like_members,
    members_across,
    members_down,
    missing_headlines,
)
from batch.results.caseload import MEMBER
from batch.wording import counted, listed
from batch.workings.rounding import whole_units

_MONEY_WORDS = re.compile(r"\b(pen\w*|amount|amt|total|benefits?|award|arrears|debit|increase|uplift|reduction|gbp)\b")
# These would matter in an extract, so they are not among the usual columns. But we never calculate one.
_NEVER_A_RESULT = re.compile(r"^(total )?(avcs?|gmp)\b(?!.*\b(pension|lump)\b)")


@dataclass(frozen=True)
class Uncompared:
    """Something that should have been compared, or else dismissed by the user."""

    what: str
    remedy: str
    members: int = 0
    pence: int | None = None  # The total of the figures, if it is known.
    columns: Sequence[str] = ()  # The headers of those that a column map could settle.

    @property
    def sentence(self) -> str:
        return f"{self.what} {self.remedy}".strip()


def uncompared(
    ours: Ours, theirs: Theirs, uses: Sequence[SheetUse], figures: Sequence[Lines], people: People
) -> Iterator[Uncompared]:
    """Yields all that was left out on either side."""
    yield from _our_rows(ours, figures, people)
    for use in uses:
        has_members = bool(use.sheet.figures) or use.is_known_to_have_our_members
        if has_members or looks_like_members(use.sheet.survey.header.sheet, ours):
            yield from _their_columns(use, ours)
    for sheet in theirs.unread:
        if _may_hold_members(sheet, theirs, ours):
            yield _unread(sheet)
    yield from (Uncompared(note, remedy="") for note in ours.recalc.data.unread)  # Each says its own remedy.


def passed_over(ours: Ours, theirs: Theirs, uses: Sequence[SheetUse]) -> list[str]:
    """Words a note of each sheet, and of the columns on each, that hold nothing to compare, and of any stand-in."""
    notes = [
        f"{sheet.where}: passed over, as it does not look like members' figures."
        for sheet in theirs.unread
        if sheet.top and not is_marked(sheet) and not _may_hold_members(sheet, theirs, ours)
    ]
    for use in uses:
        header = use.sheet.survey.header
        notes += [
            f"Their {header.label(column)} is set against our {field.name}, as the extract gives no commutation."
            for column, field in use.sheet.figures.items()
            if total_stood_for(header.names[column], [field])
        ]
        harmless = [
            header.label(column)
            for column, name in _unused(use).items()
            if not who_called(name) and not _may_be_a_figure(use, column, ours)
        ]
        if harmless:
            notes.append(
                f"{header.sheet.where}: not compared, as we have no figure of that name: {', '.join(harmless)}."
            )
    return notes


def _may_hold_members(sheet: Sheet, theirs: Theirs, ours: Ours) -> bool:
    return looks_like_members(sheet, ours) and not only_sums_up(sheet, theirs, ours)


def _our_rows(ours: Ours, figures: Sequence[Lines], people: People) -> Iterator[Uncompared]:
    """Finds the rows of each calculation that are on no line at all, as their side has none of its figures."""
    has_a_line = np.zeros(len(ours.keys), dtype=bool)
    for lines in figures:
        has_a_line[lines.our_rows[lines.our_rows != NONE]] = True
    for calculation in ours.calculations:
        rows = np.flatnonzero(~has_a_line[calculation.span])
        if not len(rows):
            continue
        name = calculation.caseload.calculation.id
        members = people.count(calculation.start + rows)
        headline = calculation.model.work.headlines[0].step
        yield Uncompared(
            what=f"Nothing was compared for {counted(members, 'member')} of {name}.",
            remedy=f"Ask for their figures for {name}, in a column headed {headline.name} or mapped to it.",
            members=members,
            pence=int(np.nansum(whole_units(calculation.columns[headline.name][rows]))),
        )


def _unused(use: SheetUse) -> dict[int, str]:
    return {column: name for column, name in use.sheet.other_columns.items() if column not in use.inputs}


def _their_columns(use: SheetUse, ours: Ours) -> Iterator[Uncompared]:
    """Finds the columns of amounts on one sheet that could be figures of ours under other names."""
    sheet = use.sheet
    header = sheet.survey.header
    if not sheet.figures and (members := members_across(header.headings, ours)):
        yield Uncompared(
            what=f"{header.sheet.where} was not compared, as it has members across the top.",
            remedy=f"Give each member a row on {header.sheet.where}, or delete it from a copy of their file.",
            members=members,
        )
        return
    columns = [column for column in (*_unused(use), *_unheaded(sheet)) if _may_be_a_figure(use, column, ours)]
    if not columns:
        return
    labels = [header.label(column) for column in columns]
    missing = missing_headlines(sheet, ours)
    tracked = [name for column in columns for name in headlines_tracked(sheet, column, ours)]
    resembled = [result for label in labels if (result := result_resembled(label)) in missing]
    likeliest_first = [*tracked, *resembled, *missing]
    prefix = THEIR_PREFIX if sheet.is_in_the_extract else ""
    example = f", such as {prefix}{likeliest_first[0]}" if missing else ""
    cells = (SourceCells.of(sheet.survey, block, column) for block in sheet.survey.blocks() for column in columns)
    named = f"column {labels[0]}" if len(labels) == 1 else f"columns {listed(labels)}"
    yield Uncompared(
        what=f"The amounts in their {named} were not compared ({header.sheet.where}).",
        remedy=f"In a column map, give their {named} the name of our figure{example}, or the word {IGNORE}.",
        members=pc.count_distinct(sheet.keys[MEMBER.name]).as_py(),
        pence=sum(int(np.abs(each.pence()).sum()) for each in cells),
        columns=labels,
    )


def _unheaded(sheet: TheirSheet) -> list[int]:
    """Lists the columns of their own table that have no heading, and that no map has named by their letter."""
    header = sheet.survey.header
    if sheet.is_in_the_extract:
        return []
    return [column for column, heading in enumerate(header.headings) if not heading and not header.map_line(column)]


def _may_be_a_figure(use: SheetUse, column: int, ours: Ours) -> bool:
    """Says whether a column that was read as nothing holds amounts that we might have calculated."""
    sheet = use.sheet
    header = sheet.survey.header
    name = sheet.other_columns.get(column, "")
    our_figures = list(comparable_fields(ours.recalc).values())
    if sheet.is_in_the_extract and not sheet.figures and match_fields(name, our_figures):
        return False  # The user named a file to take the place of these.
    if _is_data(name, ours) or (not sheet.figures and detail_group(header)):
        return False
    contents = sheet.contents_of(column)
    is_a_side_note = not name and 2 * contents.filled < len(sheet.keys)
    if is_a_side_note or not contents.is_amounts(name):
        return False
    if usual_kind(name, contents):
        return any(headlines_tracked(sheet, column, ours))
    return bool(missing_headlines(sheet, ours)) or not _could_be_codes(name, contents)


def _could_be_codes(name: str, contents: Contents) -> bool:
    """Says whether a column holds only whole numbers, under a heading with no word of money in it."""
    is_shown_as_money = contents.with_pence or contents.with_pound_sign
    return bool(name) and not (is_shown_as_money or result_resembled(name) or _MONEY_WORDS.search(header_words(name)))


def _is_data(name: str, ours: Ours) -> bool:
    """Says whether a heading names something that goes into a calculation or stands beside it, and is no result."""
    if who_called(name) or _NEVER_A_RESULT.search(header_words(name)):
        return True
    is_input = any(input_columns({0: name}, each.model) for each in ours.calculations)
    return bool(is_input or input_called(name)) and not result_resembled(name)


def _unread(sheet: Sheet) -> Uncompared:
    why = "it is hidden" if sheet.hidden else "it has no header that we know"
    mend = f"Unhide {sheet.where}" if sheet.hidden else f"Give {sheet.where} a header with member_id"
    return Uncompared(
        what=f"{sheet.where} looks like members' figures and was not compared, as {why}.",
        remedy=f"{mend}, or delete it from a copy of their file.",
        members=members_down(sheet),
    )
