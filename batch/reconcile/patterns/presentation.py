"""Figures that were worked as ours are, and then reported another way: cut short, by the month, or scaled."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from batch.reconcile.causes import AND, MONTHLY, ROUNDED_TO_POUND, to_the_pound
from batch.reconcile.evidence import Change, Evidence, Working, to_nearest
from batch.reconcile.patterns.theory import LEAST_MEMBERS, Theory
from batch.workings.calendar import Column
from batch.workings.rounding import whole_units
from batch.workings.scope import Rounding
from batch.workings.steps import Step
from batch.workings.workings import Workings

_TRUNCATED = "truncated"
_LAST_STAGE = 10**6
_NEAREST_TO_ONE = 1e-4  # A ratio any nearer only mimics rounding.


def _cut_short(values: Column, places: int) -> Column:
    cut: Column = np.trunc(np.round(values * 10**places, 6)) / 10**places
    return cut


def _pennies_cut_short(values: Column, places: int) -> Column:
    return (_cut_short if places in (0, 2) else to_nearest)(values, places)


def _pennies_unrounded(values: Column, places: int) -> Column:
    return values if places in (0, 2) else to_nearest(values, places)


def _amounts(work: Workings) -> list[Step]:
    return [step for step in (*work.steps, *(each.step for each in work.headlines)) if step.unit.is_money]


def _last_amounts(work: Workings) -> list[Step]:
    """The headlines, and the parts that they add up."""
    headlines = [each.step for each in work.headlines]
    return [*headlines, *(part for step in headlines for part in step.own_parts() if isinstance(part, Step))]


def _rounding(rounding: Rounding, steps: Callable[[Workings], list[Step] | None] = _amounts) -> tuple[Change]:
    return (Change(_TRUNCATED, lambda working: working.rounded(rounding, steps(working.model.work)), _LAST_STAGE),)


_UNROUNDED = _rounding(_pennies_unrounded)
TRUNCATIONS = (
    Theory(_TRUNCATED, _rounding(_pennies_cut_short)),
    Theory(_TRUNCATED, _UNROUNDED, lambda working, name: whole_units(_cut_short(working.value(name), 2))),
    Theory(_TRUNCATED, (), lambda working, name: _cut_short(working.value(name), 0) * 100),
    Theory(_TRUNCATED, _rounding(_pennies_cut_short, _last_amounts)),
    Theory(_TRUNCATED, _rounding(_cut_short, lambda work: None)),
)
TO_THE_POUND = Theory(ROUNDED_TO_POUND, (), to_the_pound)


def _times(ratio: float, working: Working, name: str) -> Column:
    return whole_units(working.value(name) * ratio)


def _each_part_times(ratio: float, working: Working, name: str) -> Column:
    added: Column = whole_units(working.terms(name) * ratio).sum(axis=0)
    return added


def _pounds_times(ratio: float, working: Working, name: str) -> Column:
    return whole_units(working.value(name) * ratio, 0) * 100


def _scalings(code: str, ratio: float, finding: str) -> Iterator[Theory]:
    """The ratio may be applied to the total, to each part, or before any rounding."""
    for changes, shown in (((), _times), ((), _each_part_times), (_UNROUNDED, _times), ((), _pounds_times)):
        yield Theory(code, changes, partial(shown, ratio), finding)


_A_TWELFTH = "Their figure is a twelfth of ours, so it is for a month. Set multiply_by to 12 in their column map."
MONTHLY_FIGURES = (
    *_scalings(MONTHLY, 1 / 12, _A_TWELFTH),
    *_scalings(MONTHLY, 12, "Their figure is twelve times ours, so the extract's amounts may be for a month."),
    Theory(MONTHLY + AND + _TRUNCATED, (), lambda working, name: np.trunc(working.figure(name) / 12), _A_TWELFTH),
)


def commonest_ratios(evidence: Evidence) -> list[float]:
    """The ratio of their figure to ours that most members share, to ever more places. Empty if none stands out."""
    ours, theirs = (
        np.concatenate([[], *map(side, evidence.amounts)]) for side in (evidence.working.figure, evidence.theirs.get)
    )
    is_usable = (ours > 0) & (theirs > 0) & (np.abs(theirs - ours) > _NEAREST_TO_ONE * ours)
    ours = ours[is_usable]
    theirs = theirs[is_usable]
    if len(ours) < LEAST_MEMBERS:
        return []
    ratios = theirs / ours
    slack = (1.5 if (theirs % 100).any() else 100) / ours
    lows = np.sort(ratios - slack)
    highs = np.sort(ratios + slack)
    allowing = np.searchsorted(lows, ratios, side="right") - np.searchsorted(highs, ratios)
    shares = np.abs(ratios - ratios[allowing.argmax()]) <= slack
    # By chance, the ratios a little to either side would be as common.
    beside = ratios[allowing.argmax()] + np.median(slack[shares]) * np.array([-40, -20, -10, 10, 20, 40])
    by_chance = (np.searchsorted(lows, beside, side="right") - np.searchsorted(highs, beside)).mean()
    if allowing.max() < LEAST_MEMBERS + 8 * by_chance + len(ours) // 500:
        return []
    ratio = float(theirs[shares].sum() / ours[shares].sum())
    return list(dict.fromkeys(round(ratio, places) for places in range(2, 10)))


def uniform_ratios(evidence: Evidence) -> Iterator[Theory]:
    for ratio in commonest_ratios(evidence):
        yield from _scalings("uniform_ratio", ratio, f"Their figure is {ratio:.9g} times ours.")
