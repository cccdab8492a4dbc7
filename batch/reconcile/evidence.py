"""The evidence that a cause is tested on: some members as we work them, beside the figures of theirs to explain."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from batch.reconcile.changes import Change
from batch.reconcile.rows import Masks
from batch.reconcile.trial import Trial
from batch.workings.calculation import Model
from batch.workings.calendar import Column


@dataclass(frozen=True)
class Evidence:
    """Our working of some members, and their figures for the same members in the same order."""

    trial: Trial
    theirs: Mapping[str, Column]  # By figure, in last places. Blank where there is nothing to explain.
    _changed: dict[Change, Trial] = field(default_factory=dict)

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

    def changed(self, change: Change) -> Trial:
        """Works the members with one change. The result is kept, as many theories start from the same change."""
        if change not in self._changed:
            self._changed[change] = change.apply(self.trial)
        return self._changed[change]

    def take(self, rows: Column) -> Evidence:
        """Keeps only these members."""
        return Evidence(self.trial.take(rows), {name: figures[rows] for name, figures in self.theirs.items()})

    def without(self, explained: Masks) -> Evidence:
        """Blanks the figures that are now explained, and drops the members who have none left."""
        theirs = {name: np.where(explained[name], np.nan, figures) for name, figures in self.theirs.items()}
        has_none_left = np.isnan(list(theirs.values())).all(axis=0)
        return Evidence(self.trial, theirs).take(np.flatnonzero(~has_none_left))
