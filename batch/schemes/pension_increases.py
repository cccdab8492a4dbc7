"""The pension increase multiplier from leaving to retirement, derived from the annual increases."""

from batch.workings.vocabulary import (
    BLANK,
    DATE,
    FACTOR,
    NEVER,
    PERCENT,
    WHOLE,
    Expr,
    Workings,
    add_months,
    choose,
    complete_months,
    date_of,
    given,
    lesser,
    monday_on_or_after,
    rounded,
    year_of,
)


def _takes_effect(year: Expr) -> Expr:
    return monday_on_or_after(date_of(year, 4, 6))


def derived_multiplier(work: Workings, last_day: Expr, retires: Expr, *, needed: Expr) -> Expr:
    series, when = work.table("PENSION_INCREASES"), needed & given(last_day)
    if when is NEVER:
        return BLANK
    leaves = work.step("leaving_date", last_day + 1, "Leaving date", DATE, "2.7", when=when)

    def last_increase_by(day: Expr) -> Expr:
        return choose(day >= _takes_effect(year_of(day)), year_of(day), year_of(day) - 1)

    first = work.step(
        "first_increase_year", last_increase_by(leaves) + 1, "Year of first increase", WHOLE, "2.7", when=given(leaves)
    )
    last = work.step(
        "last_increase_year", last_increase_by(retires), "Year of last increase", WHOLE, "2.7", when=given(leaves)
    )
    too_early = leaves < date_of(series.first_key(), 4, 1)
    too_late = (first <= last) & (last > series.last_key())
    work.reject(
        too_early,
        "increases_not_held",
        "That is before the pension increases held. Give pi_multiplier.",
        about=last_day,
    )
    work.reject(
        too_late,
        "increases_not_held",
        "The pension increase for April {} is not held yet. Give pi_multiplier, or add it to table PENSION_INCREASES.",
        showing=last,
    )

    held = work.condition("increases_held", given(leaves) & ~too_early & ~too_late, "Increases are held", "2.7")
    effective = work.step(
        "first_increase_date", _takes_effect(first), "Date of first increase", DATE, "2.7", when=held & (first <= last)
    )
    increased = given(effective)
    whole = work.step(
        "first_increase_complete_months",
        complete_months(leaves, effective),
        "Complete months to first increase",
        WHOLE,
        "2.7",
        when=increased,
    )
    months = work.step(
        "first_increase_months",
        lesser(whole + choose(effective - add_months(leaves, whole) >= 16, 1, 0), 12),
        "Months of first increase, 16 days counting as one",
        WHOLE,
        "2.7",
        when=increased,
    )
    part = work.step(
        "first_increase_pct",
        rounded(series.at(first) * months / 12, 2),
        "First increase",
        PERCENT,
        "2.7",
        when=increased,
    )
    rest = work.step(
        "later_increases", series.compounded(first, last), "Later increases", FACTOR, "2.7", when=increased
    )
    work.warn(
        held,
        "pi_multiplier_derived",
        "The pension increase multiplier was derived from last_day_of_service. HM Treasury's table rules, so check it.",
    )
    multiplier = choose(increased, rounded((1 + part / 100) * rest, 4), 1)
    return work.step("derived_pi_multiplier", multiplier, "Derived multiplier", FACTOR, "2.7", when=held)
