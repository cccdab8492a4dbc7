"""Our side of a reconciliation: every row's key, status, inputs and compared figures."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyarrow as pa

from batch.extracts.columns.names import WHO
from batch.results.arrays import constant, from_arrow, plain
from batch.results.caseload import CALCULATION, MEMBER, RECORD, Caseload
from batch.results.chunk import Results
from batch.workings.calendar import Column
from batch.workings.scope import Scope
from batch.workings.steps import Step


def key_table(results: Results) -> pa.Table:
    table, rows = results.table, len(results)
    return pa.table(
        {
            MEMBER.name: table[MEMBER.name],
            RECORD.name: table[RECORD.name] if RECORD in results.caseload.keys else pa.nulls(rows, pa.string()),
            CALCULATION.name: plain(constant(results.caseload.calculation.id, rows)),
        }
    )


@dataclass
class OurCalculation:
    caseload: Caseload
    start: int = 0  # Of its rows, among all of ours.
    rows: int = 0
    tables: list[pa.Table] = field(default_factory=list)
    inputs: list[dict[str, Column]] = field(default_factory=list)

    @cached_property
    def table(self) -> pa.Table:
        return pa.concat_tables(self.tables)

    def works_out(self, name: str) -> bool:
        return isinstance(self.caseload.model.work.by_name.get(name), Step)

    def scope_for(self, rows: Column) -> Scope:
        inputs = {name: np.concatenate([part[name] for part in self.inputs])[rows] for name in self.inputs[0]}
        return self.caseload.model.worked(inputs, len(rows))


class Ours:
    def __init__(self, chunks: Iterable[Results], compared: Collection[str], *, keep_workings: bool) -> None:
        by_caseload: dict[Caseload, OurCalculation] = {}
        keys: dict[Caseload, list[pa.Table]] = {}
        for results in chunks:
            ours = by_caseload.setdefault(results.caseload, OurCalculation(results.caseload))
            ours.rows += len(results)
            ours.tables.append(
                results.table if keep_workings else results.table.select([n for n in compared if ours.works_out(n)])
            )
            ours.inputs.append(dict(results.scope.inputs))
            about = key_table(results).append_column("reasons", results.reasons)
            for name in WHO if keep_workings else ():
                about = about.append_column(name, results.who(name))
            keys.setdefault(results.caseload, []).append(about)
        self.calculations = list(by_caseload.values())
        for earlier, ours in zip(self.calculations, self.calculations[1:], strict=False):
            ours.start = earlier.start + earlier.rows
        self.keys = pa.concat_tables(table for tables in keys.values() for table in tables).combine_chunks()

    def column(self, name: str) -> tuple[Column, Column]:
        """The figure, and the rows whose calculation has it."""
        values, present = np.full(len(self.keys), np.nan), np.zeros(len(self.keys), dtype=bool)
        for ours in self.calculations:
            if ours.works_out(name):
                rows = slice(ours.start, ours.start + ours.rows)
                values[rows], present[rows] = from_arrow(ours.table[name]), True
        return values, present
