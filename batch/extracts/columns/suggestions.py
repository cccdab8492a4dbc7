"""What a column is likely to be, from its header's words and its contents. Only a draft map uses this."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import islice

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
_NO_MEANING = {
    "of",
    "the",
    "s",
    "th",
    "ths",
    "pa",
    "p",
    "amt",
    "amount",
    "annual",
    "april",
    "march",
    "£",
    "gbp",
    "pence",
    "monthly",
}
_SAY_LITTLE = {"pension", "date", "member", "%", "total", "year"}
_LEAST_LIKENESS = 0.34
_RETIRING_AGES = (50, 81)


@dataclass(frozen=True)
class Specimen:
    """One of their columns."""

    header: str
    cells: Cells
    contents: Contents

    @cached_property
    def dates(self) -> Column | None:
        values = parse_values(self.cells, DATE_OF_BIRTH, Style())[0]
        are_plain_numbers = self.contents.numbers and not re.search(r"\b(date|birth)\b", " ".join(_words(self.header)))
        return values if self._mostly(values) and not are_plain_numbers else None

    def fits(self, each: Field) -> bool:
        if not self.contents.filled or each.unit.is_words:
            return each.unit is not Unit.CHOICE or self.contents.distinct is not None
        if each.unit is Unit.DATE:
            return self.dates is not None
        return self.dates is None and self._mostly(parse_values(self.cells, each, Style())[0])

    def holds_choices_of(self, each: Field) -> bool:
        if "Y" in each.choices or not each.choices or not self.contents.distinct or self.contents.numbers:
            return False
        return not parse_values(self.cells, each, Style())[1]

    def _mostly(self, values: Column) -> bool:
        return bool(2 * np.count_nonzero(~np.isnan(values)) > np.count_nonzero(self.cells.filled))


@dataclass(frozen=True)
class Suggestion:
    ours: str
    why: str
    likeness: float = 0


def _words(text: str) -> set[str]:
    spelled = [word for each in header_words(text).split() for word in _ABBREVIATIONS.get(each, each).split()]
    return {
        f"20{word}" if re.fullmatch(r"[0-2]\d", word) else word.removesuffix("s")
        for word in spelled
        if word not in _NO_MEANING
    }


def _likeness(header: str, each: Field) -> float:
    def weight(words: set[str]) -> float:
        return sum(0.4 if word in _SAY_LITTLE else 1 for word in words)

    theirs = _words(header)
    phrases = map(_words, (each.name, each.label, *each.aliases, *each.look_alikes, *each.hints))
    return max(weight(theirs & ours) / (weight(theirs | ours) or 1) for ours in phrases)


def _by_words(specimen: Specimen, fields: Sequence[Field], group: Repeating | None) -> Suggestion | None:
    fitting = [each for each in (MEMBER_ID, *candidates(specimen.header, fields, group)) if specimen.fits(each)]
    if not specimen.contents.is_amounts(specimen.header) and specimen.contents.filled:
        fitting = [each for each in fitting if not each.unit.is_money]
    for each in fitting:
        if specimen.holds_choices_of(each):
            return Suggestion(each.name, f"It holds only {each.accepts}.", 1)
    best = max(fitting, key=lambda each: _likeness(specimen.header, each), default=None)
    if best and (likeness := _likeness(specimen.header, best)) >= _LEAST_LIKENESS:
        return Suggestion(best.name, "From the header's words.", likeness)
    close = near_miss(specimen.header, fields, group, [])
    return Suggestion(close, "The header is spelt nearly so.", _LEAST_LIKENESS) if close else None


def _by_contents(
    specimens: Mapping[int, Specimen], known: Mapping[int, str], fields: Sequence[Field]
) -> Iterator[tuple[int, Suggestion]]:
    """`known` is what the words have settled, and grows as these suggestions are taken."""
    wanted = {each.name for each in fields}
    dated = {column: each.dates for column, each in specimens.items() if each.dates is not None}

    def first_free(name: str, columns: Iterable[int]) -> Iterator[int]:
        return islice((n for n in columns if n not in known and name not in known.values()), 1)

    def retiring_age(born: Column, on: Column) -> bool:
        ages = (on - born)[~np.isnan(on - born)] / 365.25
        return len(ages) > 0 and bool(np.mean((ages >= _RETIRING_AGES[0]) & (ages < _RETIRING_AGES[1])) > 0.8)

    if DATE_OF_BIRTH.name in wanted:
        days = [np.asarray(serial(date.today())), *dated.values()]
        births = (column for column, born in dated.items() if any(retiring_age(born, on) for on in days))
        for column in first_free(DATE_OF_BIRTH.name, births):
            yield column, Suggestion(DATE_OF_BIRTH.name, "These dates make everyone of an age to retire.")
    born = next((dated[n] for n, name in known.items() if name == DATE_OF_BIRTH.name and n in dated), None)
    if born is not None and RETIREMENT_DATE.name in wanted:
        latest_first = sorted(dated, key=lambda n: -np.nanmedian(dated[n]))
        for column in first_free(RETIREMENT_DATE.name, (n for n in latest_first if retiring_age(born, dated[n]))):
            yield column, Suggestion(RETIREMENT_DATE.name, "Everyone is of an age to retire on these dates.")
    differing = (
        column
        for column, each in specimens.items()
        if column not in dated and not each.contents.with_pence and matches(each.cells.text, r"\d").all()
        if len(each.cells.text.unique()) > 0.9 * len(each.cells.text)
    )
    for column in first_free(MEMBER_ID.name, differing):
        yield column, Suggestion(MEMBER_ID.name, "Each row has a different one.")


def suggest(
    specimens: Mapping[int, Specimen], certain: Mapping[int, str], fields: Sequence[Field], group: Repeating | None
) -> dict[int, Suggestion]:
    """For each column that is not certain. Several may be parts of one amount, but only one can be anything else."""
    by_words = {
        n: found for n, each in specimens.items() if n not in certain and (found := _by_words(each, fields, group))
    }
    known = dict(certain)
    suggestions = {}
    for column, found in sorted(by_words.items(), key=lambda pair: -pair[1].likeness):
        if found.ours not in known.values() or specimens[column].contents.is_amounts(specimens[column].header):
            known[column] = found.ours
            suggestions[column] = found
    for column, found in _by_contents(specimens, known, fields):
        known[column] = found.ours
        suggestions[column] = found
    return {n: _with_advice(each, suggestions.get(n)) for n, each in specimens.items() if n not in certain}


def _with_advice(specimen: Specimen, found: Suggestion | None) -> Suggestion:
    contents = specimen.contents
    header = specimen.header
    for circumstance in CIRCUMSTANCES if found is None else ():
        if contents.rows_giving_away(circumstance, header):
            return Suggestion("", f"It suggests {circumstance.noun}. Ignore it only if it does not change the figure.")
    if not contents.is_amounts(header):
        return found or Suggestion(IGNORE, "It holds no amounts.")
    found = found or Suggestion("", "It holds amounts. Ignore it only if they are no part of the benefits.")
    if re.search(r"(?i)pence|\(p\)", header) or (
        not contents.with_pence and contents.least >= 10_000 and contents.most > 200_000
    ):
        return replace(found, why=f"{found.why} If it is in pence, put 0.01 under {MULTIPLY_BY}.")
    if re.search(r"(?i)month|\b(mth|mthly|pm|pcm)\b", header):
        return replace(found, why=f"{found.why} If it is monthly, put 12 under {MULTIPLY_BY}.")
    return found
