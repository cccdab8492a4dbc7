"""Which part of a file's dates is the day, and whether another program has already got that wrong.

Excel turns text into a real date only where it can read it in its own order. So a file that was opened in the other
country's Excel has real dates up to the 12th, with day and month swapped, and text for all the later days.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from enum import Enum

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.cells.dates import DateStyle, Suspicion
from batch.extracts.cells.problems import Fault
from batch.extracts.cells.written_out import as_year_first
from batch.extracts.formats.sheet import Cells, Sheet, mask_of, matches
from batch.workings.calendar import Column

_MARK = r"[-/.\s]+"
_UP_TO_12 = r"(0?[1-9]|1[0-2])"
_OVER_12 = r"(1[3-9]|2\d|3[01])"
_DAY = rf"({_UP_TO_12}|{_OVER_12})"
_OVER_31 = r"(3[2-9]|[4-9]\d)"
_END = r"(\s|T|$)"
_STARTS_WITH_YEAR = r"^\W*\d{4}[-/.]"


def _swappable(first_day: int) -> str:
    """Makes a pattern for a yyyy-mm-dd date that would be another date with its day and month swapped."""
    pairs = (f"{month:02}-{day:02}" for month in range(1, 13) for day in range(first_day, 13) if day != month)
    return rf"^\d{{4}}-({'|'.join(pairs)})"


def _short(mark: str) -> str:
    """Makes a pattern for a date such as 10-04-01, which has a reading with the year at either end."""
    return rf"^\W*(0[1-9]|[12]\d|3[01]){mark}{_UP_TO_12}{mark}(0[1-9]|[12]\d|3[01]){_END}"


def _year_last(mark: str) -> str:
    return rf"^\W*\d\d?{mark}\w+{mark}(\d{{4}}|00|{_OVER_31}){_END}|^\W*\d{mark}"


class Sign(Enum):
    """A way of writing a date that says something of how the whole file was made."""

    ISO_PAST_THE_12TH = rf"^\d{{4}}-\d\d-{_OVER_12}"
    ISO_TO_THE_12TH = r"^\d{4}-\d\d-(0\d|1[0-2])"
    # The 1st is left out, since many sound columns have no other day.
    ISO_SWAPPABLE = _swappable(first_day=2)
    ONLY_MONTH_FIRST = rf"^\W*{_UP_TO_12}{_MARK}{_OVER_12}{_MARK}\d\d"
    ONLY_DAY_FIRST = rf"^\W*{_OVER_12}{_MARK}{_UP_TO_12}{_MARK}\d\d"
    EITHER_FIRST = rf"^\W*{_UP_TO_12}{_MARK}{_UP_TO_12}{_MARK}\d\d"
    ONLY_SHORT_YEAR_FIRST = rf"^\W*{_OVER_31}[-/.]{_UP_TO_12}[-/.]{_DAY}{_END}"
    SHORT_WITH_HYPHENS = _short("-")
    SHORT_WITH_SLASHES = _short("[/.]")
    YEAR_LAST_WITH_HYPHENS = _year_last("-")
    YEAR_LAST_WITH_SLASHES = _year_last("[/.]")
    # These go by whether the cell is a real date, or one saved as a number or with its month's name.
    WRITTEN_PAST_THE_12TH = "written out, past the 12th"
    WRITTEN_TO_THE_12TH = "written out, to the 12th"
    WRITTEN_SWAPPABLE = "written out, swappable"
    REAL_DATE = "real date"
    YEAR_FIRST_TEXT = "year-first text"


_OF_YEAR_FIRST_DATES = (Sign.ISO_PAST_THE_12TH, Sign.ISO_TO_THE_12TH, Sign.ISO_SWAPPABLE)
_WHEN_WRITTEN_OUT = {
    Sign.ISO_PAST_THE_12TH: Sign.WRITTEN_PAST_THE_12TH,
    Sign.ISO_TO_THE_12TH: Sign.WRITTEN_TO_THE_12TH,
    Sign.ISO_SWAPPABLE: Sign.WRITTEN_SWAPPABLE,
}
_OF_OTHER_DATES = tuple(
    set(Sign) - {*_OF_YEAR_FIRST_DATES, *_WHEN_WRITTEN_OUT.values(), Sign.REAL_DATE, Sign.YEAR_FIRST_TEXT}
)
_PROOF_OF_YEAR_LAST = {
    Sign.SHORT_WITH_HYPHENS: Sign.YEAR_LAST_WITH_HYPHENS,
    Sign.SHORT_WITH_SLASHES: Sign.YEAR_LAST_WITH_SLASHES,
}
Tally = Counter[Sign]  # How many of a column's cells show each sign.

# Six in ten days are past the 12th, so three real dates that are not would seldom come by chance, beside text that is.
_ENOUGH_TO_BE_SURE = 3
# One cell in this many may have been retyped since, without hiding the pattern.
_CELLS_FOR_EACH_EXCEPTION = 10
# The firsts of the months, once swapped, are the first twelve days of January. So many of those alone are no chance.
_DAYS_OF_JANUARY = 8

_SWAPPED_SENTENCE = (
    "The file has day-first text for days past the 12th and real dates for the rest, as when it has been opened in "
    "American Excel, so day and month may be swapped. Ask for it again with dates as yyyy-mm-dd. "
    "If you have checked that the real dates are right, use --date-order dmy."
)
_SWAPPED = Suspicion(_swappable(first_day=1), Fault("ambiguous_date", _SWAPPED_SENTENCE))
_MAYBE_SWAPPED = Suspicion(_SWAPPED.pattern, Fault("doubtful_date", _SWAPPED_SENTENCE))
_SWAPPED_THOUGH_CONFIRMED = Suspicion(
    _SWAPPED.pattern,
    Fault(
        "doubtful_date",
        "Hardly any real date is past the 12th, while the text dates are, so American Excel may have swapped day "
        "and month. Ask for the file again with dates as yyyy-mm-dd.",
    ),
)
_SWAPPED_BY_OTHER_SIGNS = Suspicion(
    _SWAPPED.pattern,
    Fault(
        "doubtful_date",
        "No date in this column is past the 12th, and the file shows signs of American Excel, which swaps day and "
        "month. Ask for it again with dates as yyyy-mm-dd, or use --date-order dmy if they are right.",
    ),
)
_SWAPPED_BY_BRITISH_EXCEL = Suspicion(
    _SWAPPED.pattern,
    Fault(
        "ambiguous_date",
        "The column has month-first text for days past the 12th and other dates for the rest, so Excel may have "
        "swapped day and month. Export it again as yyyy-mm-dd, or use --date-order dmy if these dates are right.",
    ),
)
_YEAR_SENTENCE = (
    "The year has two digits, and may come first. Give it four, or use --date-order dmy if the day comes first."
)


def signs_in(cells: Cells, *, date_1904: bool) -> Tally:
    """Counts the signs in some cells of a column of dates, looking at each different text once."""
    counted = pc.value_counts(cells.text)
    text = counted.field("values")
    counts = counted.field("counts").to_numpy()
    starts_with_year = matches(text, _STARTS_WITH_YEAR)
    is_other = ~starts_with_year & mask_of(text.is_valid())
    tally = Tally()
    for chosen, signs in ((starts_with_year, _OF_YEAR_FIRST_DATES), (is_other, _OF_OTHER_DATES)):
        if chosen.any():
            some = text.filter(chosen)
            tally.update({sign: int(counts[chosen][matches(some, sign.value)].sum()) for sign in signs})
    if is_other.any():
        tally += _written_out_signs(text.filter(is_other), counts[is_other], date_1904=date_1904)
    tally[Sign.REAL_DATE] = int(np.count_nonzero(cells.is_typed))
    tally[Sign.YEAR_FIRST_TEXT] = int(counts[starts_with_year].sum()) - tally[Sign.REAL_DATE]
    return +tally  # Without the signs that no cell shows.


def _written_out_signs(text: pa.Array, counts: Column, *, date_1904: bool) -> Tally:
    year_first = as_year_first(text, date_1904=date_1904)
    if year_first is text:
        return Tally()
    return Tally({new: int(counts[matches(year_first, old.value)].sum()) for old, new in _WHEN_WRITTEN_OUT.items()})


def _as_real_dates(tallies: Mapping[int, Tally]) -> Mapping[int, Tally]:
    """Counts dates that are written out as the real dates that they were, unless so few may have been typed by hand."""
    if sum(each[Sign.WRITTEN_TO_THE_12TH] for each in tallies.values()) < _ENOUGH_TO_BE_SURE:
        return tallies
    return {
        column: each + Tally({old: each[new] for old, new in _WHEN_WRITTEN_OUT.items()})
        for column, each in tallies.items()
    }


def shows_american_excel(columns: Sequence[Cells], *, date_1904: bool) -> bool:
    """Says whether any of these columns of dates, used or not, has plainly had days and months swapped."""
    for cells in columns:
        tally = _as_real_dates({0: signs_in(cells, date_1904=date_1904)})[0]
        is_mixed = min(tally[Sign.ONLY_DAY_FIRST], tally[Sign.ISO_SWAPPABLE]) >= _ENOUGH_TO_BE_SURE
        dates = as_year_first(cells.text.drop_null().unique(), date_1904=date_1904)
        is_early_january = matches(dates, r"^\d{4}-01-(0\d|1[0-2])").all()
        days = pc.utf8_slice_codeunits(dates, len("yyyy-mm-"), len("yyyy-mm-dd")).unique()
        if (is_mixed and _is_split_at_the_12th(tally)) or (is_early_january and len(days) >= _DAYS_OF_JANUARY):
            return True
    return False


def date_style(
    column: int, tallies: Mapping[int, Tally], sheet: Sheet, order: str | None, met_american_excel: Callable[[], bool]
) -> DateStyle:
    """Settles how to read a column's dates, from the signs in its sheet and any order that the user gave.

    `met_american_excel` looks at all the sheet's dates, and so is asked only about a column that could be swapped.
    """
    own = tallies.get(column, Tally())
    whole = sum(tallies.values(), Tally())
    # A column with no proof of its own follows the other columns of its sheet.
    follows_month_first = bool(whole[Sign.ONLY_MONTH_FIRST]) and not own[Sign.ONLY_DAY_FIRST]
    is_month_first = bool(own[Sign.ONLY_MONTH_FIRST]) or follows_month_first
    return DateStyle(
        month_first=order == "mdy",
        order_in_doubt=is_month_first and not order,
        real_dates_in_doubt=order != "dmy" and _met_british_excel(own, tallies),
        date_1904=sheet.date_1904,
        suspicions=(
            *_swaps(column, tallies, order, met_american_excel),
            *(() if order else _year_may_be_first(own, whole)),
        ),
    )


def _swaps(
    column: int, tallies: Mapping[int, Tally], order: str | None, met_american_excel: Callable[[], bool]
) -> list[Suspicion]:
    """Suspects the dates that Excel may have made, in whatever form they were then saved."""
    tallies = _as_real_dates(tallies)
    own = tallies.get(column, Tally())
    if found := list(_after_american_excel(own, tallies, order)):
        return found
    if order == "dmy" or own[Sign.ISO_PAST_THE_12TH] or not own[Sign.ISO_SWAPPABLE]:
        return []
    if own[Sign.ONLY_MONTH_FIRST] and own[Sign.WRITTEN_SWAPPABLE]:
        return [_SWAPPED_BY_BRITISH_EXCEL]
    return [_SWAPPED_BY_OTHER_SIGNS] if not own[Sign.EITHER_FIRST] and met_american_excel() else []


def _met_british_excel(own: Tally, tallies: Mapping[int, Tally]) -> bool:
    """Says whether this column's real dates may have been month-first text, read as day first."""
    mixed = (each for each in tallies.values() if each[Sign.ONLY_MONTH_FIRST] and each[Sign.REAL_DATE])
    sheet_is_mixed = any(not each[Sign.ISO_PAST_THE_12TH] for each in mixed)
    return not own[Sign.ISO_PAST_THE_12TH] and (bool(own[Sign.ONLY_MONTH_FIRST]) or sheet_is_mixed)


