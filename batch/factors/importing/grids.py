"""Finding a table of factors by age in years and months, in one block or several."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from batch.factors.importing.published import Cell, Line, PublishedSheet
from batch.factors.layout import FiguresByKey

_MONTHS = list(range(12))
# No factor is for an age outside these, so such a number is a month, a table's number or a year.
_POSSIBLE_AGES = range(16, 121)
# A word such as "years", or an empty column, may stand between an age and its first factor.
_COLUMNS_SEARCHED_FOR_AGE = 3
# The note's own B and C are sometimes Cyrillic or Greek look-alikes.
_LOOK_ALIKES = str.maketrans("\u0412\u0421\u0392", "BCB")


@dataclass(frozen=True)
class _AgeRow:
    age: Cell
    factors_by_month: dict[int, Cell]


def grid_figures(sheet: PublishedSheet, table: str) -> FiguresByKey:
    """Reads the factors under each line of months, by age in months. It is empty if the sheet has no such line.

    A table such as P1ER60LS2 prints a block for B and a block for C. Our P1ER60LS2_B takes only the first.
    """
    suffix = re.search(r"_([A-Z])$", table)
    lines = sheet.lines()
    found: FiguresByKey = {}
    for position, line in enumerate(lines, 1):
        lines_so_far = lines[:position]
        lines_below = lines[position:]
        for month_columns in _runs_of_months(line):
            block = list(_age_rows(lines_below, month_columns))
            if suffix and block and _block_letter(lines_so_far, block[0].age.column) not in (suffix[1], None):
                continue
            for row in block:
                for month, factor in row.factors_by_month.items():
                    age_in_months = sheet.value(row.age) * 12 + month
                    sheet.add_row(found, age_in_months, [sheet.factor(factor)], row.age)
    return found


def _runs_of_months(line: Line) -> Iterator[list[int]]:
    """The columns of each run of 0 to 11. Blocks that stand side by side give several on one line."""
    numbers = [cell.figure for cell in line]
    for start in range(len(line)):
        run = slice(start, start + len(_MONTHS))
        if numbers[run] == _MONTHS:
            yield [cell.column for cell in line[run]]


def _age_rows(lines: list[Line], month_columns: list[int]) -> Iterator[_AgeRow]:
    """Each age with its factors, as far as the next line of months."""
    age_columns = range(month_columns[0] - _COLUMNS_SEARCHED_FOR_AGE, month_columns[0])
    for line in lines:
        by_column = {cell.column: cell for cell in line}
        factors = {month: by_column[column] for month, column in enumerate(month_columns) if column in by_column}
        if [cell.figure for cell in factors.values()] == _MONTHS:
            return
        to_the_left = [cell for cell in line if cell.column in age_columns]
        ages = [cell for cell in to_the_left if cell.figure in _POSSIBLE_AGES]
        has_a_factor = any(cell.figure for cell in factors.values())
        if ages and factors:
            yield _AgeRow(ages[-1], factors)
        elif has_a_factor and to_the_left and re.search(r"\d\d", to_the_left[-1].text):
            # An age such as "75*" is kept, so that it is refused by name and not dropped.
            yield _AgeRow(to_the_left[-1], factors)


def _block_letter(lines_above: list[Line], age_column: int) -> str | None:
    """The nearest label such as `B` or `Factor Bx` above a block's ages, or one column to either side."""
    labels = [cell for line in lines_above for cell in line if abs(cell.column - age_column) <= 1]
    for label in reversed(labels):
        if match := re.fullmatch(r"(?:Factor )?([A-Z])x?", label.text.translate(_LOOK_ALIKES)):
            return match[1]
    return None
