"""Tries the idea that their table changed on some date, and finds the date.

If it did, any single table fits the members on one side of the date much better than those on the other, and that gives
a first guess. An edition is then fitted for each side, the date is moved to suit those editions, and the two steps are
repeated until the date stays put. Only one change can be found. Days are serial numbers throughout.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from batch.reconcile.patterns.headlines import TheirHeadlines
from batch.reconcile.patterns.their_table.attempts import NEAR, Attempt, attempt
from batch.reconcile.patterns.their_table.equations import Equations
from batch.reconcile.patterns.theory import LEAST_MEMBERS
from batch.reconcile.trials.trial import Trial
from batch.workings.calendar import Column, from_serial
from batch.workings.expression import Expr
from batch.workings.lookups import EditionDate
from batch.workings.tables import edition_on

_SECOND_EDITION = 2
_EARLIEST_SHARE = 0.25  # Enough members to fit a table to, and few enough that they likely all precede the change.
_SAME_GUESS_DAYS = 20  # A guess this near to one already tried would be moved to the same day.
_CLEAR_DIVISION = 25  # Five standard errors, squared. The best of thousands of dates seldom reaches four by luck.
_MOST_ROUNDS = 4  # Each costs a whole fit, and a date that is still moving after these is not converging.
_STRIDES = (243, 81, 27, 9, 3, 1)  # In days, from eight months down. Each is taken for as long as it helps.
_WORTH_MOVING = 1  # The least fall in cost for which the date moves, which is about what one misfitted member costs.
_HALVING_STRIDES = (256, 128, 64, 32, 16, 8, 4, 2, 1)  # In days. Together they reach any day up to 511 away.


@dataclass(frozen=True)
class DayRange:
    """The first and last days on which the change may have come, for all that the figures show."""

    first: int
    last: int


def with_a_change_of_date(headlines: TheirHeadlines, best: Attempt) -> Iterator[Attempt]:
    """Yields attempts with two editions, until one is good enough.

    A guess is the day on which some table starts or stops fitting: ours, the earliest members', or the best so far.
    """
    equations = best.equations
    days = equations.trial.scope.column(equations.trial.model.work.factor_date)[equations.member]
    used = ~equations.is_explained
    earliest = attempt(equations, used & (days <= np.quantile(days[used], _EARLIEST_SHARE)))
    has_a_say = used & np.isin(np.arange(equations.count), equations.slopes.equation)  # It reads some cell.

    tables = equations.cells.tables
    which_changed = [tables]
    if len(tables) == 2:
        which_changed += [[table] for table in tables]

    tried = list[int]()
    for values in (equations.cells.ours, earliest.fitted, best.fitted):
        badness = np.log1p(np.abs(equations.misses(values))[has_a_say] / NEAR)  # The logarithm tames wild misses.
        day = _turning_point(days[has_a_say], badness)
        if not day or any(abs(day - each) <= _SAME_GUESS_DAYS for each in tried):
            continue
        for changed in which_changed:
            dated = _attempt_from_guess(headlines, equations, day, changed)
            yield dated
            if dated.is_good_enough:
                return
        tried += [day, dated.changed_on or day]


def _turning_point(days: Column, badness: Column) -> int | None:
    """Returns the day that best divides well fitted figures from badly fitted ones, if the division is clear.

    With the figures in order of date, each place to cut is scored by how far apart the averages of its two sides are,
    allowing for their sizes. The score is the part of the whole variation that the cut accounts for.
    """
    count = len(days)
    if count < 2 * LEAST_MEMBERS:
        return None
    order = np.argsort(days, kind="stable")
    excess_before = np.cumsum(badness[order] - badness.mean())[:-1]
    count_before = np.arange(1, count)
    count_after = count - count_before
    is_between_days = np.diff(days[order]) > 0
    scores = excess_before**2 * count / (count_before * count_after) * is_between_days
    if scores.max() < _CLEAR_DIVISION * badness.var():
        return None
    return int(days[order][scores.argmax() + 1])


def _attempt_from_guess(headlines: TheirHeadlines, undated: Equations, day: int, changed: Sequence[str]) -> Attempt:
    """Fits an edition of the `changed` tables for each side of the day, moves the day to suit, and goes round again."""
    factors = undated.trial.model.factors
    for _ in range(_MOST_ROUNDS):
        on = from_serial(day)
        tables = {}
        for name in undated.cells.tables:
            editions = factors.editions(name)
            tables[name] = (editions[0], replace(edition_on(editions, on), in_force=on, number=_SECOND_EDITION))
        equations = Equations.under(headlines, tables)
        free = np.any([equations.cells.of_table(name) for name in changed], axis=0)
        dated = attempt(equations, ~equations.is_explained, free, changed_on=day)
        best_day = _best_day(dated, day)
        if best_day == day:
            break
        day = best_day
    return dated


def _best_day(dated: Attempt, day: int) -> int:
    """Walks from a day, in ever shorter strides, to the one on which the attempt's editions leave the least misses."""
    values = dated.values if dated.merit > 0 else dated.fitted

    @cache
    def cost(candidate: int) -> float:
        misses = dated.equations.misses(values, _changing_on(dated.equations, candidate))[dated.used]
        return float(np.log1p((misses / NEAR) ** 2).sum())

    for stride in _STRIDES:
        while True:
            nearby = min(day - stride, day + stride, key=cost)
            if cost(nearby) > cost(day) - _WORTH_MOVING:
                break
            day = nearby
    return day


def _changing_on(equations: Equations, day: int) -> Trial:
    """Works the members with the second editions starting on another day, which is quicker than a new model."""
    trial = equations.trial
    tables = equations.cells.tables
    starts = dict[Expr, Column]()
    owners = []
    for date, steps in trial.model.owners_of(EditionDate).items():
        if date.edition.number == _SECOND_EDITION and date.which == "in_force" and date.edition.table in tables:
            starts[date] = np.asarray(float(day))
            owners += steps
    return trial.with_parts(starts, owners)


def days_allowed(dated: Attempt, changed_on: int) -> DayRange:
    """Finds how far the day of the change can be moved each way without losing any figures."""

    def hits(day: int) -> int:
        return int(np.count_nonzero(dated.equations.gaps(dated.values, _changing_on(dated.equations, day)) == 0))

    hits_now = hits(changed_on)

    def furthest(direction: int) -> int:
        day = changed_on
        for stride in _HALVING_STRIDES:
            if hits(day + direction * stride) >= hits_now:
                day += direction * stride
        return day

    return DayRange(first=furthest(-1), last=furthest(1))
