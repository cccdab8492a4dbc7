"""What a sheet's name or title says of the pensions of everyone who is listed on it."""

import re

from batch.extracts.columns.payment_words import PAYMENT_WORDS
from batch.extracts.columns.sayings import Says, clauses_of, what_it_says
from batch.schemes.circumstances import DECEASED
from batch.schemes.pensioner import DATE_OF_DEATH
from batch.workings.fields import Field


def facts_named_in(text: str, *, is_a_side_list: bool) -> list[Field]:
    """Less is asked of a side list, which has no awards or rates. A sheet of those may be named after the exercise."""
    says = what_it_says(text, DECEASED)
    facts = [DATE_OF_DEATH] if says is Says.STATES or (is_a_side_list and says is Says.MENTIONS) else []
    for words in clauses_of(text):
        for each in PAYMENT_WORDS:
            if re.search(each.in_sheet_name, words) or (is_a_side_list and re.fullmatch(each.as_one_choice, words)):
                facts.append(each.fact)
    return list(dict.fromkeys(facts))
