"""Working some members' figures again with something changed, to see what another system would have got.

A `Trial` starts as our own calculation. Its methods make further trials from it, in which a value is replaced, the
rounding differs, or the factors are others. A trial works out only the steps that a wanted figure needs, and shares the
steps that a change does not reach with the trial that it came from. That is why hundreds can be tried on one file.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from batch.reconcile.tolerance import in_last_places
from batch.workings.calculation import Model
from batch.workings.calendar import Column
from batch.workings.expression import Expr, Named
from batch.workings.rounding import Round
from batch.workings.scope import Rounding, Scope
from batch.workings.steps import Step

# An exact half may be held in a float as a hair less. This is more than the hair, and far less than a last place.
_FLOAT_ERROR = 1e-7
_MODELS_KEPT = 16  # A model is slow to build, and every chunk of members needs the same few.


def to_nearest(values: Column, places: int) -> Column:
    """Rounds halves away from nought, in floats alone.

    This is much quicker than our exact rounding. It gives no figure that is reported, so the rare penny that it misses
    only leaves a cause unnamed.
    """
    scale = 10**places
    size = np.floor(np.abs(values) * scale + (0.5 + _FLOAT_ERROR))
    rounded: Column = np.copysign(size, values) / scale
    return rounded


@dataclass(frozen=True, eq=False)
class Trial:
    """Some members, worked one way."""

    model: Model
    scope: Scope
    # Steps of our own calculation that this one does without, because it follows another convention.
    steps_dropped: frozenset[str] = frozenset()
    # The values that the other side's file gives for our inputs. In a row where it gives none, the value is ours.
    their_inputs: Mapping[str, Column] = field(default_factory=dict)

    @staticmethod
    def of(model: Model, inputs: Mapping[str, Column], rows: int) -> Trial:
        """Starts a trial from members' inputs, with nothing changed but the quicker rounding."""
        scope = model.scope(inputs, rows)
        scope.rounding = to_nearest
        return Trial(model, scope)

    @property
    def rows(self) -> int:
        return self.scope.rows

    def blank(self) -> Column:
        """Returns a blank for every member."""
        return np.full(self.rows, np.nan)

    def value(self, name: str) -> Column:
        """Works out an input or a step in its own unit, such as pounds. An unknown name raises `NoSuchColumn`."""
        if name in self.steps_dropped:
            return self.blank()
        wanted = self.model.work.column(name)
        with np.errstate(all="ignore"):
            for step in self.model.work.steps:  # In order, so that a long chain of years never recurses deeply.
                if step in wanted.sources:
                    self.scope[step]
        return self.scope.column(wanted)

    def input_or_blank(self, name: str | None) -> Column:
        """Returns an input that the extract may lack. None stands for one that the calculation does not have.

        A name that the calculation never declared still raises `NoSuchColumn`.
        """
        if name is None or self.model.work.column_if_present(name) is None:
            return self.blank()
        return self.value(name)

    def figure(self, name: str) -> Column:
        """Works out a step as it is compared: as a whole number of its last place, which for money is pence."""
        if name in self.steps_dropped:
            return self.blank()
        return in_last_places(self.value(name), self.model.work.column(name).unit)

    def addends(self, name: str) -> Column:
        """Returns the amounts that a figure adds up, such as its tranches, in pounds and with a row for each amount.

        A deduction is negative. A figure that is not a sum is its own only amount.
        """
        step = None if name in self.steps_dropped else self.model.work.column(name)
        addends = step.expr.addends() if isinstance(step, Step) else []
        amounts = [sign * np.nan_to_num(self.value(addend.name)) for addend, sign in addends]
        return np.array(amounts or [self.value(name)])

    def tranches(self, name: str) -> dict[str, Column]:
        """Returns what each tranche adds to a figure, in pounds and by the tranche's label."""
        if name in self.steps_dropped:
            return {}
        return {
            label: sum((sign * np.nan_to_num(self.value(addend.name)) for addend, sign in addends), np.zeros(self.rows))
            for label, addends in tranches_of(self.model, name).items()
        }

    def with_values(self, replacements: Mapping[Named, Column]) -> Trial:
        """Gives some inputs or steps other values. A step stays blank in the rows that it does not apply to."""
        values: dict[Expr, Column] = {}
        for named, new in replacements.items():
            if isinstance(named, Step) and named.optional:
                values[named] = np.where(self.scope.column(named.when), new, np.nan)
            else:
                values[named] = new
        return self._in(self.scope.replacing(values))

    def with_parts(self, replacements: Mapping[Expr, Column], owners: Collection[Step]) -> Trial:
        """Gives other values to mere parts of steps, such as look-ups. `owners` are the steps that hold those parts."""
        return self._in(self.scope.replacing(replacements, owners))

    def with_rounding(self, rounding: Rounding, steps: Iterable[Step] | None = None) -> Trial:
        """Rounds another way in these steps, or else in all, and in any that follow from them."""
        if steps is None:
            steps = (owner for owners in self.model.owners_of(Round).values() for owner in owners)
        return self._in(self.scope.replacing({}, list(steps), rounding))

    def with_model(self, other: Model) -> Trial:
        """Works the same members by the same calculation under other factors or conventions, or with more inputs."""
        inputs = {each.name: self.blank() for each in other.work.inputs}
        inputs |= {each.name: self.scope.column(each) for each in self.model.work.inputs}
        dropped = self.steps_dropped.union(self.model.work.by_name).difference(other.work.by_name)
        return Trial(other, Trial.of(other, inputs, self.rows).scope, dropped, self.their_inputs)

    def with_inputs(self, names: Iterable[str]) -> Trial:
        """Gives the calculation any of these inputs that the extract lacks, as blanks. That starts a fresh trial."""
        lacking = tuple(name for name in names if name not in self.model.work.by_name)
        return self.with_model(_widened(self.model, lacking)) if lacking else self

    def take(self, rows: Column) -> Trial:
        """Keeps only these members."""
        their_inputs = {name: values[rows] for name, values in self.their_inputs.items()}
        return replace(self, scope=self.scope.take(rows), their_inputs=their_inputs)

    def _in(self, scope: Scope) -> Trial:
        return replace(self, scope=scope)


@lru_cache(maxsize=_MODELS_KEPT)
def _widened(model: Model, more: tuple[str, ...]) -> Model:
    return model.with_columns(more)


def tranches_of(model: Model, name: str) -> dict[str, list[tuple[Named, int]]]:
    """Groups the amounts that a figure adds (1) and subtracts (-1) by tranche.

    A tranche has the label of the input that it is worked from, so a pension is one tranche whether it is increased or
    reduced. An amount that comes from no single input keeps its own label.
    """
    step = model.work.column(name)
    amounts = [each for each in model.work.inputs if each.unit.is_money]
    tranches = dict[str, list[tuple[Named, int]]]()
    for addend, sign in step.expr.addends() if isinstance(step, Step) else []:
        parts = addend.expr.own_parts() if isinstance(addend, Step) else ()
        label = next((amount.label for amount in amounts if amount in parts), addend.label)
        tranches.setdefault(label, []).append((addend, sign))
    return tranches
