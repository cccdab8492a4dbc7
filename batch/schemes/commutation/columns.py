"""Commutation of plain columns, by the same steps, for an extract that says nothing of it."""

import numpy as np

from batch.schemes.commutation import COMMUTATION
from batch.schemes.commutation.inputs import UNREADABLE
from batch.schemes.commutation.method import RATE, ROUNDING
from batch.workings.calculation import Model
from batch.workings.calendar import Column
from batch.workings.tables import Factors

_YES = 0  # A flag is held as the position of its answer, and Y comes first.


def cash_for_a_pound(factors: Factors) -> float:
    """The cash that £1 a year of pension buys."""
    return factors.constant(RATE).value


def maximum_given_up(
    factors: Factors,
    day: Column,
    pension: Column,
    lump_sum: Column,
    *,
    avc_cash: Column | float = np.nan,
    allowance: Column | float = np.nan,
    minimum_pension: Column | float = np.nan,
    rounding: str | None = None,
) -> Column:
    """The yearly pension given up for the most cash, in pounds.

    The pension and the automatic lump sum are as payable on the retirement `day`. The answer is blank where the
    pension is, or where no limit is held for the day. Any other blank means what it does in an extract.
    `rounding` asks for a choice of the convention `commutation_rounding` other than the one in force.
    """
    if rounding:
        factors = factors.with_conventions({ROUNDING.name: rounding})
    rows = len(pension)
    stated = {
        "retirement_date": day,
        "pension": pension,
        "lump_sum": lump_sum,
        "avc_cash": avc_cash,
        "lump_sum_allowance": allowance,
        "minimum_pension": minimum_pension,
        "maximum_commutation": _YES,
        UNREADABLE.name: np.nan,
    }
    inputs = {name: np.broadcast_to(np.asarray(values, dtype=float), rows) for name, values in stated.items()}
    model = Model.build(COMMUTATION, factors, inputs)
    return model.scope(inputs, rows).column(model.work.column("pension_given_up"))
