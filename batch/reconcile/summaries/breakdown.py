"""Accounts for the whole gap between our total of a headline and theirs.

Every line's difference is counted exactly once: under its whole list of causes if it is `different`, and otherwise
under its outcome. So our total and the shares always add up to their total. The sums are in whole pence.
"""

from dataclasses import dataclass

import numpy as np

from batch.reconcile.diagnosis.labels import Words
from batch.reconcile.matching import Lines, Outcome
from batch.workings.calendar import Column


@dataclass(frozen=True)
class Share:
    """The part of the gap that has one reason."""

    reason: str  # A cause, or the word for an outcome.
    outcome: Outcome
    lines: int
    over: int  # The sum of the differences where theirs is higher.
    under: int  # The sum where theirs is lower, which is negative.

    @property
    def is_cause(self) -> bool:
        return self.outcome is Outcome.DIFFERENT


@dataclass(frozen=True)
class Breakdown:
    """The way from our total of one headline to theirs."""

    label: str
    ours: int
    theirs: int
    shares: list[Share]  # Causes come before other outcomes, and then the commonest first.


def break_down(lines: Lines, causes: Words) -> Breakdown:
    """Splits the gap in one figure's total by reason. A side that has no figure counts as nought."""
    ours = np.nan_to_num(lines.ours).astype(np.int64)
    theirs = np.nan_to_num(lines.theirs).astype(np.int64)
    gaps = theirs - ours

    # Each line's reason is numbered: the outcomes by their own values, and the causes on from there.
    reasons = {outcome.value: (outcome.word, outcome) for outcome in Outcome}
    reasons |= {len(Outcome) + code: (text, Outcome.DIFFERENT) for code, text in enumerate(causes.texts)}
    is_different = lines.outcomes == Outcome.DIFFERENT
    reason_of_line = np.where(is_different, len(Outcome) + causes.codes_at(lines.our_rows), lines.outcomes)

    def by_reason(values: Column | int) -> list[int]:
        sums = np.zeros(len(reasons), dtype=np.int64)
        np.add.at(sums, reason_of_line, values)
        return [int(each) for each in sums]

    counts = by_reason(1)
    over = by_reason(np.maximum(gaps, 0))
    under = by_reason(np.minimum(gaps, 0))
    shares = [
        Share(text, outcome, counts[number], over[number], under[number])
        for number, (text, outcome) in reasons.items()
        if counts[number] and outcome is not Outcome.MATCH
    ]
    shares.sort(key=lambda share: (not share.is_cause, -share.lines, share.reason))
    return Breakdown(lines.field.label, int(ours.sum()), int(theirs.sum()), shares)
