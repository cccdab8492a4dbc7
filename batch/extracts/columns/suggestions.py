"""What a column is likely to be, from its header's words and its contents. Only a draft map uses this."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from batch.extracts.cells.values import Style, parse_values
from batch.extracts.columns.column_map import IGNORE, MULTIPLY_BY
from batch.extracts.columns.near_misses import candidates, near_miss
from batch.extracts.columns.unknown import Contents, header_words
from batch.extracts.formats.sheet import Cells, matches
from batch.schemes.circumstances import CIRCUMSTANCES
from batch.schemes.common import DATE_OF_BIRTH, RETIREMENT_DATE
from batch.workings.calendar import Column, serial
from batch.workings.fields import MEMBER_ID, Field, Repeating
from batch.workings.units import Unit

# Administrators' short forms and synonyms, each with the words that our names use.
_ABBREVIATIONS = {
    "pen": "pension", "pens": "pension", "pn": "pension", "ls": "lump sum", "lumpsum": "lump sum",
    "rg": "retirement grant", "retd": "retirement", "retire": "retirement", "retiral": "retirement",
    "fs": "final salary", "care": "career average", "dt": "date", "dte": "date", "ret": "retirement",
    "dob": "date birth", "dor": "date retirement",
    "dol": "date leaving", "ref": "id", "no": "id", "num": "id", "number": "id", "reference": "id", "key": "id",
    "mem": "member", "mbr": "member", "memb": "member", "svc": "service", "red": "reduction", "redn": "reduction",
    "pct": "%", "percent": "%", "addl": "additional", "add": "additional", "sps": "spouse", "reval": "revaluation",
    "before": "pre", "after": "post", "from": "post", "cllr": "councillor", "yr": "year", "bal": "balance",
}  # fmt: skip
# Words that do not help to tell one input from another.
_NO_MEANING = {
    "of", "the", "s", "th", "ths", "pa", "p", "amt", "amount", "annual", "april", "march", "£", "gbp", "pence",
    "monthly",
}  # fmt: skip
# Words that many inputs share, and so count for less than half of a word.
_SAY_LITTLE = {"pension", "date", "member", "%", "total", "year"}
_LITTLE_WEIGHT = 0.4
# Likeness is the share of words that two names have in common. One word in three is not enough.
_LEAST_LIKENESS = 0.34
# Two columns of dates may be birth and retirement if most rows give an age from 50 to 80. The rest allow for slips.
_YOUNGEST_RETIREMENT = 50
_PAST_RETIREMENT = 81
_MOST_ROWS = 0.8
# Ids are nearly all different: a few members have several rows.
_DIFFERENT_IDS = 0.9
# Whole numbers that are all above the first, and reach the second, are too large to be pensions in pounds.
_LEAST_IN_PENCE = 10_000
_MOST_IN_POUNDS = 200_000


@dataclass(frozen=True)
class Specimen:
    """The first rows of one of their columns."""

    header: str
    cells: Cells
    contents: Contents

    @property
    def is_amounts(self) -> bool:
        return self.contents.is_amounts(self.header)

    @cached_property
    def dates(self) -> Column | None:
        """The cells as dates, if most are. Plain numbers count only under a header that speaks of a date."""
        values = parse_values(self.cells, DATE_OF_BIRTH, Style())[0]
        are_plain_numbers = self.contents.numbers and not re.search(r"\b(date|birth)\b", " ".join(_words(self.header)))
        return values if self._mostly(values) and not are_plain_numbers else None

    def fits(self, each: Field) -> bool:
        """Says whether the cells could be values of this input."""
        if not self.contents.filled or each.unit.is_words:
            return each.unit is not Unit.CHOICE or self.contents.distinct is not None
        if each.unit is Unit.DATE:
            return self.dates is not None
        return self.dates is None and self._mostly(parse_values(self.cells, each, Style())[0])

    def holds_choices_of(self, each: Field) -> bool:
        """Says whether every cell is one of this input's choices, which then tells what the column is."""
        is_flag = "Y" in each.choices  # Any column of Y and N would fit every flag.
        if is_flag or not each.choices or not self.contents.distinct or self.contents.numbers:
            return False
        return not parse_values(self.cells, each, Style())[1]

    def _mostly(self, values: Column) -> bool:
        return bool(2 * np.count_nonzero(~np.isnan(values)) > np.count_nonzero(self.cells.filled))


@dataclass(frozen=True)
class Suggestion:
    """Our name for a column, with the reason to show to the user."""

    ours: str  # Empty if we can only give advice.
    why: str
    likeness: float = 0


def _words(text: str) -> set[str]:
    """Splits a header into the words that our names use. A year such as 09 becomes 2009."""
    spelled = [word for each in header_words(text).split() for word in _ABBREVIATIONS.get(each, each).split()]
    return {
        f"20{word}" if re.fullmatch(r"[0-2]\d", word) else word.removesuffix("s")
        for word in spelled
        if word not in _NO_MEANING
    }


def _likeness(header: str, each: Field) -> float:
    """Measures from 0 to 1 how many words the header shares with the input's nearest name."""

    def weight(words: set[str]) -> float:
        return sum(_LITTLE_WEIGHT if word in _SAY_LITTLE else 1 for word in words)

    theirs = _words(header)
    phrases = map(_words, (each.name, each.label, *each.aliases, *each.look_alikes, *each.hints))
    return max(weight(theirs & ours) / (weight(theirs | ours) or 1) for ours in phrases)


