"""The format of the factor file. Change FORMAT_VERSION only together with a migration."""

FORMAT_VERSION = 2
# How names begin: of the tables that ship with no figures, of the thresholds, and of all that format 2 added.
SUPPLIED_BY_THE_USER = ("GB_", "P2", "LGPS_EARLY", "TEACHERS_EARLY")
THRESHOLD_NAMES = ("likely_", "factor_review_date")
ADDED_IN_FORMAT_2 = (
    *SUPPLIED_BY_THE_USER,
    *THRESHOLD_NAMES,
    "BANK_RATE",
    "INTEREST_",
    "increases",
    "alpha_",
    "arrears_",
)
FILE_NAME = "factors.xlsx"

INDEX = "Index"
CONSTANTS = "Constants"
THRESHOLDS = "Thresholds"
CONVENTIONS = "Conventions"
VERSION_LABEL = "Format version"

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
