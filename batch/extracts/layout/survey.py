"""What must be known about all the rows under a header before any is read.

One pass settles what no chunk can tell alone: the order of dates, the decimal mark, repeated keys, which calculations
are named, and which lines are not members. So results do not depend on where the chunks fall.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from types import MappingProxyType

import numpy as np

from batch.extracts.cells.date_order import date_style, shows_american_excel
from batch.extracts.cells.keys import fingerprints, keys_of
from batch.extracts.cells.styles import Sightings, decimal_mark
from batch.extracts.cells.values import Style, parse_values
from batch.extracts.columns.unknown import Contents, is_not_nil
from batch.extracts.formats.sheet import Block, check_cell_lengths, mask_of
from batch.extracts.layout.captions import Caption
from batch.extracts.layout.header import UNNAMED, Header
from batch.extracts.layout.non_members import NonMembers
from batch.extracts.layout.subtotals import totals_among
from batch.schemes.common import DATE_OF_BIRTH
from batch.workings.calendar import Column
from batch.workings.fields import MEMBER_ID, RECORD_ID, Field
from batch.workings.units import Unit

# A file is held between the two passes if it fits in this; a larger one is read twice.
_KEPT_BYTES = 300 * 1024**2
# The first 4,096 rows are all sampled, and half as many from each doubling after, so the sample stays small.
_SAMPLE_BITS = 12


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
    """What one pass over a sheet's rows found."""

    header: Header
    memberships: Mapping[str, Membership]  # By the calculation that the row names.
    units: frozenset[tuple[int, Unit]]  # What each unrecognised column was seen to hold.
    contents: Mapping[int, Contents]  # Of the columns that may not be inputs.
    sample: Block  # The first rows, then ever fewer of the rest: see sampled_one_in.
    continued: Column  # The rows that are followed by a line of amounts with no id.
    above_last_line: Column  # The one of those, if any, whose only such line is the sheet's last.
    sightings: Sightings
    line_lengths: Counter[int]  # For a text file, how many lines have each number of cells.
    keeps_trailing_blanks: bool  # Some line of a text file spells out an empty last cell.
    last_row: int  # Of the last member.
    skipped: Column  # The rows that are not members.
    notes: Sequence[str]
    captions: Sequence[Caption]  # The names, titles, group headings and notes.
    kept: Sequence[Block] | None  # The members, unless the file is too large to hold.

    @property
    def rows(self) -> int:
        return sum(each.rows for each in self.memberships.values())

    def unit_of(self, column: int) -> Unit:
        """Says whether a carried column held only real numbers or only real dates, so it can be written so again."""
        units = [unit for where, unit in self.units if where == column]
        return units[0] if len(units) == 1 else Unit.TEXT

    def style(self, column: int) -> Style:
        """Says how to read the dates or numbers of a column."""
        sheet = self.header.sheet
        options = self.header.options
        dates = date_style(column, self.sightings.dates, sheet, options.date_order, lambda: self._met_american_excel)
        return Style(dates, decimal_mark(self.sightings.decimal_marks, sheet, options.decimal_mark))

    @cached_property
    def _met_american_excel(self) -> bool:
        headings = self.header.headings
        unused = (column for column, contents in self.contents.items() if contents.is_dates(headings[column]))
        columns = [self.sample.columns[column] for column in {*self.sightings.dates, *unused}]
        return shows_american_excel(columns, date_1904=self.header.sheet.date_1904)

    def with_styles_of(self, fields: Mapping[int, Field]) -> Survey:
        """Makes a copy of the survey in which these further columns have been looked at."""
        further = {column: each for column, each in fields.items() if column not in self.sightings.dates}
        more = (Sightings.of(block, further, self.header.sheet) for block in self.blocks())
        return replace(self, sightings=sum(more, self.sightings))

    def blocks(self, most_rows: int = 2**31) -> Iterator[Block]:
        """Yields the members, in blocks of no more than this many rows."""
        for block in self.header.blocks_below() if self.kept is None else self.kept:
            if len(members := block.without(self.skipped)):
                pieces = math.ceil(len(members) / most_rows)
                size = math.ceil(len(members) / pieces)  # Even pieces, with no small remainder.
                yield from (members.take(slice(start, start + size)) for start in range(0, len(members), size))


def sampled_one_in(rows: Column) -> Column:
    """Says how many rows each sampled row stands for. It goes by row number, so chunks make no difference."""
    bits = np.frexp(rows)[1].astype(np.int64)  # The length of each row number in binary.
    one_in: Column = 2 ** np.maximum(bits - _SAMPLE_BITS, 0)
    return one_in


