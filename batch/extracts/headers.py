"""Matching a file's headers to the declared inputs."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cache
from itertools import product

from batch import limits
from batch.errors import CannotRun
from batch.extracts.values import squashed
from batch.workings.calculation import Calculation
from batch.workings.fields import MEMBER_ID, RECORD_ID, SCHEME_YEAR, Field, Repeating
from batch.workings.units import Unit

CALCULATION = Field(
    "calculation", "Calculation", Unit.TEXT, "Which calculation the row needs.", aliases=("calculation id",)
)
KEY_FIELDS = (MEMBER_ID, RECORD_ID, CALCULATION)
THEIR_PREFIX = "admin_"
# These identify the member only where nothing better does; a file often has a reference and an NI number too.
_SPARE_IDS = ("ninumber", "nino", "ninum", "nationalinsurancenumber", "nationalinsuranceno", "id", "ref", "reference")
# Only units that agree with ours are dropped: (£000) or (monthly) must stop the run.
_UNIT = (
    r"(?:£|gbp|pounds|%|p\.? ?a\.?|per annum|a year|per year|/ ?year|annual|years|yrs|y/n|m/f"
    r"|dd.mm.y+|yyyy.mm.dd|required|optional)"
)
_UNITS = re.compile(rf"[(\[]\s*(?:{_UNIT}[\s,]*)+[)\]]|(?:£|\bgbp)\s*(?:p\.?a\.?)?\s*$", re.IGNORECASE)
_FILLERS = {"amount", "amt", "annual", "pa", "value", "gbp", "of", "the", "member", "members", "flag", "total", "gross"}
_SHORT_FORMS = {"ret": "retirement", "pen": "pension", "ls": "lump sum", "dt": "date", "svc": "service", "yr": "year"}


def _spellings(header: str) -> list[str]:
    plain = squashed(_UNITS.sub("", header))
    return [plain, re.sub(r"percent(age)?", "pct", plain), re.sub(r"(?<=[a-z])(?=\d|$)", "pct", plain, count=1)]


def _names(field: Field) -> frozenset[str]:
    return _squashed_names(field.name, *field.aliases)


@cache
def _squashed_names(*names: str) -> frozenset[str]:
    return frozenset(map(squashed, names))


@dataclass(frozen=True)
class Match:
    field: Field
    number: int | None = None  # Of the debit, child or scheme year.


def match_fields(header: str, fields: Sequence[Field]) -> Field | None:
    spellings = _spellings(header)
    return next((field for spelling in spellings for field in fields if spelling in _names(field)), None)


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
    names = "|".join(_names(item))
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
    low, high = min(numbers), max(numbers)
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


def _words(text: str) -> set[str]:
    words = re.findall(r"[a-z]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())
    return {
        part.removesuffix("s")
        for word in words
        if word not in _FILLERS
        for part in _SHORT_FORMS.get(word, word).split()
    }


def _letters(words: set[str]) -> set[str]:
    return {word for word in words if word.isalpha()}


def _candidates(header: str, fields: Sequence[Field], group: Repeating | None) -> Iterator[Field]:
    yield RECORD_ID
    yield from fields
    if group:
        digits = re.search(r"\d{4}|\d\d" if group.by_year else r"\d{1,4}", header)
        number = int(digits[0]) if digits else 1
        if digits or not group.by_year:
            yield from (
                group.numbered(item, 2000 + number if group.by_year and number < 100 else number)
                for item in group.fields
            )


def near_miss(header: str, fields: Sequence[Field], group: Repeating | None, present: Collection[str]) -> str | None:
    """The absent input that this unrecognised header was probably meant for."""
    bare = re.sub(r"[(\[].*?[)\]]", "", header)
    spelling, words = squashed(bare), _words(bare)
    if not 0 < len(spelling) < 100 or spelling.startswith((squashed(THEIR_PREFIX), "expected")):
        return None
    best, best_score = None, 0.0
    for field in _candidates(header, fields, group):
        if field.name in present:
            continue
        score = max(
            SequenceMatcher(None, spelling, name).ratio()
            for name in (*_names(field), *map(squashed, field.look_alikes))
        )
        own = _words(field.name)
        if group and group.by_year and field not in fields and _letters(words) == _letters(own):
            score += 1  # A year written some other way, such as 16/17.
        shuffled = sorted(spelling) == sorted(squashed(field.name))
        # "Grant" or "Underpin" alone, or an input's name with more words around it.
        overlaps = field.unit.is_money and bool(words) and (words < own or (own < words and len(own) > 1))
        overlaps |= field.unit is Unit.DATE and words | {"date"} == own != {"date"}
        if (
            words in map(_words, (field.name, field.label, *field.look_alikes))
            or shuffled
            or (overlaps and not words <= {"pension", "debit", "child"})
        ):
            score += 1
        elif field.unit.is_money and words == {"pension"} and "pension" in own:
            score = max(score, 0.85)
        if score >= 0.85 and score > best_score:
            best, best_score = field.name, score
    return best
