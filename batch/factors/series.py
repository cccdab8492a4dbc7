"""Which tables are running series, such as Bank Rate, whose later editions add to the earlier ones."""

from batch.schemes import all_needs


def is_running_series(table: str) -> bool:
    """Says whether a table is one. A table of the user's own, which no calculation declares, is not."""
    needs = all_needs()
    return table in needs.tables_by_name and needs.table(table).is_running_series
