"""Separates the causes for members who have a figure in both runs, by working them again one change at a time.

The order is fixed. First comes the basis: the earlier inputs are worked under the factors in use. Then each input that
changed takes its new value, from left to right. Each cause is given the movement from the figure before it.

Say that a pension went from £10,100 to £11,220, and its earlier inputs now give £10,200. The basis moved it by £100,
and the one input that changed moved it by the other £1,020.

Two kinds of change are not taken so. A review between the two valuation dates comes last, as `reviews.py` explains.
An amount that only moved to another column is changed along with that column, as `transfers.py` explains.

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
from batch.reconcile.movement.movements import Movement, Split, Transfer, gathered
from batch.reconcile.movement.pairing import Both, Pairs
from batch.reconcile.movement.run_rows import BASIS
from batch.reconcile.movement.subject import Subject
from batch.reconcile.rows import only_where
from batch.reconcile.trials.trial import Trial
from batch.results.arrays import money_text, plain, to_arrow
from batch.workings.calculation import Model
from batch.workings.calendar import Column
from batch.workings.member import Input

_COMBINED_NOTE = "Includes an earlier change that gives no figure by itself."
_REVIEW_NOTE = "New factors came into force between the two dates."
_NOT_REPRODUCED_NOTE = "The factors in use give neither figure, so this includes any change of basis."


@dataclass(frozen=True)
class _Stage:
    """One input taking its new value, for the members whose value of it changed."""

    input: Input
    members: Column
    values: Both[Column]
    pence: Column  # Their figures with this and all earlier changes made. They are blank if that gives no figure.
    is_last: Column  # Marks those of them who have no further change.
    changed_with: Mapping[Input, Column]  # Marks those of them for whom another amount moved into or out of this one.


@dataclass(frozen=True)
class _Walk:
    """The figures that the factors in use give, on the way from the earlier inputs to the later ones."""

    start: Column  # On the earlier inputs. They are blank if those now give no figure.
    stages: Sequence[_Stage]
    end: Column  # On the later inputs.


def rework(subject: Subject, pairs: Pairs) -> Split:
    """Splits these members' movements between the basis and each input. All must have a figure in both runs."""
    parts = []
    is_done = np.zeros(len(pairs), bool)
    for members, before_the_review in subject.reviews.crossed_by(pairs):
        # If the old tables do not reach a member's new age, the review cannot be set apart from the ageing.
        figures = _figures_at_both_ends(subject, before_the_review, pairs.take(members))
        members = members[~_is_blank(figures.before) & ~_is_blank(figures.after)]
        parts.append((members, _rework_under(before_the_review, subject, pairs.take(members))))
        is_done[members] = True
    others = np.flatnonzero(~is_done)
    parts.append((others, _rework_under(subject.model, subject, pairs.take(others))))
    return gathered(pairs, pairs.pence(subject.figure_names), [], parts)


def _rework_under(model: Model, subject: Subject, pairs: Pairs) -> Split:
    """Does the same with this model for the changes of input. It is the subject's own, or that before a review."""
    stored = pairs.pence(subject.figure_names)
    walk = _walk(subject, model, pairs, stored)
    ends = (
        Both(walk.start, walk.end) if model is subject.model else _figures_at_both_ends(subject, subject.model, pairs)
    )
    gives_neither = (ends.before != stored.before).any(axis=0) & (ends.after != stored.after).any(axis=0)
    bases = _comparable_bases(pairs)
    records_same_basis = mask_of(pc.equal(bases.before, bases.after))
    by_input = _movements_by_input(walk, stored, gives_neither, basis_takes_nothing=gives_neither & records_same_basis)

    # The basis has all that no input explains: the step to the walk's start, and any gap after its end.
    unexplained = stored.after - stored.before
    for movement in by_input:
        unexplained[:, movement.members] -= movement.pence
    # Two identical records of the basis would tell a checker nothing, so the figures are shown in their place.
    shown = Both(*(pc.if_else(records_same_basis, None, basis) for basis in bases))
    notes = None if model is subject.model else pa.repeat(_REVIEW_NOTE, len(pairs))
    by_basis = Movement(BASIS, np.arange(len(pairs)), unexplained, shown, notes)
    transfers = [
        Transfer(source.name, stage.input.name, stage.members[applies])
        for stage in walk.stages
        for source, applies in stage.changed_with.items()
    ]
    return Split(pairs, stored, [by_basis, *by_input], gives_neither, transfers)


