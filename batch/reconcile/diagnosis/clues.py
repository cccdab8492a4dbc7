"""Clues to a headline that nothing explains: the factor that would give it, and any age that does.

A clue is no cause, since some factor gives any figure at all. But someone who knows their system may recognise it.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from batch.reconcile.diagnosis.pairing import PairedFigures
from batch.reconcile.rows import Masks, members_in
from batch.reconcile.trials.evidence import Evidence
from batch.reconcile.trials.implied import implied_age, implied_factor
from batch.workings.calendar import Column
from batch.workings.steps import MainFactor


@dataclass(frozen=True)
class Clues:
    """The clues to one headline, for some of a calculation's rows."""

    main: MainFactor
    rows: Column
    factors: Column
    ages: Column  # Blank where no age gives their figure.


def clues_to(unexplained: Masks, paired: PairedFigures) -> list[Clues]:
    """Finds the clues to each headline that has no cause."""
    rows = np.flatnonzero(members_in(unexplained))

    def in_chunk(some: Column, evidence: Evidence) -> list[Clues]:
        return list(_clues_in({name: unexplained[name][some] for name in evidence.theirs}, some, evidence))

    return [clues for _rows, found in paired.in_chunks(rows, in_chunk) for clues in found]


def _clues_in(unexplained: Masks, rows: Column, evidence: Evidence) -> Iterator[Clues]:
    """Yields the clues to each unexplained headline in the evidence. `rows` numbers the evidence's members."""
    for main in evidence.model.work.main_factors:
        if main.headline not in unexplained or not unexplained[main.headline].any():
            continue
        some = np.flatnonzero(unexplained[main.headline])
        trial = evidence.trial.take(some)
        theirs = evidence.theirs[main.headline][some]
        factors = implied_factor(trial, main, theirs).factor
        ages = trial.blank() if main.age is None else implied_age(trial, main.headline, main.age, theirs)
        yield Clues(main, rows[some], factors, ages)
