"""The reasons for holding a correction that come from the proof against payroll."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.formats.sheet import joined
from batch.reconcile.corrections import gmp
from batch.reconcile.corrections.pensioners import Pensioners
from batch.reconcile.corrections.proof import Proof
from batch.reconcile.corrections.reasons import Reason
from batch.reconcile.corrections.terms import CorrectionTerms
from batch.reconcile.corrections.texts import codes_where, printed_dates, printed_pounds, sentences_together
from batch.reconcile.rows import only_where
from batch.workings.calendar import Column, add_months
from batch.workings.tables import Factors


def about_payroll(factors: Factors, pensioners: Pensioners, proof: Proof, terms: CorrectionTerms) -> Iterator[Reason]:
    """Yields the reasons why payroll's rate does not prove a correction."""
    rows = len(pensioners)
    has_rate = ~np.isnan(proof.payroll_rate)
    months = factors.constant("payroll_rate_months").value
    oldest = add_months(np.array([terms.correction_date]), np.array([-months]), month_end=True)
    is_stale = has_rate & ~pensioners.history.has_died & (proof.rate_date < oldest)
    is_misdated = has_rate & proof.rate_date_is_impossible
    # Nothing shows whether such a member is owed years of increases from before the start.
    may_be_deferred = pensioners.leaving.before_increases & pensioners.leaving.is_open
    details = [
        only_where(is_stale, f"The rate given is over {months:g} months older than the correction."),
        only_where(is_misdated, "in_payment_date is before the pension started, or after the correction."),
        only_where(may_be_deferred, "The estimate is too low if the member was deferred: give last_day_of_service."),
    ]
    yield Reason(
        "payroll_needed",
        "Payroll's present rate is needed",
        "Give pension_in_payment, a year, and its in_payment_date.",
        when=~has_rate | is_stale | is_misdated,
        grounds=codes_where({"no_rate": ~has_rate, "old_rate": is_stale, "misdated_rate": is_misdated}, rows),
        detail=sentences_together(details, rows),
        only_by_member=may_be_deferred,
    )

    is_not_reproduced = has_rate & ~proof.rate_date_is_impossible & ~proof.is_reproduced
    yield Reason(
        "payroll_differs",
        "We cannot reproduce what payroll pays",
        "Find what explains it.",
        or_accept="Accepting the member adds the change to payroll's rate, and so keeps that difference.",
        when=is_not_reproduced,
        detail=_both_rates(factors, pensioners, proof, is_not_reproduced),
        only_by_member=True,
    )

    yield Reason(
        "payroll_ambiguous",
        "Payroll's rate can be explained in two ways, which give different sums",
        "Give last_day_of_service, pension_commuted, and this year's rate with its in_payment_date.",
        when=proof.is_ambiguous | proof.may_be_last_years,
        grounds=codes_where({"another_reading": proof.is_ambiguous, "last_years_rate": proof.may_be_last_years}, rows),
        detail=only_where(
            proof.may_be_last_years,
            "It has no in_payment_date, and fits better as last year's rate, perhaps of a pension already put right.",
        ),
        only_by_member=True,
    )
    yield Reason(
        "may_be_rounding",
        "Their award is ours in whole pounds, and may not have been paid so",
        "Ask whether only their report is rounded. If it is, there is nothing to correct.",
        or_accept="If the award itself is wrong, accept the row.",
        when=proof.may_be_only_rounding,
    )
    yield Reason(
        "already_corrected",
        "Payroll seems to pay our figure already",
        "Check that the arrears were paid too, and have the award in their file brought up to date.",
        when=proof.is_already_corrected,
        is_final=True,
    )


def _both_rates(factors: Factors, pensioners: Pensioners, proof: Proof, wanted: Column) -> pa.Array:
    """Shows payroll's rate beside the nearest that we can get, and names the facts that could close the gap."""
    pays = joined("Payroll pays ", printed_pounds(np.where(wanted, proof.payroll_rate, np.nan)), " a year")
    nearest = joined(" on ", printed_dates(proof.rate_date), ", and the nearest that we get is ")
    nearest = joined(nearest, printed_pounds(np.where(wanted, proof.reproduced, np.nan)))
    nearest = joined(nearest, ", from ", proof.nearest_in_words, ".")
    figures = pc.coalesce(
        joined(pays, nearest), joined(pays, ", but an award on that record, or an increase, is missing.")
    )
    could_have_gmp = gmp.state_may_pay_increases(factors, pensioners.born) & ~pensioners.history.has_gmp
    left_within_a_year = pensioners.leaving.is_active | (pensioners.start - pensioners.leaving.last_day <= 366)
    is_revalued = (pensioners.ours.career_average > 0) & left_within_a_year
    hints = [
        only_where(wanted & proof.is_near, "That may be only rounding, but it rests on too many guesses to be proof."),
        only_where(
            wanted & pensioners.commutation.is_open,
            "Give pension_commuted: without it, we cannot tell whether the pension has been put right already.",
        ),
        only_where(wanted & ~pensioners.leaving.is_dated, "Give last_day_of_service, in either file."),
        only_where(wanted & is_revalued, "Ours revalues career average pension for the year of leaving: did payroll?"),
        only_where(wanted & could_have_gmp, "If there is a GMP, give gmp_pre88 and gmp_post88."),
    ]
    return sentences_together([figures, *hints], len(pensioners))
