"""A column that is counted although it only repeats others, which would pay a benefit twice."""

import re
from collections.abc import Iterator

import numpy as np

from batch.extracts.cells.problems import Problem
from batch.extracts.columns.map_lines import IGNORE
from batch.extracts.columns.totals import ROWS_LOOKED_AT, Amounts, Repeat, repeats_among
from batch.extracts.contents.extract import Extract
from batch.extracts.doubts.common import about_cells, once_for_each_extract
from batch.extracts.formats.sheet import Block
from batch.extracts.layout.places import SourceCells
from batch.wording import listed
from batch.workings.calendar import Column
from batch.workings.steps import Status

# The inputs that are tranches of the member's own pension, of which none should be the total of others.
_TRANCHE = r"^(npa\d+_)?pension(_(pre|post|to|after)?_?\d+)*$"
# Under our own headers, it takes this many different amounts to tell a total from chance.
_ENOUGH_AMOUNTS = 3
_ROUND_SUM_PENCE = 5_000


def counted_twice(extract: Extract, block: Block) -> Iterator[Problem]:
    """Finds the rows that have an amount both in such a column and in one that it repeats."""
    for repeat in _repeats(extract):
        source = SourceCells.of(extract.survey, block, repeat.column)
        parts = [SourceCells.of(extract.survey, block, n).pence() for n in repeat.of if n in extract.columns]
        if len(rows := np.flatnonzero((source.pence() > 0) & (np.sum(parts, axis=0) > 0))):
            others = listed([repr(extract.header.label(column)) for column in repeat.of])
            sentence = (
                f"That column seems to be {repeat.relation} {others}, so the amount may be counted twice. "
                f"Map the total or its parts to {IGNORE}."
            )
            yield about_cells(source, rows, Status.OK, "counted_twice", sentence)


@once_for_each_extract
def _repeats(extract: Extract) -> list[Repeat]:
    header = extract.header
    inputs = {column: match.field.name for column, match in extract.columns.items() if match.field.unit.is_money}
    if not any(map(header.is_settled, inputs)):
        return _totals_among_tranches(extract, {n: name for n, name in inputs.items() if re.search(_TRANCHE, name)})
    contents = extract.survey.contents
    others = [n for n in extract.carried if n in contents and contents[n].is_amounts(header.headings[n])]
    sample = extract.members_in(extract.survey.sample)
    return repeats_among(
        {
            column: Amounts(
                header.label(column), inputs.get(column), SourceCells.of(extract.survey, sample, column).pence()
            )
            for column in (*inputs, *others)
        }
    )


def _totals_among_tranches(extract: Extract, tranches: dict[int, str]) -> list[Repeat]:
    """Finds a total that was put under one of our own headers. Round sums add up by chance, and are no evidence."""
    if len(tranches) < 3:  # A total and two parts.
        return []
    sample = extract.members_in(extract.survey.sample).take(slice(ROWS_LOOKED_AT))
    amounts = {
        column: Amounts(extract.header.label(column), name, SourceCells.of(extract.survey, sample, column).pence())
        for column, name in tranches.items()
    }

    def is_beyond_chance(pence: Column) -> bool:
        return len(np.unique(pence[pence % _ROUND_SUM_PENCE != 0])) >= _ENOUGH_AMOUNTS

    return [each for each in repeats_among(amounts) if is_beyond_chance(amounts[each.column].pence)]
