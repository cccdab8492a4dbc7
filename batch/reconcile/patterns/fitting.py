"""The table that comes nearest to their figures. Each figure is an equation in the cells that it reads."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from batch.reconcile.evidence import Working
from batch.reconcile.patterns.cells import Cells
from batch.reconcile.patterns.regression import Slopes, robust_fit
from batch.reconcile.patterns.theory import LEAST_MEMBERS, is_more_than_chance
from batch.workings.calendar import Column
from batch.workings.rounding import whole_units

AGREES, EXPLAINED, OPEN = range(3)
# In last places of a table: how far a cell may be expected to be from the line of its neighbours, and from ours.
_FROM_NEIGHBOURS, _FROM_OURS = 0.7, 30
_NEIGHBOURS, _WIDEST_SCATTER = 8, 12
# For each round: how many members settle a cell, and whether the others are nudged or fitted again.
_POLISHES = ((3, False), (1, False), (1, True), (1, False), (1, True), (2, True))
_NUDGES = np.array(sorted(product(range(-3, 4), repeat=2), key=lambda pair: abs(pair[0]) + abs(pair[1])))


@dataclass(frozen=True)
class Figures:
    """Their headline figures for some members, and whether each agrees, is explained, or is open."""

    working: Working
    pence: Mapping[str, Column]
    standing: Mapping[str, Column]


class Fitting:
    def __init__(self, figures: Figures) -> None:
        self.working, self.cells = figures.working, Cells(figures.working.model)
        self._rows = {name: np.flatnonzero(~np.isnan(pence)) for name, pence in figures.pence.items()}
        self.member = np.concatenate(list(self._rows.values()))
        self.theirs, self.standing = (
            np.concatenate([each[name][rows] for name, rows in self._rows.items()])
            for each in (figures.pence, figures.standing)
        )
        self._read = dict(self.cells.read_by(self.working))
        self._last_place = 10.0**-self.cells.places
        self._unrounded = self.working.rounded(lambda values, places: values)
        self.ours, smooth = whole_units(self._pounds(self.working)), self._pounds(self._unrounded)
        # Rounding inside the calculation blurs each figure by about this much.
        blur = np.nanquantile(np.abs(self.ours / 100 - smooth) / np.maximum(np.abs(smooth), 1), 0.7)
        self.noise = np.fmax(blur * np.abs(smooth), 0.005 if (self.ours % 100).any() else 0.4)
        self.slopes = self._slopes(self.cells.ours)

    def _pounds(self, working: Working) -> Column:
        return np.concatenate([working.value(name)[rows] for name, rows in self._rows.items()])

    def _with(self, values: Column, working: Working) -> Working:
        padded = np.append(values, np.nan)
        owners = [owner for owners in self.cells.owners.values() for owner in owners]
        replacements = {lookup: padded[cells] for lookup, cells in self._read.items()}
        return Working(working.model, working.scope.replacing(replacements, owners))

    def _slopes(self, values: Column) -> Slopes:
        """Pounds for one in the last place of each cell."""
        working, size = self._with(values, self._unrounded), len(values)
        base, entries, slopes = self._pounds(working), [np.zeros(0, dtype=int)], [np.zeros(0)]
        for lookup, cells in self._read.items():
            owners = self.cells.owners[lookup]
            if any(working.scope.column(owner.when).any() for owner in owners):
                nudged = {lookup: working.scope[lookup] + 0.01 * self._last_place[cells]}
                moved = 100 * (self._pounds(Working(working.model, working.scope.replacing(nudged, owners))) - base)
                equations = np.flatnonzero(np.abs(moved) > 1e-6)
                entries.append(equations * size + cells[self.member[equations]])
                slopes.append(moved[equations])
        distinct, position = np.unique(np.concatenate(entries), return_inverse=True)
        return Slopes(distinct // max(size, 1), distinct % max(size, 1), np.bincount(position, np.concatenate(slopes)))

    def misses(self, values: Column, working: Working | None = None) -> Column:
        """How far each figure is from theirs before any rounding, in units of its noise."""
        pounds = self._pounds(
            self._with(values, working.rounded(lambda values, _: values) if working else self._unrounded)
        )
        misses: Column = np.nan_to_num((self.theirs / 100 - pounds) / self.noise, nan=1e6, posinf=1e6, neginf=1e6)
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
        cells, count = np.unique(data.unknown), len(self.theirs)
        beliefs = self._beliefs(np.union1d(cells, settled))
        movable = beliefs.where(np.isin(beliefs.unknown, cells))
        slopes = Slopes(
            np.concatenate([data.equation, count + movable.equation]),
            np.searchsorted(cells, np.concatenate([data.unknown, movable.unknown])),
            np.concatenate([data.slope / self.noise[data.equation], movable.slope]),
        )

        def table(moves: Column) -> Column:
            values = start.copy()
            values[cells] += moves * self._last_place[cells]
            return values

        def residuals(moves: Column) -> Column:
            from_ours = np.nan_to_num((table(moves) - self.cells.ours) / self._last_place)
            return np.concatenate([self.misses(table(moves)) * used, -beliefs.times(from_ours, 0)])

        return table(robust_fit(slopes, residuals, np.zeros(len(cells))))

    def _beliefs(self, cells: Column) -> Slopes:
        """Where the figures cannot tell, a cell is near ours, and differs from it as its neighbours do."""
        unknowns, slopes = [cells[:, None]], [np.full((len(cells), 1), 1 / _FROM_OURS)]
        for run in self.cells.runs:
            some = cells[(cells >= run.cells.start) & (cells < run.cells.stop)]
            if len(some) > 2 and not run.edition.layout.is_banded:
                before, here, after = some[:-2], some[1:-1], some[2:]
                share = (here - before) / (after - before)
                unknowns.append(np.column_stack([before, here, after]))
                slopes.append(np.column_stack([share - 1, np.ones(len(here)), -share]) / _FROM_NEIGHBOURS)
        sizes = np.concatenate([np.full(len(each), each.shape[1]) for each in unknowns])
        flat_unknowns, flat_slopes = (np.concatenate([each.ravel() for each in part]) for part in (unknowns, slopes))
        return Slopes(np.repeat(np.arange(len(sizes)), sizes), flat_unknowns, flat_slopes)

    def rounded(self, values: Column, used: Column, free: Column) -> Column:
        """To the places that such a table usually has, or to one more if that does clearly better."""

        def hits(places: Column) -> Column:
            fits: Column = used & (self.gaps(np.where(free, self._to_places(values, places), values)) == 0)
            return fits

        places = self.cells.places
        best = hits(places)
        for table in self.cells.tables:
            cells = self.cells.of_table(table)
            readers = np.unique(self.slopes.equation[cells[self.slopes.unknown] & used[self.slopes.equation]])
            missed = np.count_nonzero(~best[readers])
            if (cells & free).any() and missed >= LEAST_MEMBERS:
                finer = hits(places + cells)
                if finer.sum() - best.sum() >= max(missed / 2, LEAST_MEMBERS):
                    places, best = places + cells, finer
        if np.count_nonzero(best & (self.standing > AGREES)) < LEAST_MEMBERS:
            return self.cells.ours
        return self._polished(np.where(free, self._to_places(values, places), values), used, free, places)

    def _to_places(self, values: Column, places: Column) -> Column:
        values, scale = values.copy(), 10.0**places
        read = np.bincount(self.slopes.unknown, minlength=len(values))
        for run in self.cells.runs:
            cells = run.cells.start + np.flatnonzero(read[run.cells])
            if len(cells) >= 2 * LEAST_MEMBERS and self._is_only_divided(run.cells):
                values[cells] *= _likeliest_multiple(values[cells] * scale[cells], read[cells].argmax())
        rounded: Column = np.rint(values * scale) / scale
        return rounded

    def _is_only_divided(self, cells: slice) -> bool:
        """The column is used only as one of its figures over another."""
        some = self.slopes.where((self.slopes.unknown >= cells.start) & (self.slopes.unknown < cells.stop))
        moved = some.times(np.nan_to_num(self.cells.ours), 0)
        return bool(len(moved) and np.abs(moved).sum() < 0.001 * np.abs(some.slope).sum())

    def _polished(self, values: Column, used: Column, free: Column, places: Column) -> Column:
        """Cells that few figures read may have rounded the wrong way. Fit those again, then try their neighbours."""
        best, fits = values, used & (self.gaps(values) == 0)
        for settled_by, by_nudging in _POLISHES:
            loose = free & (self.support(fits) < settled_by)
            if not (self.support(used & ~fits) * loose).any():
                continue
            table = (
                self._nudged(best, used & ~fits, loose, 10.0**-places)
                if by_nudging
                else self.nearest(used, loose, best)
            )
            table = np.where(loose, np.rint(table * 10.0**places) / 10.0**places, best)
            if (now_fits := used & (self.gaps(table) == 0)).sum() > fits.sum():
                best, fits = table, now_fits
        return best

    def _nudged(self, values: Column, failing: Column, loose: Column, step: Column) -> Column:
        """For each figure that misses, a small change to its two weightiest loose cells that would mend it."""
        slopes = self._slopes(values)
        slopes = slopes.where(failing[slopes.equation] & loose[slopes.unknown])
        slopes = slopes.where(np.lexsort((-np.abs(slopes.slope), slopes.equation)))
        equations, first, counts = np.unique(slopes.equation, return_index=True, return_counts=True)
        entries = np.column_stack([first, first + (counts > 1)])
        cells = slopes.unknown[entries]
        moves = slopes.slope[entries] * (step / self._last_place)[cells] / self.noise[equations, None]
        moves[:, 1] *= counts > 1
        errors = np.abs(self.misses(values)[equations, None] - moves @ _NUDGES.T)
        mended = (errors < 2).any(axis=1)
        nudges, table = _NUDGES[np.maximum(errors, 1).argmin(axis=1)][mended], values.copy()
        for which in (1, 0):
            chosen = cells[mended, which]
            table[chosen] = values[chosen] + nudges[:, which] * step[chosen]
        return table

    def support(self, fits: Column) -> Column:
        """For each cell, how many members read it for one of these figures."""
        some, size = self.slopes.where(fits[self.slopes.equation]), len(self.cells.ours)
        return np.bincount(np.unique(self.member[some.equation] * size + some.unknown) % size, minlength=size)

    def borne_out(self, values: Column) -> Column:
        """Ours again in any cell that neither enough members nor its neighbours bear out."""
        gaps, ours = self.gaps(values), self.cells.ours
        if not is_more_than_chance(gaps[self.standing == OPEN]):
            return ours
        support, change = self.support((gaps == 0) & (self.standing > AGREES)), (values - ours) / self._last_place
        readers, kept = self.support(self.standing == OPEN), support >= LEAST_MEMBERS
        for run in self.cells.runs:
            seen = run.cells.start + np.flatnonzero(support[run.cells])
            if support[run.cells].sum() > readers[run.cells].sum() / 2:
                for cell in seen[~kept[seen] & (change[seen] != 0)]:
                    near = seen[np.argsort(np.abs(seen - cell), kind="stable")[1 : _NEIGHBOURS + 1]]
                    kept[cell] = _is_in_line(change[cell], near - cell, change[near], support[near])
        return np.where(kept, values, ours)


def _likeliest_multiple(last_places: Column, anchor: np.intp) -> float:
    """Only the cells' ratios are known, so this is the multiple that makes the most of them whole."""
    multiples = (np.rint(last_places[anchor]) + np.arange(-300, 301)) / last_places[anchor]
    scaled = np.outer(multiples, last_places)
    errors = np.minimum(np.abs(scaled - np.rint(scaled)), 0.05).mean(axis=1) + np.abs(multiples - 1) / 1000
    return float(multiples[errors.argmin()])


def _is_in_line(change: float, distances: Column, changes: Column, members: Column) -> bool:
    """The neighbouring cells differ from ours too, and by amounts that lead to this one. All are in last places."""
    if members @ (changes != 0) < LEAST_MEMBERS - 1 or (changes != 0).mean() < 0.4:
        return False
    line = np.polynomial.Polynomial.fit(distances, changes, int(len(distances) > 2), domain=(-1, 1))
    return bool(abs(line(0) - change) <= min(2.5 + 5 * np.median(np.abs(line(distances) - changes)), _WIDEST_SCATTER))
