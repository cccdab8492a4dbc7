"""The ways that people and programs write an amount, a pound sign, or nothing at all.

Each is a pattern that both `re` and pyarrow accept, and has its own flags, so several can be joined with a bar.
"""

import re


def _whole_cell(pattern: str) -> str:
    return rf"^[\s\xa0']*(?:{pattern})[\s\xa0]*$"


# What a pound sign becomes when a file is opened in the wrong code page, once or twice, or is escaped for the web.
GARBLED_POUND = "(?:Ã\u201aÂ£|Ã\u201a£|Â£|¬£|┬ú|ï¿½|ÂŁ|&pound;|&#163;|[úœŁ￡₤\ufffd])"
POUND_SIGN = rf"(?:{GARBLED_POUND}|£|(?i:gbp))"


def with_pound_mended(text: str) -> str:
    """Puts back each garbled pound sign, but leaves a letter such as ú that is part of a word."""
    return re.sub(rf"(?<![^\W\d]){GARBLED_POUND}(?![^\W\d])", "£", text.replace("Â\xa0", " "))


_GAP = r"[\s\xa0]*"
_SIGN = r"[-+−–(]"
_LEDGER_SIGN = r"(?i:cr|dr|db)\.?"
_DIGITS = r"(?:(?:\d+|\d{1,3}(?:[,. '\xa0]\d{3})+)(?:[.,]\d+)?|\.\d+)"
_PERIOD = (
    r"(?i:p[./]?\s?(?:[amw]|c\.?m)\.?|(?:/\s?|(?:per|an?|each)\s)[a-z]{1,9}\.?|annual(?:ly)?|[a-z]{4,9}ly|gross|net)"
)
# Looser than the parser of amounts, since it only has to tell figures from words. A lost pound sign is often a "?".
AMOUNT = _whole_cell(
    rf"(?:{_SIGN}|{_LEDGER_SIGN}\s)?{_GAP}(?:{POUND_SIGN}|\?)?{_GAP}{_SIGN}?{_DIGITS}"
    rf"{_GAP}{POUND_SIGN}?{_GAP}(?:[-−–)]|{_LEDGER_SIGN})?{_GAP}{_PERIOD}?\*?"
)

# What a program writes for an empty cell: databases, pivot tables, SAS's point, R's NA and Python's None.
BLANK = _whole_cell(
    r"(?i:null?|[(<\[{](?:null|blank|empty|none)[)>\]}]|\\n|_x0000_|#empty|#null#|&nbsp;)|\.|NA|<NA>|NaT|None"
)
# Words that can only mean that there is none.
THERE_IS_NONE = _whole_cell(r"(?i:not?[ -]?applicable|not app\.?|does not apply|none|nil)|[-–—]+")
# "N/A" may also mean "not available". That matters for an amount, but not for a column such as "Ill health".
NOT_APPLICABLE = THERE_IS_NONE + "|" + _whole_cell(r"(?i:n[./ ]?a\.?|nan)")
# What people write where a date of death, or another end, has not come.
STILL_GOING = _whole_cell(r"(?i:(?:still )?(?:alive|living|in payment)|not (?:dead|deceased)|ongoing|no?|false)")

_MARK = "[-/. ]"
_ANY_TIME = r"(?:[ T]\d\d?[:.].*)?"
_FIRST_OR_LAST_DAY = rf"(?i:0?1{_MARK}(?:0?1|jan)|3[01]{_MARK}(?:12|dec)|12{_MARK}3[01])"


def _first_or_last_day_of(years: str) -> str:
    """Makes a pattern for either end of these years. Without its marks a date needs all eight digits, unlike a sum."""
    with_marks = rf"(?:{years}){_MARK}{_FIRST_OR_LAST_DAY}|{_FIRST_OR_LAST_DAY}{_MARK}(?:{years})"
    packed = rf"(?:{years})(?:0101|123[01])|(?i:0101|3112|01jan|31dec)(?:{years})"
    return rf"(?:{with_marks}|{packed}){_ANY_TIME}"


# The far-off day that a system gives to what has not ended. A mistyped year, such as 2202, is not one.
OPEN_END = _whole_cell(
    "|".join(
        (
            _first_or_last_day_of(r"2099|(?:2[1-9]|[3-9]\d)(?:00|99)|4712|9998"),
            rf"(?:9999{_MARK}\d\d?{_MARK}\d\d?|\d\d?{_MARK}\d\d?{_MARK}9999|99999999){_ANY_TIME}",
            "2958465",  # Excel's number for 31 December 9999.
        )
    )
)
# The day from which a system counts, which it shows where it holds no date.
DAY_NOUGHT = _whole_cell(
    "|".join(
        (
            _first_or_last_day_of("0001|1601|1753|1800|1899|1900"),
            rf"(?:0+{_MARK}0+{_MARK}0+|00?[-/]0?1[-/](?:19)?00|0?1/00?/(?:19)?00|1900-01-00){_ANY_TIME}",
            "0+|0?0:00:00",
        )
    )
)
NO_DATE = f"{OPEN_END}|{DAY_NOUGHT}"
# What a formula shows when the cell that it copies is empty.
NOUGHT = DAY_NOUGHT + "|" + _whole_cell(rf"{POUND_SIGN}?{_GAP}(?:0*[.,]?0+%?|[-–])?|FALSE")
