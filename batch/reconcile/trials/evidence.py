"""The evidence that a cause is tested on: some members as we work them, beside the figures of theirs to explain."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from batch.reconcile.rows import Masks, members_in
from batch.reconcile.trials.changes import Change
from batch.reconcile.trials.trial import Trial
from batch.workings.calculation import Model
from batch.workings.calendar import Column
from batch.workings.expression import BLANK

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Evidence:
    """Our working of some members, and their figures for the same members in the same order."""

    trial: Trial
    theirs: Mapping[str, Column]  # By figure, in last places. Blank where there is nothing to explain.
    given: Mapping[str, Column]  # All their figures, whether or not they need explaining.
    _changed: dict[Change, Trial] = field(default_factory=dict)
    _worked_once: dict[Callable[[Evidence], Any], Any] = field(default_factory=dict)

    @property
    def model(self) -> Model:
        return self.trial.model

    @property
    def rows(self) -> int:
        return self.trial.rows

    @property
    def amounts(self) -> list[str]:
        """The names of the figures that are money."""
        return [name for name in self.theirs if self.model.work.column(name).unit.is_money]

    def ages(self) -> Column:
        """Returns the age that each member's factor is read at, which serves only to tell members apart or order them.

        It is in months, or in years where the tables go by years. A calculation with no age gives its date instead.
        """
        work = self.model.work
        ages = (work.age, *(main.age for main in work.main_factors), work.factor_date)
        return self.trial.scope.column(next(age for age in ages if age is not None and age is not BLANK))

    def changed(self, change: Change) -> Trial:
        """Works the members with one change. The result is kept, as many theories start from the same change."""
        if change not in self._changed:
            self._changed[change] = change.apply(self.trial)
        return self._changed[change]

    def once(self, work: Callable[[Evidence], _Result]) -> _Result:
        """Does some work on these members, or returns its result if an earlier theory has already had it done."""
        if work not in self._worked_once:
            self._worked_once[work] = work(self)
        result: _Result = self._worked_once[work]
        return result

    def take(self, rows: Column) -> Evidence:
        """Keeps only these members."""
        theirs = {name: figures[rows] for name, figures in self.theirs.items()}
        given = {name: figures[rows] for name, figures in self.given.items()}
        return Evidence(self.trial.take(rows), theirs, given)

    def without(self, explained: Masks) -> Evidence:
        """Blanks the figures that are now explained, and drops the members who have none left."""
        if not members_in(explained).any():
            return self
        theirs = {name: np.where(explained[name], np.nan, figures) for name, figures in self.theirs.items()}
        has_none_left = np.isnan(list(theirs.values())).all(axis=0)
        return Evidence(self.trial, theirs, self.given).take(np.flatnonzero(~has_none_left))
