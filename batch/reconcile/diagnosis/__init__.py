"""Finds the likely causes of the differences in one calculation's figures.

`diagnose` takes four steps, each in a file of its own:

1. `pairing.py` sets their figures beside our rows.
2. `trying.py` tries every known mistake on every member who differs.
3. `learning.py` looks for patterns in what is left. It learns them from a few members, whom `sampling.py` chooses, and
   then tries them on all.
4. `labelling.py` turns all that into the words beside each difference, with clues from `implied.py` for any that is
   still unexplained.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from batch.reconcile.diagnosis.labelling import label
from batch.reconcile.diagnosis.learning import BorneOutTable, learn
from batch.reconcile.diagnosis.pairing import PairedFigures, pair_figures
from batch.reconcile.diagnosis.trying import try_known_mistakes
from batch.reconcile.known_mistakes import known_changes
from batch.reconcile.labels import Labels
from batch.reconcile.matching import Lines
from batch.reconcile.ours import OurCalculation
from batch.workings.calendar import Column


@dataclass(frozen=True)
class Diagnosis:
    """What was found about one calculation. Every column in it has an entry for each of that calculation's rows."""

    paired: PairedFigures
    labels: Mapping[str, Labels]  # By figure.
    ages: Column  # In years, of the members who differ.
    lessons: Mapping[str, Sequence[str]]  # For a learned cause, sentences on what was learned, such as the ratio.
    their_table: BorneOutTable | None

    @property
    def ours(self) -> OurCalculation:
        return self.paired.ours


def diagnose(ours: OurCalculation, figures: Sequence[Lines]) -> Diagnosis:
    """Explains what it can of one calculation's differences. `figures` may hold other calculations' lines as well."""
    paired = pair_figures(ours, figures)
    if not len(paired.differing_rows):
        labels = dict.fromkeys(paired.differs, Labels.blank(ours.rows))
        return Diagnosis(paired, labels, ages=np.full(ours.rows, np.nan), lessons={}, their_table=None)
    changes = known_changes(ours.model)
    known = try_known_mistakes(paired, changes)
    learned = learn(paired, changes, known)
    labels = label(paired, learned.causes, learned.clues)
    return Diagnosis(paired, labels, known.ages, learned.lessons, learned.their_table)
