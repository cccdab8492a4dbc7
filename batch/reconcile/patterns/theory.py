"""A theory is a guess at how their system works, which gives a figure for every member. This file tests theories.

Hundreds are tried on each file, so some will give a member's figure by luck. To be believed, a theory must give several
members' figures to the penny, and must hit clearly more often than it narrowly misses.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from batch.reconcile.causes import AND, GENERAL_CAUSES
from batch.reconcile.rows import Masks, evenly, members_in
from batch.reconcile.trials.changes import Change
from batch.reconcile.trials.evidence import Evidence
from batch.reconcile.trials.trial import Trial
from batch.workings.calendar import Column

LEAST_MEMBERS = 4  # The member, and three others, as the manual promises.
LEAST_AGES = 3  # Members of one age share a factor, so they may all share a coincidence too.
# Most theories fit nobody, so each is first tried on this many. One that fits 1% of members nearly always shows there.
_SCREENED_ON = 400
# Misses by these many pennies, either way, measure luck. A miss by one is left out, as a true theory makes those too.
_NEAR_MISSES = (2, 3)
_TIMES_CHANCE = 3  # Hits must be this many times as common as luck would make them, since small counts wander.
# The commonest of thousands of values is well above the average even in pure noise, and the more so in a larger sample.
_TIMES_THOSE_BESIDE = 8
_ONE_MORE_FOR_EVERY = 500

Shown = Callable[[Trial, str], Column]  # How the amount with some name is reported, in pence.


@dataclass(frozen=True, eq=False)
class Theory:
    """Some changes to the calculation, made in order, and a way of reporting the amounts that result."""

    code: str
    changes: tuple[Change, ...] = ()
    shown: Shown = Trial.figure
    own_sentence: str = ""  # What happened, where the code's own sentence does not say it all.
    may_tie: bool = False  # It is made of known mistakes or slips, of which several may give the very same figures.

    @staticmethod
    def of(change: Change) -> Theory:
        """Makes the theory that their system departs from ours by this change alone."""
        return Theory(change.code, (change,), own_sentence=change.sentence, may_tie=True)

    @property
    def sentence(self) -> str:
        """What happened, as particularly as it can be said."""
        return self.own_sentence or " ".join(GENERAL_CAUSES[code] for code in self.code.split(AND))

    def worked(self, evidence: Evidence) -> Trial:
        """Works the members with every change made."""
        trial = evidence.changed(self.changes[0]) if self.changes else evidence.trial
        for change in self.changes[1:]:
            trial = change.apply(trial)
        return trial

    def gaps(self, evidence: Evidence) -> dict[str, Column]:
        """Returns their figures less this theory's, in last places."""
        trial = self.worked(evidence)
        amounts = evidence.amounts
        return {
            name: theirs - (self.shown(trial, name) if name in amounts else trial.figure(name))
            for name, theirs in evidence.theirs.items()
        }

    def fits(self, evidence: Evidence) -> Masks:
        """Marks the figures of theirs that this theory gives exactly."""
        return {name: gap == 0 for name, gap in self.gaps(evidence).items()}


def is_more_than_chance(gaps: Column) -> bool:
    """Says whether gaps of nought stand out. Among random differences, they are as common as any other small gap."""
    in_whole_pounds = not np.nansum(gaps % 100)
    smallest_gap = 100 if in_whole_pounds else 1
    near_misses = np.count_nonzero(np.isin(np.abs(gaps), [size * smallest_gap for size in _NEAR_MISSES]))
    hits_by_chance = near_misses / (2 * len(_NEAR_MISSES))
    return bool(np.count_nonzero(gaps == 0) > _TIMES_CHANCE * hits_by_chance)


def fewest_to_stand_out(by_chance: float, among: int) -> float:
    """Returns how many of so many figures must share a ratio or a difference, when `by_chance` share one beside it."""
    return LEAST_MEMBERS + _TIMES_THOSE_BESIDE * by_chance + among // _ONE_MORE_FOR_EVERY


def borne_out(theories: Iterable[Theory], evidence: Evidence, least: int = LEAST_MEMBERS) -> list[Theory]:
    """Chooses among theories, the best supported first. Each must explain `least` members that earlier ones do not."""
    if evidence.rows < least:
        return []
    hits = _hits_beyond_chance(theories, evidence)
    return best_supported(hits, dict.fromkeys(hits, least))


def best_supported(hits: Mapping[Theory, Column], least: Mapping[Theory, int]) -> list[Theory]:
    """Takes the theory that explains most members, then the one that adds most, while any adds as many as it must.

    `hits` has a row for each figure and a column for each member. A theory that may tie, and gives just the same
    figures as a chosen one, is listed too, as nothing tells them apart.
    """
    chosen = list[Theory]()
    not_yet_explained = dict(hits)
    while True:
        new_members = {theory: np.count_nonzero(fits.any(axis=0)) for theory, fits in not_yet_explained.items()}
        enough = [theory for theory, count in new_members.items() if count >= least[theory]]
        if not enough:
            return chosen
        best = max(enough, key=new_members.__getitem__)
        # One theory stands for each code. They are listed as they were proposed, which is the likeliest first.
        ties = {best.code: best}
        for other in enough:
            if other.may_tie and (hits[other] == hits[best]).all():
                ties.setdefault(other.code, other)
        chosen += ties.values()
        not_yet_explained = {theory: not_yet_explained[theory] & ~hits[best] for theory in enough}


def _hits_beyond_chance(theories: Iterable[Theory], evidence: Evidence) -> dict[Theory, Column]:
    """Returns a mask for each theory that beats chance, with a row for each figure and a column for each member."""
    screen = evidence.take(evenly(np.arange(evidence.rows), _SCREENED_ON)) if evidence.rows > _SCREENED_ON else None
    hits = {}
    for theory in theories:
        if screen is not None and not members_in(theory.fits(screen)).any():
            continue
        gaps = np.array(list(theory.gaps(evidence).values()))
        if is_more_than_chance(gaps):
            hits[theory] = gaps == 0
    return hits
