"""Sums up a calculation's differences as findings: for each cause, how many members, what happened, and how much money.

These are the sentences at the top of the Verdict sheet and in the terminal. A figure with several likely causes counts
under the first alone, so that no money is counted twice.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from batch.reconcile.causes import AND, THEIR_TABLE, UNEXPLAINED, likeliest
from batch.reconcile.diagnosis import Diagnosis
from batch.reconcile.labels import Labels
from batch.reconcile.rows import Masks, evenly, members_in
from batch.reconcile.their_cells import TheirCell, table_in_words
from batch.workings.calendar import Column
from batch.workings.rounding import whole_units
from batch.workings.units import pounds

_MOST_POINTS = 400  # Enough to show the shape of a finding on a chart, and few enough for Excel to draw at once.


@dataclass(frozen=True)
class Finding:
    """The members of one calculation who differ for one cause."""

    calculation: str
    cause: str
    members: int
    doubtful: int  # Of those, how many have a doubtful input.
    explanation: str
    pence: Mapping[str, int]  # Theirs less ours, by the label of each headline.
    points: Column  # For a chart, a row for each of some members: the age, and a headline's difference in pounds.

    @property
    def sentence(self) -> str:
        """The whole finding in words."""
        noun = "member" if self.members == 1 else "members"
        sentences = [f"{self.members:,} {noun} ({self.cause}): {self.explanation}"]
        amounts = [_amount_in_words(label.lower(), pence) for label, pence in self.pence.items() if pence]
        if amounts:
            sentences.append(f"Net, theirs has {' and '.join(amounts)}.")
        if self.doubtful:
            sentences.append(f"For {self.doubtful:,}, ours rests on a doubtful input.")
        return " ".join(sentences)


def _amount_in_words(label: str, pence: int) -> str:
    period = " a year" if "pension" in label else ""
    direction = "higher" if pence > 0 else "lower"
    return f"{label} {pounds(abs(pence))}{period} {direction}"


def findings_of(
    diagnosis: Diagnosis,
    labels: Mapping[str, Labels],
    cells: Sequence[TheirCell],
    is_doubtful: Column,
    wordings: Mapping[str, Sequence[str]],
) -> Iterator[Finding]:
    """Yields a finding for each cause in one calculation. `labels` and `is_doubtful` cover all our rows."""
    ours = diagnosis.ours
    theirs = diagnosis.paired.theirs
    headlines = [each.step for each in ours.model.work.headlines if each.step.name in theirs]
    gaps = {step.name: theirs[step.name] - whole_units(ours.columns[step.name]) for step in headlines}
    for cause, masks in _figures_by_cause(diagnosis, labels).items():
        members = members_in(masks)
        if not members.any():
            continue
        affected = [step for step in headlines if step.name in masks and masks[step.name].any()]
        points = np.zeros((0, 2))
        if affected:
            plotted = affected[0].name
            points = _points(diagnosis.ages, gaps[plotted], masks[plotted])
        yield Finding(
            calculation=ours.caseload.calculation.id,
            cause=cause,
            members=int(members.sum()),
            doubtful=int((members & is_doubtful[ours.span]).sum()),
            explanation=_explanation(cause, diagnosis, cells, wordings),
            pence={step.label: int(gaps[step.name][masks[step.name]].sum()) for step in affected},
            points=points,
        )


def _figures_by_cause(diagnosis: Diagnosis, labels: Mapping[str, Labels]) -> dict[str, Masks]:
    """Marks, for each cause, the calculation's figures whose likeliest cause it is."""
    by_cause = defaultdict[str, Masks](dict)
    for name in diagnosis.paired.differs:
        words = labels[name].cause
        codes_of_cause = defaultdict[str, list[int]](list)
        for code, text in enumerate(words.texts):
            codes_of_cause[likeliest(text)].append(code)
        for cause, codes in codes_of_cause.items():
            by_cause[cause][name] = np.isin(words.codes[diagnosis.ours.span], codes)
    return by_cause


def _points(ages: Column, gaps: Column, is_wanted: Column) -> Column:
    rows = evenly(np.flatnonzero(is_wanted & ~np.isnan(ages)), _MOST_POINTS)
    return np.column_stack([ages[rows], gaps[rows] / 100])


def _explanation(
    cause: str, diagnosis: Diagnosis, cells: Sequence[TheirCell], wordings: Mapping[str, Sequence[str]]
) -> str:
    """Says what happened, as particularly as it can: by what was learned, in the scheme's words, or in general ones."""
    if cause == UNEXPLAINED:
        return "No known mistake or pattern gives their figure. These are the ones to chase."
    if cause == THEIR_TABLE:
        assert diagnosis.their_table is not None
        return table_in_words(diagnosis.their_table.table, cells)
    lessons = diagnosis.lessons.get(cause, ())
    if any(lessons):
        return " ".join(dict.fromkeys(lessons))
    in_this_scheme = {mistake.code: mistake.sentence for mistake in diagnosis.ours.model.work.mistakes}
    return " ".join(in_this_scheme.get(code) or wordings[code][0] for code in cause.split(AND))
