"""What a plausible member looks like."""

import numpy as np

from batch.workings.calendar import Column
from batch.workings.draw import Columns, Draw, birthday, on, only, pennies


def members(draw: Draw) -> Columns:
    """Draws a column for each input, for sample extracts and for tests."""
    born = draw.born(1949, 1961)
    at_65 = birthday(born, 65)
    at_67 = birthday(born, 67)
    retires = draw.day(np.maximum(at_65, on(2016)), np.minimum(birthday(born, 75), on(2028, 3, 31)))
    split = draw.chance(0.7)
    councillor = draw.chance(0.05)
    credit = draw.chance(0.1) & (retires >= at_67)
    pension = draw.money(600, 16_000)
    # Before 67, post-2015 pension is kept to those whose NPA is plainly past or plainly to come.
    stated = draw.chance(0.05) & ~councillor & (retires >= at_67)
    early = ~councillor & (born >= on(1954, 10, 6)) & (retires < birthday(born, 66))
    post2015 = councillor | early | (retires >= at_67) | (born < on(1953, 12, 6))
    return {
        "date_of_birth": born,
        "retirement_date": retires,
        "pension_pre2009": only(split, pension),
        "pension_2009_2015": only(split, draw.money(300, 6_000)),
        "pension_pre2015": only(~split, pension),
        "retirement_grant": only(draw.chance(0.85), pennies(3 * pension)),
        "underpin_pension": only(draw.chance(0.08), draw.money(200, 3_000)),
        "pension_post2015": only(post2015, draw.money(300, 9_000)),
        "credit_pension": only(credit, draw.money(200, 3_000)),
        "gmp_in_payment": only(draw.chance(0.08), draw.money(50, 550)),
        "npa_date": only(stated, birthday(born, 66)),
        "credit_npa_date": only(credit & draw.chance(0.4), at_65),
        "councillor": only(councillor, "Y"),
        "early_reduction_pct": only(early, _unlike_a_factor(draw.between(0.5, 9, 2))),
    }


def _unlike_a_factor(percentages: Column) -> Column:
    """Moves on any percentage such as 0.95, which would be doubted as a factor."""
    return np.where((percentages > 0.85) & (percentages < 1), pennies(percentages + 1), percentages)
