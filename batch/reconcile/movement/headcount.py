"""Counting people, each of whom may have several rows."""

from dataclasses import dataclass, field

import pyarrow as pa

from batch.reconcile.people import numbered_people
from batch.workings.calendar import Column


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
