"""What to look at before acting on the corrections. These hold no row, but Verdict shows them beside the totals."""

from collections.abc import Iterator

import numpy as np

from batch.extracts.columns.payment_sheets import facts_named_in
from batch.extracts.contents.likely_facts import likely_facts
from batch.reconcile.corrections.cases import ROUNDING_POUNDS, Cases
from batch.reconcile.corrections.terms import CorrectionTerms
from batch.reconcile.reconciliation import Reconciliation
from batch.reconcile.sides.keys import near_keys, number_keys
from batch.results.recalculation import Recalculation
from batch.wording import counted
from batch.workings.calendar import serial
from batch.workings.units import Unit

_SMALL_POUNDS = 10  # Less than a letter costs to send and answer. It only prompts a question, and decides nothing.


def cautions(recalc: Recalculation, found: Reconciliation, cases: Cases, terms: CorrectionTerms) -> Iterator[str]:
    """Yields a sentence or two for each."""
    is_ready = cases.decisions.is_ready
    if found.their_cells and is_ready.any():
        yield "Settle whose table is right before paying. The corrections that are ready rest on ours too."
    for edition, rows in cases.owing.stale_editions.items():
        if edition.doubtful_after and (rows & ~cases.decisions.is_left_out).any():
            yield (
                f"Sheet {edition.sheet} of the factor file is up to date only to "
                f"{Unit.DATE.show(serial(edition.doubtful_after))}, and these arrears run to "
                f"{Unit.DATE.show(terms.correction_date)}. Add any change since, and move its Doubtful after date. "
                "For days that are still to come, the last rate is used."
            )
    if missed := cases.members_in(is_ready & cases.pensioners.lump_sum_was_missed):
        yield (
            f"The lump sum was not checked for {counted(missed, 'member')} whose pension is ready, and may be wrong "
            "too. Ask for their total_lump_sum."
        )
    if over := cases.members_in(is_ready & (cases.proof.cash_put_over_maximum > 0)):
        yield (
            f"For {counted(over, 'member')} who can be corrected, the cash taken is more than the maximum on the right "
            "award. The sums leave the commutation as it was, so take advice on reworking it, and on any tax, before "
            "you act. The sheet Payroll gives each excess."
        )
    if inexact := cases.members_in(is_ready & ~np.isnan(cases.rate_not_explained)):
        yield (
            f"For {counted(inexact, 'member')} who can be corrected, payroll's rate is over £{ROUNDING_POUNDS} from "
            "the one that we reproduce. That difference is left as it is, and the sheet Payroll shows it."
        )
    if not terms.minimum and (small := cases.members_in(is_ready & (np.abs(cases.owing.total_due) < _SMALL_POUNDS))):
        yield (
            f"The sum is under £{_SMALL_POUNDS} for {counted(small, 'member')}. To pass over small sums, add --minimum."
        )
    for extract in recalc.data.extracts:
        yield from (likely.sentence for likely in likely_facts(extract))
    yield from _sheets_with_near_ids(found)
    for sheet in (*found.theirs.unread, *recalc.data.skipped):
        for fact in facts_named_in(sheet.name, is_a_side_list=True):
            yield f"{sheet.where} was not read, but may bear on {fact.name}. Check that those on it are not paid."


def _sheets_with_near_ids(found: Reconciliation) -> Iterator[str]:
    """The sheet One-sided points out such ids beside their figures, but not on a sheet such as payroll's."""
    for sheet in found.theirs.sheets:
        if sheet.figures or sheet.is_in_the_extract:
            continue
        if count := near_keys(number_keys(found.ours, sheet.keys, has_records=sheet.has_records)).count:
            yield (
                f"{sheet.survey.header.sheet.where} was not used for {counted(count, 'record')}, as its ids differ "
                "from ours by leading zeros, case or spaces. Make them the same."
            )
