"""Calendar arithmetic on whole columns.

A date is its Excel serial number held as a float, so that a blank is NaN and formulas see the same numbers.
"""

from datetime import date, timedelta
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Column: TypeAlias = NDArray[Any]

EPOCH = date(1899, 12, 30)
UNIX_EPOCH = 25_569  # The serial number of 1 January 1970, from which NumPy and Arrow count.


def serial(day: date) -> int:
    """The number by which Excel knows a day."""
    return day.toordinal() - EPOCH.toordinal()


def from_serial(number: float) -> date:
    """The day that Excel knows by this number."""
    return EPOCH + timedelta(days=int(number))


# Excel believes in 29 February 1900, so earlier serials are a day out. 31 December 2099 is a common placeholder.
EARLIEST = serial(date(1900, 3, 1))
LATEST = serial(date(2099, 12, 30))


def _with_blank_ends(values: Column) -> Column:
    """Makes a look-up table whose first and last entries are blank, for whatever falls outside it."""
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
    # A blank becomes 0, the table's blank start. Leaving it to be clipped would take twice as long.
    return np.asarray(np.fmax(values, 0)).astype(np.intp)


def _month_and_day(dates: Column) -> tuple[Column, Column]:
    """Each date's month, counted from December 1899, and its day of that month."""
    index = _index(dates)
    return _MONTH_OF.take(index, mode="clip"), _DAY_OF.take(index, mode="clip")


def _start_of(months: Column) -> Column:
    """The first day of each month, where months are counted from December 1899."""
    return _MONTH_START.take(_index(months), mode="clip")


def year_of(dates: Column) -> Column:
    """Each date's year."""
    months, _ = _month_and_day(dates)
    years: Column = np.floor((months - 1) / 12) + 1900
    return years


def month_of(dates: Column) -> Column:
    """Each date's month, from 1 to 12."""
    months, _ = _month_and_day(dates)
    months_of_year: Column = (months - 1) % 12 + 1
    return months_of_year


def day_of(dates: Column) -> Column:
    """Each date's day of the month."""
    _, days = _month_and_day(dates)
    return days


def days_in_month(dates: Column) -> Column:
    """The length of the month that holds each date."""
    months, _ = _month_and_day(dates)
    days: Column = _start_of(months + 1) - _start_of(months)
    return days


def date_of(years: Column, months: Column, days: Column) -> Column:
    """Builds dates. As in Excel, a month or a day that is out of range runs on into the next, or back."""
    dates: Column = _start_of((years - 1900) * 12 + months) + days - 1
    return dates


def add_months(dates: Column, count: Column, *, month_end: bool) -> Column:
    """Moves dates by some months.

    A day that the month lacks moves to the 1st of the next, or with `month_end` to the month's last day.
    """
    months, days = _month_and_day(dates)
    target = months + count
    same_day = _start_of(target) + (days - 1)
    latest = _start_of(target + 1) - 1 if month_end else _start_of(target + 1)
    moved: Column = np.minimum(same_day, latest)
    return moved


def complete_months(start: Column, end: Column, *, month_end: bool) -> Column:
    """Counts the whole months between dates, or nil if the end is earlier. It agrees with `add_months`."""
    start_month, start_day = _month_and_day(start)
    end_month, end_day = _month_and_day(end)
    last_is_incomplete = end_day < start_day
    if month_end:
        ends_within_a_month = day_of(end + 1) > 1
        last_is_incomplete = last_is_incomplete & ends_within_a_month
    months: Column = np.maximum(end_month - start_month - last_is_incomplete, 0)
    return months


def swap_day_and_month(dates: Column) -> Column:
    """Each date as a month-first reader would take it; unchanged where that is no date."""
    days = day_of(dates)
    swapped = date_of(year_of(dates), days, month_of(dates))
    return np.where(days <= 12, swapped, dates)
