"""What a plausible member looks like."""

import numpy as np

from batch.workings.draw import Columns, Draw, birthday, on, only, pennies


def members(draw: Draw) -> Columns:
    """Draws a column for each input, for sample extracts and for tests."""
    born = draw.born(1965, 1973)
    section = draw.one_of("classic", "classic", "classic_plus", "premium", "nuvos")
    nuvos = section == "nuvos"
    classic = np.char.startswith(section, "classic")
    credit = draw.chance(0.05)
    stated_minimum = draw.chance(0.1)
    npa = np.where(nuvos, np.where(credit, 60, 65), draw.one_of(60, 60, 65))
    at_npa = birthday(born, npa)
    retires = draw.day(birthday(born, np.where(nuvos | stated_minimum, 55, 50)), at_npa)
    deferred = draw.chance(0.5)
    debit = draw.chance(0.15)
    pension = draw.money(2_500, 28_000)
    needs_multiplier = (deferred | debit) & (retires < birthday(born, 55))
    derived = needs_multiplier & deferred & draw.chance(0.5) & (retires < on(2027))
    return {
        "section": section,
        "date_of_birth": born,
        "retirement_date": retires,
        "npa": only(~nuvos & ((npa == 65) | draw.chance(0.5)), npa),
        "retiring_from": np.where(deferred, "deferred", "active"),
        "pension": pension,
        "premium_pension": only(section == "classic_plus", draw.money(800, 7_000)),
        "added_pension": only(draw.chance(0.2), draw.money(100, 3_000)),
        "linked_pension": only(nuvos & ~credit & draw.chance(0.4), draw.money(300, 5_000)),
        "lump_sum": only(classic, pennies(3 * pension)),
        "pension_debit": only(debit, pennies(pension / 5)),
        "lump_sum_debit": only(debit & classic, pennies(3 * pension / 5)),
        "pi_multiplier": only(needs_multiplier & ~derived, draw.between(1, 1.8, 4)),
        "debit_pi_multiplier": only(needs_multiplier & debit & draw.chance(0.5), draw.between(1, 1.4, 4)),
        "last_day_of_service": only(derived, retires - 1 - draw.day(np.zeros(draw.rows), retires - on(2002))),
        "minimum_age": only(stated_minimum, 55),
        "pension_credit_member": only(credit, "Y"),
        "gmp": only(classic & draw.chance(0.1), draw.money(50, 900)),
    }
