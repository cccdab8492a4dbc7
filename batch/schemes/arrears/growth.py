"""How any pension grows from its start to a later day, by the very steps that its arrears are worked from."""

from typing import NamedTuple

import numpy as np

from batch.schemes.arrears import ARREARS
from batch.workings.calculation import Model
from batch.workings.calendar import Column
from batch.workings.tables import Factors

_FIELDS = {each.name: each for each in ARREARS.fields}


class Growth(NamedTuple):
    """Unrounded multipliers for each row. One that needs an increase which is not held is blank."""

    to_start: Column  # 1 unless the amount is before increases.
    since_start: Column
    revaluation: Column  # The further multiplier on career average pension, or 1.
    second_increase: Column  # The multiplier on a lump sum, or 1.


def growth(
    factors: Factors,
    *,
    start: Column,
    beginning: Column | float,
    last_day: Column | float,
    is_deferred: Column | bool,
    before_increases: Column | bool,
    on: Column | float,
) -> Growth:
    """Gives the increases up to the start, and those from then until the day `on`. Dates not known are NaN.

    A blank beginning is the day after `last_day`. With neither, a deferred pension's first increase is whole, and it
    has no `to_start` if it is before increases. Any other such pension is taken to have begun at its start.
    """
    rows = len(start)
    values = {
        "start_date": start,
        "correction_date": on,
        "beginning_date": beginning,
        "last_day_of_service": last_day,
        "retiring_from": _chosen("retiring_from", "deferred", is_deferred),
        "before_increases": _chosen("before_increases", "Y", before_increases),
        # Any amount will do, as only the multipliers are read.
        "correct_pension": 1,
        "correct_career_average": 1,
        "correct_lump_sum": 1,
    }
    model = Model.build(ARREARS, factors, values)
    inputs = {name: np.broadcast_to(np.asarray(value, dtype=float), rows) for name, value in values.items()}
    scope = model.scope(inputs, rows)

    def step(name: str) -> Column:
        return scope.column(model.work[name])

    lacks_beginning = np.isnan(beginning) & np.isnan(last_day) & is_deferred
    if_before_increases = np.where(lacks_beginning, np.nan, step("increases_to_start"))
    if_not_due = np.where(step("increases_held"), 1.0, np.nan)

    def multiplier(due_on: str, percentage: str) -> Column:
        return np.where(np.isnan(step(due_on)), if_not_due, 1 + step(percentage) / 100)

    return Growth(
        to_start=np.where(before_increases, if_before_increases, 1.0),
        since_start=step("increases_since_start"),
        revaluation=multiplier("revaluation_date", "revaluation_pct"),
        second_increase=multiplier("second_increase_date", "second_increase_pct"),
    )


def _chosen(name: str, choice: str, rows: Column | bool) -> Column:
    """An input that holds this choice in some rows, and is blank in the rest."""
    return np.where(rows, _FIELDS[name].options.index(choice), np.nan)
