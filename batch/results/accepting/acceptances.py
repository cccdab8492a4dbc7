"""Who accepts which rows, and a record of what each signed line did."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.cells.keys import fingerprints, keys_of
from batch.extracts.formats.sheet import joined, mask_of
from batch.results.accepting.lines import BETWEEN_GROUNDS, Line, SignedSheet, read_signed_sheets
from batch.results.arrays import plain
from batch.workings.calendar import Column

# In pounds. Two figures that are closer than this are the same to the penny.
_HALF_A_PENNY = 0.005


class Effect(IntEnum):
    """What a line did to one row that it fits."""

    ACCEPTED = 0
    LAPSED = 1
    NOT_ACCEPTABLE = 2
    NO_FIGURE = 3
    ONLY_BY_MEMBER = 4
    ACCEPTED_ELSEWHERE = 5


class Meeting(NamedTuple):
    """Some pairs of a line and a row that it fits, with what came of each."""

    lines: Column  # Positions in `Acceptances.lines`.
    keys: Column  # The fingerprints of the rows' keys.
    effects: Column
    figures_checked: tuple[str, ...] = ()


class Decision(NamedTuple):
    """For each row, who accepts it or null, and whether someone had done so before its figure changed."""

    accepted_by: pa.Array
    lapsed: Column

    @property
    def is_accepted(self) -> Column:
        return mask_of(self.accepted_by.is_valid())


@dataclass(frozen=True, eq=False)
class Acceptances:
    """Every signed line that a run was given. A run without --accepted has an empty one.

    Chunks are worked on several threads, so the record is only ever added to.
    """

    sheets: Sequence[SignedSheet] = ()
    checks_figures: bool = True
    meetings: list[Meeting] = field(default_factory=list)
    members_found: set[str] = field(default_factory=set)  # Of those that the lines name.
    codes_met: set[str] = field(default_factory=set)

    @classmethod
    def read(cls, paths: Sequence[Path]) -> Acceptances:
        return cls([sheet for path in dict.fromkeys(paths) for sheet in read_signed_sheets(path)])

    @property
    def are_given(self) -> bool:
        return bool(self.sheets)

    @cached_property
    def lines(self) -> list[Line]:
        return [line for sheet in self.sheets for line in sheet.lines]

    def under_other_factors(self) -> Acceptances:
        """Makes a copy for a trial whose figures are meant to differ, so that nothing lapses. It has its own record."""
        return replace(self, checks_figures=False, meetings=[], members_found=set(), codes_met=set())

    def figure(self, name: str) -> Column:
        """Gives the pounds in the column of this name beside each line, with NaN where there are none."""
        if name not in self._figures:
            self._figures[name] = np.concatenate([np.zeros(0), *(sheet.figure(name) for sheet in self.sheets)])
        return self._figures[name]

    def note_members(self, member_ids: pa.Array) -> None:
        """Remembers which of the members that the lines name are in the run."""
        if self.lines:
            self.members_found.update(member_ids.filter(pc.is_in(member_ids, self._member_ids)).to_pylist())

    def who_accepts(
        self,
        member_ids: pa.Array,
        record_ids: pa.Array | None,
        code: str,
        figures: Mapping[str, Column] | None = None,
        *,
        grounds: pa.Array | None = None,
        allow_all: bool = True,
        among: Column | None = None,
        calculation: str = "",
        record: bool = True,
    ) -> Decision:
        """Finds who accepts this code for each row, and remembers it unless `record` is off.

        `among` marks the rows that have the code, if not all do. `figures` has the rows' pounds, by the name of a
        worklist's column: a line that has another figure in that column has lapsed. Without `allow_all`, a line
        must name its member. If the rows are those of one `calculation`, a line signed for another does not fit them.
        `grounds` lists each row's grounds for the code. A line that lists some, but not all of these, has lapsed too.
        """
        figures = figures if figures and self.checks_figures else {}
        lines, rows = self._pairs(member_ids, record_ids, code, among, calculation)
        effects = np.full(len(lines), Effect.ACCEPTED)
        for name, pounds in figures.items():
            signed_for = self.figure(name)[lines]
            is_the_same = np.abs(signed_for - pounds[rows]) < _HALF_A_PENNY
            effects[~np.isnan(signed_for) & ~is_the_same] = Effect.LAPSED
        if grounds is not None:
            effects[self._has_missed_a_ground(lines, grounds.take(rows))] = Effect.LAPSED
        if not allow_all:
            effects[self._is_for_everyone[lines]] = Effect.ONLY_BY_MEMBER

        # A line that names the member comes before one for everyone, and then a later line before an earlier.
        ranks = lines + len(self.lines) * ~self._is_for_everyone[lines]
        best_rank = np.full(len(member_ids), -1)
        np.maximum.at(best_rank, rows[effects == Effect.ACCEPTED], ranks[effects == Effect.ACCEPTED])
        is_accepted = best_rank >= 0
        effects[is_accepted[rows] & (ranks != best_rank[rows])] = Effect.ACCEPTED_ELSEWHERE

        lapsed = np.zeros(len(member_ids), dtype=bool)
        # Two rows may share a key. A line that was signed for one of them has not lapsed for the other.
        is_for_another_row = np.isin(lines, lines[effects == Effect.ACCEPTED])
        lapsed[rows[(effects == Effect.LAPSED) & ~is_for_another_row]] = True
        if record:
            self.codes_met.add(code)
            self.meetings.append(Meeting(lines, _keys(member_ids, record_ids, rows), effects, tuple(figures)))
        best_line = pa.array(best_rank % max(len(self.lines), 1), mask=~is_accepted)
        return Decision(self._people.take(best_line), lapsed)

    def cannot_accept(
        self,
        member_ids: pa.Array,
        record_ids: pa.Array | None,
        code: str,
        *,
        among: Column | None = None,
        calculation: str = "",
        because: Effect = Effect.NOT_ACCEPTABLE,
    ) -> None:
        """Records that these rows have a code that no signature can lift, so that a line which tries is told why."""
        lines, rows = self._pairs(member_ids, record_ids, code, among, calculation)
        self.codes_met.add(code)
        self.meetings.append(Meeting(lines, _keys(member_ids, record_ids, rows), np.full(len(lines), because)))

    def _has_missed_a_ground(self, lines: Column, grounds: pa.Array) -> Column:
        """Marks the lines that say what their signer saw, and lack one of the grounds that stand beside them here."""
        seen = self._grounds.take(lines)
        _, were_seen = _each_ground(seen)
        positions, apply_now = _each_ground(grounds)
        has_missed = np.zeros(len(lines), dtype=bool)
        has_missed[positions[~mask_of(pc.is_in(apply_now, were_seen))]] = True
        return has_missed & mask_of(pc.not_equal(seen, ""))

    def _pairs(
        self, member_ids: pa.Array, record_ids: pa.Array | None, code: str, among: Column | None, calculation: str
    ) -> tuple[Column, Column]:
        """Pairs each line that has the code with each row that it fits, as a column of lines and a column of rows."""
        if code not in self._lines_by_code:
            return np.zeros(0, dtype=int), np.zeros(0, dtype=int)
        member_ids = plain(member_ids)
        has_id = mask_of(member_ids.is_valid())
        rows = np.flatnonzero(has_id if among is None else has_id & among)
        lines = np.array(self._lines_by_code[code])
        if calculation:
            lines = lines[np.isin(self._calculations[lines], ("", calculation))]
        named = lines[~self._is_for_everyone[lines]]
        for_everyone = lines[self._is_for_everyone[lines]]

        signed = pd.DataFrame({"member": self._member_ids.take(named).to_pandas(), "line": named})
        asked = pd.DataFrame({"member": member_ids.take(rows).cast(pa.string()).to_pandas(), "row": rows})
        pairs = signed.merge(asked, on="member")
        paired_lines = np.concatenate([pairs["line"].to_numpy(), np.repeat(for_everyone, len(rows))])
        paired_rows = np.concatenate([pairs["row"].to_numpy(), np.tile(rows, len(for_everyone))])

        record_signed_for = self._record_ids.take(paired_lines)
        fits = mask_of(pc.equal(record_signed_for, ""))
        if record_ids is not None:
            fits = fits | mask_of(pc.equal(record_signed_for, plain(record_ids).take(paired_rows)))
        return paired_lines[fits], paired_rows[fits]

    @cached_property
    def _figures(self) -> dict[str, Column]:
        return {}

    @cached_property
    def _lines_by_code(self) -> dict[str, list[int]]:
        positions = defaultdict(list)
        for position, line in enumerate(self.lines):
            positions[line.code].append(position)
        return dict(positions)

    @cached_property
    def _is_for_everyone(self) -> Column:
        return np.array([line.is_for_everyone for line in self.lines], dtype=bool)

    @cached_property
    def _calculations(self) -> Column:
        return np.array([line.calculation for line in self.lines])

    @cached_property
    def _member_ids(self) -> pa.Array:
        return pa.array([line.member_id for line in self.lines], pa.string())

    @cached_property
    def _record_ids(self) -> pa.Array:
        return pa.array([line.record_id for line in self.lines], pa.string())

    @cached_property
    def _grounds(self) -> pa.Array:
        return pa.array([line.grounds for line in self.lines], pa.string())

    @cached_property
    def _people(self) -> pa.Array:
        return pa.array([line.accepted_by for line in self.lines], pa.string())


def _each_ground(lists: pa.Array) -> tuple[Column, pa.Array]:
    """Splits lists of grounds. Gives the position of the list that each is from, and the ground after that number."""
    split = pc.split_pattern(lists, BETWEEN_GROUNDS)
    positions = pc.list_parent_indices(split)
    return positions.to_numpy(), joined(positions.cast(pa.string()), " ", pc.list_flatten(split))


def _keys(member_ids: pa.Array, record_ids: pa.Array | None, rows: Column) -> Column:
    if not len(rows):
        return np.zeros(0, np.uint64)
    records = None if record_ids is None else plain(record_ids).take(rows).cast(pa.string())
    return fingerprints(keys_of(plain(member_ids).take(rows), records))


def everyone_who_accepted(names: Sequence[pa.Array], rows: int) -> pa.Array:
    """Joins several columns of `accepted_by` into one, which names each of a row's people once."""
    together = pa.nulls(rows, pa.string())
    people = dict.fromkeys(person for column in names for person in column.drop_null().unique().to_pylist())
    for person in sorted(people):
        signed = np.any([mask_of(pc.equal(column, person)) for column in names], axis=0)
        with_them = pc.binary_join_element_wise(together, person, "; ").fill_null(person)
        together = pc.if_else(signed, with_them, together)
    return together