class _Surveyor:
    """Adds up the survey, block by block."""

    def __init__(self, header: Header, fields: Mapping[int, Field], sure: Collection[int]) -> None:
        self._header = header
        self._fields = fields
        self._described = [n for n in range(len(header.headings)) if n not in sure and n not in header.keys.values()]
        self._memberships: dict[str, Membership] = {}
        self._contents = dict.fromkeys(self._described, Contents())
        self._units = set[tuple[int, Unit]]()
        self._sightings = Sightings()
        self._lengths = Counter[int]()
        self._kept = list[Block]()
        self._samples = list[Block]()
        self._continued = list[tuple[int, int]]()  # A member's row, and a later line of amounts with no id.
        self._bytes = 0
        self._keeps_blanks = False
        self._last_with_id = -1
        self.last_row = header.row

    def add(self, block: Block) -> None:
        self.last_row = int(block.rows[-1])
        for name, membership in _memberships(self._header, block):
            self._memberships[name] = self._memberships.get(name, Membership()) + membership
        for column, cells in enumerate(block.columns):
            if cells.text.null_count < len(block) and column not in self._fields:
                self._units.add((column, cells.unit))
            if cells.text.null_count < len(block) and column in self._contents:
                self._contents[column] += Contents.of(cells)
        self._sightings += Sightings.of(block, self._fields, self._header.sheet)
        self._samples.append(block.take(np.flatnonzero(block.rows % sampled_one_in(block.rows) == 0)))
        self._find_continuations(block)
        if block.lengths is not None:
            self._lengths += Counter(dict(enumerate(np.bincount(block.lengths).tolist())))
            ends_blank = mask_of(block.columns[-1].text.is_null()) & (block.lengths >= len(block.columns))
            self._keeps_blanks |= bool(ends_blank.any())
        self._bytes += sum(cells.text.nbytes for cells in block.columns)
        self._kept = [*self._kept, block] if self._bytes < _KEPT_BYTES else []

    def _find_continuations(self, block: Block) -> None:
        """Notes each line of amounts that has no id, with the member above it."""
        has_id = block.columns[self._header.keys[MEMBER_ID.name]].filled
        owners = np.maximum.accumulate(np.where(has_id, block.rows, self._last_with_id))
        self._last_with_id = int(owners[-1])
        if not has_id.all():
            lines = block.take(np.flatnonzero(~has_id))
            owners = owners[~has_id]
            amounts = [is_not_nil(lines.columns[n]) for n, each in self._fields.items() if each.unit.is_money]
            # With a date of birth of its own, it is another member.
            births = [lines.columns[n].filled for n, each in self._fields.items() if each.name == DATE_OF_BIRTH.name]
            continues = np.any(amounts, axis=0) & ~np.any(births, axis=0) & (owners >= 0)
            self._continued += zip(owners[continues].tolist(), lines.rows[continues].tolist(), strict=True)

    def forget(self, totals: Sequence[int]) -> None:
        """Takes back these rows, which were counted as members before they were found to be totals."""
        unnamed = self._memberships.pop(UNNAMED) + Membership(rows=-len(totals))
        if unnamed.rows:
            self._memberships[UNNAMED] = unnamed
        self._samples = [block.without(np.array(totals)) for block in self._samples]
        are_totals = set(totals)
        self._continued = [(owner, line) for owner, line in self._continued if line not in are_totals]

    def finished(self, others: NonMembers) -> Survey:
        earlier = {owner for owner, line in self._continued if line != self.last_row}
        only_last = [owner for owner, _ in self._continued[-1:] if owner not in earlier]
        return Survey(
            header=self._header,
            memberships=MappingProxyType(self._memberships),
            units=frozenset(self._units),
            contents=MappingProxyType(self._contents),
            sample=Block.end_to_end(self._samples, len(self._header.headings)),
            continued=np.array([owner for owner, _ in self._continued], dtype=int),
            above_last_line=np.array(only_last, dtype=int),
            sightings=self._sightings,
            line_lengths=self._lengths,
            keeps_trailing_blanks=self._keeps_blanks,
            last_row=self.last_row,
            skipped=others.rows,
            notes=others.notes(self.last_row),
            captions=others.captions(self.last_row),
            kept=self._kept if self._bytes < _KEPT_BYTES else None,
        )


def survey_of(header: Header, fields: Mapping[int, Field], sure: Collection[int], *, skip_lines: bool = True) -> Survey:
    """Makes the one pass over the rows under a header.

    `fields` is what each recognised column holds, and `sure` the columns that are certain to be read as inputs.
    """
    # An input whose faults are only doubts has no say in how the rest of the sheet is read.
    fields = {column: each for column, each in fields.items() if not each.unreadable_flag}
    others = NonMembers(header, fields)
    surveyor = _Surveyor(header, fields, sure)
    for block in header.blocks_below():
        check_cell_lengths(header.sheet, block)
        if len(members := others.taken_out_of(block) if skip_lines else block):
            surveyor.add(members)
    survey = surveyor.finished(others)
    if others.bare_amounts and (totals := _unlabelled_totals(survey, others.bare_amounts, fields)):
        others.add_totals(totals)
        surveyor.forget(totals)
        return surveyor.finished(others)
    return survey


def _memberships(header: Header, block: Block) -> Iterator[tuple[str, Membership]]:
    """Divides the block's rows by the calculation that they name."""
    keys = keys_of(header.ids(block, MEMBER_ID.name), header.ids(block, RECORD_ID.name))
    for name, rows in header.named_calculations(block).items():
        whole = isinstance(rows, slice)
        filled = frozenset(
            column
            for column, cells in enumerate(block.columns)
            if cells.text.null_count < len(block) and (whole or mask_of(cells.text.is_valid())[rows].any())
        )
        yield name, Membership(len(block.rows[rows]), filled, (fingerprints(keys if whole else keys.take(rows)),))


def _unlabelled_totals(survey: Survey, bare_rows: Collection[int], fields: Mapping[int, Field]) -> list[int]:
    """Finds the rows of bare amounts that are the totals of other rows."""
    money = {column: each for column, each in fields.items() if each.unit.is_money}
    rows = []
    amounts = []
    unreadable = set[int]()
    for block in survey.blocks():
        readings = [parse_values(block.columns[n], each, survey.style(n)) for n, each in money.items()]
        rows.append(block.rows)
        amounts.append(np.column_stack([values for values, _ in readings]))
        unreadable.update(row for _, faults in readings for at in faults.values() for row in block.rows[at].tolist())
    totals = totals_among(np.concatenate(rows), np.concatenate(amounts), bare_rows, survey.skipped)
    return [row for row in totals if row not in unreadable]
