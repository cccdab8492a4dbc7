"""Finds the ratio of their figure to ours that most members share.

Both figures are rounded, so a member fixes the ratio only to within a small range, which is narrower for a larger
pension. The ratio wanted is the one inside most members' ranges. It counts only if far more ranges hold it than hold
the ratios a little to either side, which show how many would do so by chance.
"""

import numpy as np

from batch.reconcile.patterns.theory import LEAST_MEMBERS, fewest_to_stand_out
from batch.reconcile.trials.evidence import Evidence
from batch.workings.calendar import Column

_NEAREST_TO_ONE = 1e-4  # A ratio any nearer only mimics rounding.
_SLACK_PENCE = 1.5  # How far rounding may move a figure: half a penny on the total, and a penny among its parts.
_SLACK_IN_WHOLE_POUNDS = 100  # The same, in pence, where their figures have no pence.
# Where chance is measured, in widths of a typical range: clear of the peak, yet where ratios are about as dense.
_TO_EITHER_SIDE = np.array([-40, -20, -10, 10, 20, 40])


def commonest_ratio(evidence: Evidence) -> float | None:
    """Estimates the ratio from all the amounts in the evidence. Returns None if no ratio stands out."""
    ours = np.concatenate([[], *(evidence.trial.figure(name) for name in evidence.amounts)])
    theirs = np.concatenate([[], *(evidence.theirs[name] for name in evidence.amounts)])
    is_usable = (ours > 0) & (theirs > 0) & (np.abs(theirs - ours) > _NEAREST_TO_ONE * ours)
    ours = ours[is_usable]
    theirs = theirs[is_usable]
    if len(ours) < LEAST_MEMBERS:
        return None

    ratios = theirs / ours
    slack = (_SLACK_PENCE if (theirs % 100).any() else _SLACK_IN_WHOLE_POUNDS) / ours
    lows = np.sort(ratios - slack)
    highs = np.sort(ratios + slack)

    def ranges_holding(candidates: Column) -> Column:
        begun = np.searchsorted(lows, candidates, side="right")
        ended = np.searchsorted(highs, candidates)
        return begun - ended

    counts = ranges_holding(ratios)
    commonest = ratios[counts.argmax()]
    shares_it = np.abs(ratios - commonest) <= slack
    by_chance = ranges_holding(commonest + np.median(slack[shares_it]) * _TO_EITHER_SIDE).mean()
    if counts.max() < fewest_to_stand_out(by_chance, len(ours)):
        return None
    return float(theirs[shares_it].sum() / ours[shares_it].sum())  # In a total, the roundings mostly cancel.
