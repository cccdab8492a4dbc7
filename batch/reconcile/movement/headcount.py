"""Counting people, each of whom may have several rows."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from batch.results.arrays import plain
from batch.workings.calendar import Column


def numbered_people(member_ids: Sequence[pa.Array]) -> Column:
    """Gives the rows of these arrays, end to end, a number for each person. A row with no id is a person by itself."""
    if not member_ids:
        return np.zeros(0, np.int64)
    encoded = pa.concat_arrays([plain(ids) for ids in member_ids]).dictionary_encode()
    numbers: Column = encoded.indices.fill_null(-1).to_numpy().astype(np.int64)
    has_no_id = numbers < 0
    numbers[has_no_id] = len(encoded.dictionary) + np.arange(has_no_id.sum())
    return numbers


@dataclass
class Headcount:
    """Some members, gathered a chunk of rows at a time."""

    _member_ids: list[pa.Array] = field(default_factory=list)

    def add(self, member_ids: pa.Array) -> None:
        self._member_ids.append(member_ids)

    @property
    def numbers(self) -> Column:
        """For each row that was added, its person's number, counting from nought."""
        return numbered_people(self._member_ids)

    @property
    def count(self) -> int:
        return int(self.numbers.max(initial=-1)) + 1
