"""All that is known of the pensioners who may need correcting, as columns with an entry for each row.

The rows come from any calculation, since one payroll record may hold a classic pension and an alpha one. Amounts are in
pounds, and dates are serial numbers. Whatever neither file gives is blank.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pyarrow as pa

from batch.reconcile.corrections.columns import Columns
from batch.reconcile.corrections.doubtful_facts import DoubtfulFacts
from batch.workings.calendar import Column


@dataclass(frozen=True)
class Award(Columns):
    """The benefits at the start, before commutation."""

    pension: Column  # A year.
    lump_sum: Column  # Nil where the calculation has none.
    career_average: Column  # The part of the pension that may be revalued for the year of leaving.

    @property
    def is_known(self) -> Column:
        known: Column = ~np.isnan(self.pension + self.lump_sum)
        return known


@dataclass(frozen=True)
class Leaving(Columns):
    """How and when service ended, which decides the first increase."""

    beginning_date: Column  # As stated, or else the day after service ended.
    last_day: Column
    is_deferred: Column
    is_active: Column  # A row that says nothing is neither.
    before_increases: Column  # Whether the award leaves out the increases up to the start.

    @property
    def is_dated(self) -> Column:
        dated: Column = ~np.isnan(self.beginning_date)
        return dated

    @property
    def could_be_any_day(self) -> Column:
        """Marks the rows that neither date the leaving nor say that it was on retiring."""
        unknown: Column = ~self.is_dated & ~self.is_active
        return unknown

    @property
    def is_open(self) -> Column:
        """Marks the rows whose first increase can only be found by trying each."""
        unknown: Column = self.could_be_any_day & ~self.is_deferred
        return unknown


@dataclass(frozen=True)
class StatedCommutation(Columns):
    """What is known of the pension that was given up for cash."""

    given_up: Column  # As stated, or as the reconciliation inferred it.
    cash: Column  # What it bought. Blank where `given_up` is.
    stated_cash: Column  # As a file gives it, whether or not `given_up` would buy it.
    took_maximum: Column
    took_less: Column  # The file says that it was not the maximum.
    avc_cash: Column
    allowance: Column
    minimum_pension: Column

    @property
    def is_open(self) -> Column:
        """Marks the rows that do not say what was given up."""
        unknown: Column = np.isnan(self.given_up) & ~self.took_maximum
        return unknown


@dataclass(frozen=True)
class History(Columns):
    """What has happened since the start."""

    payroll_rate: Column
    rate_is_for_the_member: Column  # Payroll gives one rate for all of the member's employments.
    rate_date: Column
    gmp_pre88: Column
    gmp_post88: Column
    date_of_death: Column
    may_have_died: Column  # Something suggests a death, but its date is missing, unreadable or contradicted.
    arrears_already_paid: Column
    was_interrupted: Column
    increases_at_any_age: Column

    @property
    def has_gmp(self) -> Column:
        has_one: Column = self.gmp_pre88 + self.gmp_post88 > 0
        return has_one

    @property
    def has_died(self) -> Column:
        died: Column = ~np.isnan(self.date_of_death)
        return died


@dataclass(frozen=True)
class Difference(Columns):
    """How their award differs from ours."""

    needs_correcting: Column  # False for a row that is here only because it may share a payroll record.
    pension_was_compared: Column
    lump_sum_was_compared: Column
    cause: pa.Array  # The causes of both amounts, as the reconciliation words them.
    cause_is_known: Column  # Whether a mistake of method gives each figure of theirs that differs.
    cause_in_words: pa.Array  # For a letter.
    data_in_words: pa.Array  # Each input that their file gives differently, with both values, or null.
    they_made_no_reduction: Column
    they_have_another_start: Column  # Their figure is for another retirement date.


@dataclass(frozen=True)
class AwardStanding(Columns):
    """How far our own award can be relied on."""

    gives_a_pension: Column  # Whether its calculation gives a pension from a retirement date.
    messages: pa.Array
    doubts: pa.Array  # Their codes, or null.
    own_rules: pa.Array  # The codes of the warnings that rest on our own reading, or null.
    factors_in_doubt: Column
    start_was_set: Column  # Whether the retirement date came from --set.
    assumed_active: Column  # Whether it has an uplift that a deferred member would not get.


@dataclass(frozen=True)
class Pensioners(Columns):
    """Each row is one award. A person with several employments has several."""

    our_row: Column  # Its number among all the rows of our side of the reconciliation.
    person: Column  # A number that the rows of one member_id share.
    born: Column
    start: Column
    ours: Award
    theirs: Award  # A figure that they did not give is taken to be ours. One that we cannot recover is blank.
    leaving: Leaving
    commutation: StatedCommutation
    history: History
    difference: Difference
    standing: AwardStanding
    doubtful_facts: DoubtfulFacts

    def __len__(self) -> int:
        return len(self.our_row)

    def doubting(self, *doubts: DoubtfulFacts) -> Self:
        """Gives the same pensioners with these further doubts."""
        return replace(self, doubtful_facts=self.doubtful_facts.along_with(doubts))

    @property
    def lump_sum_was_missed(self) -> Column:
        """Marks the rows that have a lump sum which their file does not give, and which may be wrong too."""
        missed: Column = (self.ours.lump_sum > 0) & ~self.difference.lump_sum_was_compared
        return missed
