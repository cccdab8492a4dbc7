"""The one list of everyone who is not ready, largest first, with every reason and its remedy.

It has the columns that `--accepted` reads, so a person signs a row and gives the workbook back.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.formats.sheet import mask_of
from batch.reconcile.causes import OR
from batch.reconcile.corrections import noting
from batch.reconcile.corrections.cases import Cases
from batch.reconcile.corrections.left_out import differs_in_period
from batch.reconcile.corrections.listing import Listing, pounds_column, who_columns
from batch.reconcile.corrections.not_compared import not_compared
from batch.reconcile.corrections.noting import AwardNotes
from batch.reconcile.corrections.reasons import Reason
from batch.reconcile.corrections.texts import codes_where, sentences_together
from batch.reconcile.reconciliation import Reconciliation
from batch.reconcile.rows import only_where
from batch.results.accepting.lines import BETWEEN_GROUNDS, GROUNDS
from batch.results.arrays import plain
from batch.results.caseload import CALCULATION, Heading, Role
from batch.workings.calendar import Column

_LAPSED = "An earlier acceptance has lapsed, as a figure or a reason beside it has changed."


class _Figures(NamedTuple):
    """What a person needs to see of the rows that they are asked to sign for."""

    total_due: Column
    pension_change: Column
    payroll_rate: Column
    pension_to_pay: Column
    # A row that has no correction, because a doubt stopped our award, shows that award instead.
    pension_if_accepted: Column
    lump_sum_if_accepted: Column


def worklist_listing(cases: Cases, found: Reconciliation, notes: AwardNotes, identifiers: pa.Table) -> Listing:
    """Lists those who are held or left out, and after them those whose award could not be compared at all."""
    waiting = _waiting(cases)
    others = _not_compared(found, notes, identifiers, listed=cases.pensioners.our_row[cases.decisions.is_waiting])
    return Listing(waiting.headings, pa.concat_tables([waiting.table, others.table]))


def estimates(cases: Cases) -> Column:
    """Gives each row's `total_due`, unless it was worked from a figure that is not an award."""
    return np.where(differs_in_period(cases.pensioners), np.nan, cases.owing.total_due)


def _waiting(cases: Cases) -> Listing:
    decisions = cases.decisions
    rows = np.flatnonzero(decisions.is_waiting)
    estimate = estimates(cases)
    rows = rows[np.argsort(-np.nan_to_num(np.abs(estimate[rows]), nan=-1), kind="stable")]
    reasons = [each for each in (*decisions.left_out, *decisions.holds) if each.when.any()]

    is_final = ~cases.owing.has_figure
    for reason in reasons:
        is_final |= reason.when & reason.is_final
    words = [_in_words(reason, rows, can_be_accepted=~is_final[rows]) for reason in reasons]
    words.append(only_where(decisions.has_lapsed[rows], _LAPSED))
    change = np.where(np.isnan(estimate), np.nan, cases.owing.figures["pension_change"])
    new_rate = np.where(np.isnan(estimate), np.nan, cases.pension_to_pay)
    blank = np.full(len(rows), np.nan)
    return _listing(
        cases.identifiers.take(rows),
        state=pc.if_else(decisions.is_left_out[rows], "left out", "hold"),
        figures=_Figures(estimate[rows], change[rows], cases.proof.payroll_rate[rows], new_rate[rows], blank, blank),
        words=sentences_together(words, len(rows), "\n"),
        codes=codes_where({reason.code: reason.when[rows] for reason in reasons}, len(rows)),
        grounds=_grounds(reasons, rows),
        can_be_accepted=~is_final[rows],
    )


def _grounds(reasons: Sequence[Reason], rows: Column) -> pa.Array:
    of_each = [only_where(each.when[rows], each.grounds.take(rows)) for each in reasons if each.grounds is not None]
    return sentences_together(of_each, len(rows), BETWEEN_GROUNDS)


def _in_words(reason: Reason, rows: Column, *, can_be_accepted: Column) -> pa.Array:
    parts = [pa.repeat(f"{reason.label}.", len(rows))]
    if reason.detail is not None:
        parts.append(reason.detail.take(rows))
    if reason.remedy:
        parts.append(pa.repeat(reason.remedy, len(rows)))
    if reason.or_accept:
        parts.append(only_where(can_be_accepted, reason.or_accept))
    return only_where(reason.when[rows], sentences_together(parts, len(rows)))


def _not_compared(found: Reconciliation, notes: AwardNotes, identifiers: pa.Table, listed: Column) -> Listing:
    others = not_compared(found, apart_from=listed)
    rows = others.rows

    def noted(name: str) -> pa.Array:
        return notes.column(found.ours, name).take(rows)

    blank = np.full(len(rows), np.nan)
    pension = noted(noting.PENSION_IF_ACCEPTED).to_numpy()
    lump_sum = noted(noting.LUMP_SUM_IF_ACCEPTED).to_numpy()
    return _listing(
        identifiers.take(rows),
        state=pa.repeat("not compared", len(rows)),
        figures=_Figures(blank, blank, blank, blank, pension, lump_sum),
        words=others.words,
        codes=sentences_together([noted(noting.STOPPED_BY), others.why_unpaired], len(rows), OR),
        grounds=pa.nulls(len(rows), pa.string()),
        can_be_accepted=mask_of(noted(noting.ONLY_DOUBTS)),
    )


def _listing(
    identifiers: pa.Table,
    *,
    state: pa.Array,
    figures: _Figures,
    words: pa.Array,
    codes: pa.Array,
    grounds: pa.Array,
    can_be_accepted: Column,
) -> Listing:
    to_fill_in = pa.nulls(len(identifiers), pa.string())
    return Listing.of(
        [
            *who_columns(identifiers),
            (Heading("state", "State"), state),
            pounds_column("total_due", "Estimate of what is due to the member", figures.total_due),
            pounds_column("pension_change", "Estimated change in the yearly rate", figures.pension_change),
            pounds_column("pension_in_payment", "Payroll's yearly rate", figures.payroll_rate),
            pounds_column("pension_to_pay", "Yearly rate if accepted", figures.pension_to_pay),
            pounds_column(noting.PENSION_IF_ACCEPTED, "Our pension if accepted", figures.pension_if_accepted),
            pounds_column(noting.LUMP_SUM_IF_ACCEPTED, "Our lump sum if accepted", figures.lump_sum_if_accepted),
            (Heading("reasons", "Why, and what to do", role=Role.EXPLANATION), words),
            (Heading("can_be_accepted", "Can be accepted"), pc.if_else(can_be_accepted, "yes", "no")),
            (Heading("accepted_by", "To accept, type your name", role=Role.ANSWER, width=16), to_fill_in),
            (Heading("note", "And why", role=Role.ANSWER, width=16), to_fill_in),
            (Heading("code", "Codes of the reasons", role=Role.SOURCE), codes),
            (Heading(GROUNDS, "What a signature covers", role=Role.SOURCE), grounds),
            (Heading("reconciled_as", "Reconciled as", role=Role.SOURCE), plain(identifiers[CALCULATION.name])),
        ]
    )
