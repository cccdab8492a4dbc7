"""What a plausible retirement looks like."""

import numpy as np

from batch.workings.draw import Columns, Draw, on, only, pennies


def members(draw: Draw) -> Columns:
    """Draws members who mostly take the maximum. The others give up too little to pass it, and a few do not say."""
    pension = draw.money(1_500, 40_000)
    has_lump_sum = draw.chance(0.6)
    way = draw.one_of("maximum", "maximum", "maximum", "pension", "cash", "none", "not known")
    takes_maximum = way == "maximum"
    given_up = np.floor(pension * draw.between(0.01, 0.15, places=2))
    return {
        "retirement_date": draw.between(on(2015, 4, 1), on(2026, 12, 31)),
        "pension": pension,
        "lump_sum": only(has_lump_sum, pennies(pension * draw.between(0.5, 3, places=2))),
        "pension_commuted": np.where(way == "none", 0, only(way == "pension", given_up)),
        "extra_lump_sum": only(way == "cash", 10 * given_up),
        "maximum_commutation": only(takes_maximum, "Y"),
        "avc_cash": only(takes_maximum & draw.chance(0.2), pennies(pension * draw.between(0.2, 1.5, places=2))),
        "lump_sum_allowance": only(takes_maximum & draw.chance(0.1), np.ceil(pension * draw.between(5, 8))),
        "minimum_pension": only(takes_maximum & draw.chance(0.1), pennies(pension * draw.between(0.3, 0.9, places=2))),
    }
