"""From a fitted table to one that could have been printed: rounded, and only where members bear it out."""

from itertools import product

import numpy as np

from batch.reconcile.patterns.fitting import AGREES, OPEN, Fitting
from batch.reconcile.patterns.theory import LEAST_MEMBERS, is_more_than_chance
from batch.workings.calendar import Column

_NEIGHBOURS = 8
_WIDEST_SCATTER = 12
# For each round: how many members settle a cell, and whether the others are nudged or fitted again.
_POLISHES = ((3, False), (1, False), (1, True), (1, False), (1, True), (2, True))
_NUDGES = np.array(sorted(product(range(-3, 4), repeat=2), key=lambda pair: abs(pair[0]) + abs(pair[1])))


def rounded(fitting: Fitting, values: Column, used: Column, free: Column) -> Column:
    """To the places that such a table usually has, or to one more if that does clearly better."""
    values = _rescaled(fitting, values, free)

    def table(places: Column) -> Column:
        return np.where(free, _to_places(values, places), values)

    places = fitting.cells.places
    slopes = fitting.slopes
    fits = used & (fitting.gaps(table(places)) == 0)
    for name in fitting.cells.tables:
        cells = fitting.cells.of_table(name)
        readers = np.unique(slopes.equation[cells[slopes.unknown] & used[slopes.equation]])
        missed = np.count_nonzero(~fits[readers])
        if (cells & free).any() and missed >= LEAST_MEMBERS:
            finer_fits = used & (fitting.gaps(table(places + cells)) == 0)
            if finer_fits.sum() - fits.sum() >= max(missed / 2, LEAST_MEMBERS):
                places = places + cells
                fits = finer_fits
    if np.count_nonzero(fits & (fitting.standing > AGREES)) < LEAST_MEMBERS:
        return fitting.cells.ours
    return _polished(fitting, table(places), used, free, places)


def _to_places(values: Column, places: Column) -> Column:
    rounded: Column = np.rint(values * 10.0**places) / 10.0**places
    return rounded


def _rescaled(fitting: Fitting, values: Column, free: Column) -> Column:
    """Where a column is used only as one cell over another, any multiple of it fits as well as it does."""
    values = values.copy()
    slopes = fitting.slopes
    readers = np.bincount(slopes.unknown, minlength=len(values)) * free
    for run in fitting.cells.runs:
        cells = run.cells.start + np.flatnonzero(readers[run.cells])
        own = slopes.where(np.isin(slopes.unknown, cells))
        moved_by_scaling = np.abs(own.times(np.nan_to_num(fitting.cells.ours), 0)).sum()
        if len(cells) >= 2 * LEAST_MEMBERS and moved_by_scaling < 0.001 * np.abs(own.slope).sum():
            values[cells] *= _likeliest_multiple(values[cells] / fitting.last_place[cells], readers[cells].argmax())
    return values


def _likeliest_multiple(last_places: Column, anchor: np.intp) -> float:
    """The one that makes the most cells whole."""
    multiples = (np.rint(last_places[anchor]) + np.arange(-300, 301)) / last_places[anchor]
    scaled = np.outer(multiples, last_places)
    errors = np.minimum(np.abs(scaled - np.rint(scaled)), 0.05).mean(axis=1) + np.abs(multiples - 1) / 1000
    return float(multiples[errors.argmin()])


def _polished(fitting: Fitting, best: Column, used: Column, free: Column, places: Column) -> Column:
    """Cells that few figures read may have rounded the wrong way. Fit those again, and try the values beside them."""
    fits = used & (fitting.gaps(best) == 0)
    for settled_by, by_nudging in _POLISHES:
        loose = free & (fitting.support(fits) < settled_by)
        if not (fitting.support(used & ~fits) * loose).any():
            continue
        if by_nudging:
            table = _nudged(fitting, best, used & ~fits, loose, 10.0**-places)
        else:
            table = fitting.nearest(used, loose, best)
        table = np.where(loose, _to_places(table, places), best)
        now_fits = used & (fitting.gaps(table) == 0)
        if now_fits.sum() > fits.sum():
            best = table
            fits = now_fits
    return best


def _nudged(fitting: Fitting, values: Column, failing: Column, loose: Column, step: Column) -> Column:
    """For each figure that misses, a small change to its two weightiest loose cells that would mend it."""
    slopes = fitting.slopes_at(values)
    slopes = slopes.where(failing[slopes.equation] & loose[slopes.unknown])
    slopes = slopes.where(np.lexsort((-np.abs(slopes.slope), slopes.equation)))
    equations, first, counts = np.unique(slopes.equation, return_index=True, return_counts=True)
    entries = np.column_stack([first, first + (counts > 1)])
    cells = slopes.unknown[entries]
    moves = slopes.slope[entries] * (step / fitting.last_place)[cells] / fitting.noise[equations, None]
    moves[:, 1] *= counts > 1
    errors = np.abs(fitting.misses(values)[equations, None] - moves @ _NUDGES.T)
    mended = (errors < 2).any(axis=1)
    nudges = _NUDGES[np.maximum(errors, 1).argmin(axis=1)][mended]
    table = values.copy()
    for which in (1, 0):
        chosen = cells[mended, which]
        table[chosen] = values[chosen] + nudges[:, which] * step[chosen]
    return table


def supported(fitting: Fitting, values: Column) -> Column:
    """Ours again in any cell that neither enough members nor its neighbours bear out."""
    gaps = fitting.gaps(values)
    ours = fitting.cells.ours
    standing = fitting.standing
    if not is_more_than_chance(gaps[standing == OPEN]):
        return ours
    support = fitting.support((gaps == 0) & (standing > AGREES))
    readers = fitting.support(standing == OPEN)
    change = (values - ours) / fitting.last_place
    kept = support >= LEAST_MEMBERS
    for run in fitting.cells.runs:
        seen = run.cells.start + np.flatnonzero(support[run.cells])
        if support[run.cells].sum() > readers[run.cells].sum() / 2:
            for cell in seen[~kept[seen] & (change[seen] != 0)]:
                near = seen[np.argsort(np.abs(seen - cell), kind="stable")[1 : _NEIGHBOURS + 1]]
                kept[cell] = _is_in_line(change[cell], near - cell, change[near], support[near])
    return np.where(kept, values, ours)


def _is_in_line(change: float, distances: Column, changes: Column, members: Column) -> bool:
    """The neighbouring cells differ from ours too, and by amounts that lead to this one. All are in last places."""
    if members @ (changes != 0) < LEAST_MEMBERS - 1 or (changes != 0).mean() < 0.4:
        return False
    line = np.polynomial.Polynomial.fit(distances, changes, int(len(distances) > 2), domain=(-1, 1))
    return bool(abs(line(0) - change) <= min(2.5 + 5 * np.median(np.abs(line(distances) - changes)), _WIDEST_SCATTER))
