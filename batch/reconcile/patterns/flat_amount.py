"""Theories that their figure is ours with a fixed sum added or taken off, such as a fee or an allowance."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from batch.reconcile.causes import FLAT_AMOUNT
from batch.reconcile.patterns.theory import LEAST_MEMBERS, Theory, fewest_to_stand_out
from batch.reconcile.trials.evidence import Evidence
from batch.reconcile.trials.trial import Trial
from batch.workings.calendar import Column
from batch.workings.units import pounds

_MOST_ROUNDING = 5  # In pence. Rounding each tranche another way gives many members the same few pence.
_MOST_AMOUNTS = 5  # For one figure. With more, the differences are merely round numbers.
_TO_EITHER_SIDE = np.array([-5, -4, -3, -2, -1, 1, 2, 3, 4, 5])  # In pence or pounds: where chance is measured.


def flat_amounts(evidence: Evidence) -> Iterator[Theory]:
    """Yields a theory for each difference that far more members share than share the differences beside it."""
    for name in evidence.amounts:
        ours = evidence.trial.figure(name)
        gaps = evidence.theirs[name] - ours
        amounts, counts = np.unique(gaps[np.abs(gaps) > _MOST_ROUNDING], return_counts=True)
        commonest = amounts[np.argsort(-counts, kind="stable")[:_MOST_AMOUNTS]]
        for amount in commonest:
            beside = amount + _TO_EITHER_SIDE * (1 if amount % 100 else 100)
            by_chance = np.count_nonzero(np.isin(gaps, beside)) / len(beside)
            least = fewest_to_stand_out(by_chance, int(counts.sum()))
            # Members with the same figure of ours would share their difference whatever its cause.
            shares_it = gaps == amount
            if np.count_nonzero(shares_it) >= least and len(np.unique(ours[shares_it])) >= LEAST_MEMBERS:
                direction = "more" if amount > 0 else "less"
                sentence = f"Their figure is {pounds(int(abs(amount)))} {direction} than ours, whatever its size."
                yield Theory(FLAT_AMOUNT, shown=partial(_with_amount, name, amount), own_sentence=sentence)


def _with_amount(figure: str, pence: float, trial: Trial, name: str) -> Column:
    return trial.figure(name) + pence if name == figure else trial.blank()
