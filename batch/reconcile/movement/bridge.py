"""The earlier way in to a comparison, kept until its callers use `comparison.compare_runs`."""

from collections.abc import Mapping

import pyarrow as pa

from batch.reconcile.movement.comparison import RunComparison, compare_runs
from batch.reconcile.movement.lines import HEADINGS
from batch.reconcile.movement.run_rows import RunRows
from batch.workings.tables import Factors

__all__ = ["HEADINGS", "Comparison"]


class Comparison(RunComparison):
    def __init__(self, before: Mapping[str, RunRows], after: Mapping[str, RunRows], factors: Factors) -> None:
        self._lines: list[pa.Table] = []
        super().__init__(**vars(compare_runs(before, after, factors, self._lines.append)))

    def lines(self) -> list[pa.Table]:
        return self._lines
