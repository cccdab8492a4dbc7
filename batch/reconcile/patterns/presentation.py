"""Theories that their figure was worked as ours is, and then reported another way: cut short, monthly, or scaled.

Each of these can be done at several points in a calculation, with results a penny or so apart. A cause must give their
figure to the penny, so there is a theory for each point. `ratios.py` finds the constants that are worth trying.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from batch.reconcile.causes import AND, MONTHLY, ROUNDED_TO_POUND, TRUNCATED, UNIFORM_RATIO
from batch.reconcile.patterns.ratios import commonest_ratio
from batch.reconcile.patterns.theory import Theory
from batch.reconcile.trials.changes import ROUNDING_STAGE, Change
from batch.reconcile.trials.evidence import Evidence
from batch.reconcile.trials.known_mistakes import to_the_pound
from batch.reconcile.trials.trial import Trial, to_nearest
from batch.workings.calendar import Column
from batch.workings.rounding import whole_units
from batch.workings.scope import Rounding
from batch.workings.steps import Step
from batch.workings.workings import Workings

_MONEY_PLACES = (0, 2)  # A rounding to pounds or pence is of money. One to any other number of places is of a factor.
_SOUND_PLACES = 6  # Floats are first rounded to this fraction of a last place, lest 2.9999999 be cut short to 2.
_RATIO_PLACES = range(2, 10)  # A ratio is tried at each of these lengths, and the shortest wins a tie.


# Other ways of rounding


def _cut_short(values: Column, places: int) -> Column:
    cut: Column = np.trunc(np.round(values * 10**places, _SOUND_PLACES)) / 10**places
    return cut


def _money_cut_short(values: Column, places: int) -> Column:
    return _cut_short(values, places) if places in _MONEY_PLACES else to_nearest(values, places)


def _money_unrounded(values: Column, places: int) -> Column:
    return values if places in _MONEY_PLACES else to_nearest(values, places)


# The steps that may round in those ways


def _every_amount(work: Workings) -> list[Step]:
    return [step for step in (*work.steps, *(each.step for each in work.headlines)) if step.unit.is_money]


def _headlines_and_their_parts(work: Workings) -> list[Step]:
    headlines = [each.step for each in work.headlines]
    return [*headlines, *(part for step in headlines for part in step.own_parts() if isinstance(part, Step))]


def _rounding(rounding: Rounding, steps: Callable[[Workings], list[Step]] | None = None) -> Change:
    """Makes the change of rounding another way in some steps, or else in all."""

    def apply(trial: Trial) -> Trial:
        return trial.with_rounding(rounding, steps(trial.model.work) if steps else None)

    return Change(TRUNCATED, apply, ROUNDING_STAGE)


# Ways of showing an amount. Each returns pence.


def _cut_to_the_penny(trial: Trial, name: str) -> Column:
    return whole_units(_cut_short(trial.value(name), 2))


def _cut_to_the_pound(trial: Trial, name: str) -> Column:
    return _cut_short(trial.value(name), 0) * 100


def _twelfth_cut_short(trial: Trial, name: str) -> Column:
    twelfth: Column = np.trunc(trial.figure(name) / 12)
    return twelfth


def _total_times(ratio: float, trial: Trial, name: str) -> Column:
    return whole_units(trial.value(name) * ratio)


def _each_part_times(ratio: float, trial: Trial, name: str) -> Column:
    added: Column = whole_units(trial.addends(name) * ratio).sum(axis=0)
    return added


def _total_times_to_the_pound(ratio: float, trial: Trial, name: str) -> Column:
    return whole_units(trial.value(name) * ratio, 0) * 100


# The theories

_UNROUNDED = _rounding(_money_unrounded, _every_amount)


def _scalings(code: str, ratio: float, sentence: str) -> Iterator[Theory]:
    """Yields a theory for each point at which a ratio may be applied. The plainest is first."""
    yield Theory(code, (), partial(_total_times, ratio), sentence)
    yield Theory(code, (), partial(_each_part_times, ratio), sentence)
    yield Theory(code, (_UNROUNDED,), partial(_total_times, ratio), sentence)
    yield Theory(code, (), partial(_total_times_to_the_pound, ratio), sentence)


_EVERY_AMOUNT_CUT = Theory(TRUNCATED, (_rounding(_money_cut_short, _every_amount),))
_ONLY_THE_TOTAL_CUT = Theory(TRUNCATED, (_UNROUNDED,), _cut_to_the_penny)
_PENCE_DROPPED = Theory(TRUNCATED, (), _cut_to_the_pound)
_LAST_AMOUNTS_CUT = Theory(TRUNCATED, (_rounding(_money_cut_short, _headlines_and_their_parts),))
_FACTORS_CUT_TOO = Theory(TRUNCATED, (_rounding(_cut_short),))
TRUNCATIONS = (_EVERY_AMOUNT_CUT, _ONLY_THE_TOTAL_CUT, _PENCE_DROPPED, _LAST_AMOUNTS_CUT, _FACTORS_CUT_TOO)

_A_TWELFTH = "Their figure is a twelfth of ours, so it is for a month. Set multiply_by to 12 in their column map."
_TWELVE_TIMES = "Their figure is twelve times ours, so the extract's amounts may be for a month."
MONTHLY_FIGURES = (
    *_scalings(MONTHLY, 1 / 12, _A_TWELFTH),
    *_scalings(MONTHLY, 12, _TWELVE_TIMES),
    Theory(MONTHLY + AND + TRUNCATED, (), _twelfth_cut_short, _A_TWELFTH),
)

TO_THE_POUND = Theory(ROUNDED_TO_POUND, (), to_the_pound)

# Only these are tried together with each known mistake, as every one more costs a theory for every mistake.
COMMONEST = (
    TO_THE_POUND,
    _EVERY_AMOUNT_CUT,
    _ONLY_THE_TOTAL_CUT,
    _PENCE_DROPPED,
    Theory(MONTHLY, (), partial(_total_times, 1 / 12)),
)


def uniform_ratios(evidence: Evidence) -> Iterator[Theory]:
    """Yields the theories that their figure is ours times the ratio that most members share, if one stands out."""
    estimate = commonest_ratio(evidence)
    if estimate is None:
        return
    for ratio in dict.fromkeys(round(estimate, places) for places in _RATIO_PLACES):
        yield from _scalings(UNIFORM_RATIO, ratio, f"Their figure is {ratio:.9g} times ours.")
