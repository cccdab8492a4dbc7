"""Compares two runs: pairs their rows, splits each member's movement by cause, and adds up what it finds."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import pyarrow as pa

from batch.reconcile.movement.causes import causes_in_order, split_by_cause
from batch.reconcile.movement.largest import LargeMovement, keep_largest, largest_in
from batch.reconcile.movement.lines import lines_of
from batch.reconcile.movement.pairing import Both, pair
from batch.reconcile.movement.run_rows import RunRows, model_for
from batch.reconcile.movement.totals import HeadlineBridge
from batch.workings.tables import Factors

# Working members again holds every step for each of them, so this bounds the memory. It is still enough that NumPy's
# cost for each call does not show.
_CHUNK_ROWS = 32_768


@dataclass
class RunComparison:
    """What a comparison of two runs found, apart from the full list of movements."""

    bridges: list[HeadlineBridge] = field(default_factory=list)
    largest: list[LargeMovement] = field(default_factory=list)
    members: int = 0  # Those in either run.
    moved: int = 0  # Those with a line in the full list.
    without_figure: int = 0  # Rows that the later run referred or rejected.
    ambiguous: int = 0  # Rows that could not be paired, because their key is repeated or blank.
    not_reproduced: int = 0  # Members for whom the factors in use give neither run's figure.

    @property
    def alerts(self) -> list[str]:
        """Lists what the user must know before relying on the comparison. Movement alone is no cause for alarm."""
        alerts = []
        if self.without_figure:
            alerts.append(f"{self.without_figure:,} row(s) of the later results have no figure.")
        if self.ambiguous:
            alerts.append(f"{self.ambiguous:,} row(s) have a repeated or blank key, so count as left or joined.")
        if self.not_reproduced:
            alerts.append(
                f"For {self.not_reproduced:,} member(s) the factors in use give neither figure, so the split "
                "is only approximate. Give the later run's factor file with --factors."
            )
        return alerts


def compare_runs(
    before: Mapping[str, RunRows],
    after: Mapping[str, RunRows],
    factors: Factors,
    write_lines: Callable[[pa.Table], object],
) -> RunComparison:
    """Compares two runs, each given by calculation. `factors` should be the later run's.

    The full list of movements may be too long to hold, so it goes to `write_lines` a chunk at a time.
    """
    comparison = RunComparison()
    for calculation in dict.fromkeys([*after, *before]):
        # If only one run has a calculation, all of its members joined or left.
        runs = Both(
            before=before[calculation] if calculation in before else after[calculation].emptied(),
            after=after[calculation] if calculation in after else before[calculation].emptied(),
        )
        _add_calculation(comparison, runs, factors, write_lines)
    return comparison


def _add_calculation(
    comparison: RunComparison, runs: Both[RunRows], factors: Factors, write_lines: Callable[[pa.Table], object]
) -> None:
    """Compares the two runs' rows of one calculation, and adds what it finds to the comparison."""
    calculation = runs.after.calculation
    inputs_of_either_run = {**runs.before.inputs, **runs.after.inputs}
    model = model_for(calculation, inputs_of_either_run, factors.with_conventions(runs.after.conventions))
    causes = causes_in_order(model)
    bridges = [HeadlineBridge(calculation.id, headline.step.label, causes) for headline in model.work.headlines]
    pairs = pair(runs)

    comparison.bridges += bridges
    comparison.members += len(pairs)
    comparison.without_figure += runs.after.without_figure
    comparison.ambiguous += int(pairs.is_ambiguous.sum())
    for chunk in pairs.in_chunks(_CHUNK_ROWS):
        split = split_by_cause(model, chunk)
        comparison.moved += split.count_moved()
        comparison.not_reproduced += split.not_reproduced
        for headline, bridge in enumerate(bridges):
            bridge.add(split, headline)
            comparison.largest = keep_largest([*comparison.largest, *largest_in(split, headline, bridge.label)])
        write_lines(lines_of(model, split))
