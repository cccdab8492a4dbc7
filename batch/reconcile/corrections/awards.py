"""Sets their award beside ours, both before commutation, so that the gap between the two is the mistake alone."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from batch.extracts.formats.sheet import mask_of
from batch.reconcile.causes import NO_ADJUSTMENT, their_input
from batch.reconcile.corrections import noting
from batch.reconcile.corrections.blame import blame
from batch.reconcile.corrections.pensioners import Award, Difference
from batch.reconcile.corrections.texts import has_cause
from batch.reconcile.diagnosis import Diagnosis
from batch.reconcile.diagnosis.award import TheirAward, their_award
from batch.reconcile.diagnosis.labels import Words
from batch.reconcile.rows import NONE
from batch.results.arrays import plain
from batch.workings.calendar import Column
from batch.workings.payment import Payment


@dataclass(frozen=True)
class Awards:
    """Both sides of some rows of one calculation."""

    ours: Award
    theirs: Award
    given_up: Column  # The pension given up, where the reconciliation inferred it.
    difference: Difference


def differing_causes(diagnosis: Diagnosis) -> list[Words]:
    """Gives the cause of each row's pension, and of its lump sum. It is blank where the figure does not differ.

    The total is used where their file gives it, and otherwise the figure after commutation.
    """
    benefits = diagnosis.ours.model.calculation.benefits
    paired = diagnosis.paired
    causes = []
    for total, after in (
        (benefits.pension, "pension_after_commutation"),
        (benefits.lump_sum, "lump_sum_after_commutation"),
    ):
        lacks_total = np.ones(diagnosis.ours.rows, dtype=bool)
        cause = Words.blank(diagnosis.ours.rows)
        if total is not None and total in paired.theirs:
            lacks_total = np.isnan(paired.theirs[total])
            cause = diagnosis.labels[total].cause
        if total is not None and after in paired.theirs:
            of_after = diagnosis.labels[after].cause
            rows = np.flatnonzero(lacks_total & (of_after.codes != NONE))
            cause = cause.written(rows, of_after.codes[rows], of_after.texts) if len(rows) else cause
        causes.append(cause)
    return causes


def both_awards(diagnosis: Diagnosis, rows: Column, notes: pa.Table, data_in_words: pa.Array) -> Awards:
    """Works out the awards of these rows of a calculation. The other arguments are of the same rows."""
    model = diagnosis.ours.model
    payment = model.calculation.payment
    pension = notes[noting.PENSION].to_numpy()
    # A debit comes off the pension as a whole, and may leave less than the career average part was.
    career_average = np.minimum(notes[noting.CAREER_AVERAGE].to_numpy(), pension)
    ours = Award(pension, notes[noting.LUMP_SUM].to_numpy(), career_average)

    found = their_award(diagnosis, rows, (*payment.career_average, *payment.early_factors) if payment else ())
    their_pension = np.where(found.has_pension, found.pension, ours.pension)
    # A lump sum that the cause only implies is never corrected, but it does bear on the most that could be commuted.
    their_lump_sum = np.where(found.has_lump_sum | ~np.isnan(found.lump_sum), found.lump_sum, ours.lump_sum)
    theirs = Award(their_pension, their_lump_sum, _their_career_average(payment, found, ours, their_pension))

    blamed = blame(model, differing_causes(diagnosis), rows)
    is_reduced = mask_of(plain(notes[noting.IS_REDUCED]))
    difference = Difference(
        needs_correcting=blamed.is_an_error,
        pension_was_compared=found.has_pension,
        lump_sum_was_compared=found.has_lump_sum,
        cause=blamed.cause,
        cause_is_known=blamed.is_known,
        cause_in_words=blamed.in_words,
        data_in_words=data_in_words,
        they_made_no_reduction=is_reduced & _is_unreduced(payment, found, blamed.cause, ours, theirs),
        they_have_another_start=has_cause(blamed.cause, their_input(payment.starts_on) if payment else ""),
    )
    return Awards(ours, theirs, found.given_up, difference)


def _their_career_average(payment: Payment | None, found: TheirAward, ours: Award, their_pension: Column) -> Column:
    """Their career average part is known from the cause. Failing that, it is in the same proportion as ours."""
    share = np.divide(ours.career_average, ours.pension, out=np.zeros(len(their_pension)), where=ours.pension > 0)
    part = np.round(their_pension * share, 2)
    if payment and payment.career_average:
        from_cause = noting.career_average(payment, found.steps, ours.career_average > 0)
        part = np.where(found.is_reworked & found.has_pension & (from_cause > 0), from_cause, part)
    at_most_the_whole: Column = np.minimum(part, their_pension)
    return at_most_the_whole


def _is_unreduced(payment: Payment | None, found: TheirAward, cause: pa.Array, ours: Award, theirs: Award) -> Column:
    """Marks the rows whose higher award comes from having no early reduction, whichever cause was named for that."""
    if payment is None:
        return np.zeros(len(cause), dtype=bool)
    reworked_unreduced = found.is_reworked & ~noting.is_reduced(payment, found.steps, len(cause))
    is_higher = (theirs.pension > ours.pension) | (theirs.lump_sum > ours.lump_sum)
    unreduced: Column = has_cause(cause, NO_ADJUSTMENT) | (reworked_unreduced & is_higher)
    return unreduced
