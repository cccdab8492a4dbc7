"""Days as counts of months, so that a period's length is the difference of two of them."""

from batch.schemes.increases import APRIL, increase_day
from batch.workings.calendar import from_serial
from batch.workings.expression import as_expr
from batch.workings.vocabulary import Expr, day_of, days_in_month, month_of, year_of

FIRST_YEAR_COUNTED = 1997  # Months are numbered from its January. Any year would do, as only differences are used.
_DAYS_IN_APRIL = 30


def in_months(day: Expr) -> Expr:
    """A day as a count of months. Each day is worth a month divided by the days in that month."""
    whole_months = 12 * (year_of(day) - FIRST_YEAR_COUNTED) + month_of(day) - 1
    return whole_months + (day_of(day) - 1) / days_in_month(day)


def april_in_months(year: int, day: int) -> Expr:
    """A day in April, counted as `in_months` would count it."""
    whole_months = 12 * (year - FIRST_YEAR_COUNTED) + APRIL - 1
    return whole_months + as_expr(day - 1) / _DAYS_IN_APRIL


def increase_in_months(year: int) -> Expr:
    """The day of a year's increase, counted as `in_months` would count it."""
    return april_in_months(year, from_serial(increase_day(year)).day)
