"""Dates as people write them. Day first, unless the user says otherwise; never a guess between the two."""

import math
import re
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import pyarrow as pa

from batch.errors import CannotRun
from batch.extracts.cells.problems import Fault
from batch.extracts.cells.written_out import DAYS_FROM_1900_TO_1904, as_year_first
from batch.extracts.formats.sheet import matches
from batch.workings.calendar import EARLIEST, LATEST, Column, serial

# A quick test for what looks like a date, used in finding the header and the members' rows.
DATE_TEXT = re.compile(r"\d{1,4}[-/. ](\d\d?|[A-Za-z]{3,9})[-/. ]\d{2,4}\b")

_NAMES = "january february march april may june july august september october november december"
# Each month by its whole name and its first three letters.
_MONTHS = {name[:length]: number for number, name in enumerate(_NAMES.split(), 1) for length in (3, 9)} | {"sept": 9}
_TIME = re.compile(
    r"(?:t|,?\s+|(?<=\d{4}):|(?<=-\d\d)-(?=\d\d\.\d\d\.))"  # After the date: ISO's T, a space, SAS's colon, Db2's dash.
    r"(?P<hour>\d\d?)(?::|\.(?=\d\d\.\d\d(?:\.|\s|$)))(?P<minute>\d\d)"  # Points serve only if seconds follow.
    r"(?:[:.](?P<second>\d\d(?:[.,:]\d+)?))?\s*(?P<half>[ap]m)?"
    r"\s*(?:z|utc|gmt|bst|europe/london)?\s*(?:[-+]\d\d?(?::?\d\d)?)?$"  # A time zone.
)
# What a database holds where there is no date, and how Excel shows serial number 0.
_NO_DATE = re.compile(r"0{2,4}[-/. ]?00[-/. ]?0{2,4}|00[-/]01[-/]1900|1900-01-00")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+")
_ORDINAL_ENDING = re.compile(r"(?<=\d)(st|nd|rd|th)\b( of\b)?")
_UP_TO_THREE_PARTS = re.compile(r"[0-9a-z]+(?:[-/.,\s–]+[0-9a-z]+){0,2}\.?")
_LONGEST_PART = len("september")
# A serial number lies between these. A smaller could be a year or a count, and a larger a date without its slashes.
_LAST_YEAR_LIKE_NUMBER = 2200
_FIRST_SIX_DIGITS = 100_000
# Excel's day 0, 1 January 1900 and 31 December 9999.
_PLACEHOLDER_SERIALS = (0, 1, 2_958_465)

_NOT_A_DATE = Fault("unreadable_value", "That is not a real date. Write it as 31/03/1960 or 1960-03-31.")
_HAS_TIME = Fault("unreadable_value", "It has a time of day, so the day may have slipped. Give the date alone.")
_PLACEHOLDER = Fault("placeholder_date", "That stands in for an unknown date. Give the real one, or clear it.")
_EITHER_ORDER = Fault(
    "ambiguous_date",
    "The file has dates in the other order, so day and month may be swapped. "
    "Correct them, or confirm the order with --date-order dmy or --date-order mdy.",
)
_WRONG_ORDER = Fault(
    "ambiguous_date",
    "Day and month are the other way round. Correct it, or use --date-order mdy (or dmy) if all dates are so.",
)
_MAYBE_SWAPPED = Fault(
    "ambiguous_date",
    "The sheet mixes month-first text with real dates, whose day and month Excel may have swapped. "
    "Export it again as yyyy-mm-dd, or use --date-order dmy if the real dates are right.",
)


class Suspicion(NamedTuple):
    """Dates that the rest of the file throws doubt on. The fault may reject them, or only warn."""

    pattern: str
    fault: Fault

    def marks(self, text: pa.Array, style: "DateStyle") -> Column:
        """Marks the cells that it falls on. A date that is written out is looked at as the real date that it was."""
        return matches(as_year_first(text, date_1904=style.date_1904), self.pattern)


@dataclass(frozen=True)
class DateStyle:
    """How one column writes its dates, as the whole file and the user's options show."""

    month_first: bool = False
    order_in_doubt: bool = False  # So text such as 04/03/1960 cannot be read.
    real_dates_in_doubt: bool = False  # Excel may have swapped day and month in making them.
    date_1904: bool = False  # Serial numbers count from 1904, as in old Mac workbooks.
    suspicions: tuple[Suspicion, ...] = ()


