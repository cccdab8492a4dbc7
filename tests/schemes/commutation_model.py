"""The second model's commutation, one member at a time. It writes out its own rates and limits."""

import math
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from tests.schemes.second_model import DAY, Row, round_to

# The standard limit, from 6 April of each year in which it changed.
LIMITS = {
    2006: 375_000,
    2007: 400_000,
    2008: 412_500,
    2009: 437_500,
    2010: 450_000,
    2012: 375_000,
    2014: 312_500,
    2016: 250_000,
    2018: 257_500,
    2019: 263_750,
    2020: 268_275,
}
WITH_A_LUMP_SUM = ("commutation", "lgps-late", "pcsps-early", "teachers-late")
BEFORE_INCREASES = ("nuvos-age-addition", "nuvos-lps", "pcsps-early")


class Commuted(NamedTuple):
    maximum_lump_sum: Fraction | None = None
    pension_given_up: Fraction | None = None
    pension_after_commutation: Fraction | None = None
    lump_sum_after_commutation: Fraction | None = None


def are_held(model, begins, up_to):
    """Whether the table has every increase between two days. Each takes effect on the Monday from 6 to 12 April."""
    aprils = (date(year, 4, day) for year in range(begins.year, up_to.year + 1) for day in range(6, 13))
    needed = {day.year for day in aprils if day.weekday() == 0 and begins < day <= up_to}
    return needed <= set(model.tables["PENSION_INCREASES"][0].keys)


def increases_payable(model, calculation, m):
    """The multiplier on the first day, or None if it cannot be known."""
    if calculation not in BEFORE_INCREASES:
        return 1
    begins = m.beginning_date or (m.last_day_of_service and m.last_day_of_service + DAY)
    if m.pi_multiplier:
        multiplier = m.pi_multiplier
    elif begins and not are_held(model, begins, m.retirement_date):
        return None
    elif begins:
        multiplier = model.pension_increases(begins, m.retirement_date)
    elif calculation == "nuvos-lps" or m.retiring_from == "deferred" or m.pension_credit_member == "Y":
        return None
    else:
        multiplier = 1
    is_under_55 = m.retirement_date < model.plus(m.date_of_birth, 55 * 12)
    return None if is_under_55 and multiplier > 1 else multiplier


def commuted(model, calculation, cells):
    """The four results for a row that is ok, from the second model's own award."""
    m = Row(cells)
    multiplier = increases_payable(model, calculation, m)
    if multiplier is None:
        return Commuted()
    award = model(calculation, cells)
    pension = round_to(award[0] * multiplier, 2)
    lump_sum = round_to(award[1] * multiplier, 2) if calculation in WITH_A_LUMP_SUM else 0
    other_cash = lump_sum + m.amount("avc_cash")

    standard = LIMITS[max(year for year in LIMITS if date(year, 4, 6) <= m.retirement_date)]
    limits = [m.get("lump_sum_allowance", standard), round_to((120 * pension + 10 * other_cash) / 28, 2)]
    if m.minimum_pension is not None:
        limits.append(other_cash + 12 * max(pension - m.minimum_pension, 0))
    maximum = min(limits)

    stated = []
    if m.extra_lump_sum is not None:
        stated.append(m.extra_lump_sum)
    if m.pension_commuted is not None:
        stated.append(12 * m.pension_commuted)
    if m.maximum_commutation == "Y":
        room = Fraction(max(maximum - other_cash, 0))
        stated.append(12 * math.floor(room / 12) if model.chosen.get("commutation_rounding") == "pound" else room)
    if not stated:
        return Commuted(maximum)
    if max(stated) - min(stated) > 12:
        return Commuted()
    given_up = m.get("pension_commuted", round_to(Fraction(stated[0]) / 12, 2))
    return Commuted(maximum, given_up, pension - given_up, lump_sum + stated[0])
