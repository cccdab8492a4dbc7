"""The format of the factor file: the names of its sheets, and the labels on them.

A new table, constant or convention is no change of format, because a file that lacks one borrows it. Any other change
needs a new FORMAT_VERSION and a migration.
"""

from datetime import date

import numpy as np

from batch.workings.calendar import Column
from batch.workings.tables import Layout

FORMAT_VERSION = 2
FILE_NAME = "factors.xlsx"

INDEX = "Index"
CONSTANTS = "Constants"
THRESHOLDS = "Thresholds"
CONVENTIONS = "Conventions"
VERSION_LABEL = "Format version"
# The heading of column A on the sheets of constants, thresholds and conventions.
NAME = "Name"

# The labels in column A of an edition's sheet.
TABLE = "Table"
LAYOUT = "Layout"
SOURCE = "Source"
ISSUED = "Issued"
IN_FORCE = "In force from"
DOUBTFUL_AFTER = "Doubtful after"
KNOWN_BREAKS = "Known breaks in trend"
NOTE = "Note"
LABELS = (TABLE, LAYOUT, SOURCE, ISSUED, IN_FORCE, DOUBTFUL_AFTER, KNOWN_BREAKS, NOTE)

# In KNOWN_BREAKS, for a table that follows no trend.
NO_TREND = "everywhere"
# In a column's heading, where a cell may be left empty.
MAY_BE_EMPTY = "(if any)"
# In a column's heading, where a cell takes only 1 or 0, and where it takes only whole months.
YES_OR_NO = "(1 is yes)"
IN_MONTHS = "(months)"

# A table's figures as they are read: for each key, such as an age, a figure for each column.
FiguresByKey = dict[float, list[float]]

LONGEST_SHEET_NAME = 31  # This is Excel's limit.
ROOM_FOR_TABLE_NAME = LONGEST_SHEET_NAME - len(" 2027-04-01")


def dated_sheet_name(table: str, in_force: date | None) -> str:
    """What an edition's sheet is called when the table's own name is taken."""
    return f"{table[:ROOM_FOR_TABLE_NAME]} {in_force or 'undated'}"


def key_width(layout: Layout) -> int:
    """How many columns at the left of a table are keys, not figures. A band has a start and an end."""
    return 2 if layout is Layout.BANDS else 1


def as_columns(figures: FiguresByKey) -> tuple[Column, tuple[Column, ...]]:
    """Gives the keys in order, and each column's figures in that order, as an edition holds them."""
    keys = sorted(figures)
    columns = np.array([figures[key] for key in keys], dtype=float).T.copy()
    return np.array(keys, dtype=float), tuple(columns)
