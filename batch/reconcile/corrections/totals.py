"""Adds up the corrections for Verdict. What is owed and what was overpaid are always kept apart, and never netted."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from batch.reconcile.corrections.cases import Cases
from batch.reconcile.corrections.decisions import Action
from batch.reconcile.corrections.reasons import Reason
from batch.reconcile.corrections.worklist import estimates
from batch.reconcile.rows import NONE, numbered
from batch.workings.calendar import Column


@dataclass(frozen=True)
class Tally:
    """Some members, and their sums in pence. Neither sum is ever negative."""

    members: int
    owed: int
    overpaid: int


@dataclass(frozen=True)
class ReasonTally:
    """Those whom one reason stops. A member may be counted under several, and the sums are only estimates."""

    reason: Reason
    tally: Tally


@dataclass(frozen=True)
class CauseTally:
    """The corrections that are ready and have one cause, or one list of causes."""

    cause: str
    in_words: str
    tally: Tally


@dataclass(frozen=True)
class CorrectionTotals:
    """All that Verdict and the terminal say of the corrections."""

    by_action: dict[Action, Tally]
    left_out: Tally
    ready_by_cause: Sequence[CauseTally]  # The largest first, as are the reasons.
    reasons: Sequence[ReasonTally]


def add_up(cases: Cases) -> CorrectionTotals:
    """Counts people, and not rows, under each heading."""
    decisions = cases.decisions
    due = cases.pence("total_due") * ~np.isnan(estimates(cases))

    def tally(is_counted: Column) -> Tally:
        rows = np.flatnonzero(is_counted)
        sums = due[rows]
        return Tally(
            members=cases.members_in(rows), owed=int(sums[sums > 0].sum()), overpaid=-int(sums[sums < 0].sum())
        )

    difference = cases.pensioners.difference
    numbers = np.where(decisions.is_ready, numbered(difference.cause), NONE)
    by_cause = [
        CauseTally(difference.cause[row].as_py(), difference.cause_in_words[row].as_py(), tally(numbers == number))
        for number, row in zip(*np.unique(numbers, return_index=True), strict=True)
        if number != NONE
    ]
    reasons = [
        ReasonTally(each, tally(each.when)) for each in (*decisions.left_out, *decisions.holds) if each.when.any()
    ]
    return CorrectionTotals(
        by_action={action: tally(rows) for action, rows in decisions.rows_to.items()},
        left_out=tally(decisions.is_left_out),
        ready_by_cause=sorted(by_cause, key=lambda each: _size(each.tally), reverse=True),
        reasons=sorted(reasons, key=lambda each: _size(each.tally), reverse=True),
    )


def _size(tally: Tally) -> tuple[int, int]:
    return tally.owed + tally.overpaid, tally.members
