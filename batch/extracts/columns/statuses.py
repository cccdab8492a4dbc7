"""Telling from a column's few different values that it may give a status, though not in words that we know."""

import re

from batch.extracts.cells.spellings import BLANK, NOT_APPLICABLE
from batch.extracts.columns.map_lines import comparable
from batch.extracts.columns.sayings import STATUS_CODE
from batch.extracts.columns.unknown import Contents
from batch.extracts.columns.words import STATUS_WORDS, header_words, is_status_header
from batch.schemes.circumstances import DECEASED, DEFERRED, Standing

# Whatever its header, a column of nothing but these letters, with one of each kind, is a status.
_LETTERS_FOR_ORDINARY = {"a", "act", "p", "pen"}
_LETTERS_FOR_OTHER = {"d", "def", "dec"}
# Under "Type" or "Category", these are a status too: preserved, leaver, frozen, retired, exit.
_FURTHER_LETTERS = {"pr", "pre", "l", "f", "r", "ret", "x"}
_FULL_OR_PART_TIME = ({"f", "p"}, {"ft", "pt"}, {"ft"}, {"pt"})
# Some systems number an active member 1 and a deferred one 4. A plain list of classes would not skip 2 and 3.
_NUMBER_FOR_DEFERRED = "4"
_NUMBERS_FOR_STATUS = {"1", _NUMBER_FOR_DEFERRED}
_BARE_CODE_HEADER = r"(member )?(code|cd|class|ind|indicator)"
_NO = r"(?i)\s*(n|no|f|false|0(\.0)?)\s*"
_BESIDE_A_QUESTION = r"\b(is|still|currently|now|member|pensioner|pension|flag|ind|indicator|y n|at retirement)\b"


def unclear_statuses(standing: Standing, heading: str, contents: Contents) -> set[str]:
    """Picks out the column's values that may mean that the standing is true of a member."""
    if not standing.harmless_codes:
        return set()
    texts = {text for text in contents.distinct or () if text.strip()}
    texts = {text for text in texts if not re.search(f"{BLANK}|{NOT_APPLICABLE}", text)}
    if re.fullmatch(standing.opposite, re.sub(_BESIDE_A_QUESTION, "", header_words(heading)).strip()):
        return {text for text in texts if re.fullmatch(_NO, text)}
    return (
        _in_code(standing, heading, texts)
        or _numbered_as_deferred(standing, heading, texts)
        or _unlike_the_ordinary(standing, heading, texts)
    )


def _in_code(standing: Standing, heading: str, texts: set[str]) -> set[str]:
    codes = {text: text.strip().lower() for text in texts if re.match(STATUS_CODE, text)}
    if not _are_of_a_status(standing, heading, set(codes.values())):
        return set()
    return {text for text, code in codes.items() if not re.fullmatch(f"{standing.harmless_codes}|no", code)}


def _are_of_a_status(standing: Standing, heading: str, codes: set[str]) -> bool:
    has_other = bool(codes & _LETTERS_FOR_OTHER)
    if codes in _FULL_OR_PART_TIME:
        return False
    if standing.noun == DECEASED.noun and len(codes) == 1 and not has_other:
        return False  # One code for everyone is far more likely to mean a pensioner.
    letters = _LETTERS_FOR_ORDINARY | _LETTERS_FOR_OTHER
    has_ordinary = bool(codes & _LETTERS_FOR_ORDINARY)
    if not is_status_header(heading):
        return has_other and has_ordinary and codes <= letters
    # A "type" or "category" is often something else.
    is_like_statuses = bool(codes & {"a", "act"}) and codes <= letters | _FURTHER_LETTERS
    return has_other or is_like_statuses or bool(re.search("stat|sts", header_words(heading)))


def _numbered_as_deferred(standing: Standing, heading: str, texts: set[str]) -> set[str]:
    """Picks out the fours in a column of only ones and fours, whose header is too vague to say what they are."""
    is_vague = is_status_header(heading) or re.fullmatch(_BARE_CODE_HEADER, header_words(heading))
    numbers = {text: comparable(text).lstrip("0") for text in texts}
    if standing.noun != DEFERRED.noun or not is_vague or set(numbers.values()) != _NUMBERS_FOR_STATUS:
        return set()
    return {text for text, number in numbers.items() if number == _NUMBER_FOR_DEFERRED}


def _unlike_the_ordinary(standing: Standing, heading: str, texts: set[str]) -> set[str]:
    """Beside "Active", any other word may mean deferred, and so there is no need to know it."""
    is_of_something_else = re.search(STATUS_WORDS, heading.lower()) and not is_status_header(heading)
    harmless = rf"(?i)\W*(\w{{1,2}}\W+)?({standing.opposite}|{standing.ordinary})\b"
    others = {text for text in texts if not re.match(harmless, text)}
    has_opposite = any(re.fullmatch(rf"(?i)\W*(\w{{1,2}}\W+)?({standing.opposite})\W*", text) for text in texts)
    has_ordinary = others != texts and is_status_header(heading) and "stat" in heading.lower()
    return others if (has_opposite or has_ordinary) and not is_of_something_else else set()
