"""How the pensions had grown by some day, under each first increase that is open to them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from batch.reconcile.corrections import gmp
from batch.reconcile.corrections.pensioners import Leaving, Pensioners
from batch.reconcile.corrections.readings import FirstIncrease
from batch.schemes.arrears.growth import Growth, growth
from batch.schemes.increases import APRIL
from batch.workings.calendar import Column, month_of, year_of
from batch.workings.tables import Factors


@dataclass(frozen=True)
class Increases:
    """Multipliers for each row, up to that row's own day. They are blank where a first increase is not open."""

    on: Column
    by_first_increase: Mapping[FirstIncrease, Growth]
    on_post88_gmp: Column


def open_first_increases(pensioners: Pensioners) -> dict[FirstIncrease, Column]:
    """Marks the rows that could have had each first increase."""
    leaving = pensioners.leaving
    return {
        FirstIncrease.AS_STATED: ~leaving.is_open,
        FirstIncrease.PART_YEAR: leaving.is_open,
        FirstIncrease.PART_YEAR_REVALUED: leaving.is_open & (pensioners.ours.career_average > 0),
        # A deferred award that leaves out its increases cannot be brought up to the start without a date.
        FirstIncrease.WHOLE: leaving.is_open & ~leaving.before_increases,
    }


def increases_to(factors: Factors, pensioners: Pensioners, on: Column, known: Increases | None = None) -> Increases:
    """Brings every pension to its own day. What is `known` for another day is kept, unless an April lies between."""
    start = pensioners.start
    is_wanted = np.ones(len(on), dtype=bool) if known is None else _has_april_between(known.on, on)
    if known is not None and not is_wanted.any():
        return known

    by_first_increase = {}
    for first_increase, is_open in open_first_increases(pensioners).items():
        multipliers = np.full((len(Growth._fields), len(on)), np.nan)
        if known is not None:
            multipliers[:] = known.by_first_increase[first_increase]
        rows = np.flatnonzero(is_open & is_wanted)
        if len(rows):
            multipliers[:, rows] = _growth(
                factors, first_increase, pensioners.leaving.take(rows), start[rows], on[rows]
            )
        by_first_increase[first_increase] = Growth(*multipliers)
    return Increases(on, by_first_increase, gmp.post88_growth(factors, start, on))


def increases_to_start(factors: Factors, pensioners: Pensioners) -> Column:
    """Gives the multiplier for the increases up to the start, for an award that leaves them out. Otherwise it is 1."""
    if not pensioners.leaving.before_increases.any():
        return np.ones(len(pensioners))
    start = pensioners.start
    return _growth(factors, FirstIncrease.AS_STATED, pensioners.leaving, start, start).to_start


def _has_april_between(one: Column, other: Column) -> Column:
    """Marks the pairs of days that have any part of an April between them. A pension changes in no other month."""
    first = np.minimum(one, other)
    last = np.maximum(one, other)
    next_april = year_of(first) + (month_of(first) > APRIL)
    latest_april = year_of(last) - (month_of(last) < APRIL)
    has_one: Column = (first < last) & (next_april <= latest_april)
    return has_one


def _growth(factors: Factors, first_increase: FirstIncrease, leaving: Leaving, start: Column, on: Column) -> Growth:
    grown = growth(
        factors,
        start=start,
        beginning=leaving.beginning_date,
        last_day=leaving.last_day,
        is_deferred=leaving.is_deferred | (first_increase is FirstIncrease.WHOLE),
        before_increases=leaving.before_increases,
        on=on,
    )
    if first_increase is FirstIncrease.PART_YEAR:
        return grown._replace(revaluation=np.ones(len(start)))
    return grown