def _comparable_bases(pairs: Pairs) -> Both[pa.Array]:
    """Gives the basis that each row records. A convention that only one run records is no change, and is left out."""
    bases = pairs.text(BASIS)
    for name in pairs.runs.before.conventions.keys() ^ pairs.runs.after.conventions.keys():
        bases = Both(*(pc.replace_substring_regex(basis, rf"(^|[;,] *){name}=\w+", "") for basis in bases))
    return bases


def _walk(subject: Subject, model: Model, pairs: Pairs, stored: Both[Column]) -> _Walk:
    """Works the members again after each change of input.

    One whose inputs did not change is not worked at all, since only the basis can have moved that member.
    """
    values = {each: pairs.numbers(each.name) for each in subject.model.work.inputs}
    changed_with = subject.transfers.changed_with(values)
    changes_by_itself = {each: _differs(its_values) for each, its_values in values.items()}
    for sources in changed_with.values():
        for source, applies in sources.items():
            changes_by_itself[source] &= ~applies
    changes_to_come = np.sum(list(changes_by_itself.values()), axis=0)
    is_worked = changes_to_come > 0

    inputs = {each.name: its_values.before for each, its_values in values.items()}
    start = stored.before.copy()
    start[:, is_worked] = _figures(subject, model, inputs, np.flatnonzero(is_worked))

    end = start.copy()
    stages = []
    for each, (old, new) in values.items():
        members = np.flatnonzero(changes_by_itself[each])
        if not len(members):
            continue
        sources = changed_with.get(each, {})
        for changing, applies in {each: changes_by_itself[each], **sources}.items():
            inputs[changing.name] = np.where(applies, values[changing].after, inputs[changing.name])
        pence = _figures(subject, model, inputs, members)
        changes_to_come[members] -= 1
        is_last = changes_to_come[members] == 0
        its_sources = {source: applies[members] for source, applies in sources.items()}
        stages.append(_Stage(each, members, Both(old[members], new[members]), pence, is_last, its_sources))
        end[:, members] = pence
    return _Walk(start, stages, end)


def _movements_by_input(
    walk: _Walk, stored: Both[Column], gives_neither: Column, basis_takes_nothing: Column
) -> list[Movement]:
    """Gives each stage the movement from the last figure that the member had reached.

    `gives_neither` marks the members for whom the factors in use give neither of the figures that were stored.
    """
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
            only_where(takes_the_rest & gives_neither[members], _NOT_REPRODUCED_NOTE),
            only_where(lacks_figure[members], _COMBINED_NOTE),
            *(
                only_where(applies, f"Net of an amount that moved here from {source.name}.")
                for source, applies in stage.changed_with.items()
            ),
        )
        shown = Both(*(_as_text(stage.input, values) for values in stage.values))
        movements.append(Movement(stage.input.name, members, figures - previous, shown, notes))

        reached[:, members] = figures
        lacks_figure[members] = gives_no_figure
    return movements


def _figures_at_both_ends(subject: Subject, model: Model, pairs: Pairs) -> Both[Column]:
    """Works out the members' figures on their earlier inputs, and on their later ones."""
    values = {each.name: pairs.numbers(each.name) for each in subject.model.work.inputs}
    everyone = np.arange(len(pairs))
    before = _figures(subject, model, {name: both.before for name, both in values.items()}, everyone)
    after = _figures(subject, model, {name: both.after for name, both in values.items()}, everyone)
    return Both(before, after)


def _figures(subject: Subject, model: Model, inputs: Mapping[str, Column], members: Column) -> Column:
    """Works out these members' figures. All are blank for a member whom a run would refer or reject."""
    scope = model.worked({name: values[members] for name, values in inputs.items()}, len(members))
    trial = Trial(model, scope)
    pence = np.array([trial.figure(name) for name in subject.figure_names])
    further_results = pence[len(model.work.headlines) :]
    further_results[np.isnan(further_results)] = 0  # A member who is ok may lack these, which is read as nil.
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
