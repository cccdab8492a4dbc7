"""Works a headline backwards, to the factor that would give their figure and to any age that does."""

from typing import NamedTuple

import numpy as np

from batch.reconcile.trials.trial import Trial
from batch.workings.calendar import Column
from batch.workings.steps import MainFactor, Step

_HUGE_FACTOR = 10_000.0  # So far from nought that rounding to pence does not blur the slope between the two.
_FACTOR_PLACES = 5  # More than tables are printed to, so that a factor which is in no table looks it.
_AGE_GUESSES = 7  # Tables are nearly straight, so a few guesses come within a month of the age, if there is one.
_FURTHEST_OFFSET = 240  # Twenty years of months. A guess beyond that would be off the end of the table.
_RETREAT = 0.8  # A guess that gives no figure is off the table, so the next is this share of the way from our age.


class ImpliedFactor(NamedTuple):
    """For each member, the main factor that gives their figure. Both are blank if the figure has no such factor."""

    factor: Column
    slope: Column  # The pence by which the figure would rise if the factor rose by 1.


def implied_factor(trial: Trial, main: MainFactor, theirs: Column) -> ImpliedFactor:
    """The headline is a straight line in its factor, so two points fix the line, and their figure is read off it."""

    def headline_at(factor: float) -> Column:
        return trial.with_values(dict.fromkeys(main.steps, np.asarray(factor))).figure(main.headline)

    at_nought = headline_at(0.0)
    at_huge = headline_at(_HUGE_FACTOR)
    slope = np.where(at_huge != at_nought, (at_huge - at_nought) / _HUGE_FACTOR, np.nan)
    return ImpliedFactor(np.round((theirs - at_nought) / slope, _FACTOR_PLACES), slope)


def implied_age(trial: Trial, headline: str, age_step: Step, theirs: Column) -> Column:
    """Searches for an age at which we get their figure to the penny.

    Each guess is an offset from our age. The next is where a straight line through our figure and the last guess's
    figure would meet theirs.
    """
    found = trial.blank()
    our_age = trial.value(age_step.name)
    ours = trial.figure(headline)

    def guess(offset: Column) -> Column:
        """Returns the headline at this offset, and records the age wherever that is their figure."""
        figure = trial.with_values({age_step: our_age + offset}).figure(headline)
        np.copyto(found, our_age + offset, where=figure == theirs)
        return figure

    is_at_end_of_table = np.isnan(guess(np.ones(trial.rows)))
    offset = np.where(is_at_end_of_table, -1.0, 1.0)
    with np.errstate(all="ignore"):
        for _ in range(_AGE_GUESSES):
            on_the_line = np.rint((theirs - ours) / (guess(offset) - ours) * offset)
            within_reach = np.clip(on_the_line, -_FURTHEST_OFFSET, _FURTHEST_OFFSET)
            offset = np.where(np.isfinite(on_the_line), within_reach, np.trunc(offset * _RETREAT))
    for nudge in (-1, 0, 1):
        guess(offset + nudge)
    return found
