"""Amounts, percentages and other numbers as people write them."""

import re
from enum import Enum

from batch.extracts.cells.problems import Fault
from batch.workings.units import Unit

# A mark that is not followed by exactly three digits cannot be a thousands separator.
ONLY_DECIMAL_COMMA = r"\d,(\d{1,2}|\d{4,})(\D|$)|\.\d{3},\d"
ONLY_DECIMAL_POINT = r"\d\.(\d{1,2}|\d{4,})(\D|$)|,\d{3}\.\d"


class DecimalMark(Enum):
    POINT = "point"
    COMMA = "comma"
    DOUBTED_POINT = "doubted point"  # Points are the rule, but some cell has a decimal comma.
    UNSURE = "unsure"  # A semicolon file that shows both marks, or neither.


_SHAPE = re.compile(
    r"(\()? ?([-+])? ?(£|gbp)? ?([-+])? ?(\()?([0-9.,][0-9., ']*(?:e[-+]?[0-9]{1,2})?) ?(%|£|gbp)? ?(-)? ?(\))?"
)
_TWO_WAYS = Fault(
    "ambiguous_number",
    "The comma or point could be read two ways. Correct it, or use --decimal-mark point or --decimal-mark comma.",
)
_NOT_WHOLE = Fault("unreadable_value", "It must be a whole number. Correct it.")


def _not_a_number(unit: Unit) -> Fault:
    example = {Unit.MONEY: "an amount in pounds, such as 1234.50", Unit.PERCENT: "a percentage, such as 2.5"}
    return Fault("unreadable_value", f"Give {example.get(unit, 'a plain number')}, or clear the cell if there is none.")


def parse_number(text: str, typed: bool, unit: Unit, mark: DecimalMark) -> float | Fault:
    text = re.sub(r"\s+", " ", text.lower()).translate(str.maketrans("−–—’", "---'"))
    if unit.is_money and re.fullmatch(r"£? ?- ?", text):
        return 0.0  # Excel's accounting format shows nil as a dash.
    if unit is Unit.SCHEME_YEAR and (years := re.fullmatch(r"([0-9]{4}) ?[-/] ?([0-9]{2}|[0-9]{4})", text)):
        return float(years[1]) if str(int(years[1]) + 1).endswith(years[2]) else _not_a_number(unit)
    if unit is Unit.WHOLE:
        text = re.sub(r"^(reg(ulation|\.)?|npa) ?| ?years$", "", text)
    shape = _SHAPE.fullmatch(text)
    if not shape:
        return _not_a_number(unit)
    opened, sign, currency, inner_sign, opened_inside, digits, suffix, trailing_minus, closed = shape.groups()
    signs = [each for each in (opened, sign, inner_sign, opened_inside, trailing_minus) if each]
    symbol_fits = unit is Unit.PERCENT and not currency if suffix == "%" else unit.is_money or not (currency or suffix)
    if len(signs) > 1 or bool(closed) != ("(" in signs) or not symbol_fits:
        return _not_a_number(unit)
    value = _magnitude(digits.strip(), unit, DecimalMark.POINT if typed else mark)
    if isinstance(value, Fault):
        return value
    if unit.is_whole and not value.is_integer():
        return _NOT_WHOLE
    return 0.0 - value if signs and signs != ["+"] else value


def _read(digits: str, decimal: str) -> float | None:
    group = "[ ',]" if decimal == "." else "[ '.]"
    pattern = rf"([1-9][0-9]{{0,2}}(?:{group}[0-9]{{3}})+|[0-9]*)(?:[{decimal}]([0-9]*))?(e[-+]?[0-9]+)?"
    parts = re.fullmatch(pattern, digits)
    if not parts or not (parts[1] or parts[2]):
        return None
    return float(f"{re.sub(group, '', parts[1])}.{parts[2] or 0}{parts[3] or ''}")


def _magnitude(digits: str, unit: Unit, mark: DecimalMark) -> float | Fault:
    by_point = _read(digits, ".")
    by_comma = _read(digits, ",")
    by_points = mark in (DecimalMark.POINT, DecimalMark.DOUBTED_POINT)
    if by_point is None and by_comma is None:
        return _not_a_number(unit)
    if by_comma is None or by_point is None:
        # In a file that uses points, 12,34 is more likely a slip than a decimal comma.
        only = by_point if by_point is not None or by_points else by_comma
        return _TWO_WAYS if only is None else only
    if by_point == by_comma or mark is DecimalMark.POINT or (by_points and "," in digits):
        return by_point
    if not unit.is_money:
        return min(by_point, by_comma)  # No factor or percentage runs to thousands.
    return by_comma if mark is DecimalMark.COMMA and "," not in digits else _TWO_WAYS
