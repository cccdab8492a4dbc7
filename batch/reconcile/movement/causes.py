"""Splits each member's movement among its causes, so that they add up to the penny.

A member who joined, left or changed status has that one cause, which takes the whole movement. Only a member with a
figure in both runs can have several, and `reworking.py` separates those.
"""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from batch.reconcile.movement.movements import Movement, Split, note_where
from batch.reconcile.movement.pairing import Both, Pairs
from batch.reconcile.movement.reworking import rework
from batch.reconcile.movement.run_rows import BASIS
from batch.results.caseload import STATUS
from batch.workings.calculation import Model
from batch.workings.calendar import Column
from batch.workings.steps import Status

JOINED = "joined"
LEFT = "left"
_AMBIGUOUS_NOTE = "The key is repeated or blank, so the row was not paired. Add record_id."


def causes_in_order(model: Model) -> list[str]:
    """Lists every possible cause, in the order in which they are worked and reported."""
    return [JOINED, LEFT, STATUS.name, BASIS, *(each.name for each in model.work.inputs)]


def split_by_cause(model: Model, pairs: Pairs) -> Split:
    """Explains the difference between the two runs' figures for each of these members."""
    pence = pairs.pence([headline.step.name for headline in model.work.headlines])
    change = pence.after - pence.before
    statuses = pairs.numbers(STATUS.name)
    movements = [
        _in_one_run_only(JOINED, ~pairs.is_in_run.before, pairs, change),
        _in_one_run_only(LEFT, ~pairs.is_in_run.after, pairs, change),
        _changes_of_status(statuses, pairs, change),
    ]

    with_both_figures = np.flatnonzero((statuses.before == Status.OK) & (statuses.after == Status.OK))
    reworked = rework(model, pairs.take(with_both_figures))
    for movement in reworked.movements:
        # Reworking knew only the members that it was given, so its positions are among those.
        movements.append(replace(movement, members=with_both_figures[movement.members]))
    return Split(pairs, pence, movements, reworked.not_reproduced)


def _in_one_run_only(cause: str, applies: Column, pairs: Pairs, change: Column) -> Movement:
    members = np.flatnonzero(applies)
    notes = note_where(pairs.is_ambiguous[members], _AMBIGUOUS_NOTE)
    return Movement(cause, members, change[:, members], notes=notes, is_always_listed=True)


def _changes_of_status(statuses: Both[Column], pairs: Pairs, change: Column) -> Movement:
    is_in_both = pairs.is_in_run.before & pairs.is_in_run.after
    members = np.flatnonzero(is_in_both & (statuses.before != statuses.after))
    shown = Both(_in_words(statuses.before[members]), _in_words(statuses.after[members]))
    return Movement(STATUS.name, members, change[:, members], shown, is_always_listed=True)


def _in_words(statuses: Column) -> pa.Array:
    return pa.array([status.word for status in Status]).take(statuses.astype(int))
