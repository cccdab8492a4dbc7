"""Matching a file's headers to the declared inputs."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import product

from batch import limits
from batch.errors import CannotRun
from batch.extracts.cells.values import squashed
from batch.schemes import CALCULATIONS
from batch.workings.calculation import Calculation
from batch.workings.fields import MEMBER_ID, RECORD_ID, SCHEME_YEAR, Field, Repeating
from batch.workings.units import Unit

CALCULATION = Field(
    "calculation", "Calculation", Unit.TEXT, "Which calculation the row needs.", aliases=("calculation id",)
)
KEY_FIELDS = (MEMBER_ID, RECORD_ID, CALCULATION)
THEIR_PREFIX = "admin_"
# Not inputs, but shown beside a member in worklists and statements.
NAME, EMPLOYER = WHO = ("name", "employer")
# These identify the member only where nothing better does; a file often has a reference and an NI number too.
_SPARE_IDS = ("ninumber", "nino", "ninum", "nationalinsurancenumber", "nationalinsuranceno", "id", "ref", "reference")
# Only units that agree with ours are dropped: (£000) or (monthly) must stop the run.
_UNIT = (
    r"(?:£|gbp|pounds|%|p\.? ?a\.?|per annum|a year|per year|/ ?year|annual|years|yrs|y/n|m/f"
    r"|dd.mm.y+|yyyy.mm.dd|required|optional)"
)
_UNITS = re.compile(rf"[(\[]\s*(?:{_UNIT}[\s,]*)+[)\]]|(?:£|\bgbp)\s*(?:p\.?a\.?)?\s*$", re.IGNORECASE)


def is_our_unit(text: str) -> bool:
    return bool(
        re.fullmatch(rf"[(\[]?\s*(?:(?:{_UNIT}|amount|value|date|text|number|yes/no)[\s,]*)+[)\]]?", text.lower())
    )


def _spellings(header: str) -> list[str]:
    plain = squashed(_UNITS.sub("", header))
    return [plain, re.sub(r"percent(age)?", "pct", plain), re.sub(r"(?<=[a-z])(?=\d|$)", "pct", plain, count=1)]


def names_of(field: Field) -> frozenset[str]:
    return _squashed_all(field.name, *field.aliases)


@cache
def _squashed_all(*names: str) -> frozenset[str]:
    return frozenset(map(squashed, names))


@dataclass(frozen=True)
class Match:
    field: Field
    number: int | None = None  # Of the debit, child or scheme year.


def match_fields(header: str, fields: Sequence[Field]) -> Field | None:
    spellings = _spellings(header)
    return next((field for spelling in spellings for field in fields if spelling in names_of(field)), None)


@cache
def match_header(header: str, calculation: Calculation) -> Match | None:
    if field := match_fields(header, (*KEY_FIELDS, *calculation.fields)):
        return Match(field)
    if group := calculation.repeating:
        for item, spelling in product(group.fields, _spellings(header)):
            if (number := _number_in(spelling, group, item)) is not None:
                return Match(group.numbered(item, number), number)
    return None


def _number_in(spelling: str, group: Repeating, item: Field) -> int | None:
    names = "|".join(names_of(item))
    if not group.by_year:
        found = re.fullmatch(rf"{group.noun}(\d{{1,18}})(?:{names})|{group.noun}(?:{names})(\d{{1,18}})", spelling)
        return int(found[1] or found[2]) if found else None
    found = re.fullmatch(rf"(?:{names})([1-9]\d{{3}})(\d{{2}}|\d{{4}})?", spelling)
    return int(found[1]) if found and str(int(found[1]) + 1).endswith(found[2] or "") else None


def key_columns(headers: Sequence[str]) -> dict[str, int]:
    """Where member_id, record_id and calculation are."""
    found = {field.name: column for column, header in enumerate(headers) if (field := match_fields(header, KEY_FIELDS))}
    spellings = [squashed(header) for header in headers]
    for spare in (name for name in _SPARE_IDS if name in spellings):
        found.setdefault(MEMBER_ID.name, spellings.index(spare))
    return found


def check_numbers(where: str, group: Repeating, numbers: Collection[int]) -> None:
    if not numbers:
        return
    low = min(numbers)
    high = max(numbers)
    if not group.by_year and high > limits.REPEAT_NUMBER:
        raise CannotRun(
            f"{where} has a {group.noun} numbered {high}; the limit is {limits.REPEAT_NUMBER}. Renumber it."
        )
    assert SCHEME_YEAR.minimum and SCHEME_YEAR.maximum
    if group.by_year and (low < SCHEME_YEAR.minimum or high > SCHEME_YEAR.maximum):
        raise CannotRun(
            f"{where} has columns for the years {low} to {high}; the limit is {SCHEME_YEAR.minimum} to "
            f"{SCHEME_YEAR.maximum}. Correct the header."
        )


def detail_fields(group: Repeating) -> list[Field]:
    """In long form a column is `debit_date` or just `date`, and years have a column of their own."""
    named = [
        replace(item, aliases=(*item.aliases, *(f"{group.noun} {name}" for name in (item.name, *item.aliases))))
        for item in group.fields
    ]
    return [SCHEME_YEAR, *named] if group.by_year else named


def detail_columns(names: Sequence[str], group: Repeating) -> dict[int, Field]:
    fields = detail_fields(group)
    return {column: field for column, name in enumerate(names) if (field := match_fields(name, fields))}


@lru_cache(maxsize=4096)
def input_called(header: str, *, added_later: bool = True) -> str | None:
    for calculation in (each for each in CALCULATIONS.values() if added_later or not each.added_later):
        match = match_header(header, calculation)
        if match and match.field not in KEY_FIELDS and (added_later or not match.field.added_later):
            return match.field.name
        if calculation.repeating and (item := match_fields(header, detail_fields(calculation.repeating))):
            return item.name
    return None


def first_input_called(header: str) -> str | None:
    """For finding a header: a later input such as start_date must not turn an old cover sheet into members."""
    return input_called(header, added_later=False)
