"""Pairing our rows with theirs by key, and the outcome of each compared figure."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.cells.keys import keys_of
from batch.extracts.formats.sheet import joined, mask_of
from batch.reconcile.ours import REASONS, Ours
from batch.reconcile.theirs import Theirs
from batch.reconcile.tolerance import Tolerance, in_last_places
from batch.results.arrays import plain
from batch.results.caseload import CALCULATION, MEMBER, RECORD
from batch.workings.calendar import Column
from batch.workings.fields import Field

NONE = -1


class Outcome(IntEnum):
    MATCH = 0
    WITHIN_TOLERANCE = 1
    DIFFERENT = 2
    ONLY_OURS = 3
    ONLY_THEIRS = 4
    DUPLICATE = 5
    UNREADABLE = 6
    NOT_CALCULATED = 7

    @property
    def word(self) -> str:
        return self.name.lower()


def at(values: Column, rows: Column, missing: object) -> Column:
    """The values at these rows, and `missing` for NONE."""
    picked: Column = np.append(values, np.array(missing, dtype=values.dtype))[rows]
    return picked


def text_at(values: pa.Array | pa.ChunkedArray, rows: Column) -> pa.Array:
    return plain(values).take(pa.array(rows, mask=rows == NONE))


@dataclass
class Lines:
    """One compared figure: a line for each pair of rows, and for each row without a partner."""

    field: Field
    our_rows: Column
    their_rows: Column
    ours: Column  # In last places: pence, for money.
    theirs: Column
    outcomes: Column

    def take(self, lines: Column) -> "Lines":
        columns = (self.our_rows, self.their_rows, self.ours, self.theirs, self.outcomes)
        return Lines(self.field, *(column[lines] for column in columns))


class Keys:
    """Each row's key as a number that both sides share; NONE for a blank."""

    def __init__(self, ours: Ours, theirs: Theirs) -> None:
        by_record = theirs.has_records and any(RECORD in each.caseload.keys for each in ours.calculations)
        sides = pa.concat_tables(
            side.keys.select([MEMBER.name, RECORD.name, CALCULATION.name]) for side in (ours, theirs)
        )
        members, records, calculations = (plain(column) for column in sides.columns)
        self._text = keys_of(members, records if by_record else None)
        by_calculation = theirs.keys[CALCULATION.name].null_count == 0
        encoded = (joined(self._text, "\x1f", calculations) if by_calculation else self._text).dictionary_encode()
        self.count = len(encoded.dictionary)
        self._split = len(ours.keys)
        self.ours, self.theirs = np.split(encoded.indices.fill_null(NONE).to_numpy(), [self._split])

    def occurrences(self, codes: Column) -> Column:
        """How often each key occurs. The last entry, which NONE picks, is always 0."""
        return np.bincount(codes[codes != NONE], minlength=self.count + 1)

    def near_misses(self) -> tuple[pa.Array, pa.Array]:
        """For a key on one side only, the other side's key that differs just by leading zeros, case or spaces."""
        alone = np.concatenate(
            [self.occurrences(self.theirs)[self.ours] == 0, self.occurrences(self.ours)[self.theirs] == 0]
        )
        rows = np.flatnonzero(alone)
        text = self._text.take(rows)
        loose = pc.replace_substring_regex(pc.utf8_lower(text), r"[\s\p{Z}]+", "")
        loose = pc.replace_substring_regex(loose, r"(^|\D)0+(\d)", r"\1\2")
        split = int(np.searchsorted(rows, self._split))
        partner = np.full(len(alone), NONE)
        for side, other in ((slice(split), slice(split, None)), (slice(split, None), slice(split))):
            found = pc.index_in(loose[side], loose[other], skip_nulls=True).fill_null(NONE).to_numpy()
            partner[rows[side]] = at(rows[other], found, NONE)
        hints = pc.replace_substring(text_at(self._text, partner), "\x1f", " / ")
        return hints[: self._split], hints[self._split :]


def compare(field: Field, ours: Ours, theirs: Theirs, keys: Keys, tolerance: Tolerance) -> Lines:
    our_values, our_present = ours.column(field.name)
    column = theirs.columns[field.name]
    unreadable = mask_of(column.faults.is_valid())
    our_count = keys.occurrences(keys.ours[our_present])
    # Their empty cell, for a member whose calculation has no such figure, is nothing to report.
    elsewhere = (our_count[keys.theirs] == 0) & (keys.occurrences(keys.ours)[keys.theirs] > 0)
    their_present = column.present & ~(elsewhere & np.isnan(column.values) & ~unreadable)
    their_count = keys.occurrences(keys.theirs[their_present])
    # Nor is a figure of ours that their sheet for this member has no column for.
    our_present &= (their_count[keys.ours] > 0) | (keys.occurrences(keys.theirs)[keys.ours] == 0)
    repeated = (our_count > 1) | (their_count > 1)
    paired = (our_count == 1) & (their_count == 1)

    their_row_of = np.full(keys.count + 1, NONE)
    their_row_of[keys.theirs[their_present]] = np.flatnonzero(their_present)
    mine = np.flatnonzero(our_present)
    unpaired = np.flatnonzero(their_present & ~paired[keys.theirs])
    our_rows = np.concatenate([mine, np.full(len(unpaired), NONE)])
    their_rows = np.concatenate([np.where(paired, their_row_of, NONE)[keys.ours[mine]], unpaired])
    key = np.concatenate([keys.ours[mine], keys.theirs[unpaired]])

    our_figure = in_last_places(at(our_values, our_rows, np.nan), field.unit)
    their_figure = in_last_places(at(column.values, their_rows, np.nan), field.unit)
    ours_blank = np.isnan(our_figure)
    theirs_blank = np.isnan(their_figure)
    gap = their_figure - our_figure
    rules = {
        Outcome.DUPLICATE: repeated[key],
        Outcome.NOT_CALCULATED: at(mask_of(plain(ours.keys[REASONS]).is_valid()), our_rows, False),
        Outcome.UNREADABLE: (key == NONE) | at(unreadable, their_rows, False),
        Outcome.ONLY_OURS: (their_rows == NONE) | (theirs_blank & ~ours_blank),
        Outcome.ONLY_THEIRS: (our_rows == NONE) | (ours_blank & ~theirs_blank),
        Outcome.MATCH: (gap == 0) | ours_blank,  # Both blank: a step that neither side applies.
        Outcome.WITHIN_TOLERANCE: tolerance.allows(field.name, field.unit, our_figure, gap),
    }
    outcomes = np.select(list(rules.values()), list(rules), Outcome.DIFFERENT).astype(np.int8)
    return Lines(field, our_rows, their_rows, our_figure, their_figure, outcomes)
