"""The sheets Corrections and Left out, which between them have every row whose award differs."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.columns.corrections import HELD_BECAUSE
from batch.extracts.formats.sheet import joined
from batch.reconcile.corrections.cases import Cases
from batch.reconcile.corrections.listing import Filled, Listing, identifier_columns, pounds_column, who_columns
from batch.reconcile.corrections.texts import codes_where, printed_pounds, sentences_together
from batch.reconcile.line_tables import CAUSE
from batch.reconcile.rows import only_where
from batch.results.arrays import constant, plain, to_arrow
from batch.results.caseload import CALCULATION, MESSAGES, STATUS, Heading, Role
from batch.results.messages import SEPARATOR
from batch.schemes import pensioner
from batch.schemes.arrears import ARREARS
from batch.workings.units import Unit

ACTION = Heading("action", "What to do")
_RECONCILED_AS = Heading("reconciled_as", "Reconciled as", role=Role.SOURCE)
_LUMP_SUM_MISSED = (
    "lump_sum_not_compared: Their file gives no lump sum that could be compared, so any error in it is not included."
)


def corrections_listing(cases: Cases) -> Listing:
    """Lists each correction with its action and its proof, followed by its row as an `arrears` extract."""
    decisions = cases.decisions
    holds = {reason.code: reason.when for reason in decisions.holds}
    inputs = [
        (Heading(each.name, each.label, each.unit, Role.INPUT), plain(cases.owing.extract[each.name]))
        for each in ARREARS.fields
    ]
    columns = [
        *who_columns(cases.identifiers),
        (ACTION, decisions.action),
        (Heading(HELD_BECAUSE, "Held because"), codes_where(holds, len(cases))),
        (CAUSE, cases.pensioners.difference.cause),
        *_figures(cases),
        *_proof(cases),
        (Heading("accepted_by", "Accepted by"), decisions.accepted_by),
        (STATUS, cases.owing.status),
        (MESSAGES, _messages(cases)),
        *inputs,
        *identifier_columns(cases.identifiers, pensioner.PAYROLL_NUMBER, pensioner.NI_NUMBER),
        (CALCULATION, plain(constant(ARREARS.id, len(cases)))),
        (_RECONCILED_AS, cases.identifier(CALCULATION.name)),
    ]
    return Listing.of(columns, np.flatnonzero(~decisions.is_left_out))


def left_out_listing(cases: Cases) -> Listing:
    """Lists each member who is left out, with the first reason. The worklist has every reason."""
    first_reason = pc.coalesce(*(only_where(reason.when, reason.code) for reason in cases.decisions.left_out))
    columns = [
        *who_columns(cases.identifiers),
        (CAUSE, cases.pensioners.difference.cause),
        (Heading("left_out_because", "Left out because"), first_reason),
        (_RECONCILED_AS, cases.identifier(CALCULATION.name)),
    ]
    return Listing.of(columns, np.flatnonzero(cases.decisions.is_left_out))


def _figures(cases: Cases) -> Iterator[Filled]:
    figures = cases.owing.figures
    yield pounds_column("total_due", "Total due to the member (an estimate if held)", figures["total_due"])
    yield pounds_column("pension_to_pay", "Yearly rate for payroll to pay", cases.pension_to_pay)
    for name, label in {
        "pension_change": "Change in the yearly rate",
        "pension_arrears": "Pension arrears",
        "lump_sum_arrears": "Lump sum arrears",
        "interest": "Interest, estimated",
        "old_overpayment": "Of which old overpayment",
        "corrected_pension": "Corrected pension before commutation (not the rate to pay)",
    }.items():
        yield pounds_column(name, label, figures[name])


def _proof(cases: Cases) -> Iterator[Filled]:
    proof = cases.proof
    has_rate = ~np.isnan(proof.payroll_rate)
    reproduced = np.where(has_rate, np.round(proof.reproduced, 2), np.nan)
    rate_date = Heading(pensioner.IN_PAYMENT_DATE.name, "On this day", Unit.DATE, Role.OUTCOME)
    yield pounds_column(pensioner.PENSION_IN_PAYMENT.name, "Payroll's yearly rate", proof.payroll_rate, Role.OUTCOME)
    yield rate_date, to_arrow(proof.rate_date, Unit.DATE, has_rate)
    yield pounds_column("reproduced_pension", "Nearest rate that we get", reproduced, Role.OUTCOME)
    yield Heading("reading", "Which comes from"), only_where(~np.isnan(reproduced), proof.nearest_in_words)
    yield pounds_column("pension_given_up", "Pension given up", proof.given_up, Role.OUTCOME)


def _messages(cases: Cases) -> pa.Array:
    """Puts the warnings on our award before those on its arrears."""
    pensioners = cases.pensioners
    parts = [
        pc.if_else(pc.equal(each, ""), None, each) for each in (pensioners.standing.messages, cases.owing.messages)
    ]
    parts.append(only_where(pensioners.lump_sum_was_missed, _LUMP_SUM_MISSED))
    excess = printed_pounds(cases.proof.cash_put_over_maximum)
    parts.append(joined("cash_above_maximum: The correction puts ", excess, " of the cash taken over the maximum."))
    return sentences_together(parts, len(cases), SEPARATOR).fill_null("")
