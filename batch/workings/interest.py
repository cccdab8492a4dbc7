"""Moving to batch.schemes.arrears.schedule."""

from datetime import date
from typing import Any

from batch.workings import calendar

Interest = Any


def increase_day(year: int) -> int:
    sixth = calendar.serial(date(year, 4, 6))
    return sixth + (2 - sixth) % 7
