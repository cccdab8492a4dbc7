"""Counts people. One person may have several rows, on one side or on both, and each row several figures."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from batch.reconcile.rows import NONE
from batch.results.arrays import plain
from batch.results.caseload import MEMBER
from batch.workings.calendar import Column


@dataclass(frozen=True)
class People:
    """A number for each row, which the rows with one `member_id` share: all our rows, and then all theirs."""

    of_row: Column

    @staticmethod
    def of(our_keys: pa.Table, their_keys: pa.Table) -> People:
        """Numbers the ids of both sides. A row without one is taken for a person of its own."""
        ids = pa.concat_arrays([plain(keys[MEMBER.name]) for keys in (our_keys, their_keys)]).dictionary_encode()
        numbers = ids.indices.fill_null(NONE).to_numpy()
        return People(np.where(numbers == NONE, len(ids.dictionary) + np.arange(len(numbers)), numbers))

    def count(self, rows: Column) -> int:
        """Counts the people who have any of these rows."""
        return int(np.count_nonzero(np.bincount(self.of_row[rows])))
