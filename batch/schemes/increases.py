"""Pension increases from a beginning date: every one after it, the first in part."""

from datetime import date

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
NEEDS = Needs(tables=(DeclaredTable(SERIES, is_reviewed=False),))
APRIL = 4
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
    return monday_on_or_after(date_of(year, 4, 6))


def years_held(work: Workings) -> range:
    years = [int(year) for edition in work.table(SERIES).editions for year in edition.keys]
    return range(min(years), max(years) + 1)


def refer_if_not_held(work: Workings, rows: Expr) -> None:
    sentence = f"An increase that is needed is not held. Check the dates, or add its year to table {SERIES}."
    work.refer(rows, "increases_not_held", sentence)


def last_increase_by(day: Expr) -> Expr:
    return choose(day >= takes_effect(year_of(day)), year_of(day), year_of(day) - 1)


def beginning(work: Workings, member: Member, paragraph: str, *, when: Expr) -> Expr:
    """Pensions (Increase) Act 1971, section 8(2): a date that is given wins over the day after service ends."""
    last_day = member.last_day_of_service
    stated = member.beginning_date
    leaves = work.step("leaving_date", last_day + 1, "Leaving date", DATE, paragraph, when=when & given(last_day))
    if stated is BLANK:
        return leaves
    known = when & (given(stated) | given(last_day))
    return work.step("increases_from", either(stated, leaves), "Beginning date used", DATE, paragraph, when=known)


def years_of_increases(work: Workings, begins: Expr, to: Expr, paragraph: str) -> tuple[Expr, Expr]:
    """Returns the rows that need an increase from before those held, and those that need one from after."""
    series = work.table(SERIES)
    when = given(begins)
    first = last_increase_by(begins) + 1
    last = last_increase_by(to)
    first = work.step("first_increase_year", first, "Year of first increase", WHOLE, paragraph, when=when)
    last = work.step("last_increase_year", last, "Year of last increase", WHOLE, paragraph, when=when)
    return (first <= last) & (first < series.first_key()), (first <= last) & (last > series.last_key())


def first_increase(work: Workings, begins: Expr, paragraph: str, *, when: Expr) -> Expr:
    """A twelfth of it for each month since the pension began, 16 days counting as a month."""
    year = work["first_increase_year"]
    label = "Date of first increase"
    effective = work.step("first_increase_date", takes_effect(year), label, DATE, paragraph, when=when)
    when = given(effective)
    whole = complete_months(begins, effective)
    label = "Complete months to first increase"
    whole = work.step("first_increase_complete_months", whole, label, WHOLE, paragraph, when=when)
    months = lesser(whole + choose(effective - add_months(begins, whole) >= 16, 1, 0), 12)
    label = "Months of first increase, 16 days counting as one"
    months = work.step("first_increase_months", months, label, WHOLE, paragraph, when=when)
    part = rounded(work.table(SERIES).at(year) * months / 12, 2)
    return work.step("first_increase_pct", part, "First increase", PERCENT, paragraph, when=when)


def multiplier(work: Workings, begins: Expr, paragraph: str, *, held: Expr) -> Expr:
    """The increases compounded, and rounded once to 4 places."""
    first = work["first_increase_year"]
    last = work["last_increase_year"]
    part = first_increase(work, begins, paragraph, when=held & (first <= last))
    increased = given(work["first_increase_date"])
    rest = work.table(SERIES).compounded(first, last)
    rest = work.step("later_increases", rest, "Later increases", FACTOR, paragraph, when=increased)
    return choose(increased, rounded((1 + part / 100) * rest, 4), 1)
