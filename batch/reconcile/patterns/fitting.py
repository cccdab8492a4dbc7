"""The table that comes nearest to their figures. Each figure is an equation in the cells that it reads."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from batch.reconcile.evidence import Working
from batch.reconcile.patterns.cells import Cells
from batch.reconcile.patterns.regression import Slopes, robust_fit
from batch.workings.calendar import Column
from batch.workings.rounding import whole_units

AGREES, EXPLAINED, OPEN = range(3)
_WILD = 1e12
# In last places of a table: how far a cell may be expected to be from the line of its neighbours, and from ours.
_FROM_NEIGHBOURS = 0.7
_FROM_OURS = 30


@dataclass(frozen=True)
class Figures:
    """Their headline figures for some members, and whether each agrees, is explained, or is open."""

    working: Working
    pence: Mapping[str, Column]
    standing: Mapping[str, Column]


class Fitting:
    def __init__(self, figures: Figures) -> None:
        self.working = figures.working
        self.cells = Cells(figures.working.model)
        self._rows = {name: np.flatnonzero(~np.isnan(pence)) for name, pence in figures.pence.items()}
        self.member = np.concatenate(list(self._rows.values()))
        self.theirs, self.standing = (
            np.concatenate([each[name][rows] for name, rows in self._rows.items()])
            for each in (figures.pence, figures.standing)
        )
        self._read = dict(self.cells.read_by(self.working))
        self.last_place = 10.0**-self.cells.places
        self._unrounded = self.working.rounded(lambda values, places: values)
        self.ours = whole_units(self._pounds(self.working))
        smooth = self._pounds(self._unrounded)
        # Rounding inside the calculation blurs each figure by about this much.
        blur = np.nanquantile(np.abs(self.ours / 100 - smooth) / np.maximum(np.abs(smooth), 1), 0.7)
        self.noise = np.fmax(blur * np.abs(smooth), 0.005 if (self.ours % 100).any() else 0.4)
        self.slopes = self.slopes_at(self.cells.ours)

    def _pounds(self, working: Working) -> Column:
        return np.concatenate([working.value(name)[rows] for name, rows in self._rows.items()])

    def _with(self, values: Column, working: Working) -> Working:
        padded = np.append(values, np.nan)
        owners = [owner for owners in self.cells.owners.values() for owner in owners]
        replacements = {lookup: padded[cells] for lookup, cells in self._read.items()}
        return Working(working.model, working.scope.replacing(replacements, owners))

    def slopes_at(self, values: Column) -> Slopes:
        """Pounds for one in the last place of each cell."""
        working = self._with(values, self._unrounded)
        size = len(values)
        base = self._pounds(working)
        entries = [np.zeros(0, dtype=int)]
        slopes = [np.zeros(0)]
        for lookup, cells in self._read.items():
            owners = self.cells.owners[lookup]
            if any(working.scope.column(owner.when).any() for owner in owners):
                nudged = {lookup: working.scope[lookup] + 0.01 * self.last_place[cells]}
                moved = 100 * (self._pounds(Working(working.model, working.scope.replacing(nudged, owners))) - base)
                equations = np.flatnonzero(np.isfinite(moved) & (np.abs(moved) > 1e-6))
                entries.append(equations * size + cells[self.member[equations]])
                slopes.append(moved[equations])
        distinct, position = np.unique(np.concatenate(entries), return_inverse=True)
        return Slopes(distinct // max(size, 1), distinct % max(size, 1), np.bincount(position, np.concatenate(slopes)))

    def misses(self, values: Column, working: Working | None = None) -> Column:
        """How far each figure is from theirs before any rounding, in units of its noise."""
        pounds = self._pounds(
            self._with(values, working.rounded(lambda values, _: values) if working else self._unrounded)
        )
        misses: Column = np.nan_to_num(
            (self.theirs / 100 - pounds) / self.noise, nan=_WILD, posinf=_WILD, neginf=-_WILD
        )
        return misses

    def gaps(self, values: Column, working: Working | None = None) -> Column:
        """In pence, as the calculation would round."""
        gaps: Column = self.theirs - whole_units(self._pounds(self._with(values, working or self.working)))
        return gaps

    def nearest(self, used: Column, free: Column, start: Column | None = None) -> Column:
        """From these equations, moving only these cells. Not yet rounded."""
        start = self.cells.ours if start is None else start
        data = self.slopes.where(used[self.slopes.equation] & free[self.slopes.unknown])
        if not len(data.slope):
            return start
        settled = np.flatnonzero(~free & (start != self.cells.ours))
        cells = np.unique(data.unknown)
        count = len(self.theirs)
        beliefs = self._beliefs(np.union1d(cells, settled))
        movable = beliefs.where(np.isin(beliefs.unknown, cells))
        slopes = Slopes(
            np.concatenate([data.equation, count + movable.equation]),
            np.searchsorted(cells, np.concatenate([data.unknown, movable.unknown])),
            np.concatenate([data.slope / self.noise[data.equation], movable.slope]),
        )

        def table(moves: Column) -> Column:
            values = start.copy()
            values[cells] += moves * self.last_place[cells]
            return values

        def residuals(moves: Column) -> Column:
            from_ours = np.nan_to_num((table(moves) - self.cells.ours) / self.last_place)
            return np.concatenate([self.misses(table(moves)) * used, -beliefs.times(from_ours, 0)])

        return table(robust_fit(slopes, residuals, np.zeros(len(cells))))

    def _beliefs(self, cells: Column) -> Slopes:
        """Where the figures cannot tell, a cell is near ours, and differs from it as its neighbours do."""
        unknowns = [cells[:, None]]
        slopes = [np.full((len(cells), 1), 1 / _FROM_OURS)]
        for run in self.cells.runs:
            some = cells[(cells >= run.cells.start) & (cells < run.cells.stop)]
            if len(some) > 2 and not run.edition.layout.is_banded:
                before = some[:-2]
                here = some[1:-1]
                after = some[2:]
                share = (here - before) / (after - before)
                unknowns.append(np.column_stack([before, here, after]))
                slopes.append(np.column_stack([share - 1, np.ones(len(here)), -share]) / _FROM_NEIGHBOURS)
        sizes = np.concatenate([np.full(len(each), each.shape[1]) for each in unknowns])
        flat_unknowns, flat_slopes = (np.concatenate([each.ravel() for each in part]) for part in (unknowns, slopes))
        return Slopes(np.repeat(np.arange(len(sizes)), sizes), flat_unknowns, flat_slopes)

    def support(self, fits: Column) -> Column:
        """For each cell, how many members read it for one of these figures."""
        some = self.slopes.where(fits[self.slopes.equation])
        size = len(self.cells.ours)
        return np.bincount(np.unique(self.member[some.equation] * size + some.unknown) % size, minlength=size)
