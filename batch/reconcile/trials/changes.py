"""A change is one thing that another system may do differently from ours.

It turns a trial into another trial. Known mistakes are single changes, and a learned theory may chain several.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from batch.reconcile.trials.trial import Trial
from batch.workings.calculation import Model
from batch.workings.calendar import Column
from batch.workings.expression import Expr, Named
from batch.workings.lookups import ConstantValue
from batch.workings.steps import Step
from batch.workings.tables import Factors

# When changes are chained, the one at the earlier stage is made first. A change to a step has the step's position in
# the calculation as its stage, and these stages lie around those. A change of factors starts a fresh trial, which would
# forget any step already replaced, so it comes before them all.
THEIR_TABLE_STAGE = -2
FACTORS_STAGE = -1
INPUTS_STAGE = 0
ROUNDING_STAGE = 10**6
# How the constants that limit a member's age are named, and the years that put each out of any member's way.
_LIMITS_ON_AGE = {"_minimum_age": -10, "_latest_age": 10}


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


def paid_regardless(trial: Trial, replacements: Mapping[Named, Column]) -> Trial:
    """Works the members with other values, and pays them even where we would refer or reject those values.

    The limits on age give way. A tranche that then needs a factor that we lack is paid as it stands.
    """
    limits = dict[Expr, Column]()
    owners = []
    for limit, steps in trial.model.owners_of(ConstantValue).items():
        for ending, years in _LIMITS_ON_AGE.items():
            if limit.constant.name.endswith(ending):
                limits[limit] = np.asarray(limit.constant.value + years)
                owners += steps
    wrong = trial.with_parts(limits, owners).with_values(replacements)

    work = trial.model.work
    amounts = {each.label: each.name for each in work.inputs}
    totals = dict[Named, Column]()
    for headline in work.headlines:
        name = headline.step.name
        right = trial.tranches(name)
        lost = [
            np.where(adjusted == 0, np.sign(right[label]) * np.nan_to_num(wrong.value(amounts[label])), 0)
            for label, adjusted in wrong.tranches(name).items()
            if label in amounts
        ]
        if np.any(lost):
            totals[headline.step] = wrong.value(name) + np.sum(lost, axis=0)
    return wrong.with_values(totals)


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
