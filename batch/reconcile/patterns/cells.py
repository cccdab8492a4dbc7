"""The figures of GAD's tables as one list of cells, and which of them each member reads."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from batch.factors.printed import decimal_places
from batch.reconcile.evidence import Working
from batch.workings.calculation import Model
from batch.workings.calendar import Column
from batch.workings.editions import NOT_GADS
from batch.workings.lookups import Lookup
from batch.workings.tables import Edition


class Run(NamedTuple):
    """One column of one edition, and where it lies in the list."""

    edition: Edition
    column: str
    cells: slice


class Cells:
    def __init__(self, model: Model) -> None:
        self.owners = {
            lookup: owners
            for lookup, owners in model.owners_of(Lookup).items()
            if lookup.takes_one_figure and lookup.edition.is_loaded and lookup.edition.table not in NOT_GADS
        }
        read = {lookup.edition for lookup in self.owners}
        self.runs = list[Run]()
        start = 0
        for edition in (each for table in model.work.tables.values() for each in table.editions if each in read):
            for column, values in edition.columns.items():
                self.runs.append(Run(edition, column, slice(start, start + len(values))))
                start += len(values)
        self._starts = {(run.edition, run.column): run.cells.start for run in self.runs}
        self.ours = np.concatenate([[], *(run.edition.columns[run.column] for run in self.runs)])
        self.places = np.zeros(start, dtype=int)
        for run in self.runs:
            # Our bands' rates may happen to be whole, where theirs are not.
            self.places[run.cells] = max(decimal_places(run.edition), 2 * run.edition.layout.is_banded)

    @property
    def tables(self) -> list[str]:
        return list(dict.fromkeys(run.edition.table for run in self.runs))

    def of_table(self, table: str) -> Column:
        is_in = np.zeros(len(self.ours), dtype=bool)
        for run in self.runs:
            is_in[run.cells] = run.edition.table == table
        return is_in

    def read_by(self, working: Working) -> Iterator[tuple[Lookup, Column]]:
        """For each look-up, the cell that each row would take, or -1."""
        for lookup in self.owners:
            cells = lookup.positions(working.scope) + self._starts[lookup.edition, lookup.column]
            yield lookup, np.nan_to_num(cells, nan=-1).astype(int)

    def readers(self, working: Working, fits: Mapping[str, Column]) -> Column:
        """How many members read each cell, for these of their figures."""
        work = working.model.work
        pairs = [np.zeros(0, dtype=int)]
        cells_read = dict(self.read_by(working))
        for lookup, reached in work.lookups:
            if lookup in cells_read:
                owners = self.owners[lookup]
                wanted = [rows for name, rows in fits.items() if not work.by_name[name].sources.isdisjoint(owners)]
                rows = np.flatnonzero(
                    working.scope.column(reached) & np.any(wanted, axis=0) & (cells_read[lookup] >= 0)
                )
                pairs.append(rows * len(self.ours) + cells_read[lookup][rows])
        return np.bincount(np.unique(np.concatenate(pairs)) % len(self.ours), minlength=len(self.ours))

    def as_tables(self, values: Column, model: Model) -> dict[str, tuple[Edition, ...]]:
        def with_values(edition: Edition) -> Edition:
            columns = tuple(values[run.cells] for run in self.runs if run.edition is edition)
            return replace(edition, values=columns or edition.values, doubtful_cells=frozenset())

        return {name: tuple(map(with_values, model.factors.editions(name))) for name in self.tables}
