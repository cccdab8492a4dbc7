"""Pension increases from a beginning date: every one after it, the first in part."""

from datetime import date
from typing import NamedTuple

from batch.workings.calendar import serial
from batch.workings.vocabulary import (
    BLANK,
    DATE,
    FACTOR,
    PERCENT,
    WHOLE,
    DeclaredTable,
    Expr,
    Member,
    Needs,
    Workings,
    add_months,
    choose,
    complete_months,
    date_of,
    day,
    either,
    flag,
    given,
    lesser,
    monday_on_or_after,
    rounded,
    year_of,
)

SERIES = "PENSION_INCREASES"
NEEDS = Needs(tables=(DeclaredTable(SERIES, is_reviewed=False, is_running_series=True),))
APRIL = 4
DAYS_COUNTED_AS_A_MONTH = 16  # As the Review Orders count them.

BEGINNING_DATE = day(
    "beginning_date",
    "Beginning date",
    "When the pension began for increases: the day after service ends, or earlier if an earlier year's pay was used.",
)
AT_ANY_AGE = flag("increases_at_any_age", "Increases at any age", "Ill health, or a dependant: paid under 55 too.")


def increase_day(year: int) -> int:
    """The day on which a year's increase takes effect, which is the first Monday on or after 6 April."""
    sixth = date(year, APRIL, 6)
    days_to_monday = -sixth.weekday() % 7
    return serial(sixth) + days_to_monday


def takes_effect(year: Expr) -> Expr:
    """The same day as `increase_day`, for a year that differs from row to row."""
    return monday_on_or_after(date_of(year, APRIL, 6))


def last_increase_by(on: Expr) -> Expr:
    """The year of the latest increase that has taken effect on or before a day."""
    return choose(on >= takes_effect(year_of(on)), year_of(on), year_of(on) - 1)


def years_held(work: Workings) -> range:
    """The years of the increases in the factor file."""
    years = [int(year) for edition in work.table(SERIES).editions for year in edition.keys]
    return range(min(years), max(years) + 1)


def refer_if_not_held(work: Workings, rows: Expr) -> None:
    """Refers these rows, which need an increase that the factor file lacks."""
    sentence = f"An increase that is needed is not held. Check the dates, or add its year to table {SERIES}."
    work.refer(rows, "increases_not_held", sentence)


def beginning(work: Workings, member: Member, paragraph: str, *, when: Expr) -> Expr:
    """The day that the pension began for increases: Pensions (Increase) Act 1971, section 8(2).

    A date that is given wins over the day after service ends.
    """
    last_day = member.last_day_of_service
    stated = member.beginning_date
    leaves = work.step("leaving_date", last_day + 1, "Leaving date", DATE, paragraph, when=when & given(last_day))
    if stated is BLANK:
        return leaves
    is_known = when & (given(stated) | given(last_day))
    return work.step("increases_from", either(stated, leaves), "Beginning date used", DATE, paragraph, when=is_known)


class NotHeld(NamedTuple):
    """The rows that need an increase which the factor file lacks."""

    too_early: Expr
    too_late: Expr


def years_of_increases(work: Workings, begins: Expr, to: Expr, paragraph: str) -> NotHeld:
    """Writes the years of the first and last increases between two days. If there is none, the first is the later."""
    series = work.table(SERIES)
    has_begun = given(begins)
    first = work.step(
        "first_increase_year", last_increase_by(begins) + 1, "Year of first increase", WHOLE, paragraph, when=has_begun
    )
    last = work.step(
        "last_increase_year", last_increase_by(to), "Year of last increase", WHOLE, paragraph, when=has_begun
    )
    has_increases = first <= last
    return NotHeld(
        too_early=has_increases & (first < series.first_key()), too_late=has_increases & (last > series.last_key())
    )


def counted_months(since: Expr, until: Expr, whole_months: Expr) -> Expr:
    """The months that a part of an increase is for: the complete ones, and one more for enough odd days."""
    odd_days = until - add_months(since, whole_months)
    return lesser(whole_months + choose(odd_days >= DAYS_COUNTED_AS_A_MONTH, 1, 0), 12)


def is_held(work: Workings, year: Expr) -> Expr:
    """The rows for which the factor file has this year's increase."""
    series = work.table(SERIES)
    return (year >= series.first_key()) & (year <= series.last_key())


def first_increase(work: Workings, begins: Expr, paragraph: str, *, when: Expr) -> Expr:
    """The first increase, as a percentage: a twelfth of that year's for each month since the pension began."""
    year = work["first_increase_year"]
    label = "Date of first increase"
    effective = work.step("first_increase_date", takes_effect(year), label, DATE, paragraph, when=when)
    applies = given(effective)

    label = "Complete months to first increase"
    whole_months = work.step(
        "first_increase_complete_months", complete_months(begins, effective), label, WHOLE, paragraph, when=applies
    )
    months = counted_months(begins, effective, whole_months)
    label = f"Months of first increase, {DAYS_COUNTED_AS_A_MONTH} days counting as one"
    months = work.step("first_increase_months", months, label, WHOLE, paragraph, when=applies)

    percentage = rounded(work.table(SERIES).at(year) * months / 12, 2)
    return work.step("first_increase_pct", percentage, "First increase", PERCENT, paragraph, when=applies)


def multiplier(work: Workings, begins: Expr, paragraph: str, *, held: Expr) -> Expr:
    """The increases compounded, and rounded once to 4 places. `held` is the rows whose increases are all known."""
    first = work["first_increase_year"]
    last = work["last_increase_year"]
    first_pct = first_increase(work, begins, paragraph, when=held & (first <= last))
    is_increased = given(work["first_increase_date"])
    compounded = work.table(SERIES).compounded(first, last)
    later_increases = work.step("later_increases", compounded, "Later increases", FACTOR, paragraph, when=is_increased)
    return choose(is_increased, rounded((1 + first_pct / 100) * later_increases, 4), 1)
