"""What a plausible member looks like."""

import numpy as np

from batch.workings.draw import Columns, Draw, birthday, on, only, pennies


def members(draw: Draw) -> Columns:
    """Draws a column for each input, for sample extracts and for tests."""
    born = draw.born(1951, 1961)
    service = draw.one_of("60", "65", "mixed")
    has_npa60 = service != "65"
    has_npa65 = service != "60"
    at_65 = birthday(born, 65)
    retires = draw.day(
        np.maximum(np.where(has_npa60, birthday(born, 60), at_65), on(2019, 7)),
        np.minimum(birthday(born, 75), on(2028)),
    )
    deferred = draw.chance(0.08)
    late = retires > at_65
    pension = draw.money(6_000, 34_000)
    columns = {
        "date_of_birth": born,
        "retirement_date": retires,
        "retiring_from": np.where(deferred, "deferred", "active"),
        "npa60_pension": only(has_npa60, pension),
        "npa60_lump_sum": only(has_npa60, pennies(3 * pension)),
        "npa65_pension_to_65": only(has_npa65, draw.money(4_000, 20_000)),
        "npa65_pension_after_65": only(
            has_npa65 & late & ~deferred, pennies(draw.money(300, 900) * (retires - at_65) / 365)
        ),
        "additional_pension": only(draw.chance(0.2), draw.money(250, 3_000)),
        "early_reduction_pct": only(has_npa65 & (retires < at_65), draw.between(1, 24, 1)),
    }
    has_debit = ~deferred
    for number in (1, 2):
        has_debit = has_debit & draw.chance(0.35)
        on_npa65 = has_npa65 & (retires >= at_65) & (~has_npa60 | draw.chance(0.6))
        debit_type = draw.one_of("divorce", "annual_allowance")
        dated = draw.between(np.maximum(retires - 2500, on(2012)), retires)
        amount = draw.money(100, 900)
        split = has_debit & on_npa65 & (debit_type == "divorce") & (dated > at_65)
        by_service = draw.chance(0.5)
        debit = {
            "type": only(has_debit, debit_type),
            "npa": only(has_debit, np.where(on_npa65, 65, 60)),
            "date": only(has_debit, dated),
            "pension": only(has_debit, amount),
            "lump_sum": only(has_debit & ~on_npa65, pennies(3 * amount)),
            "pension_after_65": only(split & ~by_service, pennies(amount / 9)),
            "service_to_65": only(split & by_service, draw.between(6, 15)),
            "service_after_65": only(split & by_service, np.round((dated - at_65) / 365, 2)),
        }
        columns |= {f"debit_{number}_{name}": values for name, values in debit.items()}
    return columns
