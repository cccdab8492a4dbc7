"""Matching a file's headers to the declared inputs."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import product

from batch import limits
from batch.errors import CannotRun
from batch.extracts.cells.spellings import with_pound_mended
from batch.extracts.cells.values import squashed
from batch.extracts.columns.releases import original_calculations
from batch.schemes import CALCULATIONS, pensioner
from batch.workings.calculation import Calculation
from batch.workings.fields import MEMBER_ID, RECORD_ID, SCHEME_YEAR, Field, Repeating
from batch.workings.units import Unit

CALCULATION = Field(
    "calculation", "Calculation", Unit.TEXT, "Which calculation the row needs.", aliases=("calculation id",)
)
KEY_FIELDS = (MEMBER_ID, RECORD_ID, CALCULATION)
# A column that begins so holds the administrator's own figure, to compare with ours.
THEIR_PREFIX = "admin_"
# Not inputs, but shown beside a member in worklists and statements.
NAME = "name"
EMPLOYER = "employer"
WHO = (NAME, EMPLOYER)
# These identify the member only where nothing better does; a file often has a reference and an NI number too.
_SPARE_IDS = ("ninumber", "nino", "ninum", "nationalinsurancenumber", "nationalinsuranceno", "id", "ref", "reference")
# Only units that agree with ours are dropped: (£000) or (monthly) must stop the run.
_UNIT = (
    r"(?:£|gbp|pounds|%|p\.? ?a\.?|per annum|a year|per year|/ ?year|annual|years|yrs|y/n|m/f"
    r"|dd.mm.y+|yyyy.mm.dd|required|optional)"
)
# Such units in brackets anywhere in a header, or a bare pound sign at its end.
_UNITS = re.compile(rf"[(\[]\s*(?:{_UNIT}[\s,]*)+[)\]]|(?:£|\bgbp)\s*(?:p\.?a\.?)?\s*$", re.IGNORECASE)
_ADDRESS_LINE = re.compile(r"(home|postal|member)?(addr(ess)?(line)?\d?|street|town|city|county)")
# Every cell near the top of a sheet is tried as a header, so there must be a limit.
_HEADERS_REMEMBERED = 4096


def is_our_unit(text: str) -> bool:
    """Says whether the text only describes a column in a way that agrees with us, as "£ p.a." or "(date)" does."""
    pattern = rf"[(\[]?\s*(?:(?:{_UNIT}|amount|value|date|text|number|yes/no)[\s,]*)+[)\]]?"
    return bool(re.fullmatch(pattern, text.lower()))


@lru_cache(maxsize=_HEADERS_REMEMBERED)
def _spellings(header: str) -> tuple[str, ...]:
    """Lists the ways to compare a header with our names, best first. Ours say "pct" where theirs may say "%"."""
    plain = squashed(_UNITS.sub("", with_pound_mended(header)))
    with_percent_shortened = re.sub(r"percent(age)?", "pct", plain)
    with_pct_added = re.sub(r"(?<=[a-z])(?=\d|$)", "pct", plain, count=1)  # At the end, or before a year.
    return tuple(dict.fromkeys((plain, with_percent_shortened, with_pct_added)))


def names_of(field: Field) -> frozenset[str]:
    """Gives the input's name and aliases, squashed for comparing."""
    return _squashed_all(field.name, *field.aliases)


@cache
def _squashed_all(*names: str) -> frozenset[str]:
    return frozenset(map(squashed, names))


@dataclass(frozen=True)
class Match:
    """The input that a header means."""

    field: Field
    number: int | None = None  # Of the debit, child or scheme year.


def match_fields(header: str, fields: Sequence[Field]) -> Field | None:
    """Finds which of these fields the header means, whatever its case, punctuation and units."""
    return next((field for spelling in _spellings(header) for field in fields if spelling in names_of(field)), None)


