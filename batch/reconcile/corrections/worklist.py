"""The one list of everyone who is not ready, largest first, with every reason and its remedy.

It has the columns that `--accepted` reads, so a person signs a row and gives the workbook back.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.formats.sheet import joined, mask_of
from batch.reconcile.corrections import noting
from batch.reconcile.corrections.cases import Cases
from batch.reconcile.corrections.left_out import differs_in_period
from batch.reconcile.corrections.listing import Listing, pounds_column, who_columns
from batch.reconcile.corrections.noting import AwardNotes
from batch.reconcile.corrections.reasons import Reason
from batch.reconcile.corrections.texts import codes_where, sentences_together
from batch.reconcile.matching import Outcome
from batch.reconcile.reconciliation import Reconciliation
from batch.reconcile.rows import NONE, only_where
from batch.reconcile.sides.ours import REASONS
from batch.results.arrays import plain
from batch.results.caseload import CALCULATION, Heading, Role
from batch.workings.calendar import Column

_LAPSED = "An earlier acceptance has lapsed, as a figure beside it has changed."
_NOT_COMPARED = {
    Outcome.DUPLICATE: "The key is repeated, so the two files could not be paired. Add record_id to both.",
    Outcome.UNREADABLE: "Their figure cannot be read. The sheet Not compared names the cell.",
    Outcome.ONLY_OURS: "Their file has no pension for this member. Ask for it, or check the id.",
    Outcome.ONLY_THEIRS: "Their figure is after commutation, which we do not know. Give pension_commuted.",
}
_ONE_SIDED = (Outcome.ONLY_OURS, Outcome.ONLY_THEIRS)
_PENSIONS = ("total_pension", "pension_after_commutation")


class _Figures(NamedTuple):
    """What a person needs to see of the rows that they are asked to sign for."""

    total_due: Column
    pension_change: Column
    payroll_rate: Column
    pension_to_pay: Column


def worklist_listing(cases: Cases, found: Reconciliation, notes: AwardNotes, identifiers: pa.Table) -> Listing:
    """Lists those who are held or left out, and after them those whose award could not be compared at all."""
    waiting = _waiting(cases)
    not_compared = _not_compared(found, notes, identifiers, listed=cases.pensioners.our_row[cases.decisions.is_waiting])
    return Listing(waiting.headings, pa.concat_tables([waiting.table, not_compared.table]))


def estimates(cases: Cases) -> Column:
    """Gives each row's `total_due`, unless it was worked from a figure that is not an award."""
    return np.where(differs_in_period(cases.pensioners), np.nan, cases.owing.total_due)


def _waiting(cases: Cases) -> Listing:
    decisions = cases.decisions
    rows = np.flatnonzero(decisions.is_waiting)
    estimate = estimates(cases)
    rows = rows[np.argsort(-np.nan_to_num(np.abs(estimate[rows]), nan=-1), kind="stable")]
    reasons = [each for each in (*decisions.left_out, *decisions.holds) if each.when.any()]

    words = [_in_words(reason, rows) for reason in reasons]
    words.append(only_where(decisions.has_lapsed[rows], _LAPSED))
    is_final = ~cases.owing.has_figure
    for reason in reasons:
        is_final |= reason.when & reason.is_final
    change = np.where(np.isnan(estimate), np.nan, cases.owing.figures["pension_change"])
    new_rate = np.where(np.isnan(estimate), np.nan, cases.pension_to_pay)
    return _listing(
        cases.identifiers.take(rows),
        state=pc.if_else(decisions.is_left_out[rows], "left out", "hold"),
        figures=_Figures(estimate[rows], change[rows], cases.proof.payroll_rate[rows], new_rate[rows]),
        words=sentences_together(words, len(rows), "\n"),
        codes=codes_where(_masks_by_code(reasons, rows), len(rows)),
        can_be_accepted=~is_final[rows],
    )


def _masks_by_code(reasons: Sequence[Reason], rows: Column) -> dict[str, Column]:
    return {reason.code: reason.when[rows] for reason in reasons}


def _in_words(reason: Reason, rows: Column) -> pa.Array:
    parts = [pa.repeat(f"{reason.label}.", len(rows))]
    if reason.detail is not None:
        parts.append(reason.detail.take(rows))
    if reason.remedy:
        parts.append(pa.repeat(reason.remedy, len(rows)))
    return only_where(reason.when[rows], sentences_together(parts, len(rows)))


def _not_compared(found: Reconciliation, notes: AwardNotes, identifiers: pa.Table, listed: Column) -> Listing:
    """Lists the pensioners whom we could not calculate, or could not pair with a figure of theirs."""
    is_a_pensioner = np.zeros(len(identifiers), dtype=bool)
    for each in found.ours.calculations:
        is_a_pensioner[each.span] = each.model.calculation.payment is not None
    masks = {outcome: np.zeros(len(identifiers), dtype=bool) for outcome in (*_NOT_COMPARED, Outcome.NOT_CALCULATED)}
    has_a_pension_compared = np.zeros(len(identifiers), dtype=bool)
    for lines in found.figures:
        is_a_pension = lines.field.name in _PENSIONS
        has_a_pension_compared[lines.our_rows[lines.has_both_sides]] |= is_a_pension
        for outcome, mask in masks.items():
            if is_a_pension or outcome not in _ONE_SIDED:
                mask[lines.our_rows[(lines.outcomes == outcome) & (lines.our_rows != NONE)]] = True
    for outcome in _ONE_SIDED:
        masks[outcome] &= ~has_a_pension_compared
    is_wanted = is_a_pensioner & np.any(list(masks.values()), axis=0)
    is_wanted[listed] = False
    rows = np.flatnonzero(is_wanted)

    stopped_by = pa.chunked_array(
        [plain(notes.of(each.caseload)[noting.STOPPED_BY]) for each in found.ours.calculations]
    )
    unpaired = codes_where({outcome.word: masks[outcome][rows] for outcome in _NOT_COMPARED}, len(rows))
    words = [only_where(masks[outcome][rows], sentence) for outcome, sentence in _NOT_COMPARED.items()]
    words.append(joined("We have no figure. ", plain(identifiers[REASONS].take(rows))))
    only_doubts = pa.chunked_array(
        [plain(notes.of(each.caseload)[noting.ONLY_DOUBTS]) for each in found.ours.calculations]
    )
    blank = np.full(len(rows), np.nan)
    return _listing(
        identifiers.take(rows),
        state=pa.repeat("not compared", len(rows)),
        figures=_Figures(blank, blank, blank, blank),
        words=sentences_together(words, len(rows), "\n"),
        codes=sentences_together([plain(stopped_by.take(rows)), unpaired], len(rows), "; "),
        can_be_accepted=mask_of(plain(only_doubts.take(rows))),
    )


def _listing(
    identifiers: pa.Table,
    *,
    state: pa.Array,
    figures: _Figures,
    words: pa.Array,
    codes: pa.Array,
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
            (Heading("reasons", "Why, and what to do", role=Role.EXPLANATION), words),
            (Heading("can_be_accepted", "Can be accepted"), pc.if_else(can_be_accepted, "yes", "no")),
            (Heading("accepted_by", "To accept, type your name", role=Role.ANSWER, width=16), to_fill_in),
            (Heading("note", "And why", role=Role.ANSWER, width=16), to_fill_in),
            (Heading("code", "Codes of the reasons", role=Role.SOURCE), codes),
            (Heading("reconciled_as", "Reconciled as", role=Role.SOURCE), plain(identifiers[CALCULATION.name])),
        ]
    )
