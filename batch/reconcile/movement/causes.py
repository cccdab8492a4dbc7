"""Each member's movement, split among its causes so that they add up to the penny.

The order is fixed: first the basis, on the earlier inputs; then each input that changed, from left to right.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.formats.sheet import mask_of
from batch.reconcile.evidence import Working
from batch.reconcile.matching import NONE, text_at
from batch.reconcile.movement.pairing import Pairs
from batch.reconcile.movement.stored import BASIS, Stored
from batch.results.arrays import money_text, plain, to_arrow
from batch.results.caseload import STATUS
from batch.workings.calculation import Model
from batch.workings.calendar import Column
from batch.workings.member import Input
from batch.workings.rounding import whole_units
from batch.workings.steps import Status

JOINED = "joined"
LEFT = "left"
NOTES = (
    "Includes an earlier change that gives no figure by itself.",
    "The factors in use give neither figure, so this includes any change of basis.",
    "The key is repeated or blank, so the row was not paired. Add record_id.",
)
_COMBINED, _NOT_REPRODUCED, _AMBIGUOUS = range(len(NOTES))


@dataclass(frozen=True)
class Moved:
    """One cause, for some of the pairs."""

    cause: str
    rows: Column
    pence: Column  # A row for each headline.
    was_and_now: Sequence[pa.Array] = ()  # Where there are none, the figures themselves are shown.
    note: Column | None = None
    is_always_listed: bool = False  # Even where no money moved.


class _Stage(NamedTuple):
    """The figures once one more input has its new value, for the rows in which it changed."""

    changed: Input
    rows: Column
    figures: Column
    was_and_now: Sequence[pa.Array]


class Movements:
    """Of some pairs of rows."""

    def __init__(self, model: Model, before: Stored, after: Stored, pairs: Pairs) -> None:
        self._model = model
        self._sides = (before, after)
        self.pairs = pairs
        self._names = [headline.step.name for headline in model.work.headlines]
        self.was, self.now = (
            np.nan_to_num(whole_units(np.array([self._both(name)[side] for name in self._names]))) for side in (0, 1)
        )
        self.not_reproduced = 0
        self.causes = list(self._causes())

    def _both(self, name: str) -> list[Column]:
        rows = (self.pairs.before, self.pairs.after)
        return [
            np.where(some == NONE, np.nan, side.numbers[name][some])
            if name in side.numbers and len(side)
            else np.full(len(some), np.nan)
            for side, some in zip(self._sides, rows, strict=True)
        ]

    def _causes(self) -> Iterator[Moved]:
        was, now = self._both(STATUS.name)
        movement = self.now - self.was
        for cause, rows in ((JOINED, np.flatnonzero(np.isnan(was))), (LEFT, np.flatnonzero(np.isnan(now)))):
            note = np.where(self.pairs.is_ambiguous[rows], _AMBIGUOUS, NONE)
            yield Moved(cause, rows, movement[:, rows], note=note, is_always_listed=True)
        rows = np.flatnonzero((was != now) & ~np.isnan(was + now))
        words = pa.array([each.word for each in Status])
        statuses = [words.take(side[rows].astype(int)) for side in (was, now)]
        yield Moved(STATUS.name, rows, movement[:, rows], statuses, is_always_listed=True)
        yield from self._by_input(np.flatnonzero((was == Status.OK) & (now == Status.OK)))

    def _figures(self, inputs: Mapping[str, Column], rows: Column) -> Column:
        """In pence. Blank for a row that would be referred or rejected."""
        scope = self._model.worked({name: values[rows] for name, values in inputs.items()}, len(rows))
        figures = np.array([Working(self._model, scope).figure(name) for name in self._names])
        stopped = np.any([scope.column(check.condition) for check in self._model.work.checks if check.status], axis=0)
        return np.where(stopped | np.isnan(figures).any(axis=0), np.nan, figures)

    def _stages(self, rows: Column) -> tuple[Column, list[_Stage]]:
        """The earlier inputs' figures on the basis in use, and then a stage for each input that changed."""
        sides = {each: [values[rows] for values in self._both(each.name)] for each in self._model.work.inputs}
        changed = {each: (old != new) & ~(np.isnan(old) & np.isnan(new)) for each, (old, new) in sides.items()}
        inputs = {each.name: old for each, (old, _) in sides.items()}
        start = self.was[:, rows]
        some = np.flatnonzero(np.any(list(changed.values()), axis=0))
        start[:, some] = self._figures(inputs, some)
        stages = []
        for each, (old, new) in sides.items():
            if len(some := np.flatnonzero(changed[each])):
                inputs[each.name] = new
                shown = [_as_text(each, old[some]), _as_text(each, new[some])]
                stages.append(_Stage(each, some, self._figures(inputs, some), shown))
        return start, stages

    def _by_input(self, rows: Column) -> Iterator[Moved]:
        was = self.was[:, rows]
        now = self.now[:, rows]
        start, stages = self._stages(rows)
        end = was.copy()
        last_stage = np.full(len(rows), NONE)
        for number, stage in enumerate(stages):
            end[:, stage.rows] = stage.figures
            last_stage[stage.rows] = number
        gives_neither = (last_stage != NONE) & (start != was).any(axis=0) & (end != now).any(axis=0)
        self.not_reproduced = int(gives_neither.sum())
        before, after = self._sides
        pairs = self.pairs
        bases = [text_at(before.text[BASIS], pairs.before[rows]), text_at(after.text[BASIS], pairs.after[rows])]
        same_basis = mask_of(pc.equal(*bases))
        # Then both runs had some other factor file, and most likely the same one.
        has_no_basis_step = gives_neither & same_basis

        level = np.where(np.isnan(start) | has_no_basis_step, was, start)
        by_basis = level - was
        offset = np.nan_to_num(level - start)
        is_waiting = np.isnan(start[0])
        by_input = []
        for number, (each, some, figures, shown) in enumerate(stages):
            has_no_figure = np.isnan(figures[0])
            takes_the_rest = (last_stage[some] == number) & (has_no_figure | has_no_basis_step[some])
            reached = np.where(has_no_figure, level[:, some], figures + offset[:, some])
            reached = np.where(takes_the_rest, now[:, some], reached)
            is_approximate = takes_the_rest & gives_neither[some]
            note = np.select([is_approximate, is_waiting[some]], [_NOT_REPRODUCED, _COMBINED], NONE)
            by_input.append(Moved(each.name, rows[some], reached - level[:, some], shown, note))
            level[:, some] = reached
            is_waiting[some] = has_no_figure
        yield Moved(BASIS, rows, by_basis + now - level, [pc.if_else(same_basis, None, each) for each in bases])
        yield from by_input


def _as_text(each: Input, values: Column) -> pa.Array:
    column = to_arrow(values, each.unit, options=each.field.options)
    return plain(money_text(column) if each.unit.is_money else column.cast(pa.string())).fill_null("")
