"""Measures how many figures a mistake would give by luck, so that a stray is not named for it.

A stray figure is as likely to land just beside a mistake's figure as on it. So the near misses say how many hits to
expect from luck alone. There are two scales. Any stray may be some pence away. One that comes from a printed factor, as
after a wrong date of birth, can only be whole thousandths of the factor away, and so hits far more often.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import floor, sqrt

import numpy as np

from batch.reconcile.causes import FACTOR_APPLIED_TWICE
from batch.reconcile.patterns.commuted import Commuted
from batch.reconcile.patterns.theory import LEAST_AGES, LEAST_MEMBERS, Theory, best_supported
from batch.reconcile.trials.evidence import Evidence
from batch.reconcile.trials.implied import ImpliedFactor, implied_factor
from batch.workings.calendar import Column

# How far a near miss may be, to either side. Each is wide enough to catch several strays for every lucky hit.
_NEAR_PENCE = 200
_NEAR_THOUSANDTHS = 10
_PRINTED_PLACES = 3
# Hits must exceed those expected by this many standard deviations. One hit will do until a twentieth is expected.
_DEVIATIONS = 4
# Two smooth tables may run together for a stretch of ages, which gives hits in clumps. So luck counts for more there.
_CLUMPING = 4


@dataclass(frozen=True)
class Luck:
    """Some figures that have no cause yet, as the background against which a theory's hits are judged."""

    evidence: Evidence

    def hits_expected(self, theory: Theory, gaps: Mapping[str, Column]) -> float:
        """Estimates how many of these members the theory would fit by luck. `gaps` are its own."""
        chances = [np.zeros(self.evidence.rows)]
        for name in self.evidence.amounts:
            has_effect = gaps[name] != self._our_gaps[name]
            miss = np.where(has_effect & (gaps[name] != 0), np.abs(gaps[name]), np.nan)
            chances.append((miss <= _NEAR_PENCE) / (2 * _NEAR_PENCE))
            if name in self._implied:
                factor, slope = self._implied[name]
                # Commutation hides the factor that they used, so then it is taken to be printed if ours is.
                is_printed = _is_printed(self._our_factors[name] if isinstance(theory, Commuted) else factor)
                # Applying a factor twice is applying a ratio, and any stray ratio is some member's factor.
                is_printed |= FACTOR_APPLIED_TWICE in theory.code
                is_near = miss <= np.abs(slope) * _NEAR_THOUSANDTHS / 10**_PRINTED_PLACES
                chances.append((is_printed & is_near) / (2 * _NEAR_THOUSANDTHS))
        return float(np.max(chances, axis=0).sum())

    def would_give(self, theory: Theory) -> bool:
        """Says whether a theory that was picked from hundreds fits no more members than luck might."""
        gaps = theory.gaps(self.evidence)
        hits = np.count_nonzero((np.array(list(gaps.values())) == 0).any(axis=0))
        return bool(hits < fewest_beyond(_CLUMPING * self.hits_expected(theory, gaps)))

    @cached_property
    def _our_gaps(self) -> dict[str, Column]:
        return {name: self.evidence.theirs[name] - self.evidence.trial.figure(name) for name in self.evidence.amounts}

    @cached_property
    def _implied(self) -> dict[str, ImpliedFactor]:
        theirs = self.evidence.theirs
        mains = [main for main in self.evidence.model.work.main_factors if main.headline in theirs]
        return {main.headline: implied_factor(self.evidence.trial, main, theirs[main.headline]) for main in mains}

    @cached_property
    def _our_factors(self) -> dict[str, Column]:
        trial = self.evidence.trial
        return {main.headline: trial.value(main.steps[0].name) for main in trial.model.work.main_factors}


def _is_printed(factors: Column) -> Column:
    is_printed: Column = np.isclose(factors, np.round(factors, _PRINTED_PLACES), rtol=0, atol=1e-9)
    return is_printed


def fewest_beyond(expected: float) -> int:
    """Returns the fewest hits that are more than luck, when luck would give so many on average."""
    return floor(expected + _DEVIATIONS * sqrt(expected)) + 1


def beyond_luck(likely: Iterable[Theory], far_fetched: Iterable[Theory], evidence: Evidence) -> list[Theory]:
    """Chooses the theories that fit more members than luck would, the best supported first.

    One member may be enough for a likely theory. There are so many far-fetched ones that some would fit any stray, so
    each of those needs several members, of several ages.
    """
    if not evidence.rows:
        return []
    luck = Luck(evidence)
    hits = {}
    least = {}
    for theory, is_likely in (dict.fromkeys(likely, True) | dict.fromkeys(far_fetched, False)).items():
        gaps = theory.gaps(evidence)
        fits = np.array(list(gaps.values())) == 0
        if not fits.any():
            continue
        expected = luck.hits_expected(theory, gaps)
        if is_likely:
            hits[theory] = fits
            least[theory] = fewest_beyond(expected)
        elif len(np.unique(evidence.ages()[fits.any(axis=0)])) >= LEAST_AGES:
            hits[theory] = fits
            least[theory] = max(fewest_beyond(_CLUMPING * expected), LEAST_MEMBERS)
    return best_supported(hits, least)
