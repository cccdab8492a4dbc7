"""A status that is given, but in a way that a row's figure would miss: in code, or once for a group of rows."""

from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.cells.problems import Problem
from batch.extracts.columns.map_lines import IGNORE, VALUES
from batch.extracts.columns.statuses import unclear_statuses
from batch.extracts.columns.words import is_status_header
from batch.extracts.contents.extract import Extract
from batch.extracts.doubts.common import Matters, about_cells, any_named, once_for_each_column
from batch.extracts.formats.sheet import Block, Cells, mask_of
from batch.extracts.layout.places import SourceCells
from batch.schemes.circumstances import DECEASED, Standing
from batch.workings.calendar import Column
from batch.workings.fields import Field
from batch.workings.steps import Status

# What a blank means in a flag, and in retiring_from.
_MEANT_BY_A_BLANK = ("N", "active")
_FILL_DOWN = "The column seems to be filled in only at the top of each group. Fill it in for every row."


class _Tops(NamedTuple):
    """The filled cells of a column that is written once for each group of rows."""

    rows: Column
    cells: Cells

    def over(self, source: SourceCells, marks: Column) -> Column:
        """Finds the blank cells that stand under one of the marked tops."""
        above = np.searchsorted(self.rows, source.rows, side="right") - 1
        return np.flatnonzero(marks[above] & ~source.cells.filled)


def status_problems(extract: Extract, source: SourceCells, matters: Matters, unsaid: Column) -> Iterator[Problem]:
    """Finds the rows for which an unknown column may give a status that matters."""
    contents = extract.survey.contents[source.column]
    heading = extract.header.headings[source.column]
    if not contents.distinct:
        return
    unsaid = unsaid.copy()
    for standing in (each for each in matters if isinstance(each, Standing)):
        shows = contents.rows_giving_away(standing, heading)
        unclear = unclear_statuses(standing, heading, contents)
        if unclear and not any_named(standing.answered_by, extract.inputs_in_use):
            shows = _holding(unclear)
            rows = np.flatnonzero(shows(source.cells) & matters[standing]() & unsaid)
            sentence = (
                f"We cannot tell whether that means {standing.noun}, which would change the figure. "
                f"{standing.remedy} (a column map can translate codes, under {VALUES}), or map the column to {IGNORE}."
            )
            yield about_cells(source, rows, Status.OK, "status_in_code", sentence)
            unsaid[rows] = False
        heads_groups = is_status_header(heading) or (standing.in_cells in contents.says and len(contents.distinct) > 1)
        if shows and heads_groups and standing is not DECEASED and (tops := _tops(extract, source.column)):
            rows = tops.over(source, shows(tops.cells))
            yield about_cells(source, rows[matters[standing]()[rows]], Status.OK, "not_filled_down", _FILL_DOWN)


def _holding(texts: Collection[str]) -> Callable[[Cells], Column]:
    return lambda cells: mask_of(pc.is_in(cells.text, pa.array(list(texts), cells.text.type)))


def not_filled_down(extract: Extract, block: Block) -> Iterator[Problem]:
    """Finds the blanks of an optional choice that would be read as the usual answer, but stand under another."""
    for column, match in extract.columns.items():
        each = match.field
        usual = [position for position, choice in enumerate(each.choices) if choice in _MEANT_BY_A_BLANK]
        if usual and match.number is None and (tops := _tops(extract, column)):
            answers, _ = SourceCells(extract.survey, column, tops.cells, tops.rows).read(each)
            is_usual = answers == usual[0]
            if _blanks_are_not_the_usual_answer(each, is_usual):
                source = SourceCells.of(extract.survey, block, column)
                if len(rows := tops.over(source, ~is_usual & ~np.isnan(answers))):
                    yield about_cells(source, rows, Status.OK, "not_filled_down", _FILL_DOWN)


def _blanks_are_not_the_usual_answer(each: Field, is_usual: Column) -> bool:
    """A column that spells out the usual answer does not also mean it by a blank. Nor may one lone "deferred"."""
    is_flag = "Y" in each.choices
    return bool(is_usual.any()) or (len(is_usual) == 1 and not is_flag)


@once_for_each_column
def _tops(extract: Extract, column: int) -> _Tops | None:
    """Gives a column's filled cells, if it starts with one and no two neighbouring members have the same."""
    rows = list[Column]()
    parts = list[Cells]()
    last = pa.nulls(1, pa.string())
    for block in extract.survey.blocks():
        cells = block.columns[column]
        filled = cells.filled
        previous = pa.concat_arrays([last, cells.text[:-1]])
        repeats = pc.any(pc.equal(cells.text, previous).filter(filled)).as_py()
        if repeats or not (parts or filled[0]):
            return None
        last = cells.text[-1:]
        rows.append(block.rows[filled])
        parts.append(cells.take(np.flatnonzero(filled)))
    return _Tops(np.concatenate(rows), Cells.end_to_end(parts)) if parts else None
