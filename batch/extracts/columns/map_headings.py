"""Finding a column map's own columns, under whatever headings a person gave them."""

import re
from collections.abc import Sequence

from batch.errors import CannotRun
from batch.extracts.cells.values import squashed
from batch.extracts.columns.map_lines import (
    EXAMPLES,
    FOUND_IN,
    MEANING,
    MULTIPLY_BY,
    OURS,
    SUGGESTED,
    THEIRS,
    VALUES,
    WHY,
)
from batch.extracts.columns.small_table import SmallTable
from batch.extracts.columns.who import who_called

# Each of the map's columns, with a pattern for the headings, squashed, that people give it.
_HEADINGS = {
    THEIRS: r"(theirs?|yours?|from|source|old|original|extract|export)?(headers?|headings?|columns?|fields?|names?)*",
    OURS: r"our\w*|(to|mapsto|mapto|input|target|new|pensionbatch)(headers?|headings?|columns?|fields?|names?)*",
    MULTIPLY_BY: r"multipl(y|ied|ier)(by)?|times(by)?|scale(by)?",
    VALUES: r"values?(map|mapping)?|codes|translat(e|ions?)",
    **{name: squashed(name) for name in (SUGGESTED, WHY, EXAMPLES, FOUND_IN, MEANING)},
}
# Beside "Header", these second headings can only mean ours.
_PLAIN_SECOND_HEADINGS = ("column", "name")


def column_called(heading: str) -> str | None:
    """Names the map's own column that a heading stands for, if any."""
    spelling = squashed(heading)
    return next((name for name, pattern in _HEADINGS.items() if spelling and re.fullmatch(pattern, spelling)), None)


def is_heading_row(cells: Sequence[str]) -> bool:
    """Says whether these cells are the map's headings, and not a title or one of its lines."""
    filled = [cell for cell in cells if cell]
    if len(filled) < 2:
        return False
    names = list(map(column_called, filled))
    is_plain = squashed(filled[1]) in _PLAIN_SECOND_HEADINGS and not who_called(filled[0])
    return names[1] == OURS or {THEIRS, OURS} <= set(names) or MULTIPLY_BY in names[1:] or (is_plain and bool(names[0]))


def columns_of(table: SmallTable) -> dict[str, int]:
    """Finds the map's own columns by their headings. Failing that, the first two that hold anything are the names."""
    rows = [table.headings, *(cells for _, cells in table.lines)]
    used = [column for column in range(len(table.headings)) if any(cells[column] for cells in rows)]
    exact = {squashed(name): name for name in _HEADINGS}
    columns = dict[str, int]()
    for column, heading in enumerate(table.headings):
        if squashed(heading) in exact:
            columns.setdefault(exact[squashed(heading)], column)
    for column, heading in enumerate(table.headings):
        name = column_called(heading)
        is_a_name_out_of_place = name in (THEIRS, OURS) and column not in used[:2] and not _names_both(table, used)
        if name and column not in columns.values() and not is_a_name_out_of_place:
            columns.setdefault(name, column)
    free = (column for column in (*used, *range(len(table.headings))) if column not in columns.values())
    for name in (THEIRS, OURS):
        if name not in columns and (found := next(free, None)) is not None:
            columns[name] = found
    if table.lines and not {THEIRS, OURS} <= columns.keys():
        raise needs_two_cells(table, table.lines[0][0])
    return columns


def _names_both(table: SmallTable, used: Sequence[int]) -> bool:
    """Says whether headings further right name both columns, as they do after a column of row numbers."""
    return {THEIRS, OURS} <= {column_called(table.headings[column]) for column in used[1:]}


def needs_two_cells(table: SmallTable, row: int) -> CannotRun:
    """Makes the error for a row that does not give both a header and an answer."""
    return CannotRun(f"{table.sheet.where}, row {row} needs two cells: your header, then our name or the word ignore.")
