"""What is wrong with some rows, and the codes for faults found while reading."""

from dataclasses import dataclass

import pyarrow as pa

from batch.workings.calendar import Column
from batch.workings.steps import Status

READING_CODES = {
    "missing_value": (Status.REJECTED, "A required cell is blank."),
    "unreadable_value": (
        Status.REJECTED,
        "The cell is not a date, number or choice of the kind that the column needs.",
    ),
    "error_value": (Status.REJECTED, "The cell holds an Excel error such as #REF!, or a formula with no saved value."),
    "ambiguous_date": (Status.REJECTED, "The file has dates in the other order. Use --date-order."),
    "ambiguous_number": (Status.REJECTED, "The comma or point could be read two ways. Use --decimal-mark."),
    "placeholder_date": (Status.REJECTED, "A date such as 1900-01-01 or 9999-12-31 stands in for an unknown one."),
    "out_of_range": (Status.REJECTED, "A negative amount, or another value outside its column's range."),
    "damaged_id": (Status.REJECTED, "Excel has turned a long id into a rounded number."),
    "merged_cell": (
        Status.REJECTED,
        "One amount is merged over several rows, so it could be each one's or their total.",
    ),
    "ragged_row": (Status.REJECTED, "A line of a text file has too many or too few cells."),
    "unknown_calculation": (Status.REJECTED, "The calculation column is blank, or names another calculation."),
    "does_not_apply": (Status.REJECTED, "In a mixed extract, an amount is in another calculation's column."),
    "bad_detail": (Status.REJECTED, "The member's rows on a detail sheet are unreadable, repeated or ambiguous."),
    "repeated_key": (Status.OK, "Several rows have this member_id and record_id. Each is calculated."),
    "fraction_of_penny": (Status.OK, "An amount has more than two decimal places. It is used as given."),
    "short_row": (Status.OK, "A line of a text file stops early. The missing cells are taken as blank."),
}


@dataclass(frozen=True)
class Fault:
    """Why a cell cannot be read."""

    code: str
    sentence: str

    def __float__(self) -> float:
        return float("nan")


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
