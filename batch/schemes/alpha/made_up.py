"""What a plausible member looks like. Each needs tables that the user loads."""

import numpy as np

from batch.schemes.alpha.inputs import EPA_YEARS
from batch.workings.draw import Columns, Draw, birthday, on, only


def members(draw: Draw) -> Columns:
    """Draws a column for each input, for sample extracts and for tests."""
    late = draw.chance(0.35)
    born = np.where(late, draw.born(1954, 1960), draw.born(1960, 1971))
    earliest = np.maximum(birthday(born, np.where(late, 67, 55)), on(2023))
    retires = draw.day(
        earliest, np.maximum(earliest, np.minimum(birthday(born, np.where(late, 75, 65)), on(2028, 3, 31)))
    )
    last_day = np.where(draw.chance(0.5), retires - 1, draw.between(on(2016), retires - 1))
    return {
        "factor_set": draw.one_of("gb", "gb", "ni"),
        "date_of_birth": born,
        "retirement_date": retires,
        "last_day_of_service": only(late | draw.chance(0.5), last_day),
        "pension": draw.money(900, 14_000),
        "self_only_pension": only(draw.chance(0.15), draw.money(100, 2_000)),
        **{f"epa_{years}_pension": only(draw.chance(0.1), draw.money(300, 4_000)) for years in EPA_YEARS},
    }
