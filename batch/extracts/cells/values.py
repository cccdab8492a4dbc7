"""A column of cells as a column of values. Common spellings go through pyarrow; each other text is parsed once."""

import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.cells.dates import DateStyle, parse_date
from batch.extracts.cells.numbers import DecimalMark, parse_number
from batch.extracts.cells.problems import Fault
from batch.extracts.cells.spellings import BLANK, NO_DATE, NOT_APPLICABLE, STILL_GOING, THERE_IS_NONE
from batch.extracts.formats.sheet import UNSAVED_FORMULA, Cells, has_byte, mask_of, matches, text_bytes
from batch.workings.calendar import EARLIEST, LATEST, UNIX_EPOCH, Column
from batch.workings.fields import Field
from batch.workings.units import Unit

_EXCEL_ERROR = r"^#(N/A|(REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC)!|NAME\?|#+|UNSAVED FORMULA)$"
_ERROR = Fault("error_value", "That is an Excel error, not a value. Mend the formula, or type the value.")
_UNSAVED = Fault("error_value", "The formula has no saved value. Open the workbook in Excel and save it.")
_DAMAGED_ID = Fault("damaged_id", "Excel has rounded this id. Format the column as text, and export it again.")
# The usual ways to write an amount. Three decimal places are left to the slow parser, as they could be thousands.
_POUNDS = r"^£?(\d{1,9}|[1-9]\d{0,2}(,\d{3}){1,2})(\.\d{1,2}|\.\d{4,12})?$"
_POUNDS_WITH_COMMA = r"^£?(\d{1,9}|[1-9]\d{0,2}(( \d{3}){1,2}|(\.\d{3}){1,2})),\d\d?$"
# More than the days in five centuries, so every date fits, while a column of rubbish cannot fill the memory.
_MOST_REMEMBERED = 200_000
# Byte-order marks, zero-width spaces and direction marks, which come with text pasted from the web.
_INVISIBLE = "\ufeff\u200b\u200e\u200f\0"
# Inputs that are blank until something ends. Many systems cannot hold a blank date, and put a made-up one there.
ENDING_DATES = ("end_date", "date_of_death")
_IS_BLANK = re.compile(BLANK).match
_SAYS_NONE = re.compile(THERE_IS_NONE).match
_HAS_NOT_ENDED = re.compile(f"{NO_DATE}|{NOT_APPLICABLE}|{STILL_GOING}").match


@dataclass(frozen=True)
class Style:
    """How one column of one file writes its dates or numbers."""

    dates: DateStyle = field(default_factory=DateStyle)
    decimal_mark: DecimalMark = DecimalMark.POINT


Faults = dict[Fault, Column]  # The rows with each fault.


def squashed(text: str) -> str:
    """Keeps only the letters and digits, in lower case, so that names compare however they are punctuated."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def parse_ids(cells: Cells) -> tuple[pa.Array, Faults]:
    """Gives the ids as written, without padding or Excel's wrapping, and finds those that Excel has spoilt."""
    text = pc.utf8_trim_whitespace(cells.text)
    # A quick look spares the usual column four searches.
    has_empty_id = pc.min(pc.binary_length(text)).as_py() == 0
    if not has_empty_id and not any(has_byte(text, mark) for mark in "#='+"):
        return text, {}
    # ="00123" and '00123 are ways of making Excel leave an id alone. A database may put a mark at both ends.
    text = pc.replace_substring_regex(text, r'^="(.*)"$', r"\1")
    text = pc.replace_substring_regex(text, r"^'(?:([^']*)'|(.*))$", r"\1\2")
    faults = {
        _ERROR: np.flatnonzero(matches(text, _EXCEL_ERROR)),
        _DAMAGED_ID: np.flatnonzero(matches(text, r"^\d(\.\d+)?[eE]\+\d\d$")),
    }
    return pc.if_else(pc.equal(text, ""), None, text), {fault: rows for fault, rows in faults.items() if len(rows)}


def parse_values(cells: Cells, column: Field, style: Style) -> tuple[Column, Faults]:
    """Reads the cells as floats, with NaN where one is blank or has a fault, and lists the rows of each fault."""
    values, faults = _as_written(cells, column, style)
    for suspicion in style.dates.suspicions if column.unit is Unit.DATE else ():
        fault = suspicion.fault
        if fault.is_only_a_doubt:
            continue
        suspect = suspicion.marks(cells.text, style.dates) & ~np.isnan(values)
        if suspect.any():
            faults[fault] = np.union1d(faults.get(fault, np.zeros(0, dtype=int)), np.flatnonzero(suspect))
            values = np.where(suspect, np.nan, values)
    return values, faults


def _as_written(cells: Cells, column: Field, style: Style) -> tuple[Column, Faults]:
    values = np.full(len(cells.text), np.nan)
    if cells.text.null_count == len(values):
        return values, {}
    if column.unit is Unit.DATE and not style.dates.real_dates_in_doubt:
        values = _iso_dates(cells.text, values)
    elif column.unit not in (Unit.DATE, Unit.CHOICE):
        values = _common_numbers(cells, column.unit, style.decimal_mark, values)
    unread = np.isnan(values)
    if np.count_nonzero(unread) == cells.text.null_count:
        return values, {}
    unread &= mask_of(cells.text.is_valid())
    faults = dict[Fault, list[Column]]()
    values = values.copy()
    for typed in (False, True):
        rows = np.flatnonzero(unread & (cells.is_typed == typed))
        readings = _date_readings(column, style, typed) if column.unit is Unit.DATE else _Readings(column, style, typed)
        values[rows], found = _read_each_text_once(cells.text.take(rows), readings)
        for fault, positions in found.items():
            faults.setdefault(fault, []).append(rows[positions])
    return values, {fault: np.sort(np.concatenate(rows)) for fault, rows in faults.items()}


