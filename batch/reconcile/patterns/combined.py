"""Two mistakes together, and one mistake in only some of a member's tranches."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations, product

import numpy as np

from batch.reconcile.causes import AND
from batch.reconcile.evidence import Change, Evidence, Working
from batch.reconcile.patterns.presentation import MONTHLY_FIGURES, TO_THE_POUND, TRUNCATIONS
from batch.reconcile.patterns.theory import Theory
from batch.workings.calendar import Column
from batch.workings.rounding import whole_units

_MOST_TRANCHES = 8


def _in_some_tranches(change: Change, figure: str, tranches: Column, working: Working, name: str) -> Column:
    right = working.terms(name)
    wrong = change.apply(working).terms(name)
    if name != figure or right.shape != wrong.shape:
        return np.full(working.scope.rows, np.nan)
    return whole_units(working.value(name) + (wrong - right)[tranches].sum(axis=0))


def in_some_tranches(change: Change, evidence: Evidence) -> Iterator[Theory]:
    """Only the choices of tranches that give some member's figure."""
    for name in evidence.amounts:
        right = evidence.working.terms(name)
        wrong = evidence.changed(change).terms(name)
        moved = np.flatnonzero((wrong != right).any(axis=1)) if right.shape == wrong.shape else np.zeros(0, int)
        if 1 < len(moved) <= _MOST_TRANCHES:
            choices = np.array(sorted(product((False, True), repeat=len(moved)), key=sum)[1:-1])
            short_by = evidence.theirs[name] / 100 - evidence.working.value(name)
            for choice in choices[(np.abs(choices @ (wrong - right)[moved] - short_by) < 0.006).any(axis=1)]:
                yield Theory(change.code, (), partial(_in_some_tranches, change, name, moved[choice]), is_combined=True)


def together(first: Theory, second: Theory) -> Theory:
    """The second may say how the amount is shown."""
    changes = tuple(sorted((*first.changes, *second.changes), key=lambda change: change.stage))
    return replace(second, code=first.code + AND + second.code, changes=changes, finding="", is_combined=True)


def singly(changes: Sequence[Change]) -> list[Theory]:
    return [Theory(change.code, (change,)) for change in changes]


SHOWN_OTHERWISE = (TO_THE_POUND, *TRUNCATIONS[:3], MONTHLY_FIGURES[0])


def pairs(changes: Sequence[Change], evidence: Evidence) -> Iterator[Theory]:
    def has_effect(change: Change) -> bool:
        return change.touches is None or bool(change.touches(evidence.working).any())

    mistakes = singly(list(filter(has_effect, changes)))
    for first, second in (*combinations(mistakes, 2), *product(mistakes, SHOWN_OTHERWISE)):
        if first.code != second.code:
            yield together(first, second)