@cache
def match_header(header: str, calculation: Calculation) -> Match | None:
    """Finds the key, input or numbered input of this calculation that the header means."""
    if field := match_fields(header, (*KEY_FIELDS, *calculation.fields)):
        return Match(field)
    if group := calculation.repeating:
        for item, spelling in product(group.fields, _spellings(header)):
            if (number := _number_in(spelling, group, item)) is not None:
                return Match(group.numbered(item, number), number)
    return None


def _number_in(spelling: str, group: Repeating, item: Field) -> int | None:
    """Finds the number in `debit1date` or `debitdate1`, or the year in `accrued2016` or `accrued201617`."""
    if not any(name in spelling for name in names_of(item)):
        return None  # Most headers end here, which spares compiling a pattern for every repeating input.
    names = "|".join(names_of(item))
    if not group.by_year:
        found = re.fullmatch(rf"{group.noun}(\d{{1,18}})(?:{names})|{group.noun}(?:{names})(\d{{1,18}})", spelling)
        return int(found[1] or found[2]) if found else None
    found = re.fullmatch(rf"(?:{names})(?P<start>[1-9]\d{{3}})(?P<end>\d{{2}}|\d{{4}})?", spelling)
    if not found:
        return None
    year = int(found["start"])
    ends_next_year = str(year + 1).endswith(found["end"] or "")
    return year if ends_next_year else None


@cache
def facts_of(calculation: Calculation) -> tuple[Field, ...]:
    """Lists the facts about a pensioner that this calculation's extract may give beside its inputs."""
    inputs = {each.name for each in calculation.fields}
    return tuple(each for each in pensioner.FACTS if each.name not in inputs) if calculation.payment else ()


@lru_cache(maxsize=_HEADERS_REMEMBERED)
def fact_called(header: str) -> Field | None:
    """Finds the fact about a pensioner that this header means. Each line of an address is the address."""
    if _ADDRESS_LINE.fullmatch(squashed(header)):
        return pensioner.ADDRESS
    return match_fields(header, pensioner.FACTS)


def key_columns(headers: Sequence[str]) -> dict[str, int]:
    """Finds the columns of member_id, record_id and calculation, of those that are there."""
    found = {field.name: column for column, header in enumerate(headers) if (field := match_fields(header, KEY_FIELDS))}
    spellings = [squashed(header) for header in headers]
    for spare in (name for name in _SPARE_IDS if name in spellings):
        found.setdefault(MEMBER_ID.name, spellings.index(spare))
    return found


def check_numbers(where: str, group: Repeating, numbers: Collection[int]) -> None:
    """Stops the run if a debit, child or scheme year has a number beyond our limits."""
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
    """Lists a detail sheet's inputs. There a column is `debit_date` or just `date`, and years have their own."""
    named = [
        replace(item, aliases=(*item.aliases, *(f"{group.noun} {name}" for name in (item.name, *item.aliases))))
        for item in group.fields
    ]
    return [SCHEME_YEAR, *named] if group.by_year else named


def detail_columns(names: Sequence[str], group: Repeating) -> dict[int, Field]:
    """Finds the input in each column of a detail sheet."""
    fields = detail_fields(group)
    return {column: field for column, name in enumerate(names) if (field := match_fields(name, fields))}


def _input_among(header: str, calculations: Iterable[Calculation]) -> str | None:
    for calculation in calculations:
        match = match_header(header, calculation)
        if match and match.field not in KEY_FIELDS:
            return match.field.name
        if calculation.repeating and (item := match_fields(header, detail_fields(calculation.repeating))):
            return item.name
    return None


@lru_cache(maxsize=_HEADERS_REMEMBERED)
def input_called(header: str) -> str | None:
    """Names the input of any calculation, or else the fact about a pensioner, that this header means."""
    fact = fact_called(header)
    return _input_among(header, CALCULATIONS.values()) or (fact.name if fact else None)


@lru_cache(maxsize=_HEADERS_REMEMBERED)
def first_input_called(header: str) -> str | None:
    """Names the input of the first release that this header means.

    The header row is found by these alone, or a later input such as start_date could turn a cover sheet into members.
    """
    return _input_among(header, original_calculations())
