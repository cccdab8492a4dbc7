"""Chooses the members to set a finding against: those whom the same mistake could have touched, and did not.

A debit that is ignored can wrong only those who have a debit. Set against everyone, that finding would seem to lie
among them, which says nothing. Set against the others with a debit, it lies somewhere only if the fault really does.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from batch.reconcile.causes import AND, UNEXPLAINED, their_input
from batch.reconcile.diagnosis import Diagnosis
from batch.reconcile.diagnosis.pairing import PairedFigures
from batch.reconcile.patterns.theory import Theory
from batch.reconcile.rows import Masks, evenly, members_in
from batch.reconcile.tolerance import Tolerance
from batch.workings.calendar import Column

_MOST_PEERS = 4_000  # Each is worked again. More would make no cluster that is worth saying any surer.
_MEMBERS_TRIED = 100  # Enough to show in which of its ways a mistake is commonly made.


def peers_of(diagnosis: Diagnosis, cause: str, figures: Masks, tolerance: Tolerance) -> Column:
    """Returns the numbers of the peers' rows. `figures` marks those in the finding."""
    paired = diagnosis.paired
    names = [name for name, mask in figures.items() if mask.any()]
    is_member = members_in(figures)
    is_peer = ~is_member & np.any([_has_figure(paired, name) for name in names], axis=0)
    if cause == UNEXPLAINED:
        return np.flatnonzero(is_peer)

    # Whoever is unexplained, or fits this cause as well as another, may have the same fault.
    unexplained = paired.unexplained_by(diagnosis.causes)
    is_peer &= ~members_in({name: unexplained[name] for name in names})
    for code, fits in diagnosis.causes.items():
        if set(cause.split(AND)) <= set(code.split(AND)):
            is_peer &= ~members_in(fits)
    for name, theirs in paired.ours.their_inputs.items():
        if cause == their_input(name):  # Anyone with that input could have had it wrong.
            has_input = ~np.isnan(paired.ours.input_or_blank(name)) | ~np.isnan(theirs.values)
            return np.flatnonzero(is_peer & theirs.is_given & has_input)

    rows = evenly(np.flatnonzero(is_peer), _MOST_PEERS)
    ways = list(_ways_seen(diagnosis, cause, figures))
    if not len(rows) or not ways:
        return rows
    touchable: Column = rows[_would_differ(paired, rows, names, ways, tolerance)]
    return touchable


def _has_figure(paired: PairedFigures, name: str) -> Column:
    """Marks the rows that were compared on a figure that is not nil. Nobody without a lump sum has it wrong by much."""
    has_figure: Column = np.nan_to_num(paired.theirs[name]) != 0
    return has_figure


def _ways_seen(diagnosis: Diagnosis, cause: str, figures: Masks) -> Iterator[Theory]:
    """Yields the ways of making this mistake that are needed to account for a sample of its members."""
    rows = evenly(np.flatnonzero(members_in(figures)), _MEMBERS_TRIED)
    evidence = diagnosis.paired.evidence(rows, figures)
    is_left = np.ones(len(rows), dtype=bool)
    for theory in diagnosis.theories:
        if theory.code == cause and is_left.any():
            fits = members_in(theory.fits(evidence))
            if (fits & is_left).any():
                yield theory
            is_left &= ~fits


def _would_differ(
    paired: PairedFigures, rows: Column, names: Sequence[str], ways: Sequence[Theory], tolerance: Tolerance
) -> Column:
    """Marks the rows that would have been beyond the tolerance, had the mistake been made in any of these ways."""
    evidence = paired.evidence(rows, dict.fromkeys(paired.differs, np.ones(paired.ours.rows, dtype=bool)))
    would_differ = np.zeros(len(rows), dtype=bool)
    for theory in ways:
        gaps = theory.gaps(evidence)
        for name in names:
            ours = evidence.trial.figure(name)
            change = np.nan_to_num(evidence.theirs[name] - gaps[name] - ours)
            would_differ |= ~tolerance.allows(name, evidence.model.work.column(name).unit, ours, change)
    return would_differ
