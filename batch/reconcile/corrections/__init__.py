"""Puts members right: from the differences that a reconciliation found, to what payroll should do.

The rule is that we change a pension only if we can reproduce what payroll pays now. `correct` takes these steps:

1. `noting.py` has kept what is needed of our results. `gathering.py` joins that to their awards (`awards.py`), to
   whether the cause is known (`blame.py`) and to the facts in either file (`facts.py`), making `pensioners.py`.
   `disputed_inputs.py`, `disputed_commutation.py` and `signs.py` doubt what their file contradicts, and `sharing.py`
   passes facts between a person's rows.
2. `proof.py` takes each award forward (`possibilities.py`) under every open reading (`readings.py`). `search.py` finds
   the one nearest the rate of its payroll record (`records.py`), and `rivals.py` asks whether another does as well.
3. `owing.py` works out the arrears.
4. `left_out.py` and `holds.py` give the reasons not to act, `accepting.py` lets a person overrule them, and
   `decisions.py` gives each row its action.

The result is `cases.py`, from which come `correction_list.py`, `payroll.py`, `letters.py`, `worklist.py`,
`totals.py` and `cautions.py`.
"""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from batch.reconcile.corrections.accepting import Overruling
from batch.reconcile.corrections.cases import Cases
from batch.reconcile.corrections.cautions import cautions
from batch.reconcile.corrections.correction_list import corrections_listing, left_out_listing
from batch.reconcile.corrections.decisions import decide
from batch.reconcile.corrections.disputed_commutation import with_commutation_checked
from batch.reconcile.corrections.gathering import gather, identifiers_of
from batch.reconcile.corrections.holds import reasons_to_hold
from batch.reconcile.corrections.left_out import reasons_to_leave_out
from batch.reconcile.corrections.letters import letters_listing
from batch.reconcile.corrections.listing import Listing
from batch.reconcile.corrections.not_compared import has_a_row_not_compared
from batch.reconcile.corrections.noting import AwardNotes
from batch.reconcile.corrections.owing import arrears_extract, work_out
from batch.reconcile.corrections.payroll import payroll_listing
from batch.reconcile.corrections.proof import prove
from batch.reconcile.corrections.sharing import with_right_rows_heard
from batch.reconcile.corrections.terms import CorrectionTerms
from batch.reconcile.corrections.totals import CorrectionTotals, add_up
from batch.reconcile.corrections.worklist import worklist_listing
from batch.reconcile.reconciliation import Reconciliation
from batch.reconcile.sides.signs import their_signs
from batch.results.arrays import plain
from batch.results.recalculation import Recalculation
from batch.schemes.pensioner import PAYROLL_NUMBER

__all__ = ["AwardNotes", "CorrectionTerms", "Corrections", "correct"]


@dataclass(frozen=True)
class Corrections:
    """The corrections of one reconciliation. Each listing is made only when it is asked for."""

    terms: CorrectionTerms
    totals: CorrectionTotals
    cautions: list[str]  # What to look at before acting on the rows that are ready.
    their_columns_like_facts: set[str]  # The headers of those that were not used, and that hold some rows.
    _cases: Cases
    _found: Reconciliation
    _notes: AwardNotes
    _identifiers: pa.Table

    def listing(self) -> Listing:
        return corrections_listing(self._cases)

    def left_out(self) -> Listing:
        return left_out_listing(self._cases)

    def payroll(self) -> Listing:
        return payroll_listing(self._cases, self.terms)

    def letters(self) -> Listing:
        return letters_listing(self._cases, self.terms, has_a_row_not_compared(self._found))

    def worklist(self) -> Listing:
        return worklist_listing(self._cases, self._found, self._notes, self._identifiers)


def correct(recalc: Recalculation, found: Reconciliation, notes: AwardNotes, terms: CorrectionTerms) -> Corrections:
    """Works out and decides every correction. `notes` must have seen the results that were reconciled."""
    all_identifiers = identifiers_of(found.ours, notes)
    signs = their_signs(found.ours, found.theirs)
    with_their_records = with_commutation_checked(recalc.factors, gather(found, notes, all_identifiers, signs.table))
    payroll_numbers = plain(all_identifiers[PAYROLL_NUMBER.name].take(with_their_records.our_row))
    proof = prove(recalc.factors, with_their_records, payroll_numbers, terms.correction_date)

    # The rows that were there only for the proof can now go.
    wrong = np.flatnonzero(with_their_records.difference.needs_correcting)
    pensioners = with_right_rows_heard(with_their_records, proof.records).take(wrong)
    proof = proof.take(wrong)
    identifiers = all_identifiers.take(pensioners.our_row)

    owing = work_out(arrears_extract(pensioners, proof, terms), recalc)
    reasons = (
        reasons_to_leave_out(pensioners, terms),
        reasons_to_hold(recalc.factors, pensioners, proof, owing, terms),
    )
    overruling = Overruling(recalc.acceptances, identifiers, owing.total_due, proof.payroll_rate)
    decisions = decide(pensioners, proof.records, owing, reasons, overruling, terms)
    cases = Cases(pensioners, identifiers, proof, owing, decisions)
    to_look_at = list(cautions(recalc, found, cases, terms))
    return Corrections(terms, add_up(cases), to_look_at, signs.unused_columns, cases, found, notes, all_identifiers)
