"""Counts people. One person may have several rows, on one side or on both, and each row several figures."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from batch.reconcile.rows import NONE, numbered
from batch.results.arrays import plain
from batch.results.caseload import MEMBER
from batch.workings.calendar import Column


def numbered_people(member_ids: Sequence[pa.Array | pa.ChunkedArray]) -> Column:
    """Gives the rows of these arrays, end to end, a number for each person. A row with no id is a person by itself.

    Every number from nought is used.
    """
    if not member_ids:
        return np.zeros(0, np.int64)
    numbers = numbered(pa.concat_arrays([plain(ids) for ids in member_ids])).astype(np.int64)
    has_no_id = numbers == NONE
    numbers[has_no_id] = numbers.max(initial=NONE) + 1 + np.arange(has_no_id.sum())
    return numbers


@dataclass(frozen=True)
class People:
    """A number for each row, which the rows with one `member_id` share: all our rows, and then all theirs."""

    of_row: Column

    @staticmethod
    def of(our_keys: pa.Table, their_keys: pa.Table) -> People:
        return People(numbered_people([our_keys[MEMBER.name], their_keys[MEMBER.name]]))

    def any_on_both_sides(self, our_rows: int) -> bool:
        return bool(np.isin(self.of_row[our_rows:], self.of_row[:our_rows]).any())

    def count(self, rows: Column) -> int:
        """Counts the people who have any of these rows."""
        return int(np.count_nonzero(np.bincount(self.of_row[rows])))