def _by_words(specimen: Specimen, fields: Sequence[Field], group: Repeating | None) -> Suggestion | None:
    """Suggests the input, of those that the cells fit, whose choices or name the column is most like."""
    fitting = [each for each in (MEMBER_ID, *candidates(specimen.header, fields, group)) if specimen.fits(each)]
    if not specimen.is_amounts and specimen.contents.filled:
        fitting = [each for each in fitting if not each.unit.is_money]
    for each in fitting:
        if specimen.holds_choices_of(each):
            return Suggestion(each.name, f"It holds only {each.accepts}.", 1)
    best = max(fitting, key=lambda each: _likeness(specimen.header, each), default=None)
    if best and (likeness := _likeness(specimen.header, best)) >= _LEAST_LIKENESS:
        return Suggestion(best.name, "From the header's words.", likeness)
    close = near_miss(specimen.header, fields, group, [])
    return Suggestion(close, "The header is spelt nearly so.", _LEAST_LIKENESS) if close else None


def _is_retiring_age(born: Column, on: Column) -> bool:
    days = on - born
    ages = days[~np.isnan(days)] / 365.25
    return len(ages) > 0 and bool(np.mean((ages >= _YOUNGEST_RETIREMENT) & (ages < _PAST_RETIREMENT)) > _MOST_ROWS)


def _could_be_ids(specimen: Specimen) -> bool:
    text = specimen.cells.text
    if specimen.dates is not None or specimen.contents.with_pence:
        return False
    return bool(matches(text, r"\d").all()) and len(text.unique()) > _DIFFERENT_IDS * len(text)


def _by_contents(
    specimens: Mapping[int, Specimen], settled: Mapping[int, str], fields: Sequence[Field]
) -> dict[int, Suggestion]:
    """Looks for the dates of birth and retirement, and the id, among the columns that words have not settled."""
    wanted = {each.name for each in fields}
    dated = {column: each.dates for column, each in specimens.items() if each.dates is not None}
    taken = dict(settled)
    suggestions = {}

    def offer(name: str, columns: Iterable[int], why: str) -> None:
        """Suggests the input for the first of these columns that is free, unless it has a column already."""
        free = [column for column in columns if column not in taken]
        if free and name not in taken.values():
            taken[free[0]] = name
            suggestions[free[0]] = Suggestion(name, why)

    if DATE_OF_BIRTH.name in wanted:
        days = [np.asarray(serial(date.today())), *dated.values()]
        births = (column for column, born in dated.items() if any(_is_retiring_age(born, on) for on in days))
        offer(DATE_OF_BIRTH.name, births, "These dates make everyone of an age to retire.")
    born = next((dated[n] for n, name in taken.items() if name == DATE_OF_BIRTH.name and n in dated), None)
    if born is not None and RETIREMENT_DATE.name in wanted:
        latest_first = sorted(dated, key=lambda column: -np.nanmedian(dated[column]))
        retirements = (column for column in latest_first if _is_retiring_age(born, dated[column]))
        offer(RETIREMENT_DATE.name, retirements, "Everyone is of an age to retire on these dates.")
    ids = (column for column, each in specimens.items() if _could_be_ids(each))
    offer(MEMBER_ID.name, ids, "Each row has a different one.")
    return suggestions


def suggest(
    specimens: Mapping[int, Specimen], certain: Mapping[int, str], fields: Sequence[Field], group: Repeating | None
) -> dict[int, Suggestion]:
    """Makes a suggestion for each column that is not certain.

    Several columns may be parts of one amount, but any other input goes only to the column that is most like it.
    """
    uncertain = {column: each for column, each in specimens.items() if column not in certain}
    by_words = {column: found for column, each in uncertain.items() if (found := _by_words(each, fields, group))}
    settled = dict(certain)
    suggestions = {}
    for column, found in sorted(by_words.items(), key=lambda pair: -pair[1].likeness):
        if found.ours not in settled.values() or specimens[column].is_amounts:
            settled[column] = found.ours
            suggestions[column] = found
    suggestions |= _by_contents(specimens, settled, fields)
    return {column: _with_advice(each, suggestions.get(column)) for column, each in uncertain.items()}


def _with_advice(specimen: Specimen, found: Suggestion | None) -> Suggestion:
    """Says what to do with a column that fits no input, and warns of amounts that may be in other units."""
    if found is None:
        for circumstance in CIRCUMSTANCES:
            if specimen.contents.rows_giving_away(circumstance, specimen.header):
                why = f"It suggests {circumstance.noun}. Ignore it only if it does not change the figure."
                return Suggestion("", why)
    if not specimen.is_amounts:
        return found or Suggestion(IGNORE, "It holds no amounts.")
    found = found or Suggestion("", "It holds amounts. Ignore it only if they are no part of the benefits.")
    return replace(found, why=found.why + _advice_on_units(specimen))


def _advice_on_units(specimen: Specimen) -> str:
    contents = specimen.contents
    is_too_large = not contents.with_pence and contents.least >= _LEAST_IN_PENCE and contents.most > _MOST_IN_POUNDS
    if is_too_large or re.search(r"(?i)pence|\(p\)", specimen.header):
        return f" If it is in pence, put 0.01 under {MULTIPLY_BY}."
    if re.search(r"(?i)month|\b(mth|mthly|pm|pcm)\b", specimen.header):
        return f" If it is monthly, put 12 under {MULTIPLY_BY}."
    return ""
