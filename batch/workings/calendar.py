"""Calendar arithmetic on whole columns.

A date is its Excel serial number held as a float, so that a blank is NaN and formulas see the same numbers.
"""

from datetime import date, timedelta
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Column: TypeAlias = NDArray[Any]

EPOCH = date(1899, 12, 30)
UNIX_EPOCH = 25_569


def serial(day: date) -> int:
    return day.toordinal() - EPOCH.toordinal()


def from_serial(number: float) -> date:
    return EPOCH + timedelta(days=int(number))


# Excel believes in 29 February 1900, so earlier serials are a day out. 31 December 2099 is a common placeholder.
EARLIEST = serial(date(1900, 3, 1))
LATEST = serial(date(2099, 12, 30))


def _with_blank_ends(values: Column) -> Column:
    table = values.astype(float)
    table[[0, -1]] = np.nan
    return table


# Look-up tables are several times faster than datetime64 conversions. Months count from December 1899.
_FIRST_MONTH = np.datetime64("1899-12")
_days = np.arange(np.datetime64(EPOCH), np.datetime64("2300-01-01"))
_months = _days.astype("datetime64[M]")
_MONTH_OF = _with_blank_ends(_months - _FIRST_MONTH)
_DAY_OF = _with_blank_ends((_days - _months).astype(int) + 1)
_MONTH_START = _with_blank_ends(np.arange(_FIRST_MONTH, _months[-1]).astype("datetime64[D]") - _days[0])


def _index(values: Column) -> Column:
    # NaN casts to an extreme or to zero; clipped, either lands on a blank end of the table.
    return np.asarray(values).astype(np.intp)


def _month_and_day(dates: Column) -> tuple[Column, Column]:
    index = _index(dates)
    return _MONTH_OF.take(index, mode="clip"), _DAY_OF.take(index, mode="clip")


def _start_of(months: Column) -> Column:
    return _MONTH_START.take(_index(months), mode="clip")


def year_of(dates: Column) -> Column:
    years: Column = np.floor((_month_and_day(dates)[0] - 1) / 12) + 1900
    return years


def month_of(dates: Column) -> Column:
    months: Column = (_month_and_day(dates)[0] - 1) % 12 + 1
    return months


def day_of(dates: Column) -> Column:
    return _month_and_day(dates)[1]


def days_in_month(dates: Column) -> Column:
    months = _month_and_day(dates)[0]
    days: Column = _start_of(months + 1) - _start_of(months)
    return days


def date_of(years: Column, months: Column, days: Column) -> Column:
    dates: Column = _start_of((years - 1900) * 12 + months) + days - 1
    return dates


def add_months(dates: Column, count: Column, *, month_end: bool) -> Column:
    """A day that the month lacks moves to the 1st of the next, or with `month_end` to the month's last day."""
    months, days = _month_and_day(dates)
    target = months + count
    moved: Column = np.minimum(_start_of(target) + (days - 1), _start_of(target + 1) - month_end)
    return moved


def complete_months(start: Column, end: Column, *, month_end: bool) -> Column:
    start_month, start_day = _month_and_day(start)
    end_month, end_day = _month_and_day(end)
    short = end_day < start_day
    if month_end:
        short = short & (_month_and_day(end + 1)[1] > 1)
    months: Column = np.maximum(end_month - start_month - short, 0)
    return months


def swap_day_and_month(dates: Column) -> Column:
    """Each date as a month-first reader would take it; unchanged where that is no date."""
    months, days = _month_and_day(dates)
    return np.where(days <= 12, date_of(year_of(dates), days, (months - 1) % 12 + 1), dates)
