"""Separates the causes for members who have a figure in both runs, by working them again one change at a time.

The order is fixed. First comes the basis: the earlier inputs are worked under the factors in use. Then each input that
changed takes its new value, from left to right. Each cause is given the movement from the figure before it.

Say that a pension went from £10,100 to £11,220, and its earlier inputs now give £10,200. The basis moved it by £100,
and the one input that changed moved it by the other £1,020.

Three things can spoil that walk, and the movements must still add up:

- A mixture of old and new inputs may give no figure. That change then counts with the next, and a note says so.
- The walk may end short of the later run's figure, if that run had other factors. What remains goes to the basis.
- The factors in use may give neither run's figure, though both runs record the same basis. Both then had some other
  factor file, most likely the same one. So the basis is given nothing, and what remains goes to the last input.

Money is in whole pence, in arrays that have a row for each headline and a column for each member.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.formats.sheet import mask_of
from batch.reconcile.movement.movements import Movement, Split, note_where
from batch.reconcile.movement.pairing import Both, Pairs
from batch.reconcile.movement.run_rows import BASIS
from batch.reconcile.trial import Trial
from batch.results.arrays import money_text, plain, to_arrow
from batch.workings.calculation import Model
from batch.workings.calendar import Column
from batch.workings.member import Input

_COMBINED_NOTE = "Includes an earlier change that gives no figure by itself."
_NOT_REPRODUCED_NOTE = "The factors in use give neither figure, so this includes any change of basis."


@dataclass(frozen=True)
class _Stage:
    """One input taking its new value, for the members whose value of it changed."""

    input: Input
    members: Column
    values: Both[Column]
    pence: Column  # Their figures with this and all earlier changes made. They are blank if that gives no figure.
    is_last: Column  # Marks those of them who have no further change.


@dataclass(frozen=True)
class _Walk:
    """The figures that the factors in use give, on the way from the earlier inputs to the later ones."""

    start: Column  # On the earlier inputs. They are blank if those now give no figure.
    stages: Sequence[_Stage]
    gives_neither: Column  # Marks the members for whom it neither starts nor ends at the figure that was stored.


def rework(model: Model, pairs: Pairs) -> Split:
    """Splits these members' movements between the basis and each input. All must have a figure in both runs."""
    stored = pairs.pence([headline.step.name for headline in model.work.headlines])
    walk = _walk(model, pairs, stored)
    bases = pairs.text(BASIS)
    records_same_basis = mask_of(pc.equal(bases.before, bases.after))
    by_input = _movements_by_input(walk, stored, basis_takes_nothing=walk.gives_neither & records_same_basis)

    # The basis has all that no input explains: the step to the walk's start, and any gap after its end.
    unexplained = stored.after - stored.before
    for movement in by_input:
        unexplained[:, movement.members] -= movement.pence
    # Two identical records of the basis would tell a checker nothing, so the figures are shown in their place.
    shown = Both(*(pc.if_else(records_same_basis, None, basis) for basis in bases))
    by_basis = Movement(BASIS, np.arange(len(pairs)), unexplained, shown)
    return Split(pairs, stored, [by_basis, *by_input], not_reproduced=int(walk.gives_neither.sum()))


def _walk(model: Model, pairs: Pairs, stored: Both[Column]) -> _Walk:
    """Works the members again after each change of input.

    One whose inputs did not change is not worked at all, since only the basis can have moved that member.
    """
    values = {each: pairs.numbers(each.name) for each in model.work.inputs}
    has_changed = {each: _differs(its_values) for each, its_values in values.items()}
    changes_to_come = np.sum(list(has_changed.values()), axis=0)
    is_worked = changes_to_come > 0

    inputs = {each.name: its_values.before for each, its_values in values.items()}
    start = stored.before.copy()
    start[:, is_worked] = _figures(model, inputs, np.flatnonzero(is_worked))

    end = start.copy()
    stages = []
    for each, (old, new) in values.items():
        members = np.flatnonzero(has_changed[each])
        if not len(members):
            continue
        inputs[each.name] = new
        pence = _figures(model, inputs, members)
        changes_to_come[members] -= 1
        is_last = changes_to_come[members] == 0
        stages.append(_Stage(each, members, Both(old[members], new[members]), pence, is_last))
        end[:, members] = pence

    misses_earlier_figure = (start != stored.before).any(axis=0)
    misses_later_figure = (end != stored.after).any(axis=0)
    return _Walk(start, stages, gives_neither=misses_earlier_figure & misses_later_figure)


def _movements_by_input(walk: _Walk, stored: Both[Column], basis_takes_nothing: Column) -> list[Movement]:
    """Gives each stage the movement from the last figure that the member had reached."""
    lacks_figure = _is_blank(walk.start)
    reached = np.where(lacks_figure | basis_takes_nothing, stored.before, walk.start)
    # Where the basis takes nothing, the whole walk is shifted so that it starts from the stored figure.
    shift = np.nan_to_num(reached - walk.start)

    movements = []
    for stage in walk.stages:
        members = stage.members
        previous = reached[:, members]
        gives_no_figure = _is_blank(stage.pence)
        takes_the_rest = stage.is_last & (gives_no_figure | basis_takes_nothing[members])
        figures = np.where(gives_no_figure, previous, stage.pence + shift[:, members])
        figures = np.where(takes_the_rest, stored.after[:, members], figures)

        notes = pc.coalesce(
            note_where(takes_the_rest & walk.gives_neither[members], _NOT_REPRODUCED_NOTE),
            note_where(lacks_figure[members], _COMBINED_NOTE),
        )
        shown = Both(*(_as_text(stage.input, values) for values in stage.values))
        movements.append(Movement(stage.input.name, members, figures - previous, shown, notes))

        reached[:, members] = figures
        lacks_figure[members] = gives_no_figure
    return movements


def _figures(model: Model, inputs: Mapping[str, Column], members: Column) -> Column:
    """Works out these members' headlines. All are blank for a member whom a run would refer or reject."""
    scope = model.worked({name: values[members] for name, values in inputs.items()}, len(members))
    trial = Trial(model, scope)
    pence = np.array([trial.figure(headline.step.name) for headline in model.work.headlines])
    stopping_checks = [check for check in model.work.checks if check.status]
    is_stopped = np.any([scope.column(check.condition) for check in stopping_checks], axis=0)
    return np.where(is_stopped | _is_blank(pence), np.nan, pence)


def _is_blank(pence: Column) -> Column:
    """Marks the members who lack any headline."""
    return np.asarray(np.isnan(pence).any(axis=0))


def _differs(values: Both[Column]) -> Column:
    """Marks where an input changed. A blank that stays blank is no change, though NaN never equals itself."""
    stays_blank = np.isnan(values.before) & np.isnan(values.after)
    differs: Column = (values.before != values.after) & ~stays_blank
    return differs


def _as_text(source: Input, values: Column) -> pa.Array:
    """Writes an input's values as the results do. A blank is empty text, since a null would show the figure instead."""
    column = to_arrow(values, source.unit, options=source.field.options)
    text = money_text(column) if source.unit.is_money else column.cast(pa.string())
    return plain(text).fill_null("")
