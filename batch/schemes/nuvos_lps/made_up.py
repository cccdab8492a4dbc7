"""What a plausible member looks like."""

import numpy as np

from batch.workings.calendar import Column
from batch.workings.draw import Columns, Draw, birthday, on, only, pennies


def nuvos_debit(draw: Draw, rows: Column, retires: Column) -> Columns:
    """A debit in each of these rows, most of them dated."""
    return {
        "pension_debit": only(rows, draw.money(100, 900)),
        "debit_date": only(rows & draw.chance(0.6), draw.between(np.maximum(retires - 5000, on(2008)), retires)),
    }


def members(draw: Draw) -> Columns:
    """Draws a column for each input, for sample extracts and for tests."""
    born = draw.born(1946, 1961)
    credit = draw.chance(0.04)
    pension = draw.money(2_000, 19_000)
    retires = draw.day(np.maximum(birthday(born, 65), on(2016)), np.minimum(birthday(born, 80), on(2028)))
    return {
        "date_of_birth": born,
        "retirement_date": retires,
        "last_day_of_service": only(~credit & draw.chance(0.6), draw.between(on(2009), retires - 1)),
        "pension": pension,
        "added_pension": only(~credit & draw.chance(0.25), draw.money(100, 2_000)),
        "partner_pension": only(~credit & draw.chance(0.8), pennies(pension * 0.375)),
        **nuvos_debit(draw, ~credit & draw.chance(0.2), retires),
        "pension_credit_member": only(credit, "Y"),
    }
