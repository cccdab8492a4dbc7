"""The pension increase multiplier from leaving to retirement, derived from the annual increases."""

from batch.workings.vocabulary import (
    DATE,
    FACTOR,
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


def _last_increase_by(day: Expr) -> Expr:
    return choose(day >= _takes_effect(year_of(day)), year_of(day), year_of(day) - 1)


def derived_multiplier(work: Workings, last_day: Expr, retires: Expr, *, needed: Expr) -> Expr:
    series = work.table("PENSION_INCREASES")
    leaves = work.step("leaving_date", last_day + 1, "Leaving date", DATE, "2.7", when=needed & given(last_day))
    first, last, when = _last_increase_by(leaves) + 1, _last_increase_by(retires), given(leaves)
    first = work.step("first_increase_year", first, "Year of first increase", WHOLE, "2.7", when=when)
    last = work.step("last_increase_year", last, "Year of last increase", WHOLE, "2.7", when=when)

    too_early, too_late = leaves < date_of(series.first_key(), 4, 1), (first <= last) & (last > series.last_key())
    sentence = "That is before the pension increases held. Give pi_multiplier."
    work.reject(too_early, "increases_not_held", sentence, about=last_day)
    sentence = "The pension increase for April {} is not held yet. Give pi_multiplier, or add it to table "
    work.reject(too_late, "increases_not_held", f"{sentence}PENSION_INCREASES.", showing=last)
    held = work.condition("increases_held", when & ~too_early & ~too_late, "Increases are held", "2.7")
    work.warn(
        held,
        "pi_multiplier_derived",
        "The pension increase multiplier was derived from last_day_of_service. HM Treasury's table rules, so check it.",
    )

    part = _first_increase(work, leaves, first, when=held & (first <= last))
    increased = given(work["first_increase_date"])
    rest = work.step(
        "later_increases", series.compounded(first, last), "Later increases", FACTOR, "2.7", when=increased
    )
    multiplier = choose(increased, rounded((1 + part / 100) * rest, 4), 1)
    return work.step("derived_pi_multiplier", multiplier, "Derived multiplier", FACTOR, "2.7", when=held)


def _first_increase(work: Workings, begins: Expr, year: Expr, *, when: Expr) -> Expr:
    """A twelfth of it for each month since the pension began, 16 days counting as a month."""
    effective = work.step("first_increase_date", _takes_effect(year), "Date of first increase", DATE, "2.7", when=when)
    when, label = given(effective), "Complete months to first increase"
    whole = work.step(
        "first_increase_complete_months", complete_months(begins, effective), label, WHOLE, "2.7", when=when
    )
    months = lesser(whole + choose(effective - add_months(begins, whole) >= 16, 1, 0), 12)
    label = "Months of first increase, 16 days counting as one"
    months = work.step("first_increase_months", months, label, WHOLE, "2.7", when=when)
    part = rounded(work.table("PENSION_INCREASES").at(year) * months / 12, 2)
    return work.step("first_increase_pct", part, "First increase", PERCENT, "2.7", when=when)
