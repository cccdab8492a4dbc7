"""Finds which of our rows and which of theirs are the same member.

A row's key is its `member_id`, with its `record_id` if both sides give one, and with its calculation if their file says
that for every row. Keys must be exactly the same. One that is nearly the same, as `123` is to `00123`, might be someone
else's, so it is offered as a hint and never paired.
"""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.cells.keys import keys_of
from batch.extracts.formats.sheet import joined, mask_of
from batch.reconcile.rows import NONE, at, only_where, text_at
from batch.reconcile.sides.ours import Ours
from batch.results.arrays import plain
from batch.results.caseload import CALCULATION, MEMBER, RECORD
from batch.workings.calendar import Column

REPEATED_KEY = "The key is repeated, so no rows were paired. Add record_id to both files."
_BETWEEN_PARTS = "\x1f"  # The character that `keys_of` also puts between the parts of a key, as no id holds it.


@dataclass(frozen=True)
class Keys:
    """Each row's key, as a number that both sides share. A row with no key has `NONE`."""

    ours: Column
    theirs: Column
    count: int  # Of distinct keys.
    texts: pa.Array  # Each row's key in words: all our rows, and then all theirs.

    def occurrences(self, keys: Column) -> Column:
        """Counts how often each key is among these. The last entry, which `NONE` picks, is always nought."""
        return np.bincount(keys[keys != NONE], minlength=self.count + 1)


@dataclass(frozen=True)
class NearKeys:
    """For each row with no partner, a key on the other side that is nearly its own. Other rows hold null."""

    for_ours: pa.Array
    for_theirs: pa.Array

    @property
    def count(self) -> int:
        """The number of our rows that have such a hint."""
        return int(len(self.for_ours) - self.for_ours.null_count)


def number_keys(ours: Ours, their_keys: pa.Table, *, has_records: bool) -> Keys:
    """Numbers the keys of both sides together, so that pairing is a matter of arrays and not of text."""
    parts = [MEMBER.name, RECORD.name, CALCULATION.name]
    both = pa.concat_tables([ours.keys.select(parts), their_keys.select(parts)])
    by_record = has_records and any(RECORD in each.caseload.keys for each in ours.calculations)
    by_calculation = their_keys[CALCULATION.name].null_count == 0

    texts = keys_of(plain(both[MEMBER.name]), plain(both[RECORD.name]) if by_record else None)
    whole_keys = joined(texts, _BETWEEN_PARTS, plain(both[CALCULATION.name])) if by_calculation else texts
    encoded = whole_keys.dictionary_encode()
    numbers = encoded.indices.fill_null(NONE).to_numpy()
    our_count = len(ours.keys)
    return Keys(ours=numbers[:our_count], theirs=numbers[our_count:], count=len(encoded.dictionary), texts=texts)


def near_keys(keys: Keys) -> NearKeys:
    """Looks, among the rows with no partner, for keys that differ only by leading zeros, case or spaces."""
    our_count = len(keys.ours)
    only_ours = np.flatnonzero(keys.occurrences(keys.theirs)[keys.ours] == 0)
    only_theirs = our_count + np.flatnonzero(keys.occurrences(keys.ours)[keys.theirs] == 0)
    our_loose = _loosely(keys.texts.take(only_ours))
    their_loose = _loosely(keys.texts.take(only_theirs))

    near_row = np.full(len(keys.texts), NONE)
    near_row[only_ours] = at(only_theirs, _positions(our_loose, among=their_loose), NONE)
    near_row[only_theirs] = at(only_ours, _positions(their_loose, among=our_loose), NONE)
    near_texts = text_at(keys.texts, near_row)
    # The very same ids are unpaired only when their file has the member under another calculation.
    near_texts = only_where(mask_of(pc.not_equal(near_texts, keys.texts)), near_texts)
    hints = pc.replace_substring(near_texts, _BETWEEN_PARTS, " / ")
    return NearKeys(for_ours=hints[:our_count], for_theirs=hints[our_count:])


def _loosely(texts: pa.Array) -> pa.Array:
    """Takes the capitals, the spaces and the leading zeros out of keys."""
    without_spaces = pc.replace_substring_regex(pc.utf8_lower(texts), r"[\s\p{Z}]+", "")
    return pc.replace_substring_regex(without_spaces, r"(^|\D)0+(\d)", r"\1\2")


def _positions(texts: pa.Array, among: pa.Array) -> Column:
    positions: Column = pc.index_in(texts, among, skip_nulls=True).fill_null(NONE).to_numpy()
    return positions
