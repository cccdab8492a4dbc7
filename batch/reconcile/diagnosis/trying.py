"""Tries every known mistake on every member who differs, and records which figures each one gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from batch.reconcile.diagnosis.pairing import PairedFigures
from batch.reconcile.diagnosis.their_values import explained_by_their_values
from batch.reconcile.patterns.commuted import COMMUTED_ALONE
from batch.reconcile.patterns.theory import Theory
from batch.reconcile.rows import Masks, members_in
from batch.reconcile.trials.changes import Change
from batch.reconcile.trials.evidence import Evidence
from batch.reconcile.trials.known_mistakes import known_causes
from batch.workings.calendar import Column


@dataclass(frozen=True)
class KnownCauses:
    """What can be told of each member alone, and what that leaves."""

    # The figures that need no mistake: their own inputs give them, or commutation does. These get no other cause.
    evident: Mapping[str, Masks]
    evident_theories: Sequence[Theory]
    fits: Mapping[str, Masks]  # For each mistake's code, the figures that it gives. A figure may have several.
    unexplained: Masks
    ages: Column  # In years, of the members who differ. They are noted here since the trials have worked them out.


@dataclass(frozen=True)
class _Tried:
    """What was found in one chunk."""

    evident: Mapping[Theory, Masks]
    mistakes: Mapping[str, Masks]
    age_in_months: Column


def try_known_mistakes(paired: PairedFigures, changes: Sequence[Change]) -> KnownCauses:
    """Works the members who differ again with their own inputs, with commutation, and with each of these changes."""
    evident = dict[str, Masks]()
    evident_theories = dict[str, Theory]()
    fits = dict[str, Masks]()
    unexplained = {name: differs.copy() for name, differs in paired.differs.items()}
    ages = np.full(paired.ours.rows, np.nan)

    def record(causes: dict[str, Masks], code: str, rows: Column, masks: Masks, is_open: Masks) -> None:
        if code not in causes:
            causes[code] = paired.no_figures()
        for name, mask in masks.items():
            claimed = rows[mask & is_open[name]]
            causes[code][name][claimed] = True
            unexplained[name][claimed] = False

    for rows, tried in paired.in_chunks(paired.differing_rows, lambda _rows, evidence: _try_on(evidence, changes)):
        ages[rows] = tried.age_in_months / 12
        for theory, masks in tried.evident.items():
            evident_theories[theory.code] = theory
            record(evident, theory.code, rows, masks, {name: mask[rows] for name, mask in unexplained.items()})
        needs_a_mistake = {name: mask[rows] for name, mask in unexplained.items()}
        for code, masks in tried.mistakes.items():
            record(fits, code, rows, masks, needs_a_mistake)
    return KnownCauses(evident, list(evident_theories.values()), fits, unexplained, ages)


def _try_on(evidence: Evidence, changes: Sequence[Change]) -> _Tried:
    evident = [*explained_by_their_values(evidence), (COMMUTED_ALONE, COMMUTED_ALONE.fits(evidence))]
    return _Tried(
        evident={theory: masks for theory, masks in evident if members_in(masks).any()},
        mistakes=known_causes(changes, evidence),
        age_in_months=evidence.trial.scope.column(evidence.model.work.age),
    )
