"""Columns that are not used, but look as if they give a fact about a pension in payment."""

import re
from typing import NamedTuple

from batch.extracts.columns.near_misses import near_miss
from batch.extracts.columns.payment_sheets import facts_named_in
from batch.extracts.columns.payment_signs import Shows, signs_in
from batch.extracts.columns.unknown import Contents, is_not_nil
from batch.extracts.columns.usual import CONTRIBUTIONS, PAY, SURVIVORS
from batch.extracts.columns.words import header_words
from batch.extracts.contents.extract import Extract
from batch.extracts.layout.captions import Caption, CaptionKind
from batch.schemes import pensioner
from batch.workings.fields import Field
from batch.workings.units import Unit

# Words that, in the header of a column of the right kind, point to a fact.
_WORDS_FOR = {
    pensioner.IN_PAYMENT_DATE: r"\b(payroll|rate|in payment|last paid|paid to)\b",
    pensioner.GMP_PRE88: r"\bgmp\b.*\b(pre|to|before)\b|\b(pre|before)\b.*\bgmp\b",
    pensioner.GMP_POST88: r"\bgmp\b",
    pensioner.PENSION_IN_PAYMENT: (
        r"\b(in payment|pip)\b|(?=.*\b(pension|pen|rate)\b).*\b(current|curr|present|payroll|gross|now|today|latest)\b"
    ),
    pensioner.BEGINNING_DATE: r"\b(pi|increases?|deemed|beginning)\b",
    pensioner.LAST_DAY_OF_SERVICE: r"\b(left|leaving|dol|exit|last day|service end\w*)\b",
}
NOT_USED = "That was not used. If it is so, give {}. If not, map the column to ignore."


class LikelyFact(NamedTuple):
    """A column that is not used, and that looks like a fact."""

    column: int
    fact: Field
    sentence: str  # For the whole column: where it is, what it looks like, and what to do.
    shows: Shows


def likely_facts(extract: Extract) -> list[LikelyFact]:
    """Lists the columns that are not used but look like a death, a status of deceased, or a fact that has no column."""
    if not extract.calculation.payment:
        return []
    given = {*extract.fields, *(each.name for each in extract.facts.values())}
    found = []
    for column, contents in extract.unknown(()).items():
        heading = extract.header.headings[column]
        for fact, shows in _resemblances(extract, column, contents, given):
            sentence = (
                f"{extract.header.address(column)} ({heading!r}) was not used, but may bear on {fact.name}. "
                f"Give {fact.name} in a column of that name or through a column map, or map this column to ignore."
            )
            found.append(LikelyFact(column, fact, sentence, shows))
    return found


def facts_in_caption(caption: Caption, *, is_a_side_list: bool = False) -> list[Field]:
    """Lists the facts that some words state of the rows under them. A mere note tells only of a death."""
    facts = facts_named_in(caption.text, is_a_side_list=is_a_side_list)
    names_a_list = caption.kind in (CaptionKind.SHEET_NAME, CaptionKind.GROUP_HEADING) or is_a_side_list
    return [each for each in facts if names_a_list or each == pensioner.DATE_OF_DEATH]


def _resemblances(extract: Extract, column: int, contents: Contents, given: set[str]) -> list[tuple[Field, Shows]]:
    heading = extract.header.headings[column]
    usual = extract.usual.get(column)
    if usual is SURVIVORS:
        return []
    if signs := list(signs_in(heading, contents, extract.survey.rows)):
        return signs
    if not contents.filled or usual in (PAY, CONTRIBUTIONS):
        return []
    fitting = [each for each in pensioner.HISTORY if _could_hold(each, contents, heading)]
    words = header_words(heading)
    by_words = (each for each, pattern in _WORDS_FOR.items() if each in fitting and re.search(pattern, words))
    spelt_like = near_miss(heading, fitting, None, given)
    fact = next(by_words, None) or next((each for each in fitting if each.name == spelt_like), None)
    return [(fact, is_not_nil)] if fact and fact.name not in given else []


def _could_hold(fact: Field, contents: Contents, heading: str) -> bool:
    if fact.unit is Unit.CHOICE:  # A sum of arrears, or a date of suspension, says yes as well as a flag does.
        return True
    return contents.is_dates(heading) if fact.unit is Unit.DATE else contents.is_amounts(heading)
