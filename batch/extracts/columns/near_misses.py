"""Headers that are nearly one of ours. Passed over, each would quietly become a nil benefit."""

import re
from collections.abc import Collection, Iterator, Sequence
from difflib import SequenceMatcher

from batch.extracts.cells.values import squashed
from batch.extracts.columns.names import THEIR_PREFIX, names_of
from batch.workings.fields import RECORD_ID, Field, Repeating
from batch.workings.units import Unit

_FILLERS = {"amount", "amt", "annual", "pa", "value", "gbp", "of", "the", "member", "members", "flag", "total", "gross"}
_SHORT_FORMS = {"ret": "retirement", "pen": "pension", "ls": "lump sum", "dt": "date", "svc": "service", "yr": "year"}
_SAY_TOO_LITTLE = {"pension", "debit", "child", "scheme", "pay", "in", "payment", "to", "at", "service", "npa"}


def words_of(text: str) -> set[str]:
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
    spelling = squashed(bare)
    words = words_of(bare)
    if not 0 < len(spelling) < 100 or spelling.startswith((squashed(THEIR_PREFIX), "expected")):
        return None
    best = None
    best_score = 0.0
    for field in candidates(header, fields, group):
        if field.name in present or field.added_later:
            continue
        score = max(
            SequenceMatcher(None, spelling, name).ratio()
            for name in (*names_of(field), *map(squashed, field.look_alikes))
        )
        own = words_of(field.name)
        if group and group.by_year and field not in fields and _letters(words) == _letters(own):
            score += 1  # A year written some other way, such as 16/17.
        shuffled = sorted(spelling) == sorted(squashed(field.name))
        # "Grant" or "Underpin" alone, or an input's name with more words around it.
        overlaps = field.unit.is_money and bool(words) and (words < own or (own < words and len(own) > 1))
        overlaps |= field.unit is Unit.DATE and words | {"date"} == own != {"date"}
        if (
            words in map(words_of, (field.name, field.label, *field.look_alikes))
            or shuffled
            or (overlaps and not words <= _SAY_TOO_LITTLE)
        ):
            score += 1
        elif field.unit.is_money and words == {"pension"} and "pension" in own:
            score = max(score, 0.85)
        if score >= 0.85 and score > best_score:
            best = field.name
            best_score = score
    return best
