"""What a plausible member looks like."""

import numpy as np

from batch.workings.draw import Columns, Draw, birthday, on, only, pennies


def members(draw: Draw) -> Columns:
    """Draws a column for each input, for sample extracts and for tests."""
    resolved = draw.between(on(1998, 6), on(2008, 9))
    by_reg_52 = draw.chance(0.5)
    born = draw.aged(resolved, 51, 68)
    deferred = by_reg_52 & draw.chance(0.1)
    pension = draw.money(150, 3_000)
    born = np.where(~by_reg_52 & draw.chance(0.4), draw.aged(resolved, 50, 54), born)
    last_day = resolved - draw.between(-25, 175)
    return {
        "regulation": np.where(by_reg_52, 52, 143),
        "date_of_birth": born,
        "sex": draw.one_of("M", "F"),
        "resolution_date": resolved,
        "pension_increase": only(~deferred, pension),
        "pension_increase_at_55": only(
            ~by_reg_52 & (resolved < birthday(born, 55)), pennies(pension * draw.between(1, 1.2, 2))
        ),
        "spouse_pension_increase": only(~deferred & draw.chance(0.3), pennies(pension * 0.45)),
        "late_entrant": only(draw.chance(0.2), "Y"),
        "grant_increase": only(~deferred & draw.chance(0.8), pennies(3 * pension)),
        "last_day_of_service": only(by_reg_52, last_day),
        "arrears": only(by_reg_52 & ~deferred & (last_day < resolved), pennies(pension * (resolved - last_day) / 365)),
        "deferred": only(deferred, "Y"),
        "cetv": only(deferred, draw.money(2_000, 40_000)),
    }
