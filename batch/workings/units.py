"""What a column measures, and how one of its values reads."""

import math
from enum import Enum

from batch.workings.calendar import from_serial


class Unit(Enum):
    MONEY = "pounds"
    UNROUNDED_MONEY = "pounds, unrounded"
    DATE = "date"
    AGE_MONTHS = "age in complete months"
    WHOLE = "whole number"
    SCHEME_YEAR = "scheme year"
    NUMBER = "number"
    FACTOR = "factor"
    PERCENT = "percent"
    CHOICE = "choice"
    TRUTH = "true or false"
    TEXT = "text"

    @property
    def is_whole(self) -> bool:
        return self in (Unit.AGE_MONTHS, Unit.WHOLE, Unit.SCHEME_YEAR)

    @property
    def is_words(self) -> bool:
        return self in (Unit.TEXT, Unit.CHOICE)

    @property
    def is_money(self) -> bool:
        return self in (Unit.MONEY, Unit.UNROUNDED_MONEY)

    def show(self, value: float) -> str:
        if math.isnan(value):
            return "blank"
        if self.is_money:
            return f"{'-' if value < 0 else ''}£{_decimals(abs(value), 2, 6, ',')}"
        if self is Unit.DATE:
            day = from_serial(value)
            return f"{day.day} {day:%b %Y}"
        if self is Unit.AGE_MONTHS:
            years, months = divmod(int(value), 12)
            return f"{years} years {months} month{'' if months == 1 else 's'}"
        if self is Unit.TRUTH:
            return "yes" if value else "no"
        return _decimals(value, 3 if self is Unit.FACTOR else 0, 8) + ("%" if self is Unit.PERCENT else "")


def _decimals(value: float, fewest: int, most: int, grouping: str = "") -> str:
    whole, _, fraction = f"{value:{grouping}.{most}f}".partition(".")
    return f"{whole}.{fraction.rstrip('0').ljust(fewest, '0')}".rstrip(".")


def pounds(pence: int) -> str:
    return f"{'-' if pence < 0 else ''}£{abs(pence) // 100:,}.{abs(pence) % 100:02d}"
