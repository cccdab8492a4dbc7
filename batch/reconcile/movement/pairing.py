"""Finds which row of the earlier run is which row of the later one.

Rows are paired by `member_id`, with `record_id` if both runs have it. Where a key is repeated or blank, pairing by
order could set one person against another. Such a row is paired only with one that has the very same inputs.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.cells.keys import keys_of
from batch.reconcile.movement.run_rows import RunRows
from batch.reconcile.people import numbered_people
from batch.reconcile.rows import NONE
from batch.results.arrays import plain
from batch.results.caseload import MEMBER, RECORD
from batch.workings.calendar import Column
from batch.workings.rounding import whole_units

_Value = TypeVar("_Value")
_BLANK_KEY = 0  # Keys are numbered from 1.


class Both(NamedTuple, Generic[_Value]):
    """The same thing in the earlier run and in the later one."""

    before: _Value
    after: _Value


@dataclass(frozen=True)
class Pairs:
    """The members of either run, each with a row number in both. It is `NONE` in a run that lacks the member."""

    runs: Both[RunRows]
    rows: Both[Column]
    is_ambiguous: Column  # The key is repeated or blank, and the other run has no exact copy of the row.
    person: Column  # A number that a member's rows share.

    def __len__(self) -> int:
        return len(self.is_ambiguous)

    @property
    def is_in_run(self) -> Both[Column]:
        """Marks the members whom each run has."""
        return Both(self.rows.before != NONE, self.rows.after != NONE)

    def take(self, chosen: Column | slice) -> Pairs:
        """Keeps only these pairs."""
        rows = Both(self.rows.before[chosen], self.rows.after[chosen])
        return Pairs(self.runs, rows, self.is_ambiguous[chosen], self.person[chosen])

    def in_chunks(self, size: int) -> Iterator[Pairs]:
        """Yields the pairs in order, so many at a time."""
        for start in range(0, len(self), size):
            yield self.take(slice(start, start + size))

    def text(self, name: str) -> Both[pa.Array]:
        """Returns a column of text from each run, with a null where the run lacks the member."""
        before = _text_at(self.runs.before, name, self.rows.before)
        after = _text_at(self.runs.after, name, self.rows.after)
        return Both(before, after)

    @property
    def member_ids(self) -> pa.Array:
        ids = self.text(MEMBER.name)
        return pc.coalesce(ids.after, ids.before)

    def numbers(self, name: str) -> Both[Column]:
        """Returns a column of numbers from each run, blank where the run lacks the member.

        An input that only one run has is blank in the other. A name that neither has raises `KeyError`, unless it is
        an input that the model adds for itself, which earlier releases did not write.
        """
        is_declared = any(each.name == name for each in self.runs.after.calculation.fields)
        if not is_declared and not any(name in run.numbers for run in self.runs):
            raise KeyError(f"Neither run has a column called {name!r}.")
        before = _numbers_at(self.runs.before, name, self.rows.before)
        after = _numbers_at(self.runs.after, name, self.rows.after)
        return Both(before, after)

    def pence(self, headlines: Sequence[str]) -> Both[Column]:
        """Returns each run's figures, with a row for each headline and a column for each pair. No figure is nil."""
        pounds = [self.numbers(name) for name in headlines]
        before = whole_units(np.array([headline.before for headline in pounds]))
        after = whole_units(np.array([headline.after for headline in pounds]))
        return Both(np.nan_to_num(before), np.nan_to_num(after))


def _text_at(run: RunRows, name: str, rows: Column) -> pa.Array:
    """The rows are picked before they are spelled out, since a whole column of long, repeated texts would be large."""
    return plain(run.text[name].take(pa.array(rows, mask=rows == NONE)))


def _numbers_at(run: RunRows, name: str, rows: Column) -> Column:
    if name not in run.numbers or not len(run):
        return np.full(len(rows), np.nan)
    return np.where(rows == NONE, np.nan, run.numbers[name][rows])


def pair(runs: Both[RunRows]) -> Pairs:
    """Pairs the runs' rows. The later run's come first, in their order, and then those of the members who left."""
    # These arrays hold the earlier run's rows and then the later run's, so that one numbering serves both.
    is_later = np.arange(len(runs.before) + len(runs.after)) >= len(runs.before)
    keys = _numbered_keys(runs)
    is_unsafe = _is_repeated_in_a_run(keys, is_later) | (keys == _BLANK_KEY)
    if is_unsafe.any():
        first_unused_key = keys.max() + 1
        keys[is_unsafe] = first_unused_key + _numbered_by_inputs(runs, keys, is_later, is_unsafe)

    earlier_rows = np.arange(len(runs.before))
    earlier_row_of_key = np.full(keys.max() + 1, NONE)
    earlier_row_of_key[keys[~is_later]] = earlier_rows
    partners = earlier_row_of_key[keys[is_later]]
    leavers = np.setdiff1d(earlier_rows, partners)

    rows = Both(
        before=np.concatenate([partners, leavers]),
        after=np.concatenate([np.arange(len(runs.after)), np.full(len(leavers), NONE)]),
    )
    is_ambiguous_joiner = is_unsafe[is_later] & (partners == NONE)
    is_ambiguous_leaver = is_unsafe[leavers]
    ids = [plain(runs.after.text[MEMBER.name]), _text_at(runs.before, MEMBER.name, leavers)]
    return Pairs(runs, rows, np.concatenate([is_ambiguous_joiner, is_ambiguous_leaver]), numbered_people(ids))


def _numbered_keys(runs: Both[RunRows]) -> Column:
    """Gives each row of both runs a number, which is the same wherever the key is."""
    # A run that lacks the calculation has no rows, and must not make the other's records look like repeats.
    both_have_records = all(run.text[RECORD.name].null_count < len(run) for run in runs if len(run))
    keys = []
    for run in runs:
        record_ids = plain(run.text[RECORD.name]) if both_have_records else None
        keys.append(keys_of(plain(run.text[MEMBER.name]), record_ids))
    numbers_from_nought = pa.concat_arrays(keys).dictionary_encode().indices
    numbers: Column = numbers_from_nought.fill_null(_BLANK_KEY - 1).to_numpy().astype(np.int64) + 1
    return numbers


def _is_repeated_in_a_run(keys: Column, is_later: Column) -> Column:
    """Marks the rows, in both runs, of any key that either run has more than once."""
    key_count = keys.max() + 1
    times_before = np.bincount(keys[~is_later], minlength=key_count)
    times_after = np.bincount(keys[is_later], minlength=key_count)
    is_repeated: Column = (np.maximum(times_before, times_after) > 1)[keys]
    return is_repeated


def _numbered_by_inputs(runs: Both[RunRows], keys: Column, is_later: Column, chosen: Column) -> Column:
    """Numbers the chosen rows afresh, so that a row shares its number with at most one exact copy in the other run."""
    columns = {"key": keys[chosen]}
    for name in runs.after.inputs:
        if name in runs.before.inputs:
            columns[name] = np.concatenate([run.numbers[name] for run in runs])[chosen]
    likeness = pd.DataFrame(columns).groupby(list(columns), dropna=False).ngroup()
    # Among identical rows, the first in one run goes with the first in the other, and so on.
    copy_number = likeness.groupby([likeness, is_later[chosen]]).cumcount()
    numbers, _ = pd.factorize(likeness * len(likeness) + copy_number)
    return numbers
