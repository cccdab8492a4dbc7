"""A cause that is learned from the whole file, and the test that it must pass."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from batch.reconcile.evidence import Change, Evidence, Masks, Working, evenly, members_in
from batch.workings.calendar import Column

LEAST_MEMBERS = 4  # The member, and three others.
_SCREENED_ON = 400
Shown = Callable[[Working, str], Column]  # How an amount is reported, in pence.


@dataclass(frozen=True, eq=False)
class Theory:
    code: str
    changes: tuple[Change, ...] = ()
    shown: Shown = Working.figure
    finding: str = ""  # What was learned, where the code's own sentence does not say it all.
    is_combined: bool = False

    def gaps(self, evidence: Evidence) -> dict[str, Column]:
        working = evidence.changed(self.changes[0]) if self.changes else evidence.working
        for change in self.changes[1:]:
            working = change.apply(working)
        amounts = evidence.amounts
        return {
            name: theirs - (self.shown if name in amounts else Working.figure)(working, name)
            for name, theirs in evidence.theirs.items()
        }

    def fits(self, evidence: Evidence) -> Masks:
        return {name: gap == 0 for name, gap in self.gaps(evidence).items()}


def is_more_than_chance(gaps: Column) -> bool:
    """Among random differences, a near miss is as common as a hit."""
    unit = 100 if not np.nansum(gaps % 100) else 1
    near_misses = np.count_nonzero(np.isin(np.abs(gaps), (2 * unit, 3 * unit))) / 4
    return bool(np.count_nonzero(gaps == 0) > 3 * near_misses)


def borne_out(theories: Iterable[Theory], evidence: Evidence, least: int = LEAST_MEMBERS) -> list[Theory]:
    """The best supported first. Each must explain enough members that the earlier ones do not, or just the same."""
    some = evidence.take(evenly(np.arange(evidence.rows), _SCREENED_ON)) if evidence.rows > _SCREENED_ON else evidence
    hits = {}
    for theory in theories if evidence.rows >= least else ():
        if some is evidence or members_in(theory.fits(some)).any():
            gaps = np.array(list(theory.gaps(evidence).values()))
            if is_more_than_chance(gaps):
                hits[theory] = gaps == 0

    chosen = list[Theory]()
    explained = np.zeros((len(evidence.theirs), evidence.rows), dtype=bool)
    while hits:
        gains = {theory: np.count_nonzero((fits & ~explained).any(axis=0)) for theory, fits in hits.items()}
        best = max(gains, key=gains.__getitem__)
        if gains[best] < least:
            break
        equals = {each.code: each for each in reversed(hits) if each.is_combined and (hits[each] == hits[best]).all()}
        chosen += (equals | {best.code: best}).values()
        explained |= hits.pop(best)
    return chosen
