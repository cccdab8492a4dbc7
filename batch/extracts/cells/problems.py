"""What is wrong with some rows, and the codes for faults found while reading."""

from dataclasses import dataclass
from typing import NamedTuple

import pyarrow as pa

from batch.extracts.formats.sheet import joined
from batch.workings.calendar import Column
from batch.workings.steps import Status


class ReadingCode(NamedTuple):
    """What a message code does to a row's status, and what the manual says that it means."""

    status: Status
    meaning: str


REPEATED_KEY = "repeated_key"
READING_CODES = {
    "missing_value": ReadingCode(Status.REJECTED, "A required cell is blank."),
    "unreadable_value": ReadingCode(
        Status.REJECTED, "The cell is not a date, number or choice of the kind that the column needs."
    ),
    "error_value": ReadingCode(
        Status.REJECTED, "The cell holds an Excel error such as #REF!, or a formula with no saved value."
    ),
    "ambiguous_date": ReadingCode(
        Status.REJECTED, "The file shows that day, month and year may be in another order. The message says what to do."
    ),
    "ambiguous_number": ReadingCode(Status.REJECTED, "The comma or point could be read two ways. Use --decimal-mark."),
    "placeholder_date": ReadingCode(
        Status.REJECTED, "A date such as 1900-01-01 or 9999-12-31 stands in for an unknown one."
    ),
    "out_of_range": ReadingCode(Status.REJECTED, "A negative amount, or another value outside its column's range."),
    "damaged_id": ReadingCode(Status.REJECTED, "Excel has turned a long id into a rounded number."),
    "merged_cell": ReadingCode(
        Status.REJECTED, "One amount is merged over several rows, so it could be each one's or their total."
    ),
    "ragged_row": ReadingCode(Status.REJECTED, "A line of a text file has too many or too few cells."),
    "unknown_calculation": ReadingCode(
        Status.REJECTED, "The calculation column is blank, or names another calculation."
    ),
    "does_not_apply": ReadingCode(Status.REJECTED, "In a mixed extract, an amount is in another calculation's column."),
    "bad_detail": ReadingCode(
        Status.REJECTED, "The member's rows on a detail sheet are unreadable, repeated or ambiguous."
    ),
    "rejected_before": ReadingCode(Status.REJECTED, "The file is our own results, in which the row was rejected."),
    "column_not_used": ReadingCode(
        Status.REFERRED,
        "A column that is not an input shows a benefit, debit or status that matters. "
        "Only a warning where the figure may be right even so.",
    ),
    "text_not_used": ReadingCode(
        Status.REFERRED,
        "A heading, title, note or name outside the columns shows something that would change the figure. "
        "Only a warning if it is just mentioned.",
    ),
    "on_hold": ReadingCode(Status.REFERRED, "The row is from our own Corrections, where it is on hold."),
    "amounts_without_id": ReadingCode(
        Status.REFERRED,
        "The next line has amounts but no id. Only a warning if that is the last line, which may be a total.",
    ),
    "unused_amount": ReadingCode(
        Status.OK, "A column of amounts is not an input, and was not counted. Map it, or map it to ignore."
    ),
    "unused_date": ReadingCode(
        Status.OK, "A date that could change the figure is missing, and a column of dates is not an input."
    ),
    "status_in_code": ReadingCode(
        Status.OK,
        "A column gives a status in codes or words that we cannot read, and the status could change the figure.",
    ),
    "not_filled_down": ReadingCode(
        Status.OK, "A status seems to be written once for a group of rows, and this row leaves it blank."
    ),
    "may_not_be_yearly": ReadingCode(
        Status.OK, "A column says that the pension is paid by the month or week, so its amount may not be yearly."
    ),
    "counted_twice": ReadingCode(
        Status.OK, "A column is counted that is the total, or a copy, of others that are counted."
    ),
    "mapped_header_missing": ReadingCode(
        Status.OK, "The column map gives a header for an input, and the extract has no such header."
    ),
    "repeated_detail": ReadingCode(Status.OK, "Two of the member's debits or children are alike in every way."),
    "repeated_key": ReadingCode(Status.OK, "Several rows have this member_id and record_id. Each is calculated."),
    "doubtful_date": ReadingCode(
        Status.OK, "American Excel may have swapped the day and month, or a two-digit year may come first."
    ),
    "id_looks_like_date": ReadingCode(Status.OK, "Excel may have turned an id such as 3-12 into a date."),
    "fraction_of_penny": ReadingCode(
        Status.OK, "An amount such as 6.239 may be in thousands of pounds. It is used as given."
    ),
    "short_row": ReadingCode(Status.OK, "A line of a text file stops early. The missing cells are taken as blank."),
}


@dataclass(frozen=True)
class Fault:
    """Why a cell cannot be read."""

    code: str
    sentence: str

    @property
    def is_only_a_doubt(self) -> bool:
        return READING_CODES[self.code].status is Status.OK

    def __float__(self) -> float:
        """A cell with a fault is blank as a value, so that readings and faults convert together."""
        return float("nan")

    def problem(self, column: str, rows: Column, places: pa.Array) -> "Problem":
        """Makes the message for these rows, each of which starts with its own place."""
        details = joined(places, f" {self.sentence}")
        return Problem(rows, READING_CODES[self.code].status, self.code, self.sentence, column, details)


@dataclass(frozen=True)
class Problem:
    """One message, for some rows of a chunk."""

    rows: Column
    status: Status
    code: str
    sentence: str
    column: str = ""
    # Each row's own wording, where it names a cell or a value; else every row has the sentence.
    details: pa.Array | None = None
    is_doubt: bool = False
    uncounted: tuple[str, int] | None = None  # A column of amounts that no figure includes, with these rows' pence.
