"""Suggestions that could put a wrong amount in the award, or leave a right one out, with no run ever saying so.

One yes accepts every suggestion, and an answered column is not looked over again. So these become open questions.
"""

import re
from collections.abc import Mapping, Sequence

from batch.extracts.columns.map_lines import IGNORE
from batch.extracts.columns.suggestions import Specimen, Suggestion, says_no_more_than
from batch.extracts.columns.usual import usual_kind
from batch.extracts.columns.words import header_words
from batch.schemes.pensioner import PENSION_IN_PAYMENT
from batch.workings.fields import Field

# Without one of these, a "current" or "gross" pension is as likely to be the pension that is to be adjusted.
_BEING_PAID = r"\b(payroll|payment)\b"
_IF_A_BENEFIT = "If it is part of the benefits, choose the input that it belongs in."


def as_open_questions(
    specimens: Mapping[int, Specimen], found: Mapping[int, Suggestion], fields: Sequence[Field]
) -> dict[int, Suggestion]:
    """Gives advice in place of each suggestion that is too risky to accept unread."""
    by_name = {each.name: each for each in fields}
    risks = {n: _risk(specimens[n], by_name[each.ours], fields) for n, each in found.items() if each.ours in by_name}
    return {column: Suggestion("", why) for column, why in risks.items() if why}


def _risk(specimen: Specimen, suggested: Field, fields: Sequence[Field]) -> str | None:
    if suggested.is_beside_the_award and not _surely_means(specimen.header, suggested):
        return f"It is a little like {suggested.name}, which is not added to the award. {_IF_A_BENEFIT}"
    if not suggested.unit.is_money and specimen.contents.is_plainly_money and specimen.dates is None:
        return f"It is a little like {suggested.name}, but it holds amounts. {_IF_A_BENEFIT}"
    kind = usual_kind(specimen.header, specimen.contents, fields)
    if suggested.unit.is_money and not suggested.is_beside_the_award and kind and kind.may_hold_money:
        return f"It may be {suggested.name}, or else {kind.noun}. Choose that input, or {IGNORE}."
    return None


def _surely_means(header: str, each: Field) -> bool:
    is_unclear = each is PENSION_IN_PAYMENT and not re.search(_BEING_PAID, header_words(header))
    return says_no_more_than(header, each) and not is_unclear
