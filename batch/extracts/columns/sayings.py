"""How far a title, a heading or a name goes towards saying that something is true of the members under it."""

import re
from enum import Enum
from functools import lru_cache

from batch.extracts.columns.words import SHORT_PERIOD, header_words, is_status_header
from batch.schemes.circumstances import Standing

STATUS_CODE = r"(?i)^\s*([a-z]{1,3}\d?|\d{1,2}[a-z]?)(\.0)?\s*$"
_CLAUSE_END = r"[,;()|]|\.\s|\s[-–—]\s"
_DENIAL = r"\b(no(?! \d)|non|not|excl\w*|except|without|other than|none|false|n$)\b"
_OPPOSITE_DENIED = "oppositedenied"  # Stands for such words as "not active" while a text is weighed.
# With nothing but these beside it, a status is said of every row, and not just mentioned.
_PLAIN_WORDS = re.compile(
    r"\b(\d+|[a-z]|status|category|type|group|reason|members?|membership|pensioners?|pensions?|benefits?|retirements?"
    r"|retiring|retired|from|ex|only|all|cases?|list|(sub)?totals?|for|of|continued|contd?|yes)\b"
)
_AMOUNTS = r"amounts?|figures?|pensions?|values?|rates?|payments?|benefits?"
# A "monthly pensions report" is one that is run each month.
_NOT_YEARLY = (
    rf"\b({SHORT_PERIOD}) (gross )?({_AMOUNTS})\b(?! (extract|report|payroll|run|return|file|list))"
    rf"|\b({_AMOUNTS}) (\w+ ){{0,3}}({SHORT_PERIOD})\b(?! (extract|report|payroll|run|return|file|list))"
    rf"|^((pay|payment) )?(frequency |paid |£ )?({SHORT_PERIOD})( paid| pensioners| total)?$"
    rf"|\bper (calendar )?(month|mth)\b|\bp ?c ?m\b|(\b({_AMOUNTS})|£) (are |shown )*(p ?[mw]|month|mth|week|wk)$"
)
_NOT_POUNDS = r"\b(in|units?) (pence|pennies|thousands|euros?)\b|^pence$|£ (000|k\b)|\bin (p|000 s?|gbx)$"
_TEXTS_REMEMBERED = 4096


class Says(Enum):
    """How far some words go towards saying that a circumstance holds."""

    NOTHING = "nothing"
    MENTIONS = "mentions"
    CODE = "gives a code"
    STATES = "states"


def clauses_of(text: str) -> list[str]:
    """Splits a text into its clauses' words, leaving out those that deny something."""
    clauses = map(header_words, re.split(_CLAUSE_END, text))
    return [words for words in clauses if not re.search(_DENIAL, words)]


def says_not_yearly(text: str) -> bool:
    """Says whether the words give amounts for a period that is shorter than a year."""
    return any(re.search(_NOT_YEARLY, words) for words in clauses_of(text))


def says_not_pounds(text: str) -> bool:
    """Says whether the words give amounts in some unit other than pounds."""
    return any(re.search(_NOT_POUNDS, words) for words in clauses_of(text))


@lru_cache(maxsize=_TEXTS_REMEMBERED)
def what_it_says(text: str, standing: Standing) -> Says:
    """Weighs a text: "Status: Deferred" states it, and "Active and deferred members" only mentions it."""
    if standing.opposite:  # "Not active" denies nothing that follows it, and itself points to the standing.
        text = re.sub(rf"(?i)\b(not|non|no longer)\W+({standing.opposite})\b", _OPPOSITE_DENIED, text)
    if any(re.search(f"{standing.in_header}|{_OPPOSITE_DENIED}", words) for words in clauses_of(text)):
        other_words = _PLAIN_WORDS.sub("", re.sub(standing.in_header, "", header_words(text)))
        return Says.MENTIONS if other_words.strip() else Says.STATES
    label, _, code = text.partition(":")
    is_code = standing.harmless_codes and is_status_header(label) and re.match(STATUS_CODE, code)
    return Says.CODE if is_code and not re.fullmatch(standing.harmless_codes, code.strip().lower()) else Says.NOTHING
