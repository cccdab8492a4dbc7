"""For a figure that no known mistake explains: the factor that would give it, and any age that does."""

import numpy as np

from batch.reconcile.evidence import Working
from batch.workings.calendar import Column
from batch.workings.steps import MainFactor, Step

_SEARCH_STEPS = 7
_FAR = 10_000.0


def implied_factor(working: Working, main: MainFactor, theirs: Column) -> Column:
    """The headline is a straight line in the factor, so two points fix it. Far apart, pennies do not blur the slope."""
    at_nil, at_far = (
        working.altered(dict.fromkeys(main.steps, np.asarray(value))).figure(main.headline) for value in (0.0, _FAR)
    )
    with np.errstate(all="ignore"):
        return np.where(at_far != at_nil, np.round((theirs - at_nil) / (at_far - at_nil) * _FAR, 5), np.nan)


def implied_age(working: Working, headline: str, age_step: Step, theirs: Column) -> Column:
    """The age at which we get their figure to the penny. Tables are nearly straight, so chords close in on it."""
    found = np.full(len(theirs), np.nan)
    age = working.value(age_step.name)
    ours = working.figure(headline)

    def tried(offset: Column) -> Column:
        result = working.altered({age_step: age + offset}).figure(headline)
        np.copyto(found, age + offset, where=result == theirs)
        return result

    offset = np.where(np.isnan(tried(np.ones(len(theirs)))), -1.0, 1.0)
    with np.errstate(all="ignore"):
        for _ in range(_SEARCH_STEPS):
            chord = np.rint((theirs - ours) / (tried(offset) - ours) * offset)
            offset = np.where(np.isfinite(chord), np.clip(chord, -240, 240), np.trunc(offset * 0.8))
    for nudge in (-1, 0, 1):
        tried(offset + nudge)
    return found
