"""What a column is likely to be, from its header's words and its contents. Only a draft map uses this."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from difflib import SequenceMatcher
from functools import cached_property

import numpy as np

from batch.extracts.cells.values import Style, parse_values, squashed
from batch.extracts.columns.map_lines import IGNORE, NOT_NEEDED
from batch.extracts.columns.near_misses import NEAR_IN_SPELLING, candidates, near_miss
from batch.extracts.columns.totals import says_total
from batch.extracts.columns.unknown import Contents
from batch.extracts.columns.usual import usual_kind
from batch.extracts.columns.words import header_words
from batch.extracts.formats.sheet import Cells, matches
from batch.schemes.common import DATE_OF_BIRTH, RETIREMENT_DATE
from batch.workings.calendar import Column, serial
from batch.workings.fields import MEMBER_ID, Field, Repeating, money
from batch.workings.rounding import whole_units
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
    "partner": "spouse", "widow": "spouse", "survivor": "spouse", "pso": "debit", "divorce": "debit", "died": "death",
    "deceased": "death", "left": "leaving", "pi": "increase", "children": "child", "comm": "commuted",
    "commutation": "commuted", "max": "maximum", "curr": "current", "tv": "transfer",
    "transferred": "transfer",
}  # fmt: skip
# Words that do not help to tell one input from another.
_NO_MEANING = {
    "of", "the", "s", "th", "ths", "pa", "p", "amt", "amount", "annual", "april", "march", "£", "gbp", "pence",
    "ann", "yearly", "monthly", "month", "mthly", "pm", "pcm", "awarded", "payable", "calculated", "quoted",
}  # fmt: skip
# Each of these makes a column another thing altogether, so a header and a name must agree on them.
_DECISIVE = {"debit", "spouse", "child", "death", "commuted", "extra", "avc", "allowance", "gmp", "underpin", "credit"}
_DECISIVE |= {"minimum", "arrear", "current", "payroll", "interrupted", "linked", "previou", "gross"}
_DECISIVE |= {"transfer", "maximum"}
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
_DIFFERENT_NAMED_IDS = 0.3  # Under a header that says so, most members may have several.
# A column of a usual kind, such as a date of joining, is suggested for an input only if it is this like it.
_LIKENESS_OF_USUAL = 0.6
# Of the usual codes and references, only these could be the member's own.
_PERSONAL_CODES = r"\b(employee|staff|payroll|folder|membership|scheme|fund)\b"
_ANY_AMOUNT = money("amount", "Amount", "")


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
    def pence(self) -> Column:
        """The cells as amounts in pence, with nil for any that is not an amount."""
        return np.nan_to_num(whole_units(parse_values(self.cells, _ANY_AMOUNT, Style())[0]))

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

    @property
    def is_an_input(self) -> bool:
        return self.ours not in ("", IGNORE, NOT_NEEDED)


def _words(text: str) -> set[str]:
    """Splits a header into the words that our names use. A year such as 09 becomes 2009."""
    text = re.sub(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{2,4}\s*$", "", text)  # The day that a rate applied is not its name.
    words = header_words(text).replace("given up", "commuted").replace("service credit", "transfer").split()
    spelled = [word for each in words for word in _ABBREVIATIONS.get(each, each).split()]
    return {
        f"20{word}" if re.fullmatch(r"[0-2]\d", word) else word.removesuffix("s")
        for word in spelled
        if word not in _NO_MEANING
    }


def _phrases(each: Field) -> list[set[str]]:
    """Gives the words of each way in which the input may be headed."""
    return [_words(text) for text in (each.name, each.label, *each.aliases, *each.look_alikes, *each.hints)]


def says_no_more_than(header: str, each: Field) -> bool:
    """Says whether every telling word of the header is one of the input's own. "Added Pension In Payment" says more."""
    return _words(header) <= {"total"}.union(*_phrases(each))


def _likeness(header: str, each: Field) -> float:
    """Measures from 0 to 1 how many words the header shares with the input's nearest name."""

    def weight(words: set[str]) -> float:
        return sum(_LITTLE_WEIGHT if word in _SAY_LITTLE else 1 for word in words)

    theirs = _words(header)
    agreeing = (ours for ours in _phrases(each) if not (theirs ^ ours) & _DECISIVE)
    return max((weight(theirs & ours) / (weight(theirs | ours) or 1) for ours in agreeing), default=0)


