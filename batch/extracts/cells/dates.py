"""Dates as people write them. Day first, unless the user says otherwise; never a guess between the two."""

import math
import re
from dataclasses import dataclass
from datetime import date

from batch.errors import CannotRun
from batch.extracts.cells.problems import Fault
from batch.workings.calendar import EARLIEST, LATEST, serial

_SEPARATOR = r"[-/.\s]+"
_LOW = r"(0?[1-9]|1[0-2])"
_HIGH = r"(1[3-9]|2\d|3[01])"
ONLY_MONTH_FIRST = rf"^\W*{_LOW}{_SEPARATOR}{_HIGH}{_SEPARATOR}\d\d"
ONLY_DAY_FIRST = rf"^\W*{_HIGH}{_SEPARATOR}{_LOW}{_SEPARATOR}\d\d"
ISO_PAST_THE_12TH = rf"^\d{{4}}-\d\d-{_HIGH}"
DATE_TEXT = re.compile(r"\d{1,4}[-/. ](\d\d?|[A-Za-z]{3,9})[-/. ]\d{2,4}\b")

_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:length]: number for number, name in enumerate(_NAMES.split(), 1) for length in (3, 9)} | {"sept": 9}
_TIME = re.compile(
    r"(?:t|,?\s+|(?<=\d{4}):|(?<=-\d\d)-(?=\d\d\.\d\d\.))(\d\d?)(?::|\.(?=\d\d\.\d\d(?:\.|\s|$)))(\d\d)"
    r"(?:[:.](\d\d(?:[.,:]\d+)?))?\s*([ap]m)?\s*(?:z|utc|gmt|bst|europe/london)?\s*(?:[-+]\d\d?(?::?\d\d)?)?$"
)
# What a database holds where there is no date, and how Excel shows serial number 0.
_NO_DATE = re.compile(r"0{2,4}[-/. ]?00[-/. ]?0{2,4}|00[-/]01[-/]1900|1900-01-00")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+")
_DAYS_FROM_1900_TO_1904 = 1462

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
    "The column mixes month-first text with real dates, whose day and month Excel may have swapped. "
    "Export it again as yyyy-mm-dd, or use --date-order dmy if the real dates are right.",
)


@dataclass(frozen=True)
class DateStyle:
    month_first: bool = False
    order_in_doubt: bool = False
    real_dates_in_doubt: bool = False
    date_1904: bool = False


def date_given(option: str, text: str) -> float:
    """A date on the command line, or in a job's cell."""
    day = parse_date(text.strip(), False, 1970, DateStyle())
    if isinstance(day, Fault) or math.isnan(day):
        raise CannotRun(f"{option} {text} is not a date. Write it as 2027-04-01.")
    return day


def parse_date(text: str, typed: bool, century_from: int, style: DateStyle) -> float | Fault:
    """The date's serial number."""
    text = _WEEKDAY.sub("", text.lower())
    if (time := _TIME.search(text)) and len(text[: time.start()]) > 4:
        hour = int(time[1]) % 12 if time[4] == "am" else int(time[1])
        if hour or int(time[2]) or (time[3] or "").strip("0.,:") or time[4] == "pm":
            return _HAS_TIME
        text = text[: time.start()]
    if _NO_DATE.fullmatch(text):
        return math.nan
    if number := re.fullmatch(r"([0-9]{1,7})(?:[.,]([0-9]+))?", text):
        return _HAS_TIME if (number[2] or "").strip("0") else _from_serial(number[1], style)
    text = re.sub(r"^([0-9]{8})\.0+$", r"\1", re.sub(r"(?<=\d)(st|nd|rd|th)\b( of\b)?", "", text))
    if re.fullmatch(r"[0-9]{8}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    if not re.fullmatch(r"[0-9a-z]+(?:[-/.,\s–]+[0-9a-z]+){0,2}\.?", text):
        return _NOT_A_DATE
    parts = re.findall(r"[0-9]+|[a-z]+", text)
    found = _year_month_day(parts, typed, style) if len(parts) == 3 and max(map(len, parts)) < 10 else _NOT_A_DATE
    if isinstance(found, Fault):
        return found
    year_text, month, day = found
    year = century_from + (int(year_text) - century_from) % 100 if len(year_text) == 2 else int(year_text)
    try:
        result = serial(date(year, month, day))
    except ValueError:
        return _NOT_A_DATE
    if len(year_text) not in (2, 4):
        return _NOT_A_DATE
    return result if EARLIEST <= result <= LATEST else _PLACEHOLDER


def _from_serial(digits: str, style: DateStyle) -> float | Fault:
    # A smaller number could be a year or a count, and one of six digits a date without its slashes.
    if not 2200 < int(digits) < 100_000 or digits.startswith("0"):
        return _PLACEHOLDER if int(digits) in (0, 1, 2_958_465) else _NOT_A_DATE
    result = int(digits) + (_DAYS_FROM_1900_TO_1904 if style.date_1904 else 0)
    return result if result <= LATEST else _PLACEHOLDER


def _year_month_day(parts: list[str], typed: bool, style: DateStyle) -> tuple[str, int, int] | Fault:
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
        return (
            _MAYBE_SWAPPED
            if typed and style.real_dates_in_doubt and swappable
            else (parts[0], second_number, last_number)
        )
    month, day = (first_number, second_number) if style.month_first else (second_number, first_number)
    if 12 < month <= 31 and 0 < day <= 12:
        return _WRONG_ORDER
    if style.order_in_doubt and 0 < day <= 12 and 0 < month <= 12 and day != month:
        return _EITHER_ORDER
    return parts[2], month, day
