"""Sums up a calculation's differences as findings: for each cause, how many members, what happened, and how much money.

These are the sentences at the top of the Verdict sheet and in the terminal. A figure with several likely causes counts
under the first alone, so that no money is counted twice.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from batch.reconcile.causes import COMMUTED, THEIR_TABLE, UNEXPLAINED, label_of, likeliest
from batch.reconcile.diagnosis import Diagnosis
from batch.reconcile.diagnosis.labels import Labels
from batch.reconcile.people import People
from batch.reconcile.rows import Masks, evenly, members_in
from batch.reconcile.summaries.their_cells import TheirCell, table_in_words
from batch.reconcile.tolerance import Tolerance
from batch.reconcile.whereabouts import Whereabouts
from batch.wording import counted, in_a_sentence, listed
from batch.workings.calendar import Column
from batch.workings.rounding import whole_units
from batch.workings.units import pounds

MOST_POINTS = 400  # Enough to show the shape of a finding on a chart, and few enough for Excel to draw at once.


@dataclass(frozen=True)
class Finding:
    """The members of one calculation who differ for one cause."""

    calculation: str
    cause: str
    members: int  # People, of whom some may have several rows.
    doubtful: int  # Of those, how many have a doubtful input.
    explanation: str
    where: str  # Where they lie, such as at one employer. Empty if they lie nowhere in particular.
    pence: Mapping[str, int]  # Theirs less ours, by the label of each result.
    gross_pence: int  # All those differences added up, without their signs.
    points: Column  # For a chart, a row for each of some members: the age, and a result's difference in pounds.

    def sentence(self, *, names_calculation: bool = False) -> str:
        """Gives the whole finding in words."""
        members = counted(self.members, "member") + (f" of {self.calculation}" if names_calculation else "")
        sentences = [f"{label_of(self.cause)} ({self.cause}): {members}.", self.where, self.explanation]
        amounts = [_amount_in_words(in_a_sentence(label), pence) for label, pence in self.pence.items() if pence]
        if amounts:
            sentences.append(f"Net, theirs has {listed(amounts)}.")
        if self.doubtful:
            sentences.append(f"For {self.doubtful:,}, ours rests on a doubtful input.")
        return " ".join(filter(None, sentences))


def _amount_in_words(label: str, pence: int) -> str:
    period = " a year" if "pension" in label else ""
    direction = "higher" if pence > 0 else "lower"
    return f"{label} {pounds(abs(pence))}{period} {direction}"


def findings_of(
    diagnosis: Diagnosis,
    labels: Mapping[str, Labels],
    cells: Sequence[TheirCell],
    is_doubtful: Column,
    people: People,
    tolerance: Tolerance,
) -> Iterator[Finding]:
    """Yields a finding for each cause in one calculation. `labels` and `is_doubtful` cover all our rows."""
    ours = diagnosis.ours
    theirs = diagnosis.paired.theirs
    work = ours.model.work
    # The figures after commutation are the same money again, so they count only where they stand for the totals.
    results = [work.column(name) for name in diagnosis.paired.results]
    gaps = {step.name: theirs[step.name] - whole_units(ours.columns[step.name]) for step in results}
    whereabouts = Whereabouts(diagnosis, people, tolerance)
    for cause, masks in _figures_by_cause(diagnosis, labels).items():
        rows = ours.start + np.flatnonzero(members_in(masks))
        if not len(rows):
            continue
        affected = [step for step in results if masks[step.name].any()]
        its_gaps = {step.label: gaps[step.name][masks[step.name]] for step in affected}
        points = np.zeros((0, 2))
        if affected:
            plotted = affected[0].name
            points = _points(diagnosis.ages, gaps[plotted], masks[plotted])
        yield Finding(
            calculation=ours.caseload.calculation.id,
            cause=cause,
            members=people.count(rows),
            doubtful=people.count(rows[is_doubtful[rows]]),
            explanation=_explanation(cause, diagnosis, cells),
            where="" if cause == COMMUTED else whereabouts.in_words(cause, masks),  # There is no fault to place.
            pence={label: int(each.sum()) for label, each in its_gaps.items()},
            gross_pence=sum(int(np.abs(each).sum()) for each in its_gaps.values()),
            points=points,
        )


def _figures_by_cause(diagnosis: Diagnosis, labels: Mapping[str, Labels]) -> dict[str, Masks]:
    """Marks, for each cause, the calculation's figures whose likeliest cause it is. Every figure has a mask."""
    by_cause = defaultdict[str, Masks](diagnosis.paired.no_figures)
    for name in diagnosis.paired.differs:
        words = labels[name].cause
        codes_of_cause = defaultdict[str, list[int]](list)
        for code, text in enumerate(words.texts):
            codes_of_cause[likeliest(text)].append(code)
        for cause, codes in codes_of_cause.items():
            by_cause[cause][name] = np.isin(words.codes[diagnosis.ours.span], codes)
    return by_cause


def _points(ages: Column, gaps: Column, is_wanted: Column) -> Column:
    rows = evenly(np.flatnonzero(is_wanted & ~np.isnan(ages)), MOST_POINTS)
    return np.column_stack([ages[rows], gaps[rows] / 100])


def _explanation(cause: str, diagnosis: Diagnosis, cells: Sequence[TheirCell]) -> str:
    """Says what happened, and in which tranches."""
    if cause == UNEXPLAINED:
        return " ".join(["No known mistake or pattern gives their figure.", *diagnosis.summaries.get(cause, ())])
    if cause == THEIR_TABLE:
        assert diagnosis.their_table is not None
        return table_in_words(diagnosis.their_table.table, cells)
    return " ".join(diagnosis.summaries[cause])