def date_given(option: str, text: str) -> float:
    """Reads a date from the command line or a job's cell, and stops the run if it is not one."""
    day = parse_date(text.strip(), typed=False, century_from=1970, style=DateStyle())
    if isinstance(day, Fault) or math.isnan(day):
        raise CannotRun(f"{option} {text} is not a date. Write it as 2027-04-01.")
    return day


def parse_date(text: str, typed: bool, century_from: int, style: DateStyle) -> float | Fault:
    """Gives the date's serial number, or NaN for a way of writing no date. `typed` says that it was a real date."""
    text = _WEEKDAY.sub("", text.lower())
    time = _TIME.search(text)
    if time and time.start() > len("1960"):  # With less before it, it is part of the date.
        if not _is_midnight(time):
            return _HAS_TIME
        text = text[: time.start()]
    if _NO_DATE.fullmatch(text):
        return math.nan
    if number := re.fullmatch(r"([0-9]{1,7})(?:[.,]([0-9]+))?", text):
        days, fraction = number.groups("")
        return _HAS_TIME if fraction.strip("0") else _from_serial(days, style)
    parts = _three_parts(text)
    found = _year_month_day(parts, typed, style) if parts else _NOT_A_DATE
    if isinstance(found, Fault):
        return found
    year_text, month, day = found
    if len(year_text) not in (2, 4):
        return _NOT_A_DATE
    year = int(year_text)
    if len(year_text) == 2:
        year = century_from + (year - century_from) % 100
    try:
        result = serial(date(year, month, day))
    except ValueError:
        return _NOT_A_DATE
    return result if EARLIEST <= result <= LATEST else _PLACEHOLDER


def _is_midnight(time: re.Match[str]) -> bool:
    hour = int(time["hour"]) % 12 if time["half"] == "am" else int(time["hour"])
    has_seconds = (time["second"] or "").strip("0.,:")
    return not (hour or int(time["minute"]) or has_seconds or time["half"] == "pm")


def _three_parts(text: str) -> list[str] | None:
    """Splits `31st March 1960`, `31mar60` or `19600331` into three numbers or words, in the order written."""
    text = _ORDINAL_ENDING.sub("", text)
    if packed := re.fullmatch(r"([0-9]{4})([0-9]{2})([0-9]{2})(?:\.0+)?", text):
        return list(packed.groups())
    if not _UP_TO_THREE_PARTS.fullmatch(text):
        return None
    parts = re.findall(r"[0-9]+|[a-z]+", text)
    return parts if len(parts) == 3 and max(map(len, parts)) <= _LONGEST_PART else None


def _from_serial(digits: str, style: DateStyle) -> float | Fault:
    if not _LAST_YEAR_LIKE_NUMBER < int(digits) < _FIRST_SIX_DIGITS or digits.startswith("0"):
        return _PLACEHOLDER if int(digits) in _PLACEHOLDER_SERIALS else _NOT_A_DATE
    result = int(digits) + (DAYS_FROM_1900_TO_1904 if style.date_1904 else 0)
    return result if result <= LATEST else _PLACEHOLDER


def _year_month_day(parts: list[str], typed: bool, style: DateStyle) -> tuple[str, int, int] | Fault:
    """Settles which part is which. The year stays as text, since its length says if it has a century."""
    words = [part for part in parts if not part.isdigit()]
    if words:
        if len(words) > 1 or words[0] not in _MONTHS or words[0] == parts[2]:
            return _NOT_A_DATE
        first, second = (part for part in parts if part.isdigit())
        year, day_text = (first, second) if len(first) == 4 else (second, first)
        return year, _MONTHS[words[0]], int(day_text)
    first_number, second_number, last_number = map(int, parts)
    if len(parts[0]) == 4:
        swappable = last_number <= 12 and last_number != second_number
        if typed and style.real_dates_in_doubt and swappable:
            return _MAYBE_SWAPPED
        return parts[0], second_number, last_number
    month, day = (first_number, second_number) if style.month_first else (second_number, first_number)
    if 12 < month <= 31 and 0 < day <= 12:
        return _WRONG_ORDER
    if style.order_in_doubt and 0 < day <= 12 and 0 < month <= 12 and day != month:
        return _EITHER_ORDER
    return parts[2], month, day
