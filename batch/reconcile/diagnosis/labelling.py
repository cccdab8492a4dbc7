"""Turns the causes and clues that were found into the labels that go beside each difference.

The causes arrive as masks, one for each code. A label is text, which lists every code that fits the figure.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from batch.reconcile.causes import OR, UNEXPLAINED
from batch.reconcile.diagnosis.clues import Clues
from batch.reconcile.diagnosis.describing import Description
from batch.reconcile.diagnosis.labels import Labels, Words
from batch.reconcile.diagnosis.pairing import PairedFigures
from batch.reconcile.rows import NONE, Masks
from batch.results.arrays import combinations
from batch.workings.calendar import Column

_NO_ONE_CAUSE = "none"


def label(
    paired: PairedFigures, causes: Mapping[str, Masks], clues: Sequence[Clues], description: Description
) -> dict[str, Labels]:
    """Returns the labels of each figure. Only the rows in which that figure differs are filled in."""
    length = paired.ours.rows
    one_cause = _one_cause(paired, causes)
    first_departure = _first_departure(paired)
    labels = {}
    for name, differs in paired.differs.items():
        rows = np.flatnonzero(differs)
        cause = _listed({code: fits[name][rows] for code, fits in causes.items()}, len(rows), UNEXPLAINED)
        own_clues = [each for each in clues if each.main.headline == name]
        labels[name] = Labels(
            cause=Words.blank(length).written(rows, cause.codes, cause.texts),
            tranche=description.tranches[name],
            in_words=description.in_words[name],
            one_cause=_blank_unless(differs, one_cause),
            first_departure=_blank_unless(differs, first_departure),
            implied_age=_implied_ages(own_clues, length),
            implied_factor=_implied_factors(own_clues, length),
        )
    return labels


def _listed(fits: Mapping[str, Column], length: int, otherwise: str) -> Words:
    """Lists for each row the codes whose masks mark it."""
    codes = list(fits)
    numbers, sets = combinations(list(fits.values()), length)
    texts = (OR.join(codes[position] for position in positions) or otherwise for positions in sets)
    return Words(numbers, tuple(texts))


def _blank_unless(differs: Column, words: Words) -> Words:
    if not words.texts:
        return words
    return Words(np.where(differs, words.codes, NONE).astype(np.int32), words.texts)


def _one_cause(paired: PairedFigures, causes: Mapping[str, Masks]) -> Words:
    """Lists the causes that give all of a member's differing figures. With one figure, that would say nothing new."""
    if len(paired.differs) == 1:
        return Words.blank(paired.ours.rows)
    gives_all = {
        code: np.all([fits[name] | ~differs for name, differs in paired.differs.items()], axis=0)
        for code, fits in causes.items()
    }
    return _listed(gives_all, paired.ours.rows, _NO_ONE_CAUSE)


def _first_departure(paired: PairedFigures) -> Words:
    """Names the earliest intermediate step at which each member differs, if their file gives any such steps."""
    steps = [step.name for step in paired.ours.model.work.steps if step.name in paired.differs]
    if not steps:
        return Words.blank(paired.ours.rows)
    return Words(np.select([paired.differs[name] for name in steps], range(len(steps)), NONE), tuple(steps))


def _implied_factors(clues: Sequence[Clues], length: int) -> Column:
    factors = np.full(length, np.nan)
    for each in clues:
        factors[each.rows] = each.factors
    return factors


def _implied_ages(clues: Sequence[Clues], length: int) -> Words:
    words = Words.blank(length)
    for each in clues:
        is_found = ~np.isnan(each.ages)
        if each.main.age is not None and is_found.any():
            ages, codes = np.unique(each.ages[is_found], return_inverse=True)
            words = words.written(each.rows[is_found], codes, map(each.main.age.show, ages))
    return words
