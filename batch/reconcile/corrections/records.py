"""Finds which rows are paid through one payroll record, since payroll's rate is then for all of them together.

A payroll number settles it. Without one, a member's rows may share a record if they show a single rate between them,
whether it is repeated on each or given once. That is only a guess, so the proof also tries such rows apart.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa

from batch.reconcile.rows import NONE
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


def numbered(texts: pa.Array) -> Column:
    """Gives equal texts the same number, and a null `NONE`."""
    numbers: Column = texts.dictionary_encode().indices.fill_null(NONE).to_numpy().astype(np.int64)
    return numbers


def stated_records(payroll_numbers: pa.Array, born: Column) -> Groups:
    """Groups rows by payroll number, and leaves a row with none by itself.

    The date of birth must agree too, as two employers may each have used a number for someone different.
    """
    number = numbered(payroll_numbers)
    own_row = np.where(number == NONE, np.arange(len(number)), NONE)
    return Groups.by(number, own_row, np.nan_to_num(born))


def possible_records(stated: Groups, has_number: Column, person: Column, rate: Column) -> Groups:
    """Also joins the rows of a member that have no payroll number, if they show a single rate between them."""
    unnumbered = Groups.by(person, has_number)
    shows_one_rate = unnumbered.for_rows(unnumbered.lowest(rate) == unnumbered.highest(rate))
    is_joined = shows_one_rate & ~has_number
    return Groups.by(is_joined, np.where(is_joined, person, stated.of_row))


def record_rates(records: Groups, rate: Column) -> Column:
    """Gives payroll's rate for each record. Rows that repeat one rate show the whole, and unlike rates its parts."""
    highest = records.highest(rate)
    has_parts = records.lowest(rate) < highest
    return np.where(has_parts, records.total(np.nan_to_num(rate)), highest)
