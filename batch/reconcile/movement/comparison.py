"""Compares two runs: pairs their rows, splits each member's movement by cause, and adds up what it finds."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import pyarrow as pa

from batch.reconcile.movement.causes import labels_of_causes, split_by_cause
from batch.reconcile.movement.headcount import Headcount
from batch.reconcile.movement.largest import LargeMovement, keep_largest, largest_in
from batch.reconcile.movement.lines import lines_of
from batch.reconcile.movement.movements import Split
from batch.reconcile.movement.pairing import Both, pair
from batch.reconcile.movement.run_rows import RunRows
from batch.reconcile.movement.subject import subject_of
from batch.reconcile.movement.totals import HeadlineBridge
from batch.results.caseload import STATUS
from batch.wording import NO_ID_IN_COMMON, counted, in_a_sentence, listed
from batch.workings.steps import Status
from batch.workings.tables import Factors

# Working members again holds every step for each of them, so this bounds the memory. It is still enough that NumPy's
# cost for each call does not show.
_CHUNK_ROWS = 32_768
_NAMES_SHOWN = 4  # More would crowd the top of the sheet.


@dataclass
class RunComparison:
    """What a comparison of two runs found, apart from the full list of movements."""

    bridges: list[HeadlineBridge] = field(default_factory=list)
    largest: list[LargeMovement] = field(default_factory=list)
    members: Headcount = field(default_factory=Headcount)  # Those in either run.
    moved: Headcount = field(default_factory=Headcount)  # Those with a line in the full list.
    without_figure: Headcount = field(default_factory=Headcount)  # Those with a row that the later run stopped.
    not_reproduced: Headcount = field(default_factory=Headcount)  # The factors in use give neither run's figure.
    rows_in_both: int = 0
    ambiguous: int = 0  # Rows that could not be paired, because their key is repeated or blank.
    # By the names of the column that an amount left and the one that it went to.
    transfers: dict[tuple[str, str], Headcount] = field(default_factory=lambda: defaultdict(Headcount))
    not_compared: list[str] = field(default_factory=list)  # The labels of figures that only one run has.
    extracts: dict[str, list[str]] = field(default_factory=dict)  # Those behind each run, by its role.

    @property
    def headline(self) -> str:
        return f"{self.moved.count:,} of {counted(self.members.count, 'member')} moved."

    @property
    def origins(self) -> list[str]:
        """Says which extracts each run read, since the name of its results tells only when it was run."""
        return [
            f"{role} was calculated from {listed(names) if len(names) <= _NAMES_SHOWN else f'{len(names)} extracts'}."
            for role, names in self.extracts.items()
            if names
        ]

    @property
    def alerts(self) -> list[str]:
        """Lists what the user must know before relying on the comparison. Movement alone is no cause for alarm."""
        alerts = []
        if stopped := self.without_figure.count:
            alerts.append(f"{counted(stopped, 'member has', 'members have')} no figure in the later results.")
        if self.ambiguous:
            alerts.append(
                f"{counted(self.ambiguous, 'row has', 'rows have')} a repeated or blank key. Such a row cannot be "
                "paired, and counts as left or joined."
            )
        if missed := self.not_reproduced.count:
            alerts.append(
                f"For {counted(missed, 'member')} the factors in use give neither figure, so the split "
                "is only approximate. Name the later run's factor file with --factors."
            )
        return alerts

    @property
    def notes(self) -> list[str]:
        """Lists what changed between the runs without being shown as a movement."""
        notes = [
            f"For {counted(people.count, 'member')}, an amount moved from the column {source} to {receiver}. "
            f"Only the net effect is shown, under {receiver}."
            for (source, receiver), people in self.transfers.items()
        ]
        if not self.rows_in_both:
            notes.append(NO_ID_IN_COMMON)
        if self.not_compared:
            figures = listed([in_a_sentence(label) for label in dict.fromkeys(self.not_compared)])
            notes.append(f"Only one of the runs has these figures, so they are not compared: {figures}.")
        return notes

    def count(self, split: Split) -> None:
        """Adds one chunk's members to the counts of people."""
        ids = split.pairs.member_ids
        later_status = split.pairs.numbers(STATUS.name).after
        self.members.add(ids)
        self.moved.add(ids.filter(split.has_moved))
        self.without_figure.add(ids.filter(split.pairs.is_in_run.after & (later_status != Status.OK)))
        self.not_reproduced.add(ids.filter(split.is_not_reproduced))
        self.rows_in_both += int((split.pairs.is_in_run.before & split.pairs.is_in_run.after).sum())
        self.ambiguous += int(split.pairs.is_ambiguous.sum())
        for transfer in split.transfers:
            self.transfers[transfer.source, transfer.receiver].add(ids.take(transfer.members))


def compare_runs(
    before: Mapping[str, RunRows],
    after: Mapping[str, RunRows],
    factors: Factors,
    write_lines: Callable[[pa.Table], object],
) -> RunComparison:
    """Compares two runs, each given by calculation. `factors` should be the later run's.

    The full list of movements may be too long to hold, so it goes to `write_lines` a chunk at a time.
    """
    comparison = RunComparison(extracts={"Before": _extracts_of(before), "After": _extracts_of(after)})
    for calculation in dict.fromkeys([*after, *before]):
        # If only one run has a calculation, all of its members joined or left.
        runs = Both(
            before=before[calculation] if calculation in before else after[calculation].emptied(),
            after=after[calculation] if calculation in after else before[calculation].emptied(),
        )
        _add_calculation(comparison, runs, factors, write_lines)
    return comparison


def _extracts_of(run: Mapping[str, RunRows]) -> list[str]:
    return list(dict.fromkeys(name for rows in run.values() for name in rows.extracts))


def _add_calculation(
    comparison: RunComparison, runs: Both[RunRows], factors: Factors, write_lines: Callable[[pa.Table], object]
) -> None:
    """Compares the two runs' rows of one calculation, and adds what it finds to the comparison."""
    subject = subject_of(runs, factors)
    causes = labels_of_causes(subject.model)
    bridges = [HeadlineBridge(runs.after.calculation.id, step.label, causes) for step in subject.figures]
    comparison.bridges += bridges
    comparison.not_compared += (step.label for step in subject.not_compared)
    for chunk in pair(runs).in_chunks(_CHUNK_ROWS):
        split = split_by_cause(subject, chunk)
        comparison.count(split)
        for headline, bridge in enumerate(bridges):
            bridge.add(split, headline)
            if subject.figures[headline] not in subject.model.work.not_paid:
                largest = largest_in(split, headline, bridge.label, causes)
                comparison.largest = keep_largest([*comparison.largest, *largest])
        write_lines(lines_of(subject, split))
