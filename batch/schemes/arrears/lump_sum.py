"""A lump sum's second increase: SI 2025/343, article 3."""

from batch.schemes import increases
from batch.schemes.arrears.rows import has_lump_sum, is_deferred, reads_last_day
from batch.workings.vocabulary import (
    DATE,
    PERCENT,
    UNROUNDED_MONEY,
    WHOLE,
    Member,
    Workings,
    complete_months,
    given,
    later,
    rounded,
)

_ORDERS = "Review Orders"


def second_increase(work: Workings, member: Member) -> None:
    """A lump sum that began before the start has had no increase for the months since the last one.

    It gets that part of the next April's, which falls due on that increase's day.
    """
    start = member.start_date
    begins = work["increases_from"]
    may_begin_earlier = given(member.beginning_date) | is_deferred(member) | reads_last_day(member)
    applies = work["increases_held"] & has_lump_sum(member) & may_begin_earlier & (begins < start)

    since = later(begins, increases.takes_effect(work["start_year"]))
    since = work.step("second_increase_from", since, "Second increase: counted from", DATE, _ORDERS, when=applies)
    months = increases.counted_months(since, start, complete_months(since, start))
    label = f"Second increase: months to the start, {increases.DAYS_COUNTED_AS_A_MONTH} days counting as one"
    months = work.step("second_increase_months", months, label, WHOLE, _ORDERS, when=given(since))

    year = work["start_year"] + 1
    day = increases.takes_effect(year)
    is_due = (months > 0) & (day <= member.correction_date)
    day = work.step("second_increase_date", day, "Second increase: due on", DATE, _ORDERS, when=is_due)

    percentage = rounded(work.table(increases.SERIES).at(year) * months / 12, 2)
    has_rate = given(day) & increases.is_held(work, year)
    percentage = work.step("second_increase_pct", percentage, "Second increase", PERCENT, _ORDERS, when=has_rate)
    gap = work["lump_sum_gap"] * percentage / 100
    label = "Second increase on the lump sum gap"
    work.step("second_increase_gap", gap, label, UNROUNDED_MONEY, _ORDERS, when=given(percentage))
