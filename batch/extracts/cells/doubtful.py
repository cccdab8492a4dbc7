"""Cells that can be read, but may not be what was meant."""

from collections.abc import Callable

import numpy as np

from batch.extracts.cells.problems import Fault
from batch.extracts.formats.sheet import Cells, has_byte, matches
from batch.workings.calendar import Column

ID_LIKE_DATE = Fault(
    "id_looks_like_date", "Excel may have turned this id into a date. Format the column as text, and export it again."
)
SUB_PENNY = Fault(
    "fraction_of_penny", "It was used as given, with its fraction of a penny. Check that it is in pounds."
)
# How Excel shows what it made of an id such as 3-12 or MAR1. Its months have one capital, as an id's seldom do.
_MONTH = "(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
_SHORTENED_DATE = rf"^(\d\d?-{_MONTH}(-\d\d)?|{_MONTH}-\d\d)$"
_DAY = r"(0?[1-9]|[12]\d|3[01])"
_WHOLE_DATE = rf"^((19|20)\d\d-(0[1-9]|1[0-2])-{_DAY}|{_DAY}/{_DAY}/(19|20)\d\d)( 00:00(:00)?)?$"
# A spreadsheet's sums leave noise in the 16th digit. A difference below this is no fraction of a penny.
NOISE = 1e-9
# A column with no amount as large as this may be in thousands of pounds.
_LEAST_IN_POUNDS = 100


def ids_like_dates(cells: Cells, *, may_be_a_date: bool) -> Column:
    """Finds the ids that Excel seems to have taken for dates. A record may rightly be known by its whole start date."""
    if not (has_byte(cells.text, "-") or has_byte(cells.text, "/")):
        return np.zeros(0, dtype=int)
    if may_be_a_date:
        return np.flatnonzero(matches(cells.text, _SHORTENED_DATE))
    is_real_date = cells.is_typed & matches(cells.text, r"^\d{4}-\d\d-\d\d") if cells.typed is not None else False
    return np.flatnonzero(is_real_date | matches(cells.text, f"{_SHORTENED_DATE}|{_WHOLE_DATE}"))


def _has_more_places(values: Column, places: int) -> Column:
    has_more: Column = np.abs(values - np.round(values, places)) >= NOISE
    return has_more


def _could_be_thousands(values: Column) -> Column:
    """Marks amounts such as 6.239, whose point may have been meant to group the thousands."""
    could_be: Column = _has_more_places(values, 2) & ~_has_more_places(values, 3) & (np.abs(values) < 1000)
    return could_be


def doubtful_fractions(values: Column, whole_column: Callable[[], Column]) -> Column:
    """Finds the fractions of a penny that suggest another unit. Those that a formula leaves are ordinary.

    `whole_column` gives a sample of all the column's amounts, and is called only if they are needed.
    """
    is_small_fraction = _has_more_places(values, 2) & (np.abs(values) < 1000)
    if not is_small_fraction.any():
        return np.zeros(0, dtype=int)
    others = whole_column()
    if not (np.abs(others) >= _LEAST_IN_POUNDS).any():
        return np.flatnonzero(is_small_fraction)
    is_unrounded_column = (_has_more_places(others, 2) & ~_could_be_thousands(others)).any()
    return np.flatnonzero(_could_be_thousands(values) & ~is_unrounded_column)
