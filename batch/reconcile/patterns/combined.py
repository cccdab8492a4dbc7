"""Theories that are built from known mistakes: two at once, and one in only some of a member's tranches.

There are so many such combinations that one of them often gives a lone figure by luck. That is why they are theories,
which other members must bear out, and not known mistakes themselves.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import partial
from itertools import combinations, compress, product

import numpy as np

from batch.reconcile.causes import AND
from batch.reconcile.patterns import presentation
from batch.reconcile.patterns.commuted import excess_before_commutation, may_have_commuted
from batch.reconcile.patterns.theory import LEAST_MEMBERS, Theory
from batch.reconcile.trials.changes import Change
from batch.reconcile.trials.evidence import Evidence
from batch.reconcile.trials.trial import Trial, tranches_of
from batch.workings.calendar import Column
from batch.workings.expression import Expr
from batch.workings.rounding import whole_units

_MOST_TRANCHES = 8  # Each one more doubles the choices, and eight give 254.
_TO_THE_PENNY = 0.006  # In pounds: half a penny, and a little for the error in floats.


def singly(changes: Sequence[Change]) -> list[Theory]:
    """Makes a theory of each change alone, ready to be combined."""
    return [Theory.of(change) for change in changes]


def together(first: Theory, second: Theory) -> Theory:
    """Makes the theory that both hold. Only the second may say how amounts are shown."""
    changes = sorted((*first.changes, *second.changes), key=lambda change: change.stage)
    sentence = f"{first.sentence} {second.sentence}"
    return Theory(first.code + AND + second.code, tuple(changes), second.shown, sentence, may_tie=True)


def pairs(changes: Sequence[Change], evidence: Evidence) -> Iterator[Theory]:
    """Yields every two mistakes together, and every mistake with each common way of showing an amount."""
    mistakes = singly([change for change in changes if change.has_effect(evidence.trial)])
    for first, second in (*combinations(mistakes, 2), *product(mistakes, presentation.COMMONEST)):
        if first.code != second.code:
            yield together(first, second)


def in_some_tranches(change: Change, evidence: Evidence, least: int = LEAST_MEMBERS) -> Iterator[Theory]:
    """Yields a theory for each choice of tranches in which making this mistake gives `least` members' figures."""
    for name in evidence.amounts:
        if len(tranches_of(evidence.model, name)) < 2:
            continue
        right = evidence.trial.tranches(name)
        wrong = evidence.changed(change).tranches(name)
        if right.keys() != wrong.keys():  # Under another convention, the figure is another sum.
            continue
        affected = [label for label in right if (wrong[label] != right[label]).any()]
        if not 1 < len(affected) <= _MOST_TRANCHES:
            continue
        choices = _some_but_not_all(len(affected))
        # These have a row for each choice, and a column for each member.
        effects = choices @ np.array([wrong[label] - right[label] for label in affected])
        is_near = np.abs(evidence.trial.value(name) + effects - evidence.theirs[name] / 100) < _TO_THE_PENNY
        # A member who commuted shows the tranches only in the pension that they had before.
        if may_have_commuted(evidence):
            is_near |= np.abs(effects - excess_before_commutation(evidence, name)) < _TO_THE_PENNY
        for choice in choices[is_near.sum(axis=1) >= least]:
            apply = partial(_with_wrong_tranches, change, name, list(compress(affected, choice)))
            yield Theory.of(
                Change(change.code, apply, change.stage, sentence=change.sentence, is_in_some_tranches=True)
            )


def _some_but_not_all(count: int) -> Column:
    """Returns a mask for each way of choosing some of so many things, with the smallest choices first."""
    every_choice = sorted(product((False, True), repeat=count), key=sum)
    return np.array(every_choice[1:-1])


def _with_wrong_tranches(change: Change, figure: str, labels: Collection[str], trial: Trial) -> Trial:
    """Makes the mistake in these tranches of one figure, and in the steps that lead to them. The rest stays ours."""
    work = trial.model.work
    wrong = change.apply(trial)
    tranches = tranches_of(trial.model, figure)
    chosen = [addend for label in labels for addend, _sign in tranches[label]]
    others = [addend for label in tranches if label not in labels for addend, _sign in tranches[label]]
    leading_to_them = [step for step in work.steps if any(step in addend.sources for addend in chosen)]

    values: dict[Expr, Column] = {named: wrong.value(named.name) for named in (*leading_to_them, *chosen)}
    values |= {named: trial.value(named.name) for named in (*others, *(each.step for each in work.headlines))}
    right_amounts = trial.tranches(figure)
    wrong_amounts = wrong.tranches(figure)
    effect = sum(wrong_amounts[label] - right_amounts[label] for label in labels)
    values[work.column(figure)] = whole_units(trial.value(figure) + effect) / 100
    return trial.with_parts(values, owners=())
