"""Tries every known mistake on every member who differs, and records which figures each one gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from batch.reconcile.changes import Change
from batch.reconcile.diagnosis.pairing import PairedFigures
from batch.reconcile.evidence import Evidence
from batch.reconcile.known_mistakes import known_causes
from batch.reconcile.rows import Masks
from batch.workings.calendar import Column


@dataclass(frozen=True)
class KnownCauses:
    """What the known mistakes explain, and what they leave."""

    fits: Mapping[str, Masks]  # For each cause's code, the figures that it gives. A figure may have several causes.
    unexplained: Masks
    ages: Column  # In years, of the members who differ. They are noted here since the trials have worked them out.


def try_known_mistakes(paired: PairedFigures, changes: Sequence[Change]) -> KnownCauses:
    """Works the members who differ again with each of these changes."""

    def try_on(_rows: Column, evidence: Evidence) -> tuple[dict[str, Masks], Column]:
        causes = known_causes(changes, evidence)
        age_in_months = evidence.trial.scope.column(evidence.model.work.age)
        return causes, age_in_months

    fits = dict[str, Masks]()
    unexplained = {name: differs.copy() for name, differs in paired.differs.items()}
    ages = np.full(paired.ours.rows, np.nan)
    for rows, (causes, age_in_months) in paired.in_chunks(paired.differing_rows, try_on):
        ages[rows] = age_in_months / 12
        for code, masks in causes.items():
            if code not in fits:
                fits[code] = paired.no_figures()
            for name, mask in masks.items():
                fits[code][name][rows] = mask
                unexplained[name][rows[mask]] = False
    return KnownCauses(fits, unexplained, ages)
