"""What a plausible member looks like."""

import numpy as np

from batch.workings.draw import Columns, Draw, birthday, on, only, pennies


def members(draw: Draw) -> Columns:
    """Draws a column for each input, for sample extracts and for tests."""
    born = draw.born(1958, 1965)
    at_60 = birthday(born, 60)
    retires = draw.day(np.maximum(at_60, on(2019, 4, 1)), np.full(draw.rows, on(2027, 4, 1)))
    joined_late = draw.chance(0.12) & (retires > at_60 + 30)
    start = np.where(joined_late, draw.between(at_60 + 1, retires - 1), at_60)
    columns = {
        "date_of_birth": born,
        "retirement_date": retires,
        "retiring_from": only(draw.chance(0.5), "active"),
        "pre_npa_pension": only(~joined_late, draw.money(2_000, 20_000)),
        "revaluation_factor": only(~joined_late, np.where(draw.chance(0.2), 1, draw.between(1, 1.35, 4))),
        "service_start_date": only(joined_late, start),
    }
    yearly = draw.money(900, 2_900)
    for year in range(2017, 2027):
        days = np.minimum(retires, on(year + 1, 4, 1)) - np.maximum(start, on(year, 4, 1))
        columns[f"accrued_{year}"] = only(days > 0, pennies(yearly * days / 365 * draw.between(0.95, 1.05, 3)))
    return columns
