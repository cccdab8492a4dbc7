"""What must be known about all the rows under a header before any is read.

One pass settles what no chunk can tell alone: the order of dates, the decimal mark, repeated keys, which calculations
are named, and which lines are not members. So results do not depend on where the chunks fall.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from batch.extracts.cells.keys import fingerprints, keys_of
from batch.extracts.cells.styles import Sighting, date_style, decimal_mark, sightings_in
from batch.extracts.cells.values import Style, parse_values
from batch.extracts.formats.sheet import Block, check_cell_lengths, mask_of
from batch.extracts.layout.header import UNNAMED, Header
from batch.extracts.layout.non_members import NonMembers, quoted
from batch.workings.calendar import Column
from batch.workings.fields import MEMBER_ID, RECORD_ID, Field
from batch.workings.units import Unit

# A file is held between the two passes if it fits in this; a larger one is read twice.
_KEPT_BYTES = 300 * 1024**2


@dataclass(frozen=True)
class Membership:
    """The rows of a sheet that name one calculation."""

    rows: int = 0
    filled: frozenset[int] = frozenset()  # The columns with something in them.
    fingerprints: tuple[Column, ...] = ()

    def __add__(self, more: Membership) -> Membership:
        return Membership(self.rows + more.rows, self.filled | more.filled, self.fingerprints + more.fingerprints)


@dataclass(frozen=True, eq=False)
class Survey:
    header: Header
    memberships: Mapping[str, Membership]  # By the calculation that the row names.
    units: frozenset[tuple[int, Unit]]  # What each unrecognised column was seen to hold.
    sightings: frozenset[Sighting]
    line_lengths: Counter[int]
    keeps_trailing_blanks: bool
    last_row: int
    skipped: Column
    notes: Sequence[str]
    kept: Sequence[Block] | None

    @property
    def rows(self) -> int:
        return sum(each.rows for each in self.memberships.values())

    def unit_of(self, column: int) -> Unit:
        units = [unit for where, unit in self.units if where == column]
        return units[0] if len(units) == 1 else Unit.TEXT

    def style(self, column: int) -> Style:
        sheet, options = self.header.sheet, self.header.options
        dates = date_style(column, self.sightings, sheet, options.date_order)
        return Style(dates, decimal_mark(self.sightings, sheet, options.decimal_mark))

    def with_styles_of(self, fields: Mapping[int, Field]) -> Survey:
        """The survey with these further columns looked at."""
        more = (each for block in self.blocks() for each in sightings_in(block, fields, self.header.sheet))
        return replace(self, sightings=self.sightings.union(more))

    def blocks(self, most_rows: int = 2**31) -> Iterator[Block]:
        """The members, in blocks of no more than this many rows."""
        for block in self.header.blocks_below() if self.kept is None else self.kept:
            if len(members := block.without(self.skipped)):
                size = -(-len(members) // -(-len(members) // most_rows))  # Even pieces, with no small remainder.
                yield from (members.take(slice(start, start + size)) for start in range(0, len(members), size))


def survey_of(header: Header, fields: Mapping[int, Field], *, skip_lines: bool = True) -> Survey:
    """`fields` is what each recognised column holds."""
    others = NonMembers(header, [column for column, each in fields.items() if each.unit is Unit.DATE])
    memberships: dict[str, Membership] = {}
    units, sightings, lengths = set[tuple[int, Unit]](), set[Sighting](), Counter[int]()
    kept, size, last_row, keeps_blanks = list[Block](), 0, header.row, False
    for block in header.blocks_below():
        check_cell_lengths(header.sheet, block)
        if not len(block := others.taken_out_of(block) if skip_lines else block):
            continue
        last_row = int(block.rows[-1])
        for name, membership in _memberships(header, block):
            memberships[name] = memberships.get(name, Membership()) + membership
        units.update(
            (column, cells.unit)
            for column, cells in enumerate(block.columns)
            if column not in fields and cells.text.null_count < len(block)
        )
        sightings.update(sightings_in(block, fields, header.sheet))
        if block.lengths is not None:
            lengths += Counter(dict(enumerate(np.bincount(block.lengths).tolist())))
            ends_blank = mask_of(block.columns[-1].text.is_null()) & (block.lengths >= len(header.headings))
            keeps_blanks |= bool(ends_blank.any())
        size += sum(cells.text.nbytes for cells in block.columns)
        kept = [*kept, block] if size < _KEPT_BYTES else []

    survey = Survey(
        header,
        memberships,
        frozenset(units),
        frozenset(sightings),
        lengths,
        keeps_blanks,
        last_row,
        others.rows,
        others.notes(last_row),
        kept if size < _KEPT_BYTES else None,
    )
    return _without_unlabelled_total(survey, others, fields)


def _memberships(header: Header, block: Block) -> Iterator[tuple[str, Membership]]:
    keys = keys_of(header.ids(block, MEMBER_ID.name), header.ids(block, RECORD_ID.name))
    for name, rows in header.named_calculations(block).items():
        whole = isinstance(rows, slice)
        filled = frozenset(
            column
            for column, cells in enumerate(block.columns)
            if cells.text.null_count < len(block) and (whole or mask_of(cells.text.is_valid())[rows].any())
        )
        yield name, Membership(len(block.rows[rows]), filled, (fingerprints(keys if whole else keys.take(rows)),))


def _without_unlabelled_total(survey: Survey, others: NonMembers, fields: Mapping[int, Field]) -> Survey:
    """A last row of bare amounts is a totals line if they add up."""
    if not others.bare_numbers or others.bare_numbers[0] != survey.last_row or survey.rows < 3:
        return survey
    row, cells = others.bare_numbers

    def adds_up(column: int) -> bool:
        parts = [
            parse_values(each.columns[column], fields[column], survey.style(column))[0] for each in survey.blocks()
        ]
        values = np.concatenate(parts)
        return bool(abs(np.nansum(values[:-1]) - values[-1]) < 0.005)

    filled = [column for column in fields if cells[column]]
    if not filled or not all(fields[column].unit.is_money and adds_up(column) for column in filled):
        return survey
    others.add(row, f"a totals line, {quoted(cells)}")
    memberships = {**survey.memberships, UNNAMED: survey.memberships[UNNAMED] + Membership(rows=-1)}
    remaining = {name: each for name, each in memberships.items() if each.rows}
    return replace(survey, memberships=remaining, skipped=others.rows, notes=others.notes(row))
