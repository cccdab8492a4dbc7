"""Amounts, percentages and other numbers as people write them."""

import re
from enum import Enum

from batch.extracts.cells.problems import Fault
from batch.extracts.cells.spellings import with_pound_mended
from batch.workings.units import Unit

# A mark that is not followed by exactly three digits cannot be a thousands separator.
ONLY_DECIMAL_COMMA = r"\d,(\d{1,2}|\d{4,})(\D|$)|\.\d{3},\d"
ONLY_DECIMAL_POINT = r"\d\.(\d{1,2}|\d{4,})(\D|$)|,\d{3}\.\d"


class DecimalMark(Enum):
    """What a file uses between pounds and pence, as far as its cells show."""

    POINT = "point"
    COMMA = "comma"
    DOUBTED_POINT = "doubted point"  # Points are the rule, but some cell has a decimal comma.
    UNSURE = "unsure"  # A semicolon file that shows both marks, or neither.


# A number with any sign, bracket and symbol that may stand around it: (£1,234.50), -£5, £(5), 5-, 2.5%.
_SHAPE = re.compile(
    r"(?P<opened>\()? ?(?P<sign>[-+])? ?(?P<currency>£|gbp)? ?(?P<inner_sign>[-+])? ?(?P<opened_inside>\()?"
    r"(?P<digits>[0-9.,][0-9., ']*(?:e[-+]?[0-9]{1,2})?)"
    r" ?(?P<suffix>%|£|gbp)? ?(?P<trailing_minus>-)? ?(?P<closed>\))?"
)
_WAYS_TO_SIGN = ("opened", "sign", "inner_sign", "opened_inside", "trailing_minus")
# A word processor's dashes and apostrophe, as the plain ones.
_PLAIN_MARKS = str.maketrans("−–—’", "---'")
_TWO_WAYS = Fault(
    "ambiguous_number",
    "The comma or point could be read two ways. Correct it, or use --decimal-mark point or --decimal-mark comma.",
)
_LEDGER_SIGN = Fault(
    "unreadable_value", "CR and DR mean plus in some systems and minus in others. Give the plain amount."
)
_TWO_NUMBERS = Fault("unreadable_value", "The cell holds two lines of figures. Give one amount.")
_MARKED = Fault("unreadable_value", "It has a footnote mark. Read the note, and give the plain figure.")
_NOT_WHOLE = Fault("unreadable_value", "It must be a whole number. Correct it.")


def _not_a_number(unit: Unit) -> Fault:
    example = {Unit.MONEY: "an amount in pounds, such as 1234.50", Unit.PERCENT: "a percentage, such as 2.5"}
    return Fault("unreadable_value", f"Give {example.get(unit, 'a plain number')}, or clear the cell if there is none.")


def _why_not_a_number(text: str, unit: Unit) -> Fault:
    if re.search(r"\d ?(cr|dr)\.?$|^(cr|dr) ?£?\d", text):
        return _LEDGER_SIGN
    return _MARKED if re.search(r"\d ?([*†‡¹²³⁰⁴-⁹]+|\[\w+\])$", text) else _not_a_number(unit)


def parse_number(text: str, typed: bool, unit: Unit, mark: DecimalMark) -> float | Fault:
    """Reads one cell as a number of this unit. `typed` says that the file held a real number."""
    if re.search(r"\d\s*[\r\n\t]\s*\d", text):  # As a space, the break would pass for a thousands mark.
        return _TWO_NUMBERS
    text = re.sub(r"\s+", " ", with_pound_mended(text).lower()).translate(_PLAIN_MARKS)
    if unit.is_money and re.fullmatch(r"£? ?- ?", text):
        return 0.0  # Excel's accounting format shows nil as a dash.
    if unit is Unit.SCHEME_YEAR and (years := re.fullmatch(r"([0-9]{4}) ?[-/] ?([0-9]{2}|[0-9]{4})", text)):
        return float(years[1]) if str(int(years[1]) + 1).endswith(years[2]) else _not_a_number(unit)
    if unit is Unit.WHOLE:
        text = re.sub(r"^(reg(ulation|\.)?|npa) ?| ?years$", "", text)  # "Reg 52", "NPA 60" or "60 years".
    shape = _SHAPE.fullmatch(text)
    if not shape:
        return _why_not_a_number(text, unit)
    signs = [each for each in shape.group(*_WAYS_TO_SIGN) if each]
    if shape["suffix"] == "%":
        symbol_fits = unit is Unit.PERCENT and not shape["currency"]
    else:
        symbol_fits = unit.is_money or not (shape["currency"] or shape["suffix"])
    brackets_pair = bool(shape["closed"]) == ("(" in signs)
    if len(signs) > 1 or not brackets_pair or not symbol_fits:
        return _not_a_number(unit)
    value = _magnitude(shape["digits"].strip(), unit, DecimalMark.POINT if typed else mark)
    if isinstance(value, Fault):
        return value
    if unit.is_whole and not value.is_integer():
        return _NOT_WHOLE
    is_negative = bool(signs) and signs != ["+"]
    return 0.0 - value if is_negative else value  # Subtracting never gives -0.


def _number_pattern(decimal: str, grouping_marks: str) -> re.Pattern[str]:
    """Makes a pattern that gives a number's whole part, its fraction and its exponent."""
    thousands = "|".join(rf"(?:[{mark}][0-9]{{3}})+" for mark in grouping_marks)
    return re.compile(rf"([1-9][0-9]{{0,2}}(?:{thousands})|[0-9]*)(?:[{decimal}]([0-9]*))?(e[-+]?[0-9]+)?")


_WRITTEN_WITH = {".": _number_pattern(".", " ',"), ",": _number_pattern(",", " '.")}


def _read(digits: str, decimal: str) -> float | None:
    """Reads the digits with this decimal mark, if one other mark in them then groups the thousands properly."""
    parts = _WRITTEN_WITH[decimal].fullmatch(digits)
    if not parts or not (parts[1] or parts[2]):
        return None
    whole, fraction, exponent = parts.groups("")
    return float(f"{re.sub('[^0-9]', '', whole)}.{fraction or 0}{exponent}")


def _magnitude(digits: str, unit: Unit, mark: DecimalMark) -> float | Fault:
    """Reads the digits both ways, and chooses between the readings only where the file leaves no doubt."""
    by_point = _read(digits, ".")
    by_comma = _read(digits, ",")
    points_are_usual = mark in (DecimalMark.POINT, DecimalMark.DOUBTED_POINT)
    if by_point is None and by_comma is None:
        return _not_a_number(unit)
    if by_comma is None or by_point is None:
        # In a file that uses points, 12,34 is more likely a slip than a decimal comma.
        only = by_point if by_point is not None or points_are_usual else by_comma
        return _TWO_WAYS if only is None else only
    if by_point == by_comma or mark is DecimalMark.POINT or (points_are_usual and "," in digits):
        return by_point
    if not unit.is_money:
        return min(by_point, by_comma)  # No factor or percentage runs to thousands.
    return by_comma if mark is DecimalMark.COMMA and "," not in digits else _TWO_WAYS
