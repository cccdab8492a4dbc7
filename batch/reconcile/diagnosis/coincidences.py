"""Takes back a known mistake that fits no more members than luck would.

Among thousands of stray differences, one or two land on some mistake's figure. A mistake of method is corrected without
a person's decision, so such a member is better left unexplained.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from batch.reconcile.diagnosis.pairing import PairedFigures
from batch.reconcile.patterns.chance import Luck, fewest_beyond
from batch.reconcile.patterns.theory import Theory
from batch.reconcile.rows import Masks, evenly, members_in

_STRAYS_SAMPLED = 3_000  # Enough to catch many near misses wherever even one lucky hit is likely.


def without_coincidences(
    causes: Mapping[str, Masks], mistakes: Sequence[Theory], paired: PairedFigures
) -> dict[str, Masks]:
    """Returns the causes, less any of these mistakes that the strays around it would account for."""
    unexplained = paired.unexplained_by(causes)
    strays = np.flatnonzero(members_in(unexplained))
    members = {mistake.code: int(members_in(causes[mistake.code]).sum()) for mistake in mistakes}
    in_doubt = [code for code, count in members.items() if 0 < count <= len(strays)]
    if not in_doubt:
        return dict(causes)

    sample = paired.evidence(evenly(strays, _STRAYS_SAMPLED), unexplained)
    luck = Luck(sample)
    coincidences = set()
    for code in in_doubt:
        in_sample = sum(luck.hits_expected(each, each.gaps(sample)) for each in mistakes if each.code == code)
        if members[code] < fewest_beyond(in_sample * len(strays) / sample.rows):
            coincidences.add(code)
    return {code: fits for code, fits in causes.items() if code not in coincidences}
