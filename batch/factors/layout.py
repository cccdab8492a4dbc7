"""The format of the factor file. Change FORMAT_VERSION only together with a migration."""

FORMAT_VERSION = 1
FILE_NAME = "factors.xlsx"

INDEX, CONSTANTS, CONVENTIONS = "Index", "Constants", "Conventions"
VERSION_LABEL = "Format version"

TABLE, LAYOUT, SOURCE = "Table", "Layout", "Source"
ISSUED, IN_FORCE, DOUBTFUL_AFTER = "Issued", "In force from", "Doubtful after"
KNOWN_BREAKS, NOTE = "Known breaks in trend", "Note"
LABELS = (TABLE, LAYOUT, SOURCE, ISSUED, IN_FORCE, DOUBTFUL_AFTER, KNOWN_BREAKS, NOTE)

# In KNOWN_BREAKS, for a table that follows no trend.
NO_TREND = "everywhere"
# In a column's heading, where a cell may be left empty.
MAY_BE_EMPTY = "(if any)"
