"""Our side of a reconciliation: every row's key, status, inputs and compared figures."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from batch.reconcile.evidence import Working
from batch.results.arrays import combinations, constant, from_arrow, plain
from batch.results.caseload import CALCULATION, MEMBER, RECORD, Caseload
from batch.results.chunk import Results
from batch.results.recalculation import Recalculation
from batch.workings.calendar import Column
from batch.workings.editions import EDITION_MISSING, SUPERSEDED, TOO_EARLY
from batch.workings.steps import Step

REASONS = "reasons"
DOUBTS = "doubtful_input"
OLD_FACTORS = "old_factors"
# Above this, the workings of those who differ are calculated again rather than held.
_MOST_KEPT_CELLS = 30_000_000


def key_table(results: Results) -> pa.Table:
    table = results.table
    rows = len(results)
    return pa.table(
        {
            MEMBER.name: table[MEMBER.name],
            RECORD.name: table[RECORD.name] if RECORD in results.caseload.keys else pa.nulls(rows, pa.string()),
            CALCULATION.name: plain(constant(results.caseload.calculation.id, rows)),
        }
    )


def _doubts(results: Results) -> pa.Array:
    """The codes of each row's doubts, or null."""
    names = list(dict.fromkeys(problem.code for problem in results.problems if problem.is_doubt))
    masks = np.zeros((len(names), len(results)), dtype=bool)
    for problem in results.problems:
        if problem.is_doubt:
            masks[names.index(problem.code), problem.rows] = True
    codes, sets = combinations(list(masks), len(results))
    return pa.array(["; ".join(names[n] for n in each) or None for each in sets], pa.string()).take(codes)


@dataclass
class OurCalculation:
    caseload: Caseload
    start: int = 0  # Of its rows, among all of ours.
    rows: int = 0
    columns: dict[str, Column] = field(default_factory=dict)  # The inputs, and the compared figures.
    tables: list[pa.Table] = field(default_factory=list)

    def works_out(self, name: str) -> bool:
        return isinstance(self.caseload.model.work.by_name.get(name), Step)

    def working(self, rows: Column) -> Working:
        model = self.caseload.model
        return Working.of(model, {each.name: self.columns[each.name][rows] for each in model.work.inputs}, len(rows))

    def add(self, results: Results, compared: Collection[str]) -> None:
        figures = {name: from_arrow(results.table[name]) for name in compared if self.works_out(name)}
        for name, values in {**results.scope.inputs, **figures}.items():
            if name not in self.columns:
                self.columns[name] = np.empty(sum(extract.rows for extract in self.caseload.extracts))
            self.columns[name][self.rows : self.rows + len(results)] = values
        self.rows += len(results)


class Ours:
    def __init__(
        self, recalc: Recalculation, chunks: Iterable[Results], compared: Collection[str], *, for_a_workbook: bool
    ) -> None:
        self._recalc = recalc
        by_caseload = dict[Caseload, OurCalculation]()
        keys = dict[Caseload, list[pa.Table]]()
        widest = max(len(caseload.headings) for caseload in recalc.caseloads)
        self._keeps_workings = for_a_workbook and recalc.rows * widest < _MOST_KEPT_CELLS
        for results in chunks:
            ours = by_caseload.setdefault(results.caseload, OurCalculation(results.caseload))
            ours.add(results, compared)
            ours.tables += [results.table] if self._keeps_workings else []
            about = {
                REASONS: results.reasons,
                DOUBTS: _doubts(results),
                OLD_FACTORS: results.rows_with(lambda each: each.code in (SUPERSEDED, TOO_EARLY, EDITION_MISSING)),
                **{heading.name: results.who(heading.name) for heading in recalc.who_headings},
            }
            table = key_table(results)
            keys.setdefault(results.caseload, []).append(
                pa.table(dict(zip(table.column_names, table.columns, strict=True)) | about)
            )
        self.calculations = list(by_caseload.values())
        for earlier, ours in zip(self.calculations, self.calculations[1:], strict=False):
            ours.start = earlier.start + earlier.rows
        self.keys = pa.concat_tables(table for tables in keys.values() for table in tables).combine_chunks()

    def column(self, name: str) -> tuple[Column, Column]:
        """The figure, and the rows whose calculation has it."""
        values = np.full(len(self.keys), np.nan)
        present = np.zeros(len(self.keys), dtype=bool)
        for ours in self.calculations:
            if ours.works_out(name):
                rows = slice(ours.start, ours.start + ours.rows)
                values[rows] = ours.columns[name]
                present[rows] = True
        return values, present

    def workings(self, wanted: Column) -> Iterator[tuple[Caseload, pa.Table]]:
        """The full results of some of our rows, a chunk at a time."""
        done = {ours.caseload: ours.start for ours in self.calculations}
        kept = ((ours.caseload, table) for ours in self.calculations for table in ours.tables)
        again = ((results.caseload, results.table) for results in self._recalc.results())
        for caseload, table in kept if self._keeps_workings else again:
            rows = wanted[done[caseload] : done[caseload] + len(table)]
            done[caseload] += len(table)
            if rows.any():
                yield caseload, table if rows.all() else table.filter(rows)
