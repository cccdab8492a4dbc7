"""Explains what the known mistakes leave, by patterns that are learned from the file itself.

`patterns/` proposes theories from a sample. This file tries them on every member, and then shares out the figures among
the theories and the known mistakes, since one figure may fit several.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from batch.reconcile.causes import AND, LEARNED_CAUSES, THEIR_TABLE
from batch.reconcile.diagnosis.pairing import PairedFigures
from batch.reconcile.diagnosis.sampling import sample_headlines, sample_of
from batch.reconcile.diagnosis.their_values import differing_inputs, with_their_values
from batch.reconcile.diagnosis.trying import KnownCauses
from batch.reconcile.patterns import find_patterns, plain_explanations
from batch.reconcile.patterns.commuted import Commuted
from batch.reconcile.patterns.their_table import TheirTable
from batch.reconcile.patterns.their_table.cells import FactorCells
from batch.reconcile.patterns.theory import LEAST_MEMBERS, Theory
from batch.reconcile.people import People
from batch.reconcile.rows import Masks, members_in
from batch.reconcile.trials.changes import Change
from batch.reconcile.trials.evidence import Evidence
from batch.workings.calendar import Column

# Among many random differences, a few fit each known mistake by luck. One member in this many is put down to that.
_ONE_FITS_BY_CHANCE_IN = 200
# A theory is plainly at work in the file when it alone explains more than this share of the members that it fits.
_OFTEN_ALONE = 1 / 4


@dataclass(frozen=True)
class BorneOutTable:
    """Their table, with the number of members who bear out each of its cells."""

    table: TheirTable
    readers: Column  # In the order of `FactorCells`, and counted over the whole file.


@dataclass(frozen=True)
class Learned:
    """All the causes found, and what else learning has to tell."""

    causes: Mapping[str, Masks]  # The figures given to each code, in the order in which the codes are reported.
    theories: Sequence[Theory] = ()
    their_table: BorneOutTable | None = None
    seen_in_the_unexplained: Sequence[str] = ()  # In sentences.


@dataclass(frozen=True)
class _Tried:
    """What came of trying the theories on some members."""

    fits: Mapping[Theory, Masks]
    cell_readers: Sequence[Column]  # From each chunk, if their table is among the theories.


def learn(paired: PairedFigures, changes: Sequence[Change], known: KnownCauses, people: People) -> Learned:
    """Adds to the known causes whatever patterns the unexplained differences bear out."""
    is_unexplained = members_in(known.unexplained)
    if not is_unexplained.any():
        return Learned({**known.evident, **known.fits})
    sample = sample_of(is_unexplained, known.ages)
    evidence = paired.evidence(sample, known.unexplained)
    # Their value for an input may be only half of the cause, so it is combined as a known mistake is.
    changes = [*(with_their_values([name], evidence.model) for name in differing_inputs(evidence.trial)), *changes]
    patterns = find_patterns(
        evidence,
        sample_headlines(paired, known, sample),
        changes,
        _members_beyond_chance(known, len(paired.differing_rows)),
    )
    # All who differ are tried, since a theory may also take members from a known mistake.
    tried = _try_on_all(patterns.theories, paired, paired.differing_rows)
    fits = {**tried.fits, **_second_look(tried.fits, paired, changes, known)}
    fits = {theory: masks for theory, masks in fits.items() if _has_enough_people(theory, masks, paired, people)}
    their_table = BorneOutTable(patterns.table, np.sum(tried.cell_readers, axis=0)) if patterns.table else None
    causes = _share_out(fits, paired, known)
    if patterns.nameless is None:
        return Learned(causes, list(fits), their_table)
    causes = _without_figures_of(patterns.nameless, causes, paired, known)
    return Learned(causes, list(fits), their_table, [patterns.nameless.sentence])


def _has_enough_people(theory: Theory, fits: Masks, paired: PairedFigures, people: People) -> bool:
    """Says whether a pattern is more than one person's several records. Their table has stricter tests of its own."""
    if theory.code not in LEARNED_CAUSES or theory.code == THEIR_TABLE:
        return True
    return people.count(paired.ours.start + np.flatnonzero(members_in(fits))) >= LEAST_MEMBERS


def _without_figures_of(
    nameless: Theory, causes: Mapping[str, Masks], paired: PairedFigures, known: KnownCauses
) -> dict[str, Masks]:
    """Takes back the figures that a fault with no name gives. A mistake that gives some of them too does so by luck."""
    its_own = _try_on_all([nameless], paired, paired.differing_rows).fits[nameless]
    return {
        code: fits if code in known.evident else {name: mask & ~its_own[name] for name, mask in fits.items()}
        for code, fits in causes.items()
    }


