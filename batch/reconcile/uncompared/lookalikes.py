"""Judges by their contents whether a sheet holds members, and whether a column holds one of our figures.

Headings and layouts vary without end, so these are asked before anything is passed over.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import zip_longest

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.columns.names import match_fields
from batch.extracts.formats.sheet import Sheet
from batch.extracts.layout.finding import says_not_members
from batch.extracts.layout.places import SourceCells
from batch.reconcile.rows import NONE
from batch.reconcile.sides.ours import Ours
from batch.reconcile.sides.their_headings import comparable_fields
from batch.reconcile.sides.theirs import TheirSheet
from batch.results.arrays import plain
from batch.results.caseload import MEMBER

_AMOUNT = re.compile(r"£?(?!(19|20)\d\d$)\d[\d,]{2,}(\.\d+)?")  # Three digits or more, and not a year.
_REFERENCE = re.compile(r"[A-Za-z/-]*\d[\w/-]*")  # One word with a digit in it, as an id is and a label is not.
_FEWEST_STRANGERS = 2  # A cover sheet may have one line with a reference and a total.
_NEAR_SHARE = 0.15  # Of our figure. Most faults move it by less, and pay or a spouse's pension is much further off.
_MOST_MEMBERS = 0.75  # Pay is near the lump sum for some lengths of service, but not for so many members.
_FEWEST_TO_TRACK = 3  # One or two amounts may be near ours by chance.


def is_marked(sheet: Sheet) -> bool:
    """Says whether a sheet that we wrote ourselves says that it holds no members."""
    first_line = next((cells for _, cells in sheet.top if any(cells)), ())
    return says_not_members(first_line)


def looks_like_members(sheet: Sheet, ours: Ours) -> bool:
    """Says whether the first rows have amounts by our ids, by several references, or under the name of a headline."""
    if is_marked(sheet):
        return False
    rows = [[cell.strip() for cell in cells] for _, cells in sheet.top]
    if has_references(rows):
        return True
    beside_amounts = [_before_an_amount(cells) for cells in rows]
    columns = list(zip_longest(*rows, fillvalue=""))
    above_amounts = [_before_an_amount(cells) for cells in columns]
    if our_ids_among({cell for cells in beside_amounts for cell in cells}, ours):
        return True
    # Where ids are plain numbers, a count on a cover sheet may equal one.
    if our_ids_among({cell for cells in above_amounts for cell in cells}, ours) >= _FEWEST_STRANGERS:
        return True
    return any(_heads_amounts_as_a_headline(cells, ours) for cells in columns)


def has_references(rows: Sequence[Sequence[str]]) -> bool:
    """Says whether several rows have an amount after something that could be an id."""
    return sum(any(map(_REFERENCE.fullmatch, _before_an_amount(cells))) for cells in rows) >= _FEWEST_STRANGERS


def members_down(sheet: Sheet) -> int:
    """Estimates the members on a sheet that could not be read."""
    return sum(bool(_before_an_amount(cells)) for _, cells in sheet.all_lines())


def members_across(headings: Sequence[str], ours: Ours) -> int:
    """Counts our members among a sheet's headings. It is nought unless there are several."""
    count = our_ids_among(headings, ours)
    return count if count >= _FEWEST_STRANGERS else 0


def _before_an_amount(cells: Sequence[str]) -> Sequence[str]:
    """Gives the cells before the last amount in a row or column, which is where an id would be."""
    amounts = [position for position, cell in enumerate(cells) if _AMOUNT.fullmatch(cell)]
    return cells[: max(amounts, default=0)]


def our_ids_among(cells: Collection[str], ours: Ours) -> int:
    """Counts the distinct ids of ours in these cells."""
    is_ours = pc.is_in(pa.array(list(set(cells)), pa.string()), plain(ours.keys[MEMBER.name]))
    return int(pc.sum(is_ours).as_py() or 0)


def _heads_amounts_as_a_headline(column: Sequence[str], ours: Ours) -> bool:
    headlines = [field for name, field in comparable_fields(ours.recalc).items() if name in ours.recalc.headline_names]
    return any(
        sum(bool(_AMOUNT.fullmatch(below)) for below in column[position:]) >= _FEWEST_STRANGERS
        for position, cell in enumerate(column)
        if cell and match_fields(cell, headlines)
    )


def missing_headlines(sheet: TheirSheet, ours: Ours) -> list[str]:
    """Names the headlines of ours that no column of this sheet is compared with."""
    return [name for name in sorted(ours.recalc.headline_names) if name not in sheet.figure_names.values()]


def headlines_tracked(sheet: TheirSheet, column: int, ours: Ours) -> Iterator[str]:
    """Yields each missing headline that a column's amounts are near, member by member."""
    missing = missing_headlines(sheet, ours)
    if not missing:
        return
    pence = np.concatenate([SourceCells.of(sheet.survey, block, column).pence() for block in sheet.survey.blocks()])
    our_rows = pc.index_in(plain(sheet.keys[MEMBER.name]), plain(ours.keys[MEMBER.name])).fill_null(NONE).to_numpy()
    is_paired = (our_rows != NONE) & (pence != 0)
    for name in missing:
        our_pence = 100 * ours.column(name)[0][our_rows[is_paired]]
        is_near = np.abs(pence[is_paired] - our_pence) <= _NEAR_SHARE * our_pence
        if is_near.sum() >= max(_FEWEST_TO_TRACK, _MOST_MEMBERS * np.count_nonzero(our_pence > 0)):
            yield name
