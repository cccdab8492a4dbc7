"""The table that their system must hold, and the date on which it changed. It is evidence, and never a factor."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from batch.reconcile.evidence import Working
from batch.reconcile.patterns.fitting import AGREES, EXPLAINED, OPEN, Figures, Fitting
from batch.reconcile.patterns.settling import rounded, supported
from batch.reconcile.patterns.theory import LEAST_MEMBERS
from batch.workings.calendar import Column, day_of, from_serial
from batch.workings.lookups import EditionDate
from batch.workings.tables import Edition, Factors, Layout, edition_on

_NEAR = 4  # In units of a figure's noise.
_USUAL_SHARE_OF_STRAYS = 0.04
_YEARS_PAST_THE_LAST_BAND = 10
Tables = Mapping[str, tuple[Edition, ...]]


@dataclass(frozen=True)
class TheirTable:
    factors: Factors
    changed_between: tuple[int, int] | None  # The first and last dates that the figures allow.
    members_who_agree: int  # With ours, though this table says that they should not. Of those sampled.


@dataclass(frozen=True)
class _Attempt:
    fitting: Fitting
    used: Column
    free: Column
    unrounded: Column
    changed_on: int | None = None

    @cached_property
    def values(self) -> Column:
        return supported(self.fitting, rounded(self.fitting, self.unrounded, self.used, self.free))

    @cached_property
    def _gaps(self) -> Column:
        return self.fitting.gaps(self.values)

    def _members(self, figures: Column) -> int:
        return len(np.unique(self.fitting.member[figures]))

    def explains(self, standing: int = OPEN) -> int:
        return self._members((self._gaps == 0) & (self.fitting.standing == standing))

    @property
    def contradicts(self) -> int:
        fitting = self.fitting
        return self._members(
            (fitting.standing == AGREES) & ~(np.abs(self._gaps) <= np.abs(fitting.theirs - fitting.ours))
        )

    @property
    def merit(self) -> float:
        hits = np.count_nonzero((self._gaps == 0) & (self.fitting.standing == OPEN))
        return hits - self.contradicts / 2 if self.explains() >= LEAST_MEMBERS else -np.inf

    @property
    def leaves_room(self) -> bool:
        """Some other form of table might do better."""
        fitting = self.fitting
        ours = self.fitting.cells.ours
        missed = (fitting.standing == OPEN) & (self._gaps != 0)
        before, after = (np.abs(fitting.misses(each))[missed] for each in (ours, self.unrounded))
        # Each cell that moved can bring one stray near, which shows nothing.
        cells_moved = int(np.count_nonzero(np.nan_to_num(self.unrounded - ours)))
        quarter = len(after) // 4
        comes_near = np.count_nonzero(after < before / 5) > min(cells_moved, quarter) + max(quarter, LEAST_MEMBERS)
        explains_only_some = self.merit > 0 and missed.mean() > _USUAL_SHARE_OF_STRAYS
        return bool(comes_near or explains_only_some or self.contradicts >= LEAST_MEMBERS)


def _attempt(fitting: Fitting, used: Column, free: Column | None = None, changed_on: int | None = None) -> _Attempt:
    free = np.ones(len(fitting.cells.ours), dtype=bool) if free is None else free
    return _Attempt(fitting, used, free, fitting.nearest(used, free), changed_on)


def _better(best: _Attempt, other: _Attempt) -> _Attempt:
    """A less simple table must do clearly better."""
    return other if other.merit > best.merit + 2 else best


def _under(figures: Figures, tables: Tables) -> Fitting:
    model = figures.working.model
    return Fitting(replace(figures, working=figures.working.by(model.under(model.factors.with_tables(tables)))))


@np.errstate(all="ignore")  # A trial table may hold a nought that a member is divided by.
def their_table(figures: Figures) -> TheirTable | None:
    fitting = Fitting(figures)
    if not len(fitting.slopes.slope):
        return None
    # Those who agree with ours pin down the other cells, unless only some members were given the other table.
    best = _attempt(fitting, fitting.standing != EXPLAINED)
    first_try = best
    if (fitting.standing == AGREES).any():
        best = _better(best, differing := _attempt(fitting, fitting.standing == OPEN))
        first_try = differing if differing.leaves_room else first_try
    # Those who read many cells may have something else wrong as well, such as a debit.
    reads_one_cell = np.bincount(fitting.slopes.equation, minlength=len(fitting.standing)) == 1
    is_open = fitting.standing == OPEN
    if best.explains() < (is_open & reads_one_cell).sum() / 2 and not reads_one_cell[is_open].all():
        best = _better(best, _attempt(fitting, (fitting.standing != EXPLAINED) & reads_one_cell))
    if best.leaves_room or first_try.leaves_room:
        for other_form in (_one_table_alone, _other_bands, _changed_on_a_date):
            for attempt in other_form(figures, best):
                best = _better(best, attempt)
            if best.merit > 0 and not best.leaves_room:
                break
    return None if best.merit == -np.inf else _finished(_with_coincidences(best))


def _one_table_alone(figures: Figures, best: _Attempt) -> Iterator[_Attempt]:
    """Where two tables are multiplied together, the figures cannot tell which has changed."""
    fitting = best.fitting
    if len(fitting.cells.tables) == 2:
        yield from (_attempt(fitting, best.used, fitting.cells.of_table(table)) for table in fitting.cells.tables)


def _other_bands(figures: Figures, best: _Attempt) -> Iterator[_Attempt]:
    """Each year is given a band of its own, and then the years with equal rates are joined."""
    factors = figures.working.model.factors
    banded = [name for name in best.fitting.cells.tables if factors.editions(name)[0].layout is Layout.BANDS]
    if not banded:
        return
    fitting = _under(figures, {name: tuple(map(_band_for_each_year, factors.editions(name))) for name in banded})
    used = fitting.standing != EXPLAINED
    values = np.round(_attempt(fitting, used).unrounded, 2)
    is_seen = fitting.support(np.abs(fitting.misses(values)) < _NEAR) >= LEAST_MEMBERS
    fitted = fitting.cells.as_tables(np.where(is_seen, values, np.nan), fitting.working.model)
    pairs = {name: zip(fitted[name], factors.editions(name), strict=True) for name in banded}
    yield _attempt(_under(figures, {name: tuple(_joined(*pair) for pair in pairs[name]) for name in banded}), used)


def _band_for_each_year(edition: Edition) -> Edition:
    has_an_end = np.isnan(edition.values[0][-1])
    keys = np.arange(edition.keys[0], edition.keys[-1] + (1 if has_an_end else _YEARS_PAST_THE_LAST_BAND))
    return _with_bands(edition, keys)


def _with_bands(edition: Edition, keys: Column) -> Edition:
    bands = np.searchsorted(edition.keys, keys, side="right") - 1
    return replace(
        edition, keys=keys, values=tuple(column[bands] for column in edition.values), doubtful_cells=frozenset()
    )


def _joined(yearly: Edition, ours: Edition) -> Edition:
    """Their bands, with our rates for now."""
    seen = np.flatnonzero(~np.isnan(yearly.values[0]))
    starts = yearly.keys[seen[1:][np.abs(np.diff(yearly.values[0][seen])) > 0.025]]
    unseen = ours.keys[ours.keys > yearly.keys[seen[-1]]] if len(seen) else ours.keys
    return _with_bands(ours, np.unique([ours.keys[0], *starts, *unseen]))


def _changed_on_a_date(figures: Figures, best: _Attempt) -> Iterator[_Attempt]:
    """The date is where some table stops, or starts, fitting: ours, the best so far, or the earliest members'."""
    fitting = best.fitting
    work = best.fitting.working.model.work
    dates = fitting.working.scope.column(work.factor_date)[fitting.member]
    used = fitting.standing != EXPLAINED
    earliest = _attempt(fitting, used & (dates <= np.quantile(dates[used], 0.25)))
    tried: list[int] = []
    for values in (fitting.cells.ours, earliest.unrounded, best.unrounded):
        has_a_say = used & np.isin(np.arange(len(used)), fitting.slopes.equation)
        day = _turning_point(dates[has_a_say], np.log1p(np.abs(fitting.misses(values))[has_a_say] / _NEAR))
        if day and all(abs(day - each) > 20 for each in tried):
            tables = fitting.cells.tables
            for changed in (tables, *([table] for table in tables if len(tables) == 2)):
                yield (attempt := _dated(figures, best, day, changed))
                if attempt.merit > 0 and not attempt.leaves_room:
                    return
            tried += [day, attempt.changed_on or day]


