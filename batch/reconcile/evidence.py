"""Some members' figures on both sides, and ways of working ours again."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from batch.reconcile.tolerance import in_last_places
from batch.workings.calculation import Model
from batch.workings.calendar import Column
from batch.workings.expression import Expr, Named
from batch.workings.rounding import Round
from batch.workings.scope import Rounding, Scope
from batch.workings.steps import Step

Masks = dict[str, Column]  # For each figure, some of the rows.


def to_nearest(values: Column, places: int) -> Column:
    """Rounding in floats: much quicker than ours, and a rare penny missed only leaves a cause unnamed."""
    scale = 10**places
    rounded: Column = np.copysign(np.floor(np.abs(values) * scale + (0.5 + 1e-7)), values) / scale
    return rounded


@dataclass(frozen=True)
class Working:
    """Some members, worked one way."""

    model: Model
    scope: Scope

    @staticmethod
    def of(model: Model, inputs: Mapping[str, Column], rows: int) -> Working:
        scope = model.scope(inputs, rows)
        scope.rounding = to_nearest
        return Working(model, scope)

    def value(self, name: str) -> Column:
        """One figure, working out only what it needs."""
        wanted = self.model.work.by_name.get(name)
        if wanted is None:
            return np.full(self.scope.rows, np.nan)
        with np.errstate(all="ignore"):
            for step in self.model.work.steps:  # In order, so that a long chain of years never recurses deeply.
                if step in wanted.sources:
                    self.scope[step]
        return self.scope.column(wanted)

    def figure(self, name: str) -> Column:
        """In last places."""
        wanted = self.model.work.by_name.get(name)
        return self.value(name) if wanted is None else in_last_places(self.value(name), wanted.unit)

    def terms(self, name: str) -> Column:
        """The amounts that a figure adds up, in pounds: a row for each."""
        step = self.model.work.by_name.get(name)
        terms = step.expr.addends() if isinstance(step, Step) else []
        amounts = [sign * np.nan_to_num(self.value(named.name)) for named, sign in terms]
        return np.array(amounts or [self.value(name)])

    def altered(self, replacements: Mapping[Named, Column]) -> Working:
        """A replaced step stays blank in the rows that it does not apply to."""
        values: dict[Expr, Column] = {}
        for named, new in replacements.items():
            applies = self.scope.column(named.when) if isinstance(named, Step) and named.optional else None
            values[named] = new if applies is None else np.where(applies, new, np.nan)
        return Working(self.model, self.scope.replacing(values))

    def rounded(self, rounding: Rounding, steps: Iterable[Step] | None = None) -> Working:
        """With these steps, or else all, and any that follow from them, rounding another way."""
        every = (owner for owners in self.model.owners_of(Round).values() for owner in owners)
        return Working(self.model, self.scope.replacing({}, list(every if steps is None else steps), rounding))

    def by(self, other: Model) -> Working:
        return Working.of(
            other, {each.name: self.scope.column(each) for each in self.model.work.inputs}, self.scope.rows
        )

    def take(self, rows: Column) -> Working:
        return Working(self.model, self.scope.take(rows))


@dataclass(frozen=True, eq=False)
class Change:
    """One thing that another system may do differently."""

    code: str
    apply: Callable[[Working], Working]
    stage: int = 0  # Of two changes, the one at the earlier stage of the working is made first.
    touches: Callable[[Working], Column] | None = None  # The only rows that it can affect, if that is quick to tell.


@dataclass(frozen=True)
class Evidence:
    working: Working
    theirs: Mapping[str, Column]  # In last places. Blank where there is nothing to explain.
    _changed: dict[Change, Working] = field(default_factory=dict)

    @property
    def model(self) -> Model:
        return self.working.model

    @property
    def rows(self) -> int:
        return self.working.scope.rows

    @property
    def amounts(self) -> list[str]:
        return [name for name in self.theirs if self.model.work.by_name[name].unit.is_money]

    def changed(self, change: Change) -> Working:
        """Kept, as many theories start from the same change."""
        if change not in self._changed:
            self._changed[change] = change.apply(self.working)
        return self._changed[change]

    def take(self, rows: Column) -> Evidence:
        return Evidence(self.working.take(rows), {name: figures[rows] for name, figures in self.theirs.items()})

    def without(self, explained: Masks) -> Evidence:
        """The members who have a figure still to explain."""
        theirs = {name: np.where(explained[name], np.nan, figures) for name, figures in self.theirs.items()}
        return Evidence(self.working, theirs).take(np.flatnonzero(~np.isnan(list(theirs.values())).all(axis=0)))


def members_in(masks: Masks) -> Column:
    found: Column = np.any(list(masks.values()), axis=0)
    return found


def evenly(rows: Column, most: int) -> Column:
    return rows if len(rows) <= most else rows[np.linspace(0, len(rows) - 1, most).astype(int)]
