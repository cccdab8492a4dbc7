"""Splits each member's movement among its causes, so that they add up to the penny.

A member who joined, left or changed status has that one cause, which takes the whole movement. Only a member with a
figure in both runs can have several, and `reworking.py` separates those.
"""

import numpy as np
import pyarrow as pa

from batch.reconcile.movement.movements import Movement, Split, gathered
from batch.reconcile.movement.pairing import Both, Pairs
from batch.reconcile.movement.reworking import rework
from batch.reconcile.movement.run_rows import BASIS
from batch.reconcile.movement.subject import Subject
from batch.reconcile.rows import only_where
from batch.results.caseload import STATUS
from batch.workings.calculation import Model
from batch.workings.calendar import Column
from batch.workings.steps import Status

JOINED = "joined"
LEFT = "left"
# These bring a whole figure into the total or take one out. Nobody's pension has moved.
CHANGES_OF_MEMBERSHIP = {JOINED: "Joined", LEFT: "Left", STATUS.name: "Gained or lost a figure"}
_AMBIGUOUS_NOTE = "The key is repeated or blank, so the row was not paired. Add record_id."


def labels_of_causes(model: Model) -> dict[str, str]:
    """Gives every possible cause in plain words, by its code."""
    inputs = {each.name: each.label for each in model.work.inputs}
    return {**CHANGES_OF_MEMBERSHIP, BASIS: "Factors or conventions", **inputs}


def split_by_cause(subject: Subject, pairs: Pairs) -> Split:
    """Explains the difference between the two runs' figures for each of these members."""
    pence = pairs.pence(subject.figure_names)
    change = pence.after - pence.before
    statuses = pairs.numbers(STATUS.name)
    movements = [
        _in_one_run_only(JOINED, ~pairs.is_in_run.before, pairs, change),
        _in_one_run_only(LEFT, ~pairs.is_in_run.after, pairs, change),
        _changes_of_status(statuses, pairs, change),
    ]

    with_both_figures = np.flatnonzero((statuses.before == Status.OK) & (statuses.after == Status.OK))
    reworked = rework(subject, pairs.take(with_both_figures))
    return gathered(pairs, pence, movements, [(with_both_figures, reworked)])


def _in_one_run_only(cause: str, applies: Column, pairs: Pairs, change: Column) -> Movement:
    members = np.flatnonzero(applies)
    notes = only_where(pairs.is_ambiguous[members], _AMBIGUOUS_NOTE)
    return Movement(cause, members, change[:, members], notes=notes, is_always_listed=True)


def _changes_of_status(statuses: Both[Column], pairs: Pairs, change: Column) -> Movement:
    is_in_both = pairs.is_in_run.before & pairs.is_in_run.after
    members = np.flatnonzero(is_in_both & (statuses.before != statuses.after))
    shown = Both(_in_words(statuses.before[members]), _in_words(statuses.after[members]))
    return Movement(STATUS.name, members, change[:, members], shown, is_always_listed=True)


def _in_words(statuses: Column) -> pa.Array:
    return pa.array([status.word for status in Status]).take(statuses.astype(int))
