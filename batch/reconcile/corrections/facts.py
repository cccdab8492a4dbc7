"""Brings together what our extract and their file say about each pensioner.

Either may give a fact. Where both do and they disagree, neither is trusted, and the row is held until that is settled.
"""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.formats.sheet import mask_of
from batch.reconcile.corrections import noting
from batch.reconcile.corrections.doubtful_facts import DoubtfulFacts
from batch.reconcile.corrections.records import bare_number
from batch.reconcile.corrections.texts import shown_where
from batch.reconcile.rows import only_where
from batch.reconcile.sides.ours import OurCalculation, TheirInput
from batch.results.arrays import plain
from batch.schemes import pensioner
from batch.schemes.commutation import inputs as commutation
from batch.workings.calendar import Column
from batch.workings.fields import Field
from batch.workings.rounding import whole_units

_COMMUTATION = {each.name: each for each in commutation.FIELDS}
PENSION_COMMUTED = _COMMUTATION["pension_commuted"]
EXTRA_LUMP_SUM = _COMMUTATION["extra_lump_sum"]
MAXIMUM_COMMUTATION = _COMMUTATION["maximum_commutation"]
AVC_CASH = _COMMUTATION["avc_cash"]
LUMP_SUM_ALLOWANCE = _COMMUTATION["lump_sum_allowance"]
MINIMUM_PENSION = _COMMUTATION["minimum_pension"]
_READ = (
    *pensioner.HISTORY,
    PENSION_COMMUTED,
    EXTRA_LUMP_SUM,
    MAXIMUM_COMMUTATION,
    AVC_CASH,
    LUMP_SUM_ALLOWANCE,
    MINIMUM_PENSION,
)
NAMES = frozenset(fact.name for fact in _READ)


@dataclass(frozen=True)
class BothFiles:
    """The facts about some rows of one calculation."""

    values: dict[str, Column]
    doubts: DoubtfulFacts
    may_have_died: Column
    rate_is_for_the_member: Column

    def __getitem__(self, fact: Field) -> Column:
        return self.values[fact.name]

    def says(self, fact: Field, answer: str = "Y") -> Column:
        """Marks the rows in which a flag or a choice has this answer."""
        marked: Column = self[fact] == fact.options.index(answer)
        return marked


def from_both_files(ours: OurCalculation, notes: pa.Table, rows: Column) -> BothFiles:
    """Reads the facts of these rows of a calculation that gives a pension. `notes` are those of the same rows."""
    values = {}
    faults: dict[str, DoubtfulFacts] = {}
    for fact in _READ:
        value = _in_our_extract(fact, ours, notes, rows)
        if theirs := ours.their_inputs.get(fact.name):
            their_value = theirs.values[rows]
            disagree = _disagree(fact, value, their_value)
            both = (shown_where(disagree, fact, each) for each in (value, their_value))
            faults[fact.name] = _faults(theirs, rows, *both)
            has_lost_its_pence = ~disagree & (value % 1 == 0) & (their_value % 1 > 0)
            value = np.where(np.isnan(value) | has_lost_its_pence, their_value, value)
        values[fact.name] = value
    # It says which record payroll is to change. The other identifiers are only printed.
    if theirs := ours.their_inputs.get(pensioner.PAYROLL_NUMBER.name):
        numbers = (plain(notes[theirs.field.name]), theirs.texts.take(rows))
        disagree = mask_of(pc.not_equal(*map(bare_number, numbers)).fill_null(False))
        faults[theirs.field.name] = _faults(theirs, rows, *(only_where(disagree, each) for each in numbers))

    death = pensioner.DATE_OF_DEATH.name
    signs = only_where(np.isnan(values[death]), plain(notes[noting.SIGN_OF_DEATH]))
    may_have_died = mask_of(signs.is_valid()) | mask_of(plain(notes[noting.DEATH_IS_UNREADABLE]))
    if death in faults:
        may_have_died |= mask_of(faults[death].grounds.is_valid())

    in_our_extract = DoubtfulFacts(plain(notes[noting.DOUBTFUL_FACTS]), plain(notes[noting.FACT_FAULTS]))
    others = [*faults.values(), DoubtfulFacts.about(death, signs)]
    is_for_the_member = np.zeros(len(rows), dtype=bool)
    if their_rate := ours.their_inputs.get(pensioner.PENSION_IN_PAYMENT.name):
        is_for_the_member = their_rate.is_for_the_member[rows] & ~np.isnan(their_rate.values[rows])
    return BothFiles(values, in_our_extract.along_with(others), may_have_died, is_for_the_member)


def _disagree(fact: Field, ours: Column, theirs: Column) -> Column:
    """Two systems may round one amount differently, and one of them may keep only whole pounds."""
    gap: Column = np.abs(ours - theirs)
    if not fact.unit.is_money:
        return gap > 0
    # The rate to pay is worked from payroll's own, so there even a penny must be settled.
    pence_allowed = 0 if fact is pensioner.PENSION_IN_PAYMENT else 1
    is_in_whole_pounds = (gap < 1) & ((ours % 1 == 0) | (theirs % 1 == 0))
    disagree: Column = (whole_units(gap) > pence_allowed) & ~is_in_whole_pounds
    return disagree


def _faults(theirs: TheirInput, rows: Column, our_values: pa.Array, their_values: pa.Array) -> DoubtfulFacts:
    """Doubts a fact where their cell cannot be used, and in the rows that have two values for it."""
    name = theirs.field.name
    unusable = DoubtfulFacts.about(name, theirs.faults.take(rows))
    return unusable.along_with([DoubtfulFacts.between(name, our_values, their_values)])


def nothing_known(rows: int) -> BothFiles:
    """Stands in for the facts of a calculation that gives no pension from a retirement date."""
    values = {fact.name: np.full(rows, np.nan) for fact in _READ}
    nobody = np.zeros(rows, dtype=bool)
    return BothFiles(values, DoubtfulFacts.none(rows), nobody, nobody)


def _in_our_extract(fact: Field, ours: OurCalculation, notes: pa.Table, rows: Column) -> Column:
    """A fact is among the notes, unless the calculation has it as an input, which the extract may lack."""
    if fact.name in notes.column_names:
        noted: Column = notes[fact.name].to_numpy()
        return noted
    if ours.model.work.column_if_present(fact.name) is None:
        return np.full(len(rows), np.nan)
    given: Column = ours.columns[fact.name][rows]
    return given


def identifier(fact: Field, ours: OurCalculation, notes: pa.Table) -> pa.Array:
    """Gives a payroll number or the like for all of a calculation's rows, from their file where ours has none."""
    if ours.model.calculation.payment is None:
        return pa.nulls(ours.rows, pa.string())
    texts = plain(notes[fact.name])
    theirs = ours.their_inputs.get(fact.name)
    return pc.coalesce(texts, theirs.texts) if theirs else texts
