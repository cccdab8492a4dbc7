"""The ways that people and programs write an amount, a pound sign, or nothing at all.

Each is a pattern that both `re` and pyarrow accept, and has its own flags, so several can be joined with a bar.
"""


def _whole_cell(pattern: str) -> str:
    return rf"^[\s\xa0']*(?:{pattern})[\s\xa0]*$"


# What a pound sign becomes when a file is opened in the wrong code page, once or twice, or is escaped for the web.
GARBLED_POUND = "(?:Ã\u201aÂ£|Ã\u201a£|Â£|¬£|┬ú|ï¿½|ÂŁ|&pound;|&#163;|[úœŁ￡₤\ufffd])"
POUND_SIGN = rf"(?:{GARBLED_POUND}|£|(?i:gbp))"

_GAP = r"[\s\xa0]*"
_SIGN = r"[-+−–(]"
_LEDGER_SIGN = r"(?i:cr|dr|db)\.?"
_DIGITS = r"(?:(?:\d+|\d{1,3}(?:[,. '\xa0]\d{3})+)(?:[.,]\d+)?|\.\d+)"
_YEARLY = r"(?i:p\.?\s?a\.?|per annum|a year)"
# Looser than the parser of amounts, since it only has to tell figures from words. A lost pound sign is often a "?".
AMOUNT = _whole_cell(
    rf"(?:{_SIGN}|{_LEDGER_SIGN}\s)?{_GAP}(?:{POUND_SIGN}|\?)?{_GAP}{_SIGN}?{_DIGITS}"
    rf"{_GAP}{POUND_SIGN}?{_GAP}(?:[-−–)]|{_LEDGER_SIGN})?{_GAP}{_YEARLY}?\*?"
)

# What a program writes for an empty cell: databases, pivot tables, SAS's point, R's NA and Python's None.
BLANK = _whole_cell(
    r"(?i:null?|[(<\[{](?:null|blank|empty|none)[)>\]}]|\\n|_x0000_|#empty|#null#|&nbsp;)|\.|NA|<NA>|NaT|None"
)
# Words that can only mean that there is none.
THERE_IS_NONE = _whole_cell(r"(?i:not?[ -]?applicable|not app\.?|does not apply|none|nil)|[-–—]+")
# "N/A" may also mean "not available". That matters for an amount, but not for a column such as "Ill health".
NOT_APPLICABLE = THERE_IS_NONE + "|" + _whole_cell(r"(?i:n[./ ]?a\.?|nan)")

_MARK = r"[-/. ]?"
_ANY_TIME = r"(?:[ T]\d\d?[:.].*)?"


def _dates_in(years: str, days: str) -> str:
    """Makes a pattern for these days of these years, with the year first or last."""
    return rf"(?:(?:{years}){_MARK}(?:{days})|(?:{days}){_MARK}(?:{years})){_ANY_TIME}"


_FIRST_OR_LAST_DAY = rf"(?i:0?1{_MARK}(?:0?1|jan)|3[01]{_MARK}(?:12|dec)|12{_MARK}3[01])"
# The far-off day that a system gives to what has not ended. A mistyped year, such as 2202, is not one.
OPEN_END = _whole_cell(
    "|".join(
        (
            _dates_in(r"2099|(?:2[1-9]|[3-9]\d)(?:00|99)|4712|9998", _FIRST_OR_LAST_DAY),
            _dates_in("9999", rf"\d\d?{_MARK}\d\d?"),
            "2958465",  # Excel's number for 31 December 9999.
        )
    )
)
# The day from which a system counts, which it shows where it holds no date.
DAY_NOUGHT = _whole_cell(
    "|".join(
        (
            _dates_in("0001|1601|1753|1800|1899|1900", _FIRST_OR_LAST_DAY),
            _dates_in("0000|00|1900", rf"0?[01]{_MARK}00?|00?{_MARK}0?1"),
            "0|0?0:00:00",
        )
    )
)
NO_DATE = f"{OPEN_END}|{DAY_NOUGHT}"
# What a formula shows when the cell that it copies is empty.
NOUGHT = DAY_NOUGHT + "|" + _whole_cell(rf"{POUND_SIGN}?{_GAP}(?:0*[.,]?0+%?|[-–])?|FALSE")
