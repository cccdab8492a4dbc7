"""Finds the rows in which an unused column tells of something that payroll's rate cannot show."""

import re
from collections.abc import Callable, Iterator

import pyarrow as pa

from batch.extracts.columns.payment_words import ONLY_SEEMS_SO, PAYMENT_WORDS, STOPPED, PaymentWords
from batch.extracts.columns.unknown import Contents, is_not_nil
from batch.extracts.columns.words import header_words, is_status_header
from batch.extracts.formats.sheet import Cells, matches
from batch.schemes.circumstances import DECEASED
from batch.schemes.pensioner import DATE_OF_DEATH
from batch.workings.calendar import Column
from batch.workings.fields import Field

Shows = Callable[[Cells], Column]  # Marks the rows that have the sign.

_CODE_FOR_DEATH = r"(?i)^\s*(d|dec|dth)\s*$"
_NO = r"(?i)^\s*(n|no|false)\s*$"
# Under a header that asks, such as "Death match" or "Abatement", the first says no. The second does not.
_DENIAL = r"(?i)^\W*(no|non|not|never|clear|unmatched)\b"
_DOES_NOT_KNOW = r"(?i)\b(known|recorded|given|available|date)\b"
_SCREENING = r"\b(check|screen|trac|review)"  # The date of one of these is not the date of a death.
_ONE_DAY = r"(?i)^\W*(on|upon|at|until) death\W*$"
_TIMING = r"(?i)advance"  # Beside this, "Arrears" says only when in the month a pension is paid.


def signs_in(heading: str, contents: Contents, rows: int) -> Iterator[tuple[Field, Shows]]:
    """Yields each fact that the column points to. Its sheet has this many members."""
    for fact, shows in (*_of_death(heading, contents), *_by_words(heading, contents, rows)):
        if contents.distinct is None or shows(Cells(pa.array(sorted(contents.distinct), pa.string()))).any():
            yield fact, shows


def _of_death(heading: str, contents: Contents) -> Iterator[tuple[Field, Shows]]:
    if re.search(_SCREENING, header_words(heading)) and contents.is_dates(heading):
        return
    if shows := contents.rows_giving_away(DECEASED, heading):
        says_so = _says_yes if shows is is_not_nil else shows
        yield DATE_OF_DEATH, lambda cells: says_so(cells) & ~matches(cells.text, _ONE_DAY)
    elif contents.distinct and is_status_header(heading):
        yield DATE_OF_DEATH, _matching(_CODE_FOR_DEATH)
    elif contents.distinct and re.fullmatch(DECEASED.opposite, header_words(heading)):
        yield DATE_OF_DEATH, _matching(_NO)


def _by_words(heading: str, contents: Contents, rows: int) -> Iterator[tuple[Field, Shows]]:
    words = header_words(heading)
    for each in PAYMENT_WORDS:
        if re.search(each.unless_in_header, words):
            continue
        if contents.filled and re.search(each.in_header, words):
            # Few pensions have stopped, so a "Date ceased" that most members have is the end of their service.
            if each is not STOPPED or 2 * contents.filled <= rows:
                yield each.fact, _says_yes
        elif each.in_cells in contents.says:
            yield each.fact, _matching(f"(?i){each.in_cells}|{_whole_cell(each)}", unless=f"(?i){ONLY_SEEMS_SO}")
        elif _has_other_choices(each, contents):
            yield each.fact, _matching(f"(?i){_whole_cell(each)}")


def _has_other_choices(words: PaymentWords, contents: Contents) -> bool:
    """A word that every row has describes the file, as "Terminated" does a list of leavers."""
    choices = contents.distinct or ()
    is_of_timing = any(re.search(_TIMING, text) for text in choices)
    return not is_of_timing and any(not re.search(f"(?i){_whole_cell(words)}", text) for text in choices)


def _whole_cell(words: PaymentWords) -> str:
    return rf"^\W*({words.as_one_choice})\W*$"


def _says_yes(cells: Cells) -> Column:
    says_no = matches(cells.text, _DENIAL) & ~matches(cells.text, _DOES_NOT_KNOW)
    says_yes: Column = is_not_nil(cells) & ~says_no
    return says_yes


def _matching(pattern: str, unless: str | None = None) -> Shows:
    def shows(cells: Cells) -> Column:
        found = matches(cells.text, pattern)
        return found & ~matches(cells.text, unless) if unless else found

    return shows
