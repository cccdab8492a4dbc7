"""Sets their figures after commutation against our totals, in the rows for which we have no such figures.

The extract may say what some members commuted and leave it blank for others. Those others are then compared as they
would be if it had no such column, so that the cause `commuted` can account for the gap.
"""

from dataclasses import replace

import numpy as np

from batch.reconcile.sides.keys import Keys
from batch.reconcile.sides.ours import Ours
from batch.reconcile.sides.their_headings import IN_PLACE_OF
from batch.reconcile.sides.theirs import Theirs


def with_stand_ins(theirs: Theirs, ours: Ours, keys: Keys) -> Theirs:
    """Moves each such figure of theirs under the name of our total. A file that gives the total is left alone."""
    totals = {}
    others = dict(theirs.columns)
    for after, total in IN_PLACE_OF.items():
        if after not in theirs.columns or total in theirs.columns:
            continue
        our_after, _has_step = ours.column(after)
        our_total, _has_step = ours.column(total)
        has_only_the_total = keys.occurrences(keys.ours[np.isnan(our_after) & ~np.isnan(our_total)]) > 0
        column = theirs.columns[after]
        is_moved = column.present & has_only_the_total[keys.theirs]
        if is_moved.any():
            totals[total] = replace(column, present=is_moved)
            others[after] = replace(column, present=column.present & ~is_moved)
    return replace(theirs, columns=totals | others)
