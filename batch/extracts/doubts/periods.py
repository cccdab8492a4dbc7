"""Signs that an extract's pensions are not yearly, or not in pounds."""

import re
from collections.abc import Callable, Iterator

import numpy as np

from batch.extracts.cells.problems import Problem
from batch.extracts.columns.map_lines import IGNORE, MULTIPLY_BY
from batch.extracts.columns.words import SHORT_PERIOD, header_words
from batch.extracts.contents.extract import Extract
from batch.extracts.doubts.common import about_cells, once_for_each_extract
from batch.extracts.formats.sheet import Block, matches
from batch.extracts.layout.places import SourceCells
from batch.workings.calendar import Column
from batch.workings.steps import Status

_SHORT_IN_WORDS = rf"(?i)^\W*(\w{{1,2}}\W+|paid )?({SHORT_PERIOD})( in (arrears?|advance))?\W*$"
# Under a header that speaks of frequency, anything but these is a shorter period.
_YEARLY = r"(?i)^\W*(a|y|1|1\.0|p\.?a|ann|yr|(per |a )?(year|annum)|(\w{1,2}\W+)?(yearly|annual(ly)?))\W*$"
_FREQUENCY_HEADER = (
    r"\bfreq|\b(periodicity|(payments|periods|instal+ments|pays|times|paid) (per|a|in|in a|each) (year|yr|annum))\b"
    r"|^((pension|amount|rate) )?(per|basis|period)$"
    r"|^((pay|payment) )?(cycle|interval|periods)$|^(no of )?instal+ments$"
)
_POUNDS = r"(?i)^\s*(£|gbp|pounds?|sterling|stg)\s*$"
_OTHER_UNITS = r"(?i)^\s*((in )?(pence|pennies|thousands)|p|gbx|£?\s?'?000'?s?|£?k|€|eur|euros?)\s*$"
_UNITS_HEADER = r"^((amounts?|pension|money|value) )?(units?|uom|currency|ccy|denomination|in)$"
_ABOUT_SOMETHING_ELSE = r"\b(salary|contribs?|contributions?|avcs?|interest|review|statement)\b"
_SAYS_YEARLY = r"\b(annual|annum|yearly|pa|p a|a year|per year)\b"
_NOT_A_PENSION = r"lump|grant|cetv|cash|arrears"
# Most public-service pensions are well under £24,000 a year, so where half of the amounts are above a twelfth of that
# they are yearly, however often they are paid. It takes some rows to tell.
_TOO_LARGE_FOR_A_MONTH = 2_000
_ENOUGH_ROWS = 10


def period_problems(extract: Extract, source: SourceCells) -> Iterator[Problem]:
    """Finds the rows that a column says are paid more often than yearly, unless their amounts are surely yearly."""
    texts = extract.survey.contents[source.column].distinct
    words = header_words(extract.header.headings[source.column])
    if not texts or re.search(_ABOUT_SOMETHING_ELSE, words):
        return
    is_frequency = bool(re.search(_FREQUENCY_HEADER, words)) and all(map(_could_be_a_frequency, texts))
    if not is_frequency and not any(re.search(_SHORT_IN_WORDS, text) for text in texts):
        return

    def is_short(of: SourceCells) -> Column:
        text = of.cells.text
        return of.cells.filled & ~matches(text, _YEARLY) if is_frequency else matches(text, _SHORT_IN_WORDS)

    if is_multiplied(extract):
        sentence = f"The column map multiplies this row's pension too. Give yearly amounts, or map this to {IGNORE}."
        is_mixed = any(re.search(_SHORT_IN_WORDS, text) for text in texts) or len(texts) > 1
        if is_mixed:
            yield about_cells(
                source, np.flatnonzero(matches(source.cells.text, _YEARLY)), Status.OK, "may_not_be_yearly", sentence
            )
    elif not are_surely_yearly(extract, lambda block: is_short(SourceCells.of(extract.survey, block, source.column))):
        sentence = (
            f"The pension was taken as yearly. If it is, map this column to {IGNORE}. "
            f"If not, give the yearly amount, or use {MULTIPLY_BY} in a column map."
        )
        yield about_cells(source, np.flatnonzero(is_short(source)), Status.OK, "may_not_be_yearly", sentence)


def unit_problems(extract: Extract, source: SourceCells) -> Iterator[Problem]:
    """Finds the rows for which a column gives a unit other than the one in which their amounts were read."""
    texts = extract.survey.contents[source.column].distinct or ()
    if not any(re.search(_OTHER_UNITS, text) for text in texts):
        return
    words = header_words(extract.header.headings[source.column])
    has_pounds = any(re.search(_POUNDS, text) for text in texts)
    is_of_the_bank = re.search(r"\b(pay|payment|paid|bank)\b", words)  # A pension in pounds may be paid abroad.
    if is_of_the_bank or not (has_pounds or re.search(_UNITS_HEADER, words)):
        return
    rows = np.flatnonzero(matches(source.cells.text, _POUNDS if is_rescaled(extract) else _OTHER_UNITS))
    sentence = f"Every row's amounts were read in the same unit. Give them all in pounds, or map this to {IGNORE}."
    yield about_cells(source, rows, Status.OK, "column_not_used", sentence)


def _could_be_a_frequency(text: str) -> bool:
    """A "Period" of 2024/25, or a "Basis" of CARE, is not one."""
    is_code = re.fullmatch(
        r"(?i)\s*(\d?[mwqlfh]\d?|mth|mon|month|wk|week|qtr|quarter|p\.?[mw]\.?|\d\d?(\.0)?)\s*", text
    )
    return bool(is_code or re.search(_SHORT_IN_WORDS, text) or re.search(_YEARLY, text) or not text.strip())


def pension_columns(extract: Extract) -> list[int]:
    """Lists the inputs' columns that hold yearly amounts."""
    amounts = {column: match.field.name for column, match in extract.columns.items() if match.field.unit.is_money}
    return [column for column, name in amounts.items() if not re.search(_NOT_A_PENSION, name)]


def is_rescaled(extract: Extract) -> bool:
    """Says whether the map multiplies any input, so that the user has seen to the unit."""
    return any(line.multiply_by != 1 for line in extract.reworked.values())


def is_multiplied(extract: Extract) -> bool:
    """Says whether the map turns some pension into a yearly one, so that the user has seen to the period."""
    lines = map(extract.header.map_line, pension_columns(extract))
    return any(line and line.multiply_by > 1 for line in lines)


def are_surely_yearly(extract: Extract, among: Callable[[Block], Column]) -> bool:
    """Says whether the pensions' headers say that they are yearly, or those of these rows are too large not to be."""
    headings = [header_words(extract.header.headings[column]) for column in pension_columns(extract)]
    if all(re.search(_SAYS_YEARLY, words) for words in headings):
        return True
    sample, largest = _largest_pensions(extract)
    amounts = largest[among(sample) & (largest > 0)]
    return len(amounts) >= _ENOUGH_ROWS and bool(np.median(amounts) > _TOO_LARGE_FOR_A_MONTH)


@once_for_each_extract
def _largest_pensions(extract: Extract) -> tuple[Block, Column]:
    """Gives the survey's sample of rows, and the largest part of each one's pension."""
    sample = extract.members_in(extract.survey.sample)
    parts = [
        SourceCells.of(extract.survey, sample, column).read(extract.columns[column].field)[0]
        for column in pension_columns(extract)
    ]
    return sample, np.nan_to_num(parts).max(axis=0)
