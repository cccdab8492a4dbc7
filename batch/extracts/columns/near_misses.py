"""Headers that are nearly one of ours. Passed over, each would quietly become a nil benefit."""

import re
from collections.abc import Collection, Iterator, Sequence
from difflib import SequenceMatcher

from batch.extracts.cells.values import squashed
from batch.extracts.columns.names import THEIR_PREFIX, names_of
from batch.workings.fields import RECORD_ID, Field, Repeating
from batch.workings.units import Unit

# Words that do not change what a header means.
_FILLERS = {"amount", "amt", "annual", "pa", "value", "gbp", "of", "the", "member", "members", "flag", "total", "gross"}
_SHORT_FORMS = {"ret": "retirement", "pen": "pension", "ls": "lump sum", "dt": "date", "svc": "service", "yr": "year"}
# Words that so many inputs share that a header made only of them points to none.
_SAY_TOO_LITTLE = {"pension", "debit", "child", "scheme", "pay", "in", "payment", "to", "at", "service", "npa"}
# The likeness of spelling, from 0 to 1, that one wrong letter in seven leaves.
NEAR_IN_SPELLING = 0.85
# Added to the likeness when the words agree, so that they outrank any spelling.
_WORDS_AGREE = 1
# A larger number in a header is a pension age or an accrual rate, as in LS_80, unless the header says that it counts.
_MOST_UNNAMED = 9
# Anything longer is a sentence, and slow to compare.
_TOO_LONG = 100


def words_of(text: str) -> set[str]:
    """Splits a header or name into its telling words, spelt out and in the singular."""
    words = re.findall(r"[a-z]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())
    return {
        part.removesuffix("s")
        for word in words
        if word not in _FILLERS
        for part in _SHORT_FORMS.get(word, word).split()
    }


def _letters(words: set[str]) -> set[str]:
    return {word for word in words if word.isalpha()}


def candidates(header: str, fields: Sequence[Field], group: Repeating | None) -> Iterator[Field]:
    """Yields every input that the header could be meant for. Repeating ones take the number that is in the header."""
    yield RECORD_ID
    yield from fields
    if group and (number := _number_meant(header, group)) is not None:
        yield from (group.numbered(item, number) for item in group.fields)


def _number_meant(header: str, group: Repeating) -> int | None:
    if not group.by_year:
        digits = re.search(r"\d{1,4}", header)
        number = int(digits[0]) if digits else 1
        return number if number <= _MOST_UNNAMED or group.noun in header.lower() else None
    digits = re.search(r"\d{4}|\d\d", header)
    if not digits:
        return None
    year = int(digits[0])
    return 2000 + year if year < 100 else year


def near_miss(header: str, fields: Sequence[Field], group: Repeating | None, present: Collection[str]) -> str | None:
    """Names the absent input that this unrecognised header was probably meant for."""
    bare = re.sub(r"[(\[].*?[)\]]", "", header)  # Without anything in brackets.
    spelling = squashed(bare)
    is_to_compare_with = spelling.startswith((squashed(THEIR_PREFIX), "expected"))
    if not 0 < len(spelling) < _TOO_LONG or is_to_compare_with:
        return None
    words = words_of(bare)
    best = None
    best_score = 0.0
    for field in candidates(header, fields, group):
        if field.name in present:
            continue
        is_yearly = bool(group and group.by_year and field not in fields)
        score = _score(spelling, words, field, is_yearly=is_yearly)
        if score >= NEAR_IN_SPELLING and score > best_score:
            best = field.name
            best_score = score
    return best


def _score(spelling: str, words: set[str], field: Field, *, is_yearly: bool) -> float:
    """Measures how like the input a header is, from its spelling and its words."""
    names = (*names_of(field), *map(squashed, field.look_alikes))
    score = max(SequenceMatcher(None, spelling, name).ratio() for name in names)
    own_words = words_of(field.name)
    if is_yearly and _letters(words) == _letters(own_words):
        score += _WORDS_AGREE  # A year written some other way, such as 16/17.
    has_same_words = words in map(words_of, (field.name, field.label, *field.look_alikes))
    has_same_letters = sorted(spelling) == sorted(squashed(field.name))
    if has_same_words or has_same_letters or _overlaps(words, own_words, field.unit):
        return score + _WORDS_AGREE
    if field.unit.is_money and words == {"pension"} and "pension" in own_words:
        return max(score, NEAR_IN_SPELLING)  # "Pension" alone could be any part of it.
    return score


def _overlaps(words: set[str], own_words: set[str], unit: Unit) -> bool:
    """Says whether a header is part of an input's name, as "Grant" is, or that name with more words around it."""
    if words <= _SAY_TOO_LITTLE:
        return False
    if unit.is_money:
        return words < own_words or (own_words < words and len(own_words) > 1)
    return unit is Unit.DATE and words | {"date"} == own_words and own_words != {"date"}
