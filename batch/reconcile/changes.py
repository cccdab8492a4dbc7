"""A change is one thing that another system may do differently from ours.

It turns a trial into another trial. Known mistakes are single changes, and a learned theory may chain several.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from batch.reconcile.trial import Trial
from batch.workings.calculation import Model
from batch.workings.calendar import Column
from batch.workings.tables import Factors

# When changes are chained, the one at the earlier stage is made first. A change to a step has the step's position in
# the calculation as its stage, and these stages lie around those. A change of factors starts a fresh trial, which would
# forget any step already replaced, so it comes before them all.
THEIR_TABLE_STAGE = -2
FACTORS_STAGE = -1
INPUTS_STAGE = 0
ROUNDING_STAGE = 10**6


@dataclass(frozen=True, eq=False)
class Change:
    """One departure from our calculation, under the code of the cause that it would show."""

    code: str
    apply: Callable[[Trial], Trial]
    stage: int = INPUTS_STAGE
    touches: Callable[[Trial], Column] | None = (
        None  # Marks the only rows that it can affect, if that is quick to tell.
    )


def change_of_factors(code: str, changed: Callable[[Factors], Factors], stage: int = FACTORS_STAGE) -> Change:
    """Makes the change of using other tables or conventions."""

    @cache  # A model is slow to build, and every chunk of members needs the same one.
    def other_model(model: Model) -> Model:
        return model.under(changed(model.factors))

    return Change(code, lambda trial: trial.with_model(other_model(trial.model)), stage)