def _read_each_text_once(text: pa.Array, readings: "_Readings") -> tuple[Column, Faults]:
    distinct = text.dictionary_encode()
    codes = distinct.indices.to_numpy()
    results = list(map(readings.__getitem__, distinct.dictionary.to_numpy(zero_copy_only=False)))
    numbers = np.fromiter(map(float, results), float, len(results))
    codes_with: dict[Fault, list[int]] = {}
    for code in np.flatnonzero(np.isnan(numbers)).tolist():
        if isinstance(result := results[code], Fault):
            codes_with.setdefault(result, []).append(code)
    return numbers[codes], {fault: np.flatnonzero(np.isin(codes, some)) for fault, some in codes_with.items()}


class _Readings(dict[str, float | Fault]):
    """What each text means, worked out when first asked."""

    def __init__(self, column: Field, style: Style, typed: bool) -> None:
        self._parse = _parser(column, style)
        self._column = column
        self._typed = typed

    def __missing__(self, cell: str) -> float | Fault:
        text = cell.strip().strip(_INVISIBLE).removeprefix("'").strip()
        if text.startswith('="') and text.endswith('"'):
            text = text[2:-1].strip()
        if text.startswith("#") and re.match(_EXCEL_ERROR, text):
            return _UNSAVED if text == UNSAVED_FORMULA else _ERROR
        result = self._parse(text, self._typed) if text else np.nan
        if isinstance(result, Fault):
            result = self._as_nothing(text, result)
        if len(self) < _MOST_REMEMBERED:
            self[cell] = result
        return result

    def _as_nothing(self, text: str, fault: Fault) -> float | Fault:
        """Reads a way of saying that there is no value. Any other text keeps its fault."""
        column = self._column
        if _IS_BLANK(text):
            return np.nan
        if column.unit.is_money and text.lower() == "nil":
            return 0.0
        says_none = _HAS_NOT_ENDED(text) if column.name in ENDING_DATES else _SAYS_NONE(text)
        return np.nan if says_none and not column.required else fault


# The same dates come round in chunk after chunk; amounts seldom do.
_date_readings = lru_cache(maxsize=32)(_Readings)


def _parser(column: Field, style: Style) -> Callable[[str, bool], float | Fault]:
    """Chooses the function that reads one cell of this input."""
    if column.unit is Unit.DATE:
        return lambda text, typed: parse_date(text, typed, column.century_from, style.dates)
    if column.unit is not Unit.CHOICE:
        return lambda text, typed: parse_number(text, typed, column.unit, style.decimal_mark)

    positions = {
        _choice_spelling(spelling): float(position)
        for position, (choice, others) in enumerate(column.choices.items())
        for spelling in (choice, *others)
    }
    unknown = Fault("unreadable_value", f"Give {column.accepts}.")
    return lambda text, typed: positions.get(_choice_spelling(text), unknown)


def _choice_spelling(text: str) -> str:
    """Drops case and punctuation, but not where they matter: -1 is not 1, "classic+" not "classic", nor "Y?" yes."""
    if re.search(r"\d", text):
        return text.removesuffix(".0")
    return squashed(text.replace("+", "plus").replace("?", "x"))


def _only_bytes_between(text: pa.Array, lowest: str, highest: str) -> bool:
    """Says whether every character is in this range of ASCII, far faster than a pattern could."""
    data = np.frombuffer(text_bytes(text), np.uint8)
    return bool(len(data) and data.min() >= ord(lowest) and data.max() <= ord(highest))


def _floats(text: pa.Array) -> Column:
    values: Column = text.cast(pa.float64()).to_numpy(zero_copy_only=False)
    return values


def _iso_dates(text: pa.Array, blank: Column) -> Column:
    """Reads a column that is all yyyy-mm-dd in one cast. Any other is left blank, for the slow parser."""
    with suppress(pa.ArrowInvalid):
        if _only_bytes_between(text, "-", "9") and len(text.drop_null()[0].as_py()) == len("1960-03-31"):
            text[:50].cast(pa.date32())  # Fails fast: a failing cast still goes through every row.
            days = _floats(text.cast(pa.date32()).cast(pa.int32())) + UNIX_EPOCH
            return np.where((days >= EARLIEST) & (days <= LATEST), days, np.nan)
    return blank


def _common_numbers(cells: Cells, unit: Unit, mark: DecimalMark, blank: Column) -> Column:
    """Reads the plainly written numbers in one cast. The others are left blank, for the slow parser."""
    text = cells.text
    values = None
    if mark is DecimalMark.POINT and _only_bytes_between(text, ".", "9"):
        with suppress(pa.ArrowInvalid):
            values = _floats(text)
    if values is None:
        if not unit.is_money or mark is DecimalMark.UNSURE:
            return blank
        pattern, noise = (_POUNDS_WITH_COMMA, "£ .") if mark is DecimalMark.COMMA else (_POUNDS, "£,")
        text = pc.if_else(pc.match_substring_regex(text, pattern), text, None)
        for character in noise:
            text = pc.replace_substring(text, character, "")
        values = _floats(pc.replace_substring(text, ",", ".") if mark is DecimalMark.COMMA else text)
    return np.where(np.floor(values) == values, values, np.nan) if unit.is_whole else values
