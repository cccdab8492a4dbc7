"""Real dates that were saved as text with a month's name, or as Excel's numbers, put back as yyyy-mm-dd."""

import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.formats.sheet import matches
from batch.workings.calendar import UNIX_EPOCH

_MONTHS = pa.array(["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"])
_MONTH = r"(?P<month>[a-z]{3})[a-z]*"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_WEEKDAY = r"^\W*(?:[a-z]+day,? )?"
_NAMED = (rf"{_WEEKDAY}{_DAY}\W*{_MONTH}\W*\d\d", rf"{_WEEKDAY}{_MONTH}\W*{_DAY}\W+\d\d")
_SERIAL = r"^(?P<days>[1-9]\d{3,4})(?:\.0+)?$"
_MAY_BE_WRITTEN_OUT = rf"[A-Za-z]{{3}}|{_SERIAL}"
DAYS_FROM_1900_TO_1904 = 1462
# Only the day and month are wanted of a date with a month's name, whose year may have no century.
_ANY_YEAR = "2000"


def as_year_first(text: pa.Array, *, date_1904: bool) -> pa.Array:
    """Rewrites each such date so that its day and month can be looked at. With none, it gives back the same array."""
    if not matches(text, _MAY_BE_WRITTEN_OUT).any():
        return text
    days = pc.struct_field(pc.extract_regex(text, _SERIAL), "days").cast(pa.int32())
    epoch = pa.scalar(UNIX_EPOCH - DAYS_FROM_1900_TO_1904 if date_1904 else UNIX_EPOCH, pa.int32())
    forms = [pc.subtract(days, epoch).cast(pa.date32()).cast(pa.string())]
    for pattern in _NAMED:
        parts = pc.extract_regex(pc.utf8_lower(text), pattern)
        month = pc.add(pc.index_in(pc.struct_field(parts, "month"), _MONTHS), 1).cast(pa.string())
        padded = (pc.utf8_lpad(each, 2, "0") for each in (month, pc.struct_field(parts, "day")))
        forms.append(pc.binary_join_element_wise(_ANY_YEAR, *padded, "-"))
    return pc.coalesce(*forms, text)
