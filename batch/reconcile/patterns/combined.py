"""Theories that are built from known mistakes: two at once, and one in only some of a member's tranches.

There are so many such combinations that one of them often gives a lone figure by luck. That is why they are theories,
which other members must bear out, and not known mistakes themselves.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations, product

import numpy as np

from batch.reconcile.causes import AND
from batch.reconcile.changes import Change
from batch.reconcile.evidence import Evidence
from batch.reconcile.patterns import presentation
from batch.reconcile.patterns.theory import Theory
from batch.reconcile.trial import Trial
from batch.workings.calendar import Column
from batch.workings.rounding import whole_units

_MOST_TRANCHES = 8  # Each one more doubles the choices, and eight give 254.
_TO_THE_PENNY = 0.006  # In pounds: half a penny, and a little for the error in floats.


def singly(changes: Sequence[Change]) -> list[Theory]:
    """Makes a theory of each change alone, ready to be combined."""
    return [Theory(change.code, (change,)) for change in changes]


def together(first: Theory, second: Theory) -> Theory:
    """Makes the theory that both hold. Only the second may say how amounts are shown."""
    changes = sorted((*first.changes, *second.changes), key=lambda change: change.stage)
    return Theory(first.code + AND + second.code, tuple(changes), second.shown, is_combined=True)


def pairs(changes: Sequence[Change], evidence: Evidence) -> Iterator[Theory]:
    """Yields every two mistakes together, and every mistake with each common way of showing an amount."""

    def has_effect(change: Change) -> bool:
        return change.touches is None or bool(change.touches(evidence.trial).any())

    mistakes = singly([change for change in changes if has_effect(change)])
    for first, second in (*combinations(mistakes, 2), *product(mistakes, presentation.COMMONEST)):
        if first.code != second.code:
            yield together(first, second)


def in_some_tranches(change: Change, evidence: Evidence) -> Iterator[Theory]:
    """Yields a theory for each choice of tranches in which making this mistake gives some member's figure."""
    for name in evidence.amounts:
        right = evidence.trial.addends(name)
        wrong = evidence.changed(change).addends(name)
        if right.shape != wrong.shape:  # Under another convention, the figure is another sum.
            continue
        affected = np.flatnonzero((wrong != right).any(axis=1))
        if not 1 < len(affected) <= _MOST_TRANCHES:
            continue
        choices = _some_but_not_all(len(affected))
        effects = choices @ (wrong - right)[affected]  # A row for each choice, and a column for each member.
        their_excess = evidence.theirs[name] / 100 - evidence.trial.value(name)
        fits_someone = (np.abs(effects - their_excess) < _TO_THE_PENNY).any(axis=1)
        for choice in choices[fits_someone]:
            shown = partial(_with_wrong_tranches, change, name, affected[choice])
            yield Theory(change.code, shown=shown, is_combined=True)


def _some_but_not_all(count: int) -> Column:
    """Returns a mask for each way of choosing some of so many things, with the smallest choices first."""
    every_choice = sorted(product((False, True), repeat=count), key=sum)
    return np.array(every_choice[1:-1])


def _with_wrong_tranches(change: Change, figure: str, tranches: Column, trial: Trial, name: str) -> Column:
    """Returns one figure with the mistake made in these tranches alone. It says nothing of any other figure."""
    if name != figure:
        return trial.blank()
    right = trial.addends(name)
    wrong = change.apply(trial).addends(name)
    if right.shape != wrong.shape:
        return trial.blank()
    return whole_units(trial.value(name) + (wrong - right)[tranches].sum(axis=0))
