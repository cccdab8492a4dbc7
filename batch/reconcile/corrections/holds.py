"""The reasons for holding a correction. A held row keeps its figures, as an estimate, and is never counted as owed."""

from collections.abc import Iterator

import numpy as np

from batch.extracts.formats.sheet import joined, mask_of
from batch.reconcile.corrections.owing import Owing
from batch.reconcile.corrections.payroll_holds import about_payroll
from batch.reconcile.corrections.pensioners import Pensioners
from batch.reconcile.corrections.proof import Proof
from batch.reconcile.corrections.reasons import Reason
from batch.reconcile.corrections.terms import CorrectionTerms
from batch.reconcile.corrections.texts import (
    causes_in_words,
    codes_where,
    messages_with,
    rows_by_code,
    sentences_together,
)
from batch.reconcile.rows import only_where
from batch.schemes.pensioner import ARREARS_ALREADY_PAID, PENSION_INTERRUPTED
from batch.workings.tables import Factors

# A pension this many times the other, or more, is surely for another period: a month is 12, and a quarter 4.
_TIMES_FOR_ANOTHER_PERIOD = 3.5


def reasons_to_hold(
    factors: Factors, pensioners: Pensioners, proof: Proof, owing: Owing, terms: CorrectionTerms
) -> list[Reason]:
    """Lists every reason. A row is held by all that apply to it."""
    return [
        *_about_the_cause(pensioners, proof),
        *about_payroll(factors, pensioners, proof, terms),
        *_about_the_history(pensioners, proof, owing, terms),
        *_about_our_award(pensioners),
        *_from_arrears(pensioners, owing),
    ]


def _about_the_cause(pensioners: Pensioners, proof: Proof) -> Iterator[Reason]:
    rows = len(pensioners)
    difference = pensioners.difference
    larger = np.maximum(pensioners.ours.pension, pensioners.theirs.pension)
    smaller = np.minimum(pensioners.ours.pension, pensioners.theirs.pension)
    is_another_period = ~difference.cause_is_known & (smaller > 0) & (larger >= _TIMES_FOR_ANOTHER_PERIOD * smaller)
    is_nought = difference.pension_was_compared & (pensioners.theirs.pension == 0) & (pensioners.ours.pension > 0)
    is_paid_though_nought = is_nought & (proof.payroll_rate > 0)
    details = [
        joined("The likely cause: ", causes_in_words(difference.cause), "."),
        joined("Their data differs (", difference.data_in_words, ")."),
        only_where(
            is_nought, "Their pension is nought, so the estimate is the whole pension. Ask for the real figure."
        ),
        only_where(is_another_period, "One figure seems to be for a month or a quarter, so this cannot be accepted."),
        only_where(
            difference.they_have_another_start,
            "They have another retirement date, so this cannot be accepted. Use the template for arrears.",
        ),
    ]
    yield Reason(
        "cause_not_known",
        "No known mistake of method gives their figure",
        "Ours may be the wrong one. Check the member's record against the extract.",
        or_accept="If ours is right, accept the row.",
        when=~difference.cause_is_known,
        detail=sentences_together(details, rows),
        only_by_member=is_nought,  # A nought is far more often a gap in the file than a pension never paid.
        is_final=is_another_period | is_paid_though_nought | difference.they_have_another_start,
    )
    yield Reason(
        "may_have_commuted",
        "Their pension may be after commutation",
        "Give pension_commuted, with 0 if none was given up.",
        when=pensioners.commutation.is_open & ~difference.cause_is_known & proof.could_be_commutation,
    )
    no_reduction = "They made no early reduction, as is right after ill health or a buy-out."
    assumed_active = "Our uplift is only for an active member. Give retiring_from or last_day_of_service."
    grounds = {"no_reduction": difference.they_made_no_reduction, "no_status": pensioners.standing.assumed_active}
    entitlements = [
        only_where(difference.they_made_no_reduction, no_reduction),
        only_where(pensioners.standing.assumed_active, assumed_active),
    ]
    yield Reason(
        "may_be_entitled",
        "Their figure may be right for this member",
        "Check the grounds of retirement.",
        or_accept="If ours is right, accept the row.",
        when=difference.they_made_no_reduction | pensioners.standing.assumed_active,
        grounds=codes_where(grounds, rows),
        detail=sentences_together(entitlements, rows),
    )


def _about_the_history(pensioners: Pensioners, proof: Proof, owing: Owing, terms: CorrectionTerms) -> Iterator[Reason]:
    history = pensioners.history
    flags = {ARREARS_ALREADY_PAID.name: history.arrears_already_paid, PENSION_INTERRUPTED.name: history.was_interrupted}
    flagged = codes_where(flags, len(pensioners))
    yield Reason(
        "history_differs",
        "Arrears were paid before, or the pension was interrupted",
        "The estimate allows for neither, so work this one by hand.",
        or_accept="If neither affects the sum, accept the row.",
        when=history.arrears_already_paid | history.was_interrupted,
        grounds=flagged,
        detail=joined("The files say Y for ", flagged, "."),
    )
    yield Reason(
        "old_overpayment",
        "Part of the overpayment is over six years old",
        "Take advice on whether it can be recovered.",
        or_accept="Accepting the row recovers all of it.",
        when=owing.figures["old_overpayment"] > 0,
    )
    yield Reason(
        "died_after_correction",
        "The date of death is not before the correction",
        "Check the date. If it is right, correct to a day after it, so that the arrears reach the death.",
        when=history.date_of_death >= terms.correction_date,
        only_by_member=True,
    )
    yield Reason(
        "paid_after_death",
        "Payroll's rate is dated after the month of death",
        "Check that payroll stopped, as the sum allows for nothing paid since.",
        or_accept="If it did, accept the row.",
        when=proof.is_dated_after_death & ~np.isnan(proof.payroll_rate),
    )
    doubts = pensioners.doubtful_facts
    yield Reason(
        "fact_in_doubt",
        "A fact about the pensioner is unreadable or contradicted",
        "Find out what is right, mend the file, and run this again.",
        when=mask_of(doubts.grounds.is_valid()),
        grounds=doubts.grounds,
        detail=doubts.sentences,
        only_by_member=True,
    )


def _about_our_award(pensioners: Pensioners) -> Iterator[Reason]:
    standing = pensioners.standing
    yield Reason(
        "not_retired",
        "The retirement date was set for the run",
        "Give the member's real retirement_date in the extract.",
        when=standing.start_was_set,
        is_final=True,
    )
    yield Reason(
        "our_own_rule",
        "Our award rests on our own reading of the rules",
        "Confirm that reading with the scheme.",
        or_accept="Then accept the row.",
        when=mask_of(standing.own_rules.is_valid()),
        grounds=standing.own_rules,
        detail=messages_with(standing.messages, tuple(rows_by_code(standing.own_rules))),
    )


def _from_arrears(pensioners: Pensioners, owing: Owing) -> Iterator[Reason]:
    """Each of the arrears' own doubts and referrals holds the row, under its own code."""
    is_unknown = ~pensioners.theirs.is_known
    yield Reason(
        "their_award_needed",
        "Their award before commutation cannot be worked out",
        "Ask for their total_pension and total_lump_sum before commutation.",
        when=is_unknown,
        is_final=True,
    )
    for code, rows in owing.stopped_by.items():
        yield Reason(
            code,
            "The arrears are in doubt, or cannot be worked out",
            "",  # The message has its own.
            when=rows & ~is_unknown,
            detail=messages_with(owing.messages, (code,)),
        )
