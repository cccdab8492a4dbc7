"""Says in words what happened to each figure that has a cause, and in which of the member's tranches.

A code may stand for several ways of going wrong. So the members are worked once more, in each way until one fits.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from batch.reconcile.causes import Kind, kinds_of
from batch.reconcile.diagnosis.labels import Words
from batch.reconcile.diagnosis.pairing import PairedFigures
from batch.reconcile.patterns.theory import Theory
from batch.reconcile.people import People
from batch.reconcile.rows import Masks
from batch.reconcile.trials.evidence import Evidence
from batch.reconcile.trials.trial import tranches_of
from batch.results.arrays import combinations
from batch.wording import counted, in_a_sentence, listed
from batch.workings.calendar import Column

_MOST_SPELLED_OUT = 3  # A finding names this many sentences, and this many sets of tranches. Differences has them all.
_LEAST_EFFECT = 0.001  # In pounds. Less is the error in floats.


@dataclass(frozen=True)
class Description:
    """The words for one calculation's differences."""

    in_words: Mapping[str, Words]  # By figure.
    tranches: Mapping[str, Words]
    summaries: Mapping[str, Sequence[str]]  # By cause, the sentences that sum up all its members.


class _Group(NamedTuple):
    """Some rows in which one figure went wrong in the same way."""

    figure: str
    rows: Column
    sentence: str
    tranches: tuple[str, ...] = ()
    spares_a_tranche: bool = False  # The mistake could have been made in other tranches too, and was not.


def describe(
    paired: PairedFigures, causes: Mapping[str, Masks], theories: Sequence[Theory], people: People
) -> Description:
    """Describes each figure by the first of its causes, which is the likeliest."""
    groups = defaultdict[str, list[_Group]](list)
    undescribed = {name: differs.copy() for name, differs in paired.differs.items()}
    for code, fits in causes.items():
        ways = [theory for theory in theories if theory.code == code]
        for name, mask in fits.items():
            rows = np.flatnonzero(mask & undescribed[name])
            undescribed[name][rows] = False
            if len(rows):
                groups[code] += _groups(paired, name, rows, ways)

    in_words = {}
    tranches = {}
    for name in paired.differs:
        of_figure = [group for each in groups.values() for group in each if group.figure == name]
        in_words[name] = _words(paired.ours.rows, [(group.rows, _in_words(group)) for group in of_figure])
        with_tranches = [(group.rows, listed(group.tranches)) for group in of_figure if group.tranches]
        tranches[name] = _words(paired.ours.rows, with_tranches)
    summaries = {code: _summary(each, people, paired.ours.start) for code, each in groups.items()}
    return Description(in_words, tranches, summaries)


def _groups(paired: PairedFigures, name: str, rows: Column, ways: Sequence[Theory]) -> list[_Group]:
    lies_in_tranches = any(way.changes for way in ways) and Kind.LEARNED not in kinds_of(ways[0].code)
    by_tranche = lies_in_tranches and len(tranches_of(paired.ours.model, name)) > 1
    if not by_tranche and len({way.sentence for way in ways}) == 1:
        return [_Group(name, rows, ways[0].sentence)]
    in_chunks = paired.in_chunks(rows, partial(_groups_in_chunk, name, ways, by_tranche))
    return [group for _chunk, groups in in_chunks for group in groups]


def _groups_in_chunk(
    name: str, ways: Sequence[Theory], by_tranche: bool, rows: Column, evidence: Evidence
) -> list[_Group]:
    groups = list[_Group]()
    for way in ways:
        fits = way.fits(evidence)[name]
        if not fits.any():
            continue
        if by_tranche:
            groups += _by_tranche(name, way, rows, evidence, fits)
        else:
            groups.append(_Group(name, rows[fits], way.sentence))
        if fits.all():
            break
        rows = rows[~fits]
        evidence = evidence.take(np.flatnonzero(~fits))
    return groups


def _by_tranche(name: str, way: Theory, rows: Column, evidence: Evidence, fits: Column) -> Iterator[_Group]:
    """Groups the members whom a theory fits by the tranches that it alters."""
    right = evidence.trial.tranches(name)
    wrong = way.worked(evidence).tranches(name)
    if right.keys() != wrong.keys():  # The figure is then another sum, which cannot be compared part by part.
        yield _Group(name, rows[fits], way.sentence)
        return
    labels = list(right)
    altered = [np.abs(wrong[label] - right[label])[fits] > _LEAST_EFFECT for label in labels]
    spares_a_tranche = any(change.is_in_some_tranches for change in way.changes)
    codes, sets = combinations(altered, int(fits.sum()))
    for code, positions in enumerate(sets):
        tranches = tuple(labels[position] for position in positions)
        yield _Group(name, rows[fits][codes == code], way.sentence, tranches, spares_a_tranche and bool(tranches))


def _words(length: int, texts: Sequence[tuple[Column, str]]) -> Words:
    """Makes a column in which each text stands in its own rows."""
    if not texts:
        return Words.blank(length)
    rows = np.concatenate([rows for rows, _text in texts])
    codes = np.repeat(np.arange(len(texts)), [len(rows) for rows, _text in texts])
    return Words.blank(length).written(rows, codes, [text for _rows, text in texts])


def _named(tranches: Sequence[str]) -> str:
    return listed([in_a_sentence(label) for label in tranches])


def _in_words(group: _Group) -> str:
    if group.spares_a_tranche:
        return f"{group.sentence} This affects only {_named(group.tranches)}."
    return group.sentence


def _summary(groups: Sequence[_Group], people: People, first_row: int) -> list[str]:
    """Sums up a cause: its commonest sentences, and then its tranches if it leaves some members' others alone."""
    sentences = Counter[str]()
    rows_by_tranches = defaultdict[tuple[str, ...], list[Column]](list)
    for group in groups:
        sentences[group.sentence] += len(group.rows)
        if group.tranches:
            rows_by_tranches[group.tranches].append(first_row + group.rows)
    members = Counter({tranches: people.count(np.concatenate(rows)) for tranches, rows in rows_by_tranches.items()})
    summary = [sentence for sentence, _count in sentences.most_common(_MOST_SPELLED_OUT)]
    spared = {group.tranches for group in groups if group.spares_a_tranche}
    if len(members) == 1 and spared:
        return [*summary, f"This affects only {_named(spared.pop())}."]
    commonest = [(tranches, count) for tranches, count in members.most_common() if tranches in spared]
    for tranches, count in commonest[:_MOST_SPELLED_OUT]:
        summary.append(f"For {counted(count, 'member')}, this affects only {_named(tranches)}.")
    return summary
