"""What the name of a sheet says of everyone who is listed on it."""

import re
from collections.abc import Iterator

from batch.extracts.columns.payment_words import PAYMENT_WORDS
from batch.extracts.columns.sayings import Says, clauses_of, what_it_says
from batch.extracts.formats.sheet import Sheet
from batch.schemes.circumstances import DECEASED
from batch.schemes.pensioner import DATE_OF_DEATH
from batch.workings.fields import Field


def facts_named_by(sheet: Sheet) -> Iterator[tuple[Field, str]]:
    """Yields each fact, with a sentence for the Worklist."""
    facts = [DATE_OF_DEATH] if what_it_says(sheet.name, DECEASED) is Says.STATES else []
    for words in clauses_of(sheet.name):
        facts += [each.fact for each in PAYMENT_WORDS if re.search(each.in_sheet_name, words)]
    for fact in dict.fromkeys(facts):
        yield fact, f'The member is on this sheet of {sheet.file}: "{sheet.name}". Give {fact.name}.'