def _second_look(
    found: Mapping[Theory, Masks], paired: PairedFigures, changes: Sequence[Change], known: KnownCauses
) -> Mapping[Theory, Masks]:
    """Seeks the plain explanations again, among the few who are left. A common cause may have hidden a rare one."""
    left = {
        name: mask & ~np.any([fits[name] for fits in found.values()], axis=0)
        for name, mask in known.unexplained.items()
    }
    is_left = members_in(left)
    if not found or not is_left.any():
        return {}
    theories = plain_explanations(paired.evidence(sample_of(is_left, known.ages), left), changes, list(found))
    return _try_on_all(theories, paired, np.flatnonzero(is_left)).fits


def _count_members(masks: Masks) -> int:
    return int(members_in(masks).sum())


def _members_beyond_chance(known: KnownCauses, differing: int) -> Counter[str]:
    """Counts the members of each known mistake that is too common to be luck."""
    counts = {code: _count_members(fits) for code, fits in known.fits.items()}
    return Counter({code: count for code, count in counts.items() if count > differing / _ONE_FITS_BY_CHANCE_IN})


def _try_on_all(theories: Sequence[Theory], paired: PairedFigures, rows: Column) -> _Tried:
    """Tries each theory on these rows, a chunk at a time."""
    if not theories:
        return _Tried({}, [])
    fits = {theory: paired.no_figures() for theory in theories}
    cell_readers = list[Column]()
    for chunk, tried in paired.in_chunks(rows, lambda _rows, evidence: _try_on(theories, evidence)):
        for theory, masks in tried.fits.items():
            for name, mask in masks.items():
                fits[theory][name][chunk] = mask
        cell_readers += tried.cell_readers
    return _Tried(fits, cell_readers)


def _try_on(theories: Sequence[Theory], evidence: Evidence) -> _Tried:
    """Tries each theory on one chunk. The readers of their table are counted now too, while its steps are at hand."""
    fits = {theory: theory.fits(evidence) for theory in theories}
    cell_readers = []
    for theory in theories:
        if theory.code == THEIR_TABLE:
            by_their_table = theory.worked(evidence)
            cell_readers.append(FactorCells.of(by_their_table.model).count_readers(by_their_table, fits[theory]))
    return _Tried(fits, cell_readers)


def _share_out(fits_by_theory: Mapping[Theory, Masks], paired: PairedFigures, known: KnownCauses) -> dict[str, Masks]:
    """Gives each figure to the first theory that claims it, and returns every cause's figures.

    Theories that explain just the same figures cannot be told apart, so each of those is given them.
    """
    learned = defaultdict[str, Masks](paired.no_figures)
    known_fits = dict(known.fits)
    taken = paired.no_figures()
    for masks in known.evident.values():
        taken = _either(taken, masks)
    taken_before_the_tie = taken
    previous: Masks | None = None
    for theory, fits in fits_by_theory.items():
        newly_explained = {name: mask & known.unexplained[name] for name, mask in fits.items()}
        ties_with_previous = previous is not None and all((newly_explained[n] == previous[n]).all() for n in fits)
        if not ties_with_previous:
            taken_before_the_tie = taken
        claims = _claims(theory, fits, newly_explained, known_fits)
        claims = {name: mask & ~taken_before_the_tie[name] for name, mask in claims.items()}
        causes = known_fits if theory.code in known_fits else learned
        causes[theory.code] = _either(causes[theory.code], claims)
        taken = _either(taken, claims)
        previous = newly_explained
    return {**known.evident, **learned, **known_fits}


def _claims(theory: Theory, fits: Masks, newly_explained: Masks, known_fits: Mapping[str, Masks]) -> Masks:
    """Returns the figures that a theory should be named for.

    It always claims those that no known mistake gives. If it is their table, or a single cause that is plainly at work
    in the file, it claims the rest that it fits too, since there the known mistake is the likelier coincidence.
    """
    if isinstance(theory, Commuted):  # It accounts for a member's two figures together, so they are never parted.
        return {name: mask & members_in(newly_explained) for name, mask in fits.items()}
    if theory.code in known_fits:  # A mistake in some tranches also fits those who have no other tranche.
        fits = {name: mask & ~known_fits[theory.code][name] for name, mask in fits.items()}
    is_often_alone = _count_members(newly_explained) > _OFTEN_ALONE * _count_members(fits)
    is_single_cause = AND not in theory.code
    if theory.code == THEIR_TABLE or (is_often_alone and is_single_cause):
        return fits
    return newly_explained


def _either(first: Masks, second: Masks) -> Masks:
    return {name: mask | second[name] for name, mask in first.items()}
