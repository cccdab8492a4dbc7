"""Picking the pension's column from a table of early reductions, which is published with others beside it."""

import re
from dataclasses import replace

from batch.errors import CannotRun
from batch.factors.importing.published import Cell, PublishedSheet

_OF_A_LUMP_SUM = re.compile(r"lump|grant|cash")
_OF_A_PENSION = re.compile(r"pension|\b(fe)?males?\b|\b(wo)?men\b")


def with_only_the_pension(sheet: PublishedSheet) -> PublishedSheet:
    """Drops the lump sum's column, and all but one of the pension's, such as men's and women's, if they agree.

    A sheet is left as it is unless its headings say what every column is.
    """
    rows = [line for line in sheet.lines() if len(line) > 2 and all(cell.figure is not None for cell in line)]
    if not rows:
        return sheet
    _, *figures = max(rows, key=len)
    headings = {cell.column: sheet.heading_above(cell.column, rows[0][0].row) for cell in figures}
    pensions = [column for column, heading in headings.items() if not _OF_A_LUMP_SUM.search(heading)]
    is_a_key_again = any(re.match(r"(no\W* of |number of )?years?\b", heading) for heading in headings.values())
    is_only_one_left = len(pensions) == 1 and headings[pensions[0]]
    all_say_pension = pensions and all(_OF_A_PENSION.search(headings[column]) for column in pensions)
    if is_a_key_again or not (is_only_one_left or all_say_pension):
        return sheet

    for line in rows:
        _refuse_unless_agreed(sheet, [cell for cell in line if cell.column in pensions])
    unwanted = headings.keys() - {pensions[0]}
    return replace(sheet, cells=[cell for cell in sheet.cells if cell.column not in unwanted])


def _refuse_unless_agreed(sheet: PublishedSheet, cells: list[Cell]) -> None:
    if len({cell.figure for cell in cells}) > 1:
        raise CannotRun(
            f"{sheet.where}, cells {' and '.join(cell.address for cell in cells)} give different reductions of "
            "pension, and our table has one for everybody. Give each member's own as early_reduction_pct."
        )
