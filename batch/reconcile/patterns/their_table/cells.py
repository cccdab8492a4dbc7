"""Lays out the factors of a calculation's tables as one list of cells, and finds which of them each member reads.

Fitting their table treats every cell as an unknown number. With the cells in one list, a whole trial table is just an
array of values in that order, whatever the tables' layouts and however many editions they have.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from batch.factors.printed import decimal_places
from batch.reconcile.rows import NONE, Masks
from batch.reconcile.trials.trial import Trial
from batch.workings.calculation import Model
from batch.workings.calendar import Column
from batch.workings.lookups import Lookup
from batch.workings.steps import Step
from batch.workings.tables import Edition

_LEAST_PLACES_OF_A_RATE = 2  # Our bands' rates may happen to be whole, where theirs are not.


@dataclass(frozen=True)
class FactorColumn:
    """One column of one edition of a table, and where it lies in the list."""

    edition: Edition
    name: str
    cells: slice

    @property
    def values(self) -> Column:
        return self.edition.columns[self.name]

    def among(self, is_wanted: Column) -> Column:
        """Returns the numbers of this column's cells that are marked, in a mask or a count for the whole list."""
        numbers: Column = self.cells.start + np.flatnonzero(is_wanted[self.cells])
        return numbers


@dataclass(frozen=True)
class FactorCells:
    """The cells that another system might hold differently: those of the tables that GAD reviews."""

    lookups: Mapping[Lookup, list[Step]]  # Each look-up of one such cell, with the steps that it is part of.
    columns: Sequence[FactorColumn]
    ours: Column  # Each cell's value in the model that the list was made from.
    places: Column  # The decimal places to which each cell is printed.

    @staticmethod
    def of(model: Model) -> FactorCells:
        """Lists the cells of every edition that the model reads."""
        lookups = {
            lookup: owners
            for lookup, owners in model.owners_of(Lookup).items()
            if lookup.takes_one_figure
            and lookup.edition.is_loaded
            and model.work.needs.table(lookup.edition.table).is_reviewed
        }
        read = {lookup.edition for lookup in lookups}
        editions = [edition for table in model.work.tables.values() for edition in table.editions if edition in read]
        columns = []
        count = 0
        for edition in editions:
            for name, values in edition.columns.items():
                columns.append(FactorColumn(edition, name, slice(count, count + len(values))))
                count += len(values)

        ours = np.zeros(count)
        places = np.zeros(count, dtype=int)
        for column in columns:
            ours[column.cells] = column.values
            least_places = _LEAST_PLACES_OF_A_RATE if column.edition.layout.is_banded else 0
            places[column.cells] = max(decimal_places(column.edition), least_places)
        return FactorCells(lookups, columns, ours, places)

    @property
    def count(self) -> int:
        return len(self.ours)

    @property
    def tables(self) -> list[str]:
        """The names of the tables in the list."""
        return list(dict.fromkeys(column.edition.table for column in self.columns))

    def of_table(self, table: str) -> Column:
        """Marks the cells of one table."""
        is_in = np.zeros(self.count, dtype=bool)
        for column in self.columns:
            is_in[column.cells] = column.edition.table == table
        return is_in

    def read_by(self, trial: Trial) -> dict[Lookup, Column]:
        """Returns, for each look-up, the number of the cell that each member would take, or `NONE`."""
        starts = {(column.edition, column.name): column.cells.start for column in self.columns}
        cells = {each: starts[each.edition, each.column] + each.positions(trial.scope) for each in self.lookups}
        return {lookup: np.nan_to_num(numbers, nan=NONE).astype(int) for lookup, numbers in cells.items()}

    def count_readers(self, trial: Trial, figures: Masks) -> Column:
        """Counts, for each cell, the members who read it on the way to one of these figures."""
        work = trial.model.work
        cells_read = self.read_by(trial)
        members = [np.zeros(0, dtype=int)]
        cells = [np.zeros(0, dtype=int)]
        for lookup, is_reached in work.lookups:
            if lookup not in cells_read:
                continue
            owners = self.lookups[lookup]
            resting_on_it = [mask for name, mask in figures.items() if not work.column(name).sources.isdisjoint(owners)]
            reads = trial.scope.column(is_reached) & np.any(resting_on_it, axis=0) & (cells_read[lookup] != NONE)
            members.append(np.flatnonzero(reads))
            cells.append(cells_read[lookup][reads])
        return self.count_members(np.concatenate(members), np.concatenate(cells))

    def count_members(self, members: Column, cells: Column) -> Column:
        """Counts the members of each cell, from a member and a cell for each reading. A member counts once in each."""
        distinct_readings = np.unique(members * self.count + cells)
        return np.bincount(distinct_readings % self.count, minlength=self.count)

    def as_tables(self, values: Column, model: Model) -> dict[str, tuple[Edition, ...]]:
        """Turns a value for each cell back into tables. An edition that is not in the list stays as it is."""

        def with_values(edition: Edition) -> Edition:
            columns = tuple(values[column.cells] for column in self.columns if column.edition is edition)
            return replace(edition, values=columns or edition.values, doubtful_cells=frozenset())

        return {name: tuple(map(with_values, model.factors.editions(name))) for name in self.tables}