def _turning_point(dates: Column, misses: Column) -> int | None:
    """The date that best divides small misses from large ones, if there is such a division."""
    order = np.argsort(dates, kind="stable")
    sums = np.cumsum(misses[order] - misses.mean())[:-1]
    counts = np.arange(1, len(order))
    explained = sums**2 * len(order) / (counts * counts[::-1]) * (np.diff(dates[order]) > 0)
    if len(order) < 2 * LEAST_MEMBERS or explained.max() < 25 * misses.var():
        return None
    return int(dates[order][explained.argmax() + 1])


def _dated(figures: Figures, best: _Attempt, day: int, changed: Sequence[str]) -> _Attempt:
    """Fits a table for each side of the date, moves the date to suit them, and goes round again."""
    factors = best.fitting.working.model.factors
    for _ in range(4):
        on = from_serial(day)
        tables = {}
        for name in best.fitting.cells.tables:
            first = factors.editions(name)[0]
            later = edition_on(factors.editions(name), on)
            tables[name] = (first, replace(later, in_force=on, number=2))
        fitting = _under(figures, tables)
        free = np.any([fitting.cells.of_table(name) for name in changed], axis=0)
        attempt = _attempt(fitting, fitting.standing != EXPLAINED, free, day)
        day = _best_date(attempt, attempt.values if attempt.merit > 0 else attempt.unrounded)
        if day == attempt.changed_on:
            break
    return attempt


