"""Revaluation of career average pension for the year of leaving: SR 2014/188, regulations 27(6) and 28(8).

It takes effect on the 1 April after the last day of service. A member with a month or more to revalue left after that
scheme year's increase, so no increase ever comes between the start and the revaluation.
"""

from batch.schemes import increases
from batch.schemes.arrears.months import in_months
from batch.schemes.arrears.rows import has_career_average, is_deferred, is_undated_deferred
from batch.schemes.scheme_years import april_first
from batch.workings.expression import as_expr
from batch.workings.vocabulary import (
    BLANK,
    DATE,
    NUMBER,
    PERCENT,
    UNROUNDED_MONEY,
    WHOLE,
    Expr,
    Member,
    Workings,
    choose,
    complete_months,
    either,
    given,
    greater,
    lesser,
    nil,
    scheme_year_of,
)

_REGULATIONS = "Regulation 27(6)"
_OURS = "Ours"


def revalue(work: Workings, member: Member, last_day_of_pension: Expr) -> None:
    """Writes what revaluation adds to the yearly gap, and the arrears of that until April's increase."""
    _percentage(work, member, last_day_of_pension)
    share = work["revaluation_pct"] / 100
    applies = given(work["revaluation_pct"])

    def add(name: str, amount: Expr, label: str) -> Expr:
        return work.step(name, amount, label, UNROUNDED_MONEY, _REGULATIONS, when=applies)

    correct = add("correct_revaluation", nil(member.correct_career_average) * share, "Revaluation of the correct part")
    paid = add("paid_revaluation", nil(member.paid_career_average) * share, "Revaluation of the part paid")
    gap = (correct - paid) * either(work["increases_to_start"], 1)
    gap = add("revaluation_gap", gap, "Added to the yearly gap by revaluation")

    next_increase = increases.takes_effect(work["start_year"] + 1)
    label = "April's increase after the revaluation"
    next_increase = work.step("revaluation_increase_date", next_increase, label, DATE, _OURS, when=applies)
    closes = lesser(work["stop_months"], in_months(next_increase))
    months = greater(closes - in_months(work["revaluation_date"]), 0)
    label = "Months from the revaluation to that increase"
    months = work.step("revalued_months", months, label, NUMBER, _OURS, when=applies)
    add("revaluation_arrears", gap * months / 12, "Arrears of the revaluation until that increase")


def _percentage(work: Workings, member: Member, last_day_of_pension: Expr) -> None:
    """It is April's rate, for the months of the last scheme year that were served.

    An award that starts after that 1 April holds its revaluation already.
    """
    start = member.start_date
    applies = work["increases_held"] & has_career_average(member) & ~is_undated_deferred(member)
    last_day = member.last_day_of_service
    leaves = choose(given(last_day), last_day + 1, choose(is_deferred(member), work["increases_from"], start))
    leaves = work.step("leaving_date", leaves, "Leaving date", DATE, _REGULATIONS, when=applies)
    label = "Scheme year of leaving"
    year = work.step("leaving_year", scheme_year_of(leaves - 1), label, WHOLE, _REGULATIONS, when=given(leaves))

    year_opens = april_first(year)
    takes_effect = april_first(year + 1)
    months = increases.counted_months(year_opens, leaves, complete_months(year_opens, leaves))
    label = f"Revaluation: months from 1 April to leaving, {increases.DAYS_COUNTED_AS_A_MONTH} days counting as one"
    months = work.step("revaluation_months", months, label, WHOLE, _OURS, when=takes_effect >= start)

    is_due = (months > 0) & (takes_effect <= last_day_of_pension)
    day = work.step("revaluation_date", takes_effect, "Revaluation: takes effect", DATE, _REGULATIONS, when=is_due)
    percentage = work.table(increases.SERIES).at(year + 1) * months / 12
    has_rate = given(day) & increases.is_held(work, year + 1)
    work.step("revaluation_pct", percentage, "Revaluation for the year of leaving", PERCENT, _OURS, when=has_rate)


def added_in(work: Workings, year: int) -> Expr:
    """What revaluation adds to the yearly gap between this year's increase and the next."""
    gap = work["revaluation_gap"]
    if gap is BLANK:
        return as_expr(0)
    return choose(work["start_year"].equals(year), nil(gap), 0)
