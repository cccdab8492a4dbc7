"""Rows in numbered groups, with the sums and spreads that need no loop over the groups."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from batch.workings.calendar import Column


@dataclass(frozen=True)
class Groups:
    """Rows in numbered groups, such as payroll records or people. Every number from nought is used."""

    of_row: Column

    @staticmethod
    def by(*keys: Column) -> Groups:
        """Groups the rows that are alike in all of these columns of whole numbers."""
        numbers = np.zeros(len(keys[0]), dtype=np.int64)
        for key in keys:
            distinct, position = np.unique(key, return_inverse=True)
            numbers = np.unique(numbers * len(distinct) + position, return_inverse=True)[1]
        return Groups(numbers)

    @cached_property
    def sizes(self) -> Column:
        return np.bincount(self.of_row)

    @cached_property
    def first_rows(self) -> Column:
        return np.unique(self.of_row, return_index=True)[1]

    def __len__(self) -> int:
        return len(self.sizes)

    def total(self, values: Column) -> Column:
        """Adds up each group's values. One blank makes the total blank."""
        return np.bincount(self.of_row, weights=values, minlength=len(self))

    def any(self, mask: Column) -> Column:
        """Marks the groups in which some row is marked."""
        found: Column = self.total(mask) > 0
        return found

    def lowest(self, values: Column) -> Column:
        """Gives each group's lowest value, passing over blanks."""
        lowest = np.full(len(self), np.nan)
        np.fmin.at(lowest, self.of_row, values)
        return lowest

    def highest(self, values: Column) -> Column:
        """Gives each group's highest value, passing over blanks."""
        return -self.lowest(-values)

    def for_rows(self, values: Column) -> Column:
        """Gives each row its group's value."""
        spread: Column = values[self.of_row]
        return spread

    def mark_whole(self, mask: Column) -> Column:
        """Marks every row of the groups in which some row is marked."""
        return self.for_rows(self.any(mask))

    def linked_by(self, links: Groups) -> Groups:
        """Merges the groups that have rows in one of these others, however long the chain between them."""
        labels = self.of_row.astype(float)
        while True:
            across = links.for_rows(links.lowest(labels))
            spread = self.for_rows(self.lowest(across))
            if np.array_equal(spread, labels):
                return Groups.by(labels)
            labels = spread
