"""Explains a figure by the other values that their file has for our inputs.

The row is worked again with their values. If that gives their figure, the inputs that made a difference are the cause.
This says nothing of whose value is right.
"""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from batch.reconcile.causes import AND, input_names, their_input, their_input_in_words
from batch.reconcile.patterns.theory import Theory
from batch.reconcile.rows import Masks, members_in
from batch.reconcile.trials.changes import FACTORS_STAGE, INPUTS_STAGE, Change, paid_regardless
from batch.reconcile.trials.evidence import Evidence
from batch.reconcile.trials.trial import Trial
from batch.results.arrays import combinations
from batch.workings.calculation import Model
from batch.workings.calendar import Column


def differing_inputs(trial: Trial) -> list[str]:
    """Lists the inputs for which their file gives some of these members another value than ours."""
    return [name for name in input_names(trial.model) if name in trial.their_inputs and _differs([name], trial).any()]


def with_their_values(names: Sequence[str], model: Model) -> Change:
    """Makes the change of using their values for these inputs, even those for which our extract has no column."""

    def apply(trial: Trial) -> Trial:
        trial = trial.with_inputs(names)
        return paid_regardless(trial, {trial.model.work.column(name): trial.their_inputs[name] for name in names})

    is_in_extract = all(name in model.work.by_name for name in names)
    code = AND.join(map(their_input, names))
    sentence = " ".join(map(their_input_in_words, names))
    return Change(code, apply, INPUTS_STAGE if is_in_extract else FACTORS_STAGE, partial(_differs, names), sentence)


def _differs(names: Sequence[str], trial: Trial) -> Column:
    """Marks the members for whom any of these inputs differs."""
    differs = np.zeros(trial.rows, dtype=bool)
    for name in names:
        theirs = trial.their_inputs[name]
        ours = trial.input_or_blank(name)
        differs |= (theirs != ours) & ~(np.isnan(theirs) & np.isnan(ours))
    return differs


def explained_by_their_values(evidence: Evidence) -> Iterator[tuple[Theory, Masks]]:
    """Yields each set of inputs that accounts for some figures, with those figures. No figure is in two sets."""
    names = differing_inputs(evidence.trial)
    rows = np.flatnonzero(_differs(names, evidence.trial))
    if not len(rows):
        return
    some = evidence.take(rows)
    left = {figure: ~np.isnan(theirs) for figure, theirs in some.theirs.items()}

    def claim(inputs: Sequence[str]) -> tuple[Theory, Masks]:
        theory = Theory.of(with_their_values(inputs, evidence.model))
        claimed = {figure: np.zeros(evidence.rows, dtype=bool) for figure in left}
        for figure, fits in theory.fits(some).items():
            claimed[figure][rows] = fits & left[figure]
            left[figure] &= ~fits
        return theory, claimed

    for name in names:
        yield claim([name])
    if len(names) > 1 and members_in(left).any():
        for inputs in _sets_that_matter(names, some, left):
            yield claim(inputs)


def _sets_that_matter(names: Sequence[str], evidence: Evidence, wanted: Masks) -> list[tuple[str, ...]]:
    """Finds the inputs without which their values no longer give each wanted figure. The smallest sets come first."""

    def fits(inputs: Sequence[str]) -> Masks:
        return Theory.of(with_their_values(inputs, evidence.model)).fits(evidence)

    with_all = {figure: mask & wanted[figure] for figure, mask in fits(names).items()}
    if not members_in(with_all).any():
        return []
    without = {name: fits([other for other in names if other != name]) for name in names}
    found = set[tuple[str, ...]]()
    for figure, is_given in with_all.items():
        _codes, sets = combinations([is_given & ~without[name][figure] for name in names], evidence.rows)
        found |= {tuple(names[position] for position in positions) for positions in sets if len(positions) > 1}
    return sorted(found, key=lambda inputs: (len(inputs), inputs))
