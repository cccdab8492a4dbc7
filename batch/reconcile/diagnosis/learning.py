"""Explains what the known mistakes leave, by patterns that are learned from the file itself.

`patterns/` proposes theories from a sample. This file tries them on every member, and then shares out the figures among
the theories and the known mistakes, since one figure may fit several.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from batch.reconcile.causes import AND, THEIR_TABLE
from batch.reconcile.changes import Change
from batch.reconcile.diagnosis.implied import Clues, clues_to
from batch.reconcile.diagnosis.pairing import PairedFigures
from batch.reconcile.diagnosis.sampling import sample_headlines, sample_of
from batch.reconcile.diagnosis.trying import KnownCauses
from batch.reconcile.evidence import Evidence
from batch.reconcile.patterns import find_patterns
from batch.reconcile.patterns.cells import FactorCells
from batch.reconcile.patterns.their_table import TheirTable
from batch.reconcile.patterns.theory import Theory
from batch.reconcile.rows import Masks, members_in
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

    causes: Mapping[str, Masks]  # The figures given to each code. Learned causes come first, as they are reported.
    lessons: Mapping[str, Sequence[str]] = field(default_factory=dict)  # By code, sentences on what was learned.
    clues: Sequence[Clues] = ()  # To the headlines that nothing explains.
    their_table: BorneOutTable | None = None


@dataclass(frozen=True)
class _Tried:
    """What came of trying the theories on some members."""

    fits: Mapping[Theory, Masks]
    clues: Sequence[Clues]
    cell_readers: Sequence[Column]  # From each chunk, if their table is among the theories.


def learn(paired: PairedFigures, changes: Sequence[Change], known: KnownCauses) -> Learned:
    """Adds to the known causes whatever patterns the unexplained differences bear out."""
    is_unexplained = members_in(known.unexplained)
    if not is_unexplained.any():
        return Learned(known.fits)
    sample = sample_of(is_unexplained, known.ages)
    patterns = find_patterns(
        paired.evidence(sample, known.unexplained),
        sample_headlines(paired, known, sample),
        changes,
        _members_beyond_chance(known, len(paired.differing_rows)),
    )
    # A theory may also take members from a known mistake. With no theory, there are only the clues to work out.
    rows = paired.differing_rows if patterns.theories else np.flatnonzero(is_unexplained)
    tried = _try_on_all(patterns.theories, paired, rows, known.unexplained)
    causes, lessons = _share_out(tried.fits, paired, known)
    their_table = BorneOutTable(patterns.table, np.sum(tried.cell_readers, axis=0)) if patterns.table else None
    return Learned(causes, lessons, tried.clues, their_table)


def _count_members(masks: Masks) -> int:
    return int(members_in(masks).sum())


def _members_beyond_chance(known: KnownCauses, differing: int) -> Counter[str]:
    """Counts the members of each known mistake that is too common to be luck."""
    counts = {code: _count_members(fits) for code, fits in known.fits.items()}
    return Counter({code: count for code, count in counts.items() if count > differing / _ONE_FITS_BY_CHANCE_IN})


def _try_on_all(theories: Sequence[Theory], paired: PairedFigures, rows: Column, unexplained: Masks) -> _Tried:
    """Tries each theory on these rows, a chunk at a time."""
    fits = {theory: paired.no_figures() for theory in theories}
    clues = list[Clues]()
    cell_readers = list[Column]()
    for chunk, tried in paired.in_chunks(rows, lambda some, evidence: _try_on(list(fits), some, evidence, unexplained)):
        for theory, masks in tried.fits.items():
            for name, mask in masks.items():
                fits[theory][name][chunk] = mask
        clues += tried.clues
        cell_readers += tried.cell_readers
    return _Tried(fits, clues, cell_readers)


def _try_on(theories: Sequence[Theory], rows: Column, evidence: Evidence, unexplained: Masks) -> _Tried:
    """Tries each theory on one chunk. Its readers and clues are taken now too, while its steps are at hand."""
    fits = {}
    cell_readers = []
    left_over = {name: unexplained[name][rows] for name in evidence.theirs}
    for theory in theories:
        fits[theory] = theory.fits(evidence)
        for name, mask in fits[theory].items():
            left_over[name] &= ~mask
        if theory.code == THEIR_TABLE:
            by_their_table = evidence.changed(theory.changes[0])
            cell_readers.append(FactorCells.of(by_their_table.model).count_readers(by_their_table, fits[theory]))
    return _Tried(fits, list(clues_to(left_over, rows, evidence)), cell_readers)


def _share_out(
    fits_by_theory: Mapping[Theory, Masks], paired: PairedFigures, known: KnownCauses
) -> tuple[dict[str, Masks], dict[str, list[str]]]:
    """Gives each figure to the first theory that claims it. Returns every cause's figures, and the lessons.

    Theories that explain just the same figures cannot be told apart, so each of those is given them.
    """
    learned = defaultdict[str, Masks](paired.no_figures)
    known_fits = dict(known.fits)
    lessons = defaultdict[str, list[str]](list)
    taken = paired.no_figures()
    previous: Masks | None = None
    for theory, fits in fits_by_theory.items():
        newly_explained = {name: mask & known.unexplained[name] for name, mask in fits.items()}
        claims = _claims(theory, fits, newly_explained, known_fits)
        ties_with_previous = previous is not None and all((newly_explained[n] == previous[n]).all() for n in fits)
        if not ties_with_previous:
            claims = {name: mask & ~taken[name] for name, mask in claims.items()}
        causes = known_fits if theory.code in known_fits else learned
        causes[theory.code] = _either(causes[theory.code], claims)
        taken = _either(taken, claims)
        if members_in(claims).any():
            lessons[theory.code].append(theory.lesson)
        previous = newly_explained
    return {**learned, **known_fits}, dict(lessons)


def _claims(theory: Theory, fits: Masks, newly_explained: Masks, known_fits: Mapping[str, Masks]) -> Masks:
    """Returns the figures that a theory should be named for.

    It always claims those that no known mistake gives. If it is their table, or a single cause that is plainly at work
    in the file, it claims the rest that it fits too, since there the known mistake is the likelier coincidence.
    """
    if theory.code in known_fits:  # A mistake in some tranches also fits those who have no other tranche.
        fits = {name: mask & ~known_fits[theory.code][name] for name, mask in fits.items()}
    is_often_alone = _count_members(newly_explained) > _OFTEN_ALONE * _count_members(fits)
    is_single_cause = AND not in theory.code
    if theory.code == THEIR_TABLE or (is_often_alone and is_single_cause):
        return fits
    return newly_explained


def _either(first: Masks, second: Masks) -> Masks:
    return {name: mask | second[name] for name, mask in first.items()}