def _changing_on(attempt: _Attempt, day: int) -> Working:
    working = attempt.fitting.working
    dates = {
        each: owners
        for each, owners in working.model.owners_of(EditionDate).items()
        if (each.edition.number, each.which) == (2, "in_force") and each.edition.table in attempt.fitting.cells.tables
    }
    owners = [owner for each in dates.values() for owner in each]
    return Working(working.model, working.scope.replacing(dict.fromkeys(dates, np.asarray(float(day))), owners))


def _best_date(attempt: _Attempt, values: Column) -> int:
    def cost(day: int) -> float:
        return float(
            np.log1p((attempt.fitting.misses(values, _changing_on(attempt, day))[attempt.used] / _NEAR) ** 2).sum()
        )

    day = attempt.changed_on or 0
    costs = {day: cost(day)}
    for step in (243, 81, 27, 9, 3, 1):
        while True:
            costs |= {each: cost(each) for each in (day - step, day + step) if each not in costs}
            nearby = min((day - step, day + step), key=costs.__getitem__)
            if costs[nearby] > costs[day] - 1:
                break
            day = nearby
    return day


def _with_coincidences(best: _Attempt) -> _Attempt:
    """A cell of theirs may happen to equal another of ours, so that its members seem to show a known mistake."""
    fitting = best.fitting
    if not 0 < np.count_nonzero(fitting.standing == EXPLAINED) < 10 * best.explains():
        return best
    wider = _attempt(fitting, best.used | (fitting.standing == EXPLAINED), best.free, best.changed_on)
    gain = wider.explains(EXPLAINED) - best.explains(EXPLAINED) - (wider.contradicts - best.contradicts)
    return wider if gain > 0 and wider.explains() >= 0.98 * best.explains() else best


def _finished(best: _Attempt) -> TheirTable:
    model = best.fitting.working.model
    between = None
    tables = best.fitting.cells.as_tables(best.values, model)
    if best.changed_on:
        between = (_as_far_as_it_fits(best, -1), _as_far_as_it_fits(best, 1))
        allowed = np.arange(between[0], between[1] + 1)
        on = from_serial(allowed[day_of(allowed).argmin()] if 1 in day_of(allowed) else best.changed_on)
        tables = {name: (first, replace(second, in_force=on)) for name, (first, second) in tables.items()}
    return TheirTable(model.factors.with_tables(tables), between, best.contradicts)


def _as_far_as_it_fits(best: _Attempt, way: int) -> int:
    def hits(day: int) -> int:
        return int(np.count_nonzero(best.fitting.gaps(best.values, _changing_on(best, day)) == 0))

    day = best.changed_on or 0
    most = hits(day)
    for step in (256, 128, 64, 32, 16, 8, 4, 2, 1):
        day += way * step * (hits(day + way * step) >= most)
    return day
