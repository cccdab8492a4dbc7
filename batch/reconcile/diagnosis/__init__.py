"""Finds the likely causes of the differences in one calculation's figures.

`diagnose` takes these steps, each in a file of its own:

1. `pairing.py` sets their figures beside our rows.
2. `trying.py` tries commutation and every known mistake on every member who differs, and their own inputs too, through
   `their_values.py`.
3. `learning.py` looks for patterns in what is left. It learns them from a few members, whom `sampling.py` chooses, and
   then tries them on all.
4. `coincidences.py` takes back any known mistake that fits no more members than luck would.
5. `describing.py` says what happened and in which tranche, and `clues.py` helps with what is still unexplained.
6. `labelling.py` turns all that into the words beside each difference, which `labels.py` holds.

`award.py` then serves corrections, by working back from the causes to the award that their system made.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from batch.reconcile.causes import UNEXPLAINED
from batch.reconcile.diagnosis.clues import clues_to
from batch.reconcile.diagnosis.coincidences import without_coincidences
from batch.reconcile.diagnosis.describing import describe
from batch.reconcile.diagnosis.labelling import label
from batch.reconcile.diagnosis.labels import Labels
from batch.reconcile.diagnosis.learning import BorneOutTable, learn
from batch.reconcile.diagnosis.pairing import PairedFigures, pair_figures
from batch.reconcile.diagnosis.trying import try_known_mistakes
from batch.reconcile.matching import Lines
from batch.reconcile.patterns.presentation import TO_THE_POUND
from batch.reconcile.patterns.theory import Theory
from batch.reconcile.people import People
from batch.reconcile.rows import Masks, members_in
from batch.reconcile.sides.ours import OurCalculation
from batch.reconcile.trials.known_mistakes import known_changes
from batch.workings.calendar import Column


@dataclass(frozen=True)
class Diagnosis:
    """What was found about one calculation. Every column in it has an entry for each of that calculation's rows."""

    paired: PairedFigures
    labels: Mapping[str, Labels]  # By figure.
    ages: Column  # In years, of the members who differ.
    summaries: Mapping[str, Sequence[str]]  # For each cause, sentences on what happened and in which tranches.
    causes: Mapping[str, Masks]  # The figures that each code gives.
    theories: Sequence[Theory]  # The ways in which those causes may have come about.
    their_table: BorneOutTable | None

    @property
    def ours(self) -> OurCalculation:
        return self.paired.ours


def diagnose(ours: OurCalculation, figures: Sequence[Lines], people: People) -> Diagnosis:
    """Explains what it can of one calculation's differences. `figures` may hold other calculations' lines as well."""
    paired = pair_figures(ours, figures)
    if not len(paired.differing_rows):
        labels = dict.fromkeys(paired.differs, Labels.blank(ours.rows))
        no_ages = np.full(ours.rows, np.nan)
        return Diagnosis(paired, labels, no_ages, summaries={}, causes={}, theories=(), their_table=None)
    changes = known_changes(ours.model)
    known = try_known_mistakes(paired, changes)
    learned = learn(paired, changes, known, people)
    mistakes = [*map(Theory.of, changes), TO_THE_POUND]
    causes = without_coincidences(learned.causes, mistakes, paired)
    theories = [*known.evident_theories, *mistakes, *learned.theories]
    description = describe(paired, causes, theories, people)
    labels = label(paired, causes, clues_to(paired.unexplained_by(causes), paired), description)
    found = {code: fits for code, fits in causes.items() if members_in(fits).any()}
    summaries = {**description.summaries, UNEXPLAINED: learned.seen_in_the_unexplained}
    return Diagnosis(paired, labels, known.ages, summaries, found, theories, learned.their_table)
