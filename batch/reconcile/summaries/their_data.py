"""Sums up and lists the inputs in which their data is not ours, whether or not the figures agree.

A date of birth that is wrong on one side may change nothing today and something at the next review, so it is shown. It
is not a difference in a figure, and leaves the exit status alone.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.formats.sheet import joined, mask_of
from batch.reconcile.rows import NONE, shown, strung_together, text_at
from batch.reconcile.sides.ours import REASONS, OurCalculation, Ours, TheirInput
from batch.results.arrays import constant, plain
from batch.results.caseload import CALCULATION, MEMBER, RECORD, Heading, Role
from batch.workings.calendar import Column
from batch.workings.fields import Field

INPUT_LABEL = Heading("what", "What differs")
INPUT = Heading("input", "Its column", role=Role.KEY)
OUR_VALUE = Heading("our_value", "Ours", role=Role.RESULT)
THEIR_VALUE = Heading("their_value", "Theirs", role=Role.INPUT)
FIGURES_AGREE = Heading("figures_agree", "Do the figures agree?")
FAULT = Heading("note", "Why their cell cannot be used", role=Role.EXPLANATION)
DATA_HEADINGS = (INPUT_LABEL, OUR_VALUE, THEIR_VALUE, FIGURES_AGREE, INPUT, RECORD, CALCULATION, FAULT)


@dataclass(frozen=True)
class DataDifference:
    """The rows of one calculation in which one input of theirs is not ours, or cannot be used."""

    field: Field
    rows: Column  # Their numbers among all our rows.
    ours: pa.Array  # For each of them, the value in words.
    theirs: pa.Array  # Null where their cell cannot be used.
    faults: pa.Array
    is_ours_unreadable: Column  # Theirs is shown, as it may mend ours, but is not known to differ.

    @property
    def differing_rows(self) -> Column:
        rows: Column = self.rows[mask_of(self.faults.is_null()) & ~self.is_ours_unreadable]
        return rows

    @property
    def unusable_rows(self) -> Column:
        rows: Column = self.rows[mask_of(self.faults.is_valid())]
        return rows


def data_differences(ours: Ours) -> list[DataDifference]:
    """Lists every input that differs for anyone."""
    found = (_difference(each, theirs) for each in ours.calculations for theirs in each.their_inputs.values())
    return [each for each in found if len(each.rows)]


def _difference(ours: OurCalculation, theirs: TheirInput) -> DataDifference:
    field = theirs.field
    rows = np.flatnonzero(theirs.differs | mask_of(theirs.faults.is_valid()))
    faults = theirs.faults.take(rows)
    unreadable = joined('"', ours.unreadable_cells(field.name).take(rows), '" (cannot be read)')
    our_words = pc.coalesce(unreadable, shown(field, ours.input_or_blank(field.name)[rows]))
    their_words = pc.if_else(faults.is_null(), shown(field, theirs.values[rows]), None)
    return DataDifference(field, ours.start + rows, our_words, their_words, faults, mask_of(unreadable.is_valid()))


def data_in_words(differences: Sequence[DataDifference], our_rows: int) -> pa.Array:
    """Spells out every differing input of each of our rows, with a null for a row that has none."""
    columns = [pa.nulls(our_rows, pa.string())]
    for each in differences:
        position = np.full(our_rows, NONE)
        position[each.rows] = np.arange(len(each.rows))
        words = joined(f"{each.field.name}: ours ", each.ours, ", theirs ", each.theirs)
        columns.append(text_at(words, position))
    return strung_together(columns, " | ")


def data_tables(differences: Sequence[DataDifference], ours: Ours, agrees: Column) -> Iterator[pa.Table]:
    """Yields a table for each input, under `DATA_HEADINGS`. `agrees` marks our rows whose figures all agree."""
    keys = [MEMBER, RECORD, CALCULATION, *ours.recalc.who_headings]
    for each in differences:
        has_no_figure = text_at(ours.keys[REASONS], each.rows).is_valid()
        columns = {
            INPUT_LABEL.name: plain(constant(each.field.label, len(each.rows))),
            INPUT.name: plain(constant(each.field.name, len(each.rows))),
            OUR_VALUE.name: each.ours,
            THEIR_VALUE.name: each.theirs,
            FIGURES_AGREE.name: pc.if_else(has_no_figure, "we have none", pc.if_else(agrees[each.rows], "yes", "no")),
            FAULT.name: each.faults,
        }
        yield pa.table({key.name: text_at(ours.keys[key.name], each.rows) for key in keys} | columns)
