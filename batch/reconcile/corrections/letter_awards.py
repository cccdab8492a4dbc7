"""The part of a letter that leads from the two awards to what the member was really paid, and so to the arrears.

An award is before commutation, and in the Civil Service before increases, so it is not a figure that a member knows.
"""

import numpy as np
import pyarrow as pa

from batch.extracts.formats.sheet import joined
from batch.reconcile.corrections.addressees import Addressees
from batch.reconcile.corrections.texts import printed_pounds, sentences_together
from batch.reconcile.rows import only_where
from batch.workings.calendar import Column
from batch.workings.rounding import whole_units

_BEFORE_INCREASES = "The awards are shown before the increases between leaving and retiring, which were paid on top."
_BEFORE_COMMUTATION = "The awards are shown before pension was given up for cash. What was given up stays as it was."
_NOT_KNOWN = "The awards are shown before any pension was given up for cash."
_AS_PAID = "The awards are shown as they stood at retirement."
_PAID_WITH_ANOTHER = "The yearly and monthly rates include other pension, which this letter does not change."
_SECOND_INCREASE = "The lump sum arrears include an increase that fell due in the April after retirement."


def awards(addressees: Addressees) -> dict[str, pa.Array]:
    """Gives both awards, and then both as they were payable at retirement, with words for the difference."""
    cases = addressees.cases
    pensioners = cases.pensioners
    ours = pensioners.ours
    theirs = pensioners.theirs
    has_pension = pensioners.difference.pension_was_compared
    has_lump_sum = pensioners.difference.lump_sum_was_compared
    to_start = cases.proof.to_start
    given_up = cases.proof.given_up
    cash = cases.proof.cash_taken

    def printed(amounts: Column, applies: Column) -> pa.Array:
        total = addressees.total(np.where(applies, amounts, 0))
        return only_where(addressees.any(applies), printed_pounds(total))

    # What was due is what was paid plus the gap, each to the penny, so that a member's subtraction gives our sum.
    pension_paid = _to_the_penny(theirs.pension * to_start) - given_up
    pension_gap = _to_the_penny((ours.pension - theirs.pension) * to_start)
    lump_sum_paid = _to_the_penny(theirs.lump_sum * to_start) + cash
    lump_sum_gap = _to_the_penny((ours.lump_sum - theirs.lump_sum) * to_start)
    second_increase = _to_the_penny(cases.pence("lump_sum_arrears") / 100 - lump_sum_gap)
    has_second_increase = has_lump_sum & (second_increase != 0)
    has_commuted = (given_up > 0) | np.isnan(given_up)
    return {
        "pension_awarded": printed(theirs.pension, has_pension),
        "correct_pension": printed(ours.pension, has_pension),
        "lump_sum_awarded": printed(theirs.lump_sum, has_lump_sum),
        "correct_lump_sum": printed(ours.lump_sum, has_lump_sum),
        "basis": _basis(addressees, has_second_increase),
        "pension_given_up": printed(given_up, has_commuted),
        "cash_for_pension_given_up": printed(cash, has_commuted),
        "pension_paid_at_retirement": printed(pension_paid, has_pension),
        "pension_due_at_retirement": printed(pension_paid + pension_gap, has_pension),
        "lump_sum_paid_at_retirement": printed(lump_sum_paid, has_lump_sum),
        "lump_sum_due_at_retirement": printed(lump_sum_paid + lump_sum_gap, has_lump_sum),
        "later_increase_on_lump_sum": printed(second_increase, has_second_increase),
    }


def _to_the_penny(pounds: Column) -> Column:
    rounded: Column = whole_units(pounds) / 100
    return rounded


def _basis(addressees: Addressees, has_second_increase: Column) -> pa.Array:
    proof = addressees.cases.proof
    lacks_increases = addressees.any(proof.to_start > 1)
    has_commuted = addressees.any(proof.given_up > 0)
    may_have_commuted = addressees.any(np.isnan(proof.given_up)) & ~has_commuted
    pensions = addressees.people.sizes
    sentences = [
        only_where(
            pensions > 1, joined("The amounts are for ", pa.array(pensions).cast(pa.string()), " pensions together.")
        ),
        only_where(addressees.total_of_records(proof.pensions_on_record) > pensions, _PAID_WITH_ANOTHER),
        only_where(lacks_increases, _BEFORE_INCREASES),
        only_where(has_commuted, _BEFORE_COMMUTATION),
        only_where(may_have_commuted, _NOT_KNOWN),
        only_where(~(lacks_increases | has_commuted | may_have_commuted), _AS_PAID),
        only_where(addressees.any(has_second_increase), _SECOND_INCREASE),
    ]
    return sentences_together(sentences, len(addressees.people))
