"""What a column measures, and how one of its values reads."""

import math
from enum import Enum

from batch.workings.calendar import from_serial


class Unit(Enum):
    """What a column measures. Its value is how the manual describes it."""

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
        """A value as a person would write it."""
        if math.isnan(value):
            return "blank"
        if self.is_money:
            sign = "-" if value < 0 else ""
            return f"{sign}£{_decimals(abs(value), fewest=2, most=6, grouping=',')}"
        if self is Unit.DATE:
            day = from_serial(value)
            return f"{day.day} {day:%b %Y}"
        if self is Unit.AGE_MONTHS:
            years, months = divmod(int(value), 12)
            return f"{years} years {months} month{'' if months == 1 else 's'}"
        if self is Unit.TRUTH:
            return "yes" if value else "no"
        if self is Unit.FACTOR:
            return _decimals(value, fewest=3, most=8)  # Factors are printed to three places, zeros included.
        number = _decimals(value, fewest=0, most=8)
        return f"{number}%" if self is Unit.PERCENT else number


def _decimals(value: float, *, fewest: int, most: int, grouping: str = "") -> str:
    """A number to as many places as it needs, within these limits."""
    whole, _, fraction = f"{value:{grouping}.{most}f}".partition(".")
    fraction = fraction.rstrip("0").ljust(fewest, "0")
    return f"{whole}.{fraction}" if fraction else whole


def pounds(pence: int) -> str:
    """A whole number of pence as pounds, with no float to lose a penny of a large total."""
    sign = "-" if pence < 0 else ""
    whole_pounds, odd_pence = divmod(abs(pence), 100)
    return f"{sign}£{whole_pounds:,}.{odd_pence:02d}"
