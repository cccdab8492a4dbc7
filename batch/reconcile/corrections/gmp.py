"""A guaranteed minimum pension (GMP), on which the State pays some or all of the increases in place of the scheme.

That is so only for someone who reached State Pension age before 6 April 2016. It lowers what payroll pays, so it
matters to the proof. It is the same in both awards, so it cancels out of the correction.
"""

import numpy as np

from batch.schemes.increases import SERIES, increase_day
from batch.workings.calendar import Column
from batch.workings.tables import Factors


def state_pays_increases(factors: Factors, born: Column) -> Column:
    """Marks those for whom it does, whatever their sex."""
    return born < factors.constant("increases_gmp_men_date").value


def state_may_pay_increases(factors: Factors, born: Column) -> Column:
    """Also marks those for whom it does only if they are women. Corrections are not told a member's sex."""
    return born < factors.constant("increases_gmp_women_date").value


def post88_growth(factors: Factors, start: Column, on: Column) -> Column:
    """Compounds what the scheme adds to a GMP from April 1988, which is each whole increase up to a cap."""
    cap = factors.constant("gmp_post88_cap_pct").value
    percentages = {
        int(year): percent
        for edition in factors.editions(SERIES)
        for year, percent in zip(edition.keys, edition.values[0], strict=True)
    }
    multiplier = np.ones(len(start))
    for year, percent in percentages.items():
        day = increase_day(year)
        multiplier[(start < day) & (day <= on)] *= 1 + min(percent, cap) / 100
    return multiplier
