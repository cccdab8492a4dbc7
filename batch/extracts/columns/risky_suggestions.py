"""Suggestions that could put a wrong amount in the award, or leave a right one out, with no run ever saying so.

One yes accepts every suggestion, and an answered column is not looked over again. So these become open questions.
"""

import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from batch.extracts.columns.map_lines import IGNORE
from batch.extracts.columns.suggestions import Specimen, Suggestion, says_no_more_than
from batch.extracts.columns.usual import usual_kind
from batch.extracts.columns.words import header_words
from batch.schemes.pensioner import PENSION_IN_PAYMENT
from batch.workings.fields import Field

# Without one of these, a "current" or "gross" pension is as likely to be the pension that is to be adjusted.
_BEING_PAID = r"\b(payroll|payment)\b"
_AUTOMATIC_LUMP_SUMS = ("retirement_grant", "npa60_lump_sum", "lump_sum")
_SAYS_AUTOMATIC = r"\b(auto\w*|standard|std|basic|80)\b"
_ROUNDING_PENCE = 200  # A pension and its lump sum may each be in whole pounds.
_IF_A_BENEFIT = "If it is part of the benefits, choose the input that it belongs in."


def as_open_questions(
    specimens: Mapping[int, Specimen], found: Mapping[int, Suggestion], fields: Sequence[Field]
) -> dict[int, Suggestion]:
    """Gives advice in place of each suggestion that is too risky to accept unread."""
    by_name = {each.name: each for each in fields}
    suggested = {column: by_name[each.ours] for column, each in found.items() if each.ours in by_name}
    risks = {
        column: _risk(specimens[column], field, fields) or _risk_of_cash(specimens[column], field, specimens.values())
        for column, field in suggested.items()
    }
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


def _risk_of_cash(specimen: Specimen, suggested: Field, others: Iterable[Specimen]) -> str | None:
    """A plain "Lump Sum" is often all that was paid. It is the automatic one if it is always three times a pension."""
    if suggested.name not in _AUTOMATIC_LUMP_SUMS or re.search(_SAYS_AUTOMATIC, header_words(specimen.header)):
        return None
    has_one = specimen.pence > 0
    gaps = (np.abs(specimen.pence - 3 * each.pence)[has_one] for each in others if each.is_amounts)
    if any((gap <= _ROUNDING_PENCE).all() for gap in gaps):
        return None
    return f"It may include cash taken for pension. Choose {suggested.name} only if it is the automatic lump sum alone."


def _surely_means(header: str, each: Field) -> bool:
    is_unclear = each is PENSION_IN_PAYMENT and not re.search(_BEING_PAID, header_words(header))
    return says_no_more_than(header, each) and not is_unclear
