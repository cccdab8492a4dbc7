"""A change is one thing that another system may do differently from ours.

It turns a trial into another trial. Known mistakes are single changes, and a learned theory may chain several.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from batch.reconcile.trial import Trial
from batch.workings.calculation import Model
from batch.workings.calendar import Column
from batch.workings.expression import Named
from batch.workings.steps import Step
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
    # Marks the only rows that it can affect, if that is quick to tell.
    touches: Callable[[Trial], Column] | None = None
    sentence: str = ""  # What happened, if it can be said more exactly than the code's own sentence does.
    is_in_some_tranches: bool = False  # It is a mistake that could be made in all of them.

    def has_effect(self, trial: Trial) -> bool:
        """Says whether it may affect any of these members."""
        return self.touches is None or bool(self.touches(trial).any())


def change_of_values(
    code: str, replacements: Callable[[Trial], Mapping[Named, Column]], stage: int = INPUTS_STAGE, sentence: str = ""
) -> Change:
    """Makes the change of giving some inputs or steps other values. It touches the rows where a value really alters."""

    def touches(trial: Trial) -> Column:
        touched = np.zeros(trial.rows, dtype=bool)
        for named, new in replacements(trial).items():
            old = trial.scope.column(named)
            is_the_same = (old == new) | (np.isnan(old) & np.isnan(new))
            applies = trial.scope.column(named.when) if isinstance(named, Step) else True
            touched |= ~is_the_same & applies
        return touched

    return Change(code, lambda trial: trial.with_values(replacements(trial)), stage, touches, sentence)


def stage_of(model: Model, name: str) -> int:
    """Returns the stage of a change to this input or step."""
    return list(model.work.by_name).index(name)


def change_of_factors(
    code: str, changed: Callable[[Factors], Factors], stage: int = FACTORS_STAGE, sentence: str = ""
) -> Change:
    """Makes the change of using other tables or conventions."""

    @cache  # A model is slow to build, and every chunk of members needs the same one.
    def other_model(model: Model) -> Model:
        return model.under(changed(model.factors))

    return Change(code, lambda trial: trial.with_model(other_model(trial.model)), stage, sentence=sentence)
