"""Random columns, with more than their share of month ends, 29 February, birthdays and half-pennies."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

import numpy as np

from batch.workings import calendar
from batch.workings.calendar import Column

Columns = dict[str, Column]


def on(year: int, month: int = 1, day: int = 1) -> int:
    return calendar.serial(date(year, month, day))


def plus_months(dates: Column, months: Column | int) -> Column:
    return calendar.add_months(dates, np.asarray(months), month_end=False)


def birthday(born: Column, age: Column | int) -> Column:
    return plus_months(born, 12 * age)


def only(rows: Column, values: Column | float | str) -> Column:
    """The values in these rows, and blank in the others."""
    return np.where(rows, values, "" if np.asarray(values).dtype.kind == "U" else np.nan)


def pennies(amounts: Column) -> Column:
    return np.round(amounts, 2)


@dataclass(frozen=True)
class Draw:
    random: np.random.Generator
    rows: int

    def chance(self, share: float) -> Column:
        return self.random.random(self.rows) < share

    def one_of(self, *values: str | float) -> Column:
        return np.array(values)[self.random.integers(0, len(values), self.rows)]

    def between(self, low: Column | float, high: Column | float, places: int = 0) -> Column:
        """From low to high inclusive, to this many places."""
        scale = 10**places
        steps = np.floor(self.random.random(self.rows) * (np.rint((high - low) * scale) + 1))
        values: Column = (np.rint(np.asarray(low) * scale) + steps) / scale
        return values

    def money(self, low: float, high: float) -> Column:
        """More small amounts than large."""
        amounts = low + (high - low) * self.random.random(self.rows) ** 2
        return np.where(self.chance(0.15), np.round(amounts * 2) / 2, pennies(amounts))

    def born(self, first_year: int, last_year: int) -> Column:
        days = self.between(on(first_year), on(last_year, 12, 31))
        month_end = calendar.date_of(calendar.year_of(days), self.between(2, 13), np.zeros(1))
        leap_day = on(first_year + -first_year % 4, 2, 29)
        return np.where(self.chance(0.02), leap_day, np.where(self.chance(0.1), month_end, days))

    def aged(self, day: Column, youngest: int, oldest: int) -> Column:
        """Dates of birth for these ages last birthday."""
        return self.between(birthday(day, -oldest - 1) + 2, birthday(day, -youngest) - 1)

    def day(self, earliest: Column, latest: Column) -> Column:
        """Sometimes exactly the first or last day allowed, and more often early than late."""
        days = earliest + np.floor((latest - earliest + 1) * self.random.random(self.rows) ** 1.5)
        return np.where(self.chance(0.03), earliest, np.where(self.chance(0.02), latest, days))


@dataclass(frozen=True)
class MadeUp:
    id_prefix: str
    members: Callable[[Draw], Columns]
