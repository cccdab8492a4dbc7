"""What a plausible member looks like."""

import numpy as np

from batch.schemes.nuvos_lps.made_up import nuvos_debit
from batch.workings.calendar import Column, year_of
from batch.workings.draw import Columns, Draw, birthday, on, only, pennies, plus_months


def _scheme_year(days: Column) -> Column:
    return year_of(plus_months(days, -3))


def members(draw: Draw) -> Columns:
    """Draws a column for each input, for sample extracts and for tests."""
    born = draw.born(1948, 1956)
    at_65 = birthday(born, 65)
    leaves = draw.day(np.maximum(at_65, on(2016, 6)), np.full(draw.rows, on(2024, 4, 1)))
    deferred = draw.chance(0.3)
    retires = np.where(deferred, leaves + draw.between(1, 1500), leaves)
    final = _scheme_year(leaves - 1)
    first = np.clip(_scheme_year(at_65) - draw.between(-1, 1), 2016, final)
    balance = draw.money(3_000, 14_000)
    columns = {
        "date_of_birth": born,
        "retirement_date": retires,
        "last_day_of_service": only(deferred, leaves - 1),
        "opening_year": first,
        "opening_balance": balance,
        "previous_opening_balance": only(first > _scheme_year(at_65), pennies(balance * 0.88)),
        "partner_pct": only(draw.chance(0.9), 37.5),
        **nuvos_debit(draw, draw.chance(0.2), retires),
    }
    own_cpi = draw.chance(0.85)
    for year in range(2016, 2024):
        active = (first <= year) & (year <= final)
        columns[f"accrued_{year}"] = only(active, draw.money(150, 1_100))
        columns[f"cpi_pct_{year}"] = only(active & own_cpi, draw.between(0, 5, 1))
    return columns
