"""A whole reconciliation, from the two sides' figures to everything that the reports say of them.

`reconcile_figures` does the work, and returns a `Reconciliation` that only holds and counts what was found.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa

from batch.extracts.formats.sheet import mask_of
from batch.reconcile.causes import COMMUTED, likeliest
from batch.reconcile.diagnosis import Diagnosis, diagnose
from batch.reconcile.diagnosis.labels import Labels
from batch.reconcile.matching import Lines, Outcome, compare
from batch.reconcile.people import People
from batch.reconcile.rows import NONE
from batch.reconcile.sides.keys import NearKeys, near_keys, number_keys
from batch.reconcile.sides.ours import DOUBTS, Ours, gather_ours
from batch.reconcile.sides.stand_ins import with_stand_ins
from batch.reconcile.sides.their_headings import comparable_fields
from batch.reconcile.sides.their_inputs import with_their_inputs
from batch.reconcile.sides.theirs import Theirs
from batch.reconcile.summaries.breakdown import Breakdown, break_down
from batch.reconcile.summaries.findings import Finding, findings_of
from batch.reconcile.summaries.their_cells import TheirCell, their_cells_of
from batch.reconcile.summaries.their_data import DataDifference, data_differences, data_in_words
from batch.reconcile.tolerance import Tolerance
from batch.reconcile.uncompared import Uncompared, passed_over, uncompared
from batch.results.arrays import plain
from batch.results.chunk import Results
from batch.results.recalculation import Recalculation
from batch.workings.calendar import Column


@dataclass(frozen=True)
class Reconciliation:
    """What was found. Its lines are numbered through all the figures, one figure after another."""

    ours: Ours
    theirs: Theirs
    people: People
    tolerance: Tolerance
    figures: Sequence[Lines]
    hints: NearKeys
    diagnoses: Sequence[Diagnosis]  # One for each calculation.
    labels: Mapping[str, Labels]  # By figure, for all our rows.
    findings: Sequence[Finding]  # The one with most members first.
    their_cells: Sequence[TheirCell]
    breakdowns: Sequence[Breakdown]  # One for each compared headline.
    uncompared: Sequence[Uncompared]  # What looks like members or figures, and was not compared.
    data_differences: Sequence[DataDifference]
    passed_over: Sequence[str]  # Notes of their other columns, which cannot be figures of ours.

    @cached_property
    def outcome_of_line(self) -> Column:
        return np.concatenate([lines.outcomes for lines in self.figures])

    @cached_property
    def member_of_line(self) -> Column:
        """For each line, the number of our row. A row of theirs with no partner is numbered on from ours."""
        first_of_theirs = len(self.ours.keys)
        return np.concatenate(
            [np.where(each.our_rows == NONE, first_of_theirs + each.their_rows, each.our_rows) for each in self.figures]
        )

    @cached_property
    def outcomes(self) -> dict[Outcome, int]:
        """The number of lines with each outcome."""
        counts = np.bincount(self.outcome_of_line, minlength=len(Outcome))
        return {outcome: int(counts[outcome]) for outcome in Outcome}

    @cached_property
    def causes(self) -> Counter[str]:
        """The number of lines with each cause. A list of causes that fit alike counts as a cause of its own."""
        counts = Counter[str]()
        for labels in self.labels.values():
            counts += Counter(labels.cause.counts())
        return counts

    @cached_property
    def row_agrees(self) -> Column:
        """Marks each of our rows that has lines, none of which needs attention."""
        rows = len(self.people.of_row)
        lines = np.bincount(self.member_of_line, minlength=rows)
        disputed = np.bincount(self.member_of_line[self._line_needs_attention], minlength=rows)
        agrees: Column = (lines > 0) & (disputed == 0)
        return agrees[: len(self.ours.keys)]

    @cached_property
    def rows_with_other_data(self) -> Column:
        """The numbers of our rows for which any input of theirs is not ours."""
        return np.unique(
            np.concatenate([np.zeros(0, dtype=int), *(each.differing_rows for each in self.data_differences)])
        )

    @property
    def members_who_agree_despite_other_data(self) -> int:
        """The number of people whose figures agree, though some input of theirs is not ours."""
        rows = self.rows_with_other_data
        return self.people.count(rows[self.row_agrees[rows]]) if len(rows) else 0

    @cached_property
    def other_data_in_words(self) -> pa.Array:
        """For each of our rows, the inputs that differ with both their values, or null."""
        return data_in_words(self.data_differences, len(self.ours.keys))

    @cached_property
    def members_only_commuted(self) -> int:
        """The number of people who need attention only because their figures are after commutation."""
        is_commuted = []
        for lines in self.figures:
            causes = self.labels[lines.field.name].cause
            codes = [code for code, text in enumerate(causes.texts) if likeliest(text) == COMMUTED]
            is_commuted.append(np.isin(causes.codes_at(lines.our_rows), codes))
        disputed = self._line_needs_attention
        otherwise = disputed & ~np.concatenate(is_commuted)
        return self.people.count(self.member_of_line[disputed]) - self.people.count(self.member_of_line[otherwise])

    @property
    def _line_needs_attention(self) -> Column:
        return np.isin(self.outcome_of_line, [each for each in Outcome if each.needs_attention])

    def members_with(self, *outcomes: Outcome) -> int:
        """Counts the people who have a line with any of these outcomes."""
        return self.people.count(self.member_of_line[np.isin(self.outcome_of_line, outcomes)])

    @property
    def near_keys(self) -> int:
        """The number of our unpaired rows whose key is nearly one of theirs."""
        return self.hints.count

    @property
    def disputed(self) -> int:
        """The number of lines that need attention."""
        return sum(count for outcome, count in self.outcomes.items() if outcome.needs_attention)

    @property
    def agrees(self) -> bool:
        """Whether every figure agrees, with nothing left that should have been compared."""
        return not self.disputed and not self.uncompared


def reconcile_figures(
    recalc: Recalculation, chunks: Iterable[Results], theirs: Theirs, tolerance: Tolerance, *, for_a_workbook: bool
) -> Reconciliation:
    """Compares our results with their figures, and looks for the cause of each difference."""
    ours = gather_ours(recalc, chunks, {*theirs.columns, *recalc.headline_names}, for_a_workbook=for_a_workbook)
    people = People.of(ours.keys, theirs.keys)
    ours, uses = with_their_inputs(ours, theirs)
    theirs, figures, hints = _compare_all(recalc, ours, theirs, tolerance)
    diagnoses = [diagnose(calculation, figures, people) for calculation in ours.calculations]
    labels = {name: _labels_of_all_rows(name, diagnoses) for name in theirs.columns}

    is_doubtful = mask_of(plain(ours.keys[DOUBTS]).is_valid())
    their_cells = list[TheirCell]()
    findings = list[Finding]()
    for diagnosis in diagnoses:
        cells = their_cells_of(diagnosis)
        their_cells += cells
        findings += findings_of(diagnosis, labels, cells, is_doubtful, people, tolerance)

    headlines = [lines for lines in figures if lines.field.name in recalc.headline_names]
    return Reconciliation(
        ours=ours,
        theirs=theirs,
        people=people,
        tolerance=tolerance,
        figures=figures,
        hints=hints,
        diagnoses=diagnoses,
        labels=labels,
        findings=sorted(findings, key=lambda finding: -finding.members),
        their_cells=their_cells,
        uncompared=list(uncompared(ours, theirs, uses, figures, people)),
        data_differences=data_differences(ours),
        passed_over=passed_over(ours, theirs, uses),
        breakdowns=[break_down(lines, labels[lines.field.name].cause) for lines in headlines],
    )


def _compare_all(
    recalc: Recalculation, ours: Ours, theirs: Theirs, tolerance: Tolerance
) -> tuple[Theirs, list[Lines], NearKeys]:
    """Compares each figure that their side has, and returns that side as it was compared.

    The keys are large, and are let go when this returns.
    """
    fields = comparable_fields(recalc)
    keys = number_keys(ours, theirs.keys, has_records=theirs.has_records)
    hints = near_keys(keys)
    theirs = with_stand_ins(theirs, ours, keys)
    return theirs, [compare(fields[name], ours, theirs, keys, tolerance) for name in theirs.columns], hints


def _labels_of_all_rows(name: str, diagnoses: Sequence[Diagnosis]) -> Labels:
    """Joins one figure's labels from every calculation. They are blank for a calculation without that figure."""
    parts = [each.labels[name] if each.ours.works_out(name) else Labels.blank(each.ours.rows) for each in diagnoses]
    return Labels.end_to_end(parts)