def _by_words(specimen: Specimen, fields: Sequence[Field], group: Repeating | None) -> Suggestion | None:
    """Suggests the input, of those that the cells fit, whose choices or name the column is most like."""
    fitting = [each for each in (MEMBER_ID, *candidates(specimen.header, fields, group)) if specimen.fits(each)]
    if not _could_be_ids(specimen, is_named=True):
        fitting.remove(MEMBER_ID)
    if not specimen.is_amounts and specimen.contents.filled:
        fitting = [each for each in fitting if not each.unit.is_money]
    for each in fitting:
        if specimen.holds_choices_of(each):
            return Suggestion(each.name, f"It holds only {each.accepts}.", 1)
    return _most_alike(specimen, fitting, fields) or _misspelt(specimen.header, fields, group)


def _most_alike(specimen: Specimen, fitting: Sequence[Field], fields: Sequence[Field]) -> Suggestion | None:
    """Suggests the one input that shares most of the header's words. A tie is no suggestion."""
    likenesses = {each.name: _likeness(specimen.header, each) for each in fitting}
    best = max(fitting, key=lambda each: likenesses[each.name], default=None)
    if best is None:
        return None
    likeness = likenesses[best.name]
    is_usual = usual_kind(specimen.header, specimen.contents, fields) is not None
    needs_more = best is not MEMBER_ID and (is_usual or best.unit is Unit.TEXT)  # Any cells fit text.
    is_tied = best is not MEMBER_ID and list(likenesses.values()).count(likeness) > 1
    if is_tied or likeness < (_LIKENESS_OF_USUAL if needs_more else _LEAST_LIKENESS):
        return None
    return Suggestion(best.name, "From the header's words.", likeness)


def _misspelt(header: str, fields: Sequence[Field], group: Repeating | None) -> Suggestion | None:
    close = near_miss(header, fields, group, [])
    if close and SequenceMatcher(None, squashed(header), squashed(close)).ratio() > NEAR_IN_SPELLING:
        return Suggestion(close, "The header is spelt nearly so.", _LEAST_LIKENESS)
    return None


def _is_retiring_age(born: Column, on: Column) -> bool:
    days = on - born
    ages = days[~np.isnan(days)] / 365.25
    return len(ages) > 0 and bool(np.mean((ages >= _YOUNGEST_RETIREMENT) & (ages < _PAST_RETIREMENT)) > _MOST_ROWS)


def _could_be_ids(specimen: Specimen, *, is_named: bool = False) -> bool:
    """Says whether the cells could be members' ids. Less is asked of them if the header `is_named` like an id."""
    text = specimen.cells.text.drop_null()
    is_someone_elses = usual_kind(specimen.header) and not re.search(_PERSONAL_CODES, header_words(specimen.header))
    if specimen.dates is not None or specimen.contents.with_pence or is_someone_elses:
        return False
    share_different = _DIFFERENT_NAMED_IDS if is_named else _DIFFERENT_IDS
    has_digits = is_named or bool(matches(specimen.cells.text, r"\d").all() and not specimen.is_amounts)
    return has_digits and len(text.unique()) > share_different * len(specimen.cells.text)


def _by_contents(
    specimens: Mapping[int, Specimen], settled: Mapping[int, str], fields: Sequence[Field]
) -> dict[int, Suggestion]:
    """Looks for the dates of birth and retirement, and the id, among the columns that words have not settled."""
    wanted = {each.name for each in fields}
    dated = {
        column: each.dates
        for column, each in specimens.items()
        if each.dates is not None and not usual_kind(each.header) and not _words(each.header) & {"death", "leaving"}
    }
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
    """Suggests an input for each column that is not certain and is like one.

    Each input goes to the column that is most like it, and to others only if they are numbered or lettered parts.
    """
    uncertain = {column: each for column, each in specimens.items() if column not in certain}
    by_words = {column: found for column, each in uncertain.items() if (found := _by_words(each, fields, group))}
    settled = dict(certain)
    suggestions = {}
    likeliest_first = sorted(by_words, key=lambda n: (says_total(specimens[n].header), -by_words[n].likeness))
    for column in likeliest_first:
        rivals = [specimens[n] for n, name in settled.items() if name == by_words[column].ours and n in specimens]
        if all(_are_parts_of_one(specimens[column], rival) for rival in rivals):
            settled[column] = by_words[column].ours
            suggestions[column] = by_words[column]
    return suggestions | _by_contents(specimens, settled, fields)


def _are_parts_of_one(specimen: Specimen, other: Specimen) -> bool:
    """Says whether two columns of amounts differ only by a letter or digit, as "Pension A" and "Pension B" do."""
    differing = set(header_words(specimen.header).split()) ^ set(header_words(other.header).split())
    return specimen.is_amounts and len(differing) > 1 and all(len(word) == 1 for word in differing)
