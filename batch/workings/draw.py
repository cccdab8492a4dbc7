"""Random columns, with more than their share of month ends, 29 February, birthdays and half-pennies."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

import numpy as np

from batch.workings import calendar
from batch.workings.calendar import Column

Columns = dict[str, Column]


def on(year: int, month: int = 1, day: int = 1) -> int:
    """A day, as the number that the columns hold."""
    return calendar.serial(date(year, month, day))


def plus_months(dates: Column, months: Column | int) -> Column:
    """These dates, some months later."""
    return calendar.add_months(dates, np.asarray(months), month_end=False)


def birthday(born: Column, age: Column | int) -> Column:
    """The day on which each person reaches an age."""
    return plus_months(born, 12 * age)


def only(rows: Column, values: Column | float | str) -> Column:
    """The values in these rows, and blank in the others."""
    is_text = np.asarray(values).dtype.kind == "U"
    return np.where(rows, values, "" if is_text else np.nan)


def pennies(amounts: Column) -> Column:
    """Amounts to the penny."""
    return np.round(amounts, 2)


@dataclass(frozen=True)
class Draw:
    """Draws columns of a given length.

    Its shares are set only so that a sample of a hundred or so meets the awkward cases. The shipped samples depend on
    them, and on the order of the draws.
    """

    random: np.random.Generator
    rows: int

    def chance(self, share: float) -> Column:
        """True in about this share of the rows."""
        return self.random.random(self.rows) < share

    def one_of(self, *values: str | float) -> Column:
        """One of these values in each row. Repeat a value to make it likelier."""
        return np.array(values)[self.random.integers(0, len(values), self.rows)]

    def between(self, low: Column | float, high: Column | float, places: int = 0) -> Column:
        """Numbers from low to high inclusive, to this many places."""
        scale = 10**places
        steps = np.floor(self.random.random(self.rows) * (np.rint((high - low) * scale) + 1))
        values: Column = (np.rint(np.asarray(low) * scale) + steps) / scale
        return values

    def money(self, low: float, high: float) -> Column:
        """Amounts in this range, more of them small than large."""
        amounts = low + (high - low) * self.random.random(self.rows) ** 2
        # An amount that ends in 50p often lands on a half-penny when a factor is applied.
        to_fifty_pence = np.round(amounts * 2) / 2
        return np.where(self.chance(0.15), to_fifty_pence, pennies(amounts))

    def born(self, first_year: int, last_year: int) -> Column:
        """Dates of birth in these years, some at a month's end and a few on 29 February."""
        days = self.between(on(first_year), on(last_year, 12, 31))
        # Day 0 of a month is the last day of the month before.
        month_end = calendar.date_of(calendar.year_of(days), self.between(2, 13), np.zeros(1))
        first_leap_year = first_year + -first_year % 4
        leap_day = on(first_leap_year, 2, 29)
        return np.where(self.chance(0.02), leap_day, np.where(self.chance(0.1), month_end, days))

    def aged(self, day: Column, youngest: int, oldest: int) -> Column:
        """Dates of birth for these ages last birthday."""
        return self.between(birthday(day, -oldest - 1) + 2, birthday(day, -youngest) - 1)

    def day(self, earliest: Column, latest: Column) -> Column:
        """Days in this range, more often early than late, and sometimes exactly the first or the last."""
        days = earliest + np.floor((latest - earliest + 1) * self.random.random(self.rows) ** 1.5)
        return np.where(self.chance(0.03), earliest, np.where(self.chance(0.02), latest, days))


@dataclass(frozen=True)
class MadeUp:
    """How a calculation makes up members for samples: the start of their ids, and what draws their inputs."""

    id_prefix: str
    members: Callable[[Draw], Columns]
