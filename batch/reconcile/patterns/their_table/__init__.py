"""Works out, from their figures alone, the table of factors that their system must hold.

The idea is to run our own calculation backwards: to ask what values in the table's cells would give their figures. The
result is evidence for a person to check, and is never used as a factor. One attempt at it goes like this:

1. `cells.py` lists the cells, and `equations.py` makes each of their figures an equation in them.
2. `fitting.py` finds the values that come nearest, using `regression.py` so that stray figures do not sway them.
3. `settling.py` rounds those values as a printed table would be, and mends them until figures fit to the penny.
4. `support.py` puts back our value in any cell that too few members bear out.

`attempts.py` scores the outcome. This file chooses which attempts to make. It begins with tables shaped like ours, and
only if those leave room does it go on to `other_bands.py` and `change_of_date.py`.

The thresholds in these files are judgements, not results of theory. Each has its reason beside it, and
`tests/reconcile/test_patterns.py` holds them to naming planted tables and to finding none in noise.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from batch.reconcile.patterns.headlines import TheirHeadlines
from batch.reconcile.patterns.their_table.attempts import NO_MERIT, Attempt, attempt, better
from batch.reconcile.patterns.their_table.change_of_date import DayRange, days_allowed, with_a_change_of_date
from batch.reconcile.patterns.their_table.equations import Equations
from batch.reconcile.patterns.their_table.other_bands import with_other_bands
from batch.workings.calendar import day_of, from_serial
from batch.workings.tables import Factors

# Known mistakes that outnumber the table's own members by this much are real, and no coincidence of its cells.
_TOO_MANY_FOR_COINCIDENCE = 10
_SHARE_TO_KEEP = 0.98  # Taking in coincidences may cost a table a few of its own members, but no more.


@dataclass(frozen=True)
class TheirTable:
    """Our factors with their tables put in, and what else the figures show."""

    factors: Factors
    changed_between: DayRange | None
    members_who_agree: int  # With ours, though this table says that they should not. Of those sampled.


@np.errstate(all="ignore")  # A trial table may hold a nought that a member is divided by.
def find_their_table(headlines: TheirHeadlines) -> TheirTable | None:
    """Returns the table that best gives their unexplained figures, or None if no table gives enough of them."""
    equations = Equations.of(headlines)
    if not len(equations.slopes.slope):  # Nobody reads a cell.
        return None
    best, leaves_room = _shaped_like_ours(equations)
    if leaves_room:
        for other_form in (_with_one_table_alone, with_other_bands, with_a_change_of_date):
            for other in other_form(headlines, best):
                best = better(best, other)
            if best.is_good_enough:
                break
    if best.merit == NO_MERIT:
        return None
    return _as_their_table(_with_coincidences(best))


def _shaped_like_ours(equations: Equations) -> tuple[Attempt, bool]:
    """Fits our tables' cells to a few choices of members. Returns the best, and whether another form is worth a try."""
    # Those who agree with ours pin down the cells that have not changed.
    best = attempt(equations, ~equations.is_explained)
    plain_attempts = [best]
    # But if only some members were given the other table, those who agree would outvote them.
    if equations.agrees.any():
        unexplained_alone = attempt(equations, equations.is_unexplained)
        plain_attempts.append(unexplained_alone)
        best = better(best, unexplained_alone)
    # Those who read many cells may have something else wrong as well, such as a debit.
    reads_one_cell = np.bincount(equations.slopes.equation, minlength=equations.count) == 1
    simple = reads_one_cell[equations.is_unexplained]
    if best.explains < simple.sum() / 2 and not simple.all():
        best = better(best, attempt(equations, ~equations.is_explained & reads_one_cell))
    return best, any(each.leaves_room for each in (best, *plain_attempts))


def _with_one_table_alone(_headlines: TheirHeadlines, best: Attempt) -> Iterator[Attempt]:
    """Where two tables are multiplied together, a fit spreads a change over both. This yields an attempt at each."""
    cells = best.equations.cells
    if len(cells.tables) == 2:
        for table in cells.tables:
            yield attempt(best.equations, best.used, free=cells.of_table(table))


def _with_coincidences(best: Attempt) -> Attempt:
    """Fits again with the figures that already have a cause, and keeps the result if the table gains by it.

    A cell of theirs may happen to equal another cell of ours. Its members then seem to show a known mistake, such as an
    age that is a month out, and were left out of the fit.
    """
    equations = best.equations
    if not 0 < np.count_nonzero(equations.is_explained) < _TOO_MANY_FOR_COINCIDENCE * best.explains:
        return best
    wider = attempt(equations, best.used | equations.is_explained, best.free, best.changed_on)
    gained = wider.explains_again - best.explains_again
    newly_contradicted = wider.contradicts - best.contradicts
    keeps_its_own = wider.explains >= _SHARE_TO_KEEP * best.explains
    return wider if gained > newly_contradicted and keeps_its_own else best


def _as_their_table(best: Attempt) -> TheirTable:
    model = best.equations.trial.model
    tables = best.equations.cells.as_tables(best.values, model)
    allowed = None
    if best.changed_on:
        allowed = days_allowed(best, best.changed_on)
        on = from_serial(_likeliest_day(allowed, otherwise=best.changed_on))
        tables = {name: (first, replace(second, in_force=on)) for name, (first, second) in tables.items()}
    return TheirTable(model.factors.with_tables(tables), allowed, best.contradicts)


def _likeliest_day(allowed: DayRange, otherwise: int) -> int:
    """New factors usually start on the first of a month, so the earliest such day is taken if the range has one."""
    days = np.arange(allowed.first, allowed.last + 1)
    firsts = days[day_of(days) == 1]
    return int(firsts[0]) if len(firsts) else otherwise
