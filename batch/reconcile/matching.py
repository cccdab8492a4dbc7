"""Compares one figure between the two sides, and gives each comparison its outcome.

The result is a list of *lines*. A key that each side has exactly once makes one line, with both figures on it. Any
other row makes a line by itself, so that nothing is lost. Rows with a repeated key are never paired by their order, as
that would be a guess.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from batch.extracts.formats.sheet import mask_of
from batch.reconcile.rows import NONE, at
from batch.reconcile.sides.keys import Keys
from batch.reconcile.sides.ours import REASONS, Ours
from batch.reconcile.sides.theirs import Theirs
from batch.reconcile.tolerance import Tolerance, in_last_places
from batch.results.arrays import plain
from batch.workings.calendar import Column
from batch.workings.fields import Field


class Outcome(IntEnum):
    """What came of a line. The first two are agreement, and the first three have both sides to compare."""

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

    @property
    def label(self) -> str:
        return _LABELS[self]

    @property
    def needs_attention(self) -> bool:
        return self > Outcome.WITHIN_TOLERANCE


_LABELS = {
    Outcome.MATCH: "The same to the penny",
    Outcome.WITHIN_TOLERANCE: "Within the tolerance",
    Outcome.DIFFERENT: "Further apart than the tolerance",
    Outcome.ONLY_OURS: "Only we have a figure",
    Outcome.ONLY_THEIRS: "Only they have a figure",
    Outcome.DUPLICATE: "Not paired, as the id is repeated",
    Outcome.UNREADABLE: "Their figure or id cannot be read",
    Outcome.NOT_CALCULATED: "We could not calculate it",
}


@dataclass(frozen=True)
class Lines:
    """One compared figure. Each column has an entry for every line."""

    field: Field
    our_rows: Column  # NONE on a line of theirs alone.
    their_rows: Column  # NONE on a line of ours alone.
    ours: Column  # In last places, which for money are pence.
    theirs: Column
    outcomes: Column

    @property
    def has_both_sides(self) -> Column:
        """Marks the lines on which our figure and theirs were really compared."""
        return self.outcomes <= Outcome.DIFFERENT

    def take(self, lines: Column) -> Lines:
        """Keeps only these lines."""
        return Lines(
            field=self.field,
            our_rows=self.our_rows[lines],
            their_rows=self.their_rows[lines],
            ours=self.ours[lines],
            theirs=self.theirs[lines],
            outcomes=self.outcomes[lines],
        )


@dataclass(frozen=True)
class _Layout:
    """Which rows are on each line, before any figure is looked at."""

    our_rows: Column
    their_rows: Column
    has_no_key: Column
    has_repeated_key: Column


def compare(field: Field, ours: Ours, theirs: Theirs, keys: Keys, tolerance: Tolerance) -> Lines:
    """Makes the lines of one figure: one for each of our rows that has it, and then theirs that found no partner."""
    our_values, our_present = ours.column(field.name)
    their_column = theirs.columns[field.name]
    is_unreadable = mask_of(their_column.faults.is_valid())
    is_empty = np.isnan(their_column.values) & ~is_unreadable
    layout = _lay_out(keys, our_present, their_column.present, is_empty)

    our_figure = in_last_places(at(our_values, layout.our_rows, np.nan), field.unit)
    their_figure = in_last_places(at(their_column.values, layout.their_rows, np.nan), field.unit)
    ours_blank = np.isnan(our_figure)
    theirs_blank = np.isnan(their_figure)
    gap = their_figure - our_figure
    is_not_calculated = mask_of(plain(ours.keys[REASONS]).is_valid())
    # A line takes the first of these that holds, and is DIFFERENT if none does.
    rules = {
        Outcome.DUPLICATE: layout.has_repeated_key,
        Outcome.NOT_CALCULATED: at(is_not_calculated, layout.our_rows, False),
        Outcome.UNREADABLE: layout.has_no_key | at(is_unreadable, layout.their_rows, False),
        Outcome.ONLY_OURS: (layout.their_rows == NONE) | (theirs_blank & ~ours_blank),
        Outcome.ONLY_THEIRS: (layout.our_rows == NONE) | (ours_blank & ~theirs_blank),
        Outcome.MATCH: (gap == 0) | (ours_blank & theirs_blank),  # Two blanks are a step that neither side applies.
        Outcome.WITHIN_TOLERANCE: tolerance.allows(field.name, field.unit, our_figure, gap),
    }
    outcomes = np.select(list(rules.values()), list(rules), Outcome.DIFFERENT).astype(np.int8)
    return Lines(field, layout.our_rows, layout.their_rows, our_figure, their_figure, outcomes)


def _lay_out(keys: Keys, our_present: Column, their_present: Column, their_cell_is_empty: Column) -> _Layout:
    """Pairs the rows of each side that have a column for the figure, which are the rows called present."""
    our_count = keys.occurrences(keys.ours[our_present])
    # Their empty cell, for a member whose calculation has no such figure, is nothing to report.
    we_have_the_member = keys.occurrences(keys.ours)[keys.theirs] > 0
    we_lack_the_figure = our_count[keys.theirs] == 0
    their_present = their_present & ~(we_have_the_member & we_lack_the_figure & their_cell_is_empty)

    their_count = keys.occurrences(keys.theirs[their_present])
    # Nor is a figure of ours that their sheet for this member has no column for.
    they_have_the_member = keys.occurrences(keys.theirs)[keys.ours] > 0
    they_lack_the_figure = their_count[keys.ours] == 0
    our_present = our_present & ~(they_have_the_member & they_lack_the_figure)

    # These three are looked up by key.
    is_repeated = (our_count > 1) | (their_count > 1)
    is_paired = (our_count == 1) & (their_count == 1)
    their_row = np.full(keys.count + 1, NONE)
    their_row[keys.theirs[their_present]] = np.flatnonzero(their_present)
    their_row[~is_paired] = NONE

    our_rows = np.flatnonzero(our_present)
    theirs_alone = np.flatnonzero(their_present & ~is_paired[keys.theirs])
    key = np.concatenate([keys.ours[our_rows], keys.theirs[theirs_alone]])
    return _Layout(
        our_rows=np.concatenate([our_rows, np.full(len(theirs_alone), NONE)]),
        their_rows=np.concatenate([their_row[keys.ours[our_rows]], theirs_alone]),
        has_no_key=key == NONE,
        has_repeated_key=is_repeated[key],
    )