def _is_split_at_the_12th(tally: Tally) -> bool:
    """Says whether the column is free of what American Excel would not have left: early text, or late real dates."""
    exceptions = tally[Sign.EITHER_FIRST] + tally[Sign.ISO_PAST_THE_12TH]
    return exceptions * _CELLS_FOR_EACH_EXCEPTION <= min(tally[Sign.ONLY_DAY_FIRST], tally[Sign.ISO_TO_THE_12TH])


def _after_american_excel(own: Tally, tallies: Mapping[int, Tally], order: str | None) -> Iterator[Suspicion]:
    """Suspects the column's real dates, if day-first text may have been read as month first."""
    if not _is_split_at_the_12th(own):
        return
    split = [each for each in tallies.values() if _is_split_at_the_12th(each)]
    together = sum(split, Tally())
    if not (together[Sign.ONLY_DAY_FIRST] and together[Sign.ISO_SWAPPABLE]):
        return
    is_sure = together[Sign.ISO_SWAPPABLE] >= _ENOUGH_TO_BE_SURE
    if len(split) == len(tallies):
        has_mixed_column = any(each[Sign.ONLY_DAY_FIRST] and each[Sign.ISO_TO_THE_12TH] for each in split)
        if not (has_mixed_column or together[Sign.REAL_DATE]):
            return
        is_sure &= has_mixed_column
    elif own[Sign.ONLY_DAY_FIRST] and own[Sign.ISO_SWAPPABLE]:
        # Another column came through unharmed, so this one must show the damage itself.
        is_sure = min(own[Sign.ONLY_DAY_FIRST], own[Sign.ISO_SWAPPABLE]) >= _ENOUGH_TO_BE_SURE
        if not (is_sure or own[Sign.REAL_DATE]):
            return
    else:
        return
    if not order:
        yield _SWAPPED if is_sure else _MAYBE_SWAPPED
    elif is_sure:  # A job may always say dmy, which is true of the text and no check of the real dates.
        yield _SWAPPED_THOUGH_CONFIRMED


def _year_may_be_first(own: Tally, whole: Tally) -> Iterator[Suspicion]:
    """Suspects dates of three short numbers, unless others with the same marks show that the year is last."""
    for short, year_last in _PROOF_OF_YEAR_LAST.items():
        if not own[short]:
            continue
        # Hyphens are the usual mark of year-first dates. Slashes are suspect only beside such dates.
        is_suspect = short is Sign.SHORT_WITH_HYPHENS or whole[Sign.YEAR_FIRST_TEXT] > 0
        # One slip, such as 41/03/22, does not outweigh a file of sound dates.
        if whole[Sign.ONLY_SHORT_YEAR_FIRST] > whole[year_last]:
            yield Suspicion(short.value, Fault("ambiguous_date", _YEAR_SENTENCE))
        elif is_suspect and not whole[year_last]:
            yield Suspicion(short.value, Fault("doubtful_date", _YEAR_SENTENCE))
