"""Reads the administrator's side of a reconciliation, from a file of their own or from the extract's `admin_` columns.

Their cells are read as carefully as an extract's. One that cannot be read is kept, with the reason, and is never taken
for nought. `their_headings.py` decides which columns to read.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import pyarrow as pa

from batch.errors import NeedsMap
from batch.extracts.cells.problems import Fault
from batch.extracts.columns.names import THEIR_PREFIX, match_fields
from batch.extracts.contents.calculation_choice import named_in
from batch.extracts.formats.sheet import Block, Sheet, mask_of, matches
from batch.extracts.layout.finding import find_header
from batch.extracts.layout.header import Header
from batch.extracts.layout.places import SourceCells, added_up, at_row, ragged_rows
from batch.extracts.layout.survey import Survey, survey_of
from batch.extracts.options import ReadOptions
from batch.reconcile.their_headings import comparable_fields, figure_columns, note_uncompared
from batch.results.caseload import CALCULATION
from batch.results.recalculation import Recalculation
from batch.workings.calendar import Column
from batch.workings.fields import MEMBER_ID, RECORD_ID, Field

PLACE = "place"  # The column of `Theirs.keys` that says where each row is, in words for a message.
_NOT_SAID = ""  # In place of the id of a row's calculation.
_LARGEST_FIGURE = 1e11  # Far above any pension, and small enough that a float still holds its pence exactly.
_DASH = Fault("unreadable_value", "A dash could mean nil or not yet known. Give 0.00 if it is nil.")
_TOO_LARGE = Fault("out_of_range", "No figure is that large. Correct it.")


@dataclass(frozen=True)
class TheirColumn:
    """One figure, for each of their rows."""

    values: Column
    present: Column  # False for rows from a sheet without this column.
    faults: pa.Array  # Why the cell cannot be read; null where it can.


@dataclass(frozen=True)
class Theirs:
    """All their rows, one sheet after another."""

    keys: pa.Table  # Each row's member_id, record_id, calculation (null where not said) and place.
    has_records: bool
    columns: dict[str, TheirColumn]  # By the name of our figure.


@dataclass(frozen=True)
class _TheirBlock:
    """Some rows of one sheet, with what is needed to read them."""

    survey: Survey
    figures: Mapping[int, Field]  # By the number of the column.
    block: Block
    calculations: Column  # The id of each row's calculation.


def from_file(recalc: Recalculation, sheets: Sequence[Sheet], options: ReadOptions) -> Theirs:
    """Reads every sheet of their file that has a header with a key and one of our figures."""
    fields = list(comparable_fields(recalc).values())

    @cache
    def figure_named(heading: str) -> str | None:
        field = match_fields(heading, fields)
        return field.name if field else None

    blocks = list[_TheirBlock]()
    for sheet in sheets:
        if header := find_header(sheet, options, figure_named, recalc.data.notes):
            blocks += _blocks_under(header, fields, recalc)
    if not blocks:
        where = sheets[0].file if sheets else "Their file"
        raise _no_figures(f"{where} has no rows with member_id and a column named like ours, such as {fields[0].name}")
    return _gather(blocks, fields)


def from_extracts(recalc: Recalculation) -> Theirs:
    """Reads the figures of theirs that stand beside our inputs."""
    fields = list(comparable_fields(recalc).values())
    blocks = list[_TheirBlock]()
    for extract in recalc.data.extracts:
        figures = figure_columns(extract.header, fields, in_extract=True)
        note_uncompared(recalc, extract.header, figures, in_extract=True)
        if not figures:
            continue
        survey = extract.survey.with_styles_of(figures)
        for block in extract.blocks():
            calculations = np.full(len(block), extract.calculation.id, dtype=object)
            blocks.append(_TheirBlock(survey, figures, block, calculations))
    if not blocks:
        example = THEIR_PREFIX + fields[0].name
        raise _no_figures(f"No file of theirs was given, and the extract has no column such as {example}")
    return _gather(blocks, fields)


def _no_figures(what_is_missing: str) -> NeedsMap:
    return NeedsMap(f"{what_is_missing}. Rename their columns, or name them in a column map.")


def _blocks_under(header: Header, fields: Sequence[Field], recalc: Recalculation) -> Iterator[_TheirBlock]:
    """Yields the rows of one sheet of theirs. A row's own cell says its calculation, or else the sheet's name may."""
    figures = figure_columns(header, fields, in_extract=False)
    survey = survey_of(header, figures, range(len(header.headings)))
    note_uncompared(recalc, header, figures, in_extract=False)
    recalc.data.notes.extend(survey.notes)
    of_sheet = named_in(header.sheet.name, [extract.calculation for extract in recalc.data.extracts])
    for block in survey.blocks():
        calculations = np.full(len(block), of_sheet.id if of_sheet else _NOT_SAID, dtype=object)
        for name, rows in header.named_calculations(block).items():
            if name:
                calculations[rows] = name
        yield _TheirBlock(survey, figures, block, calculations)


def _gather(blocks: Sequence[_TheirBlock], fields: Sequence[Field]) -> Theirs:
    """Reads the blocks and joins them, with a column for each figure that any of them has."""
    keys = pa.concat_tables(_keys(block) for block in blocks)
    columns = {}
    for field in fields:
        if any(field in block.figures.values() for block in blocks):
            parts = [_read(field, block) for block in blocks]
            columns[field.name] = TheirColumn(
                values=np.concatenate([part.values for part in parts]),
                present=np.concatenate([part.present for part in parts]),
                faults=pa.concat_arrays([part.faults for part in parts]),
            )
    has_records = any(RECORD_ID.name in block.survey.header.keys for block in blocks)
    return Theirs(keys.combine_chunks(), has_records, columns)


def _keys(theirs: _TheirBlock) -> pa.Table:
    header = theirs.survey.header
    block = theirs.block
    records = header.ids(block, RECORD_ID.name)
    return pa.table(
        {
            MEMBER_ID.name: header.ids(block, MEMBER_ID.name),
            RECORD_ID.name: pa.nulls(len(block), pa.string()) if records is None else records,
            CALCULATION.name: pa.array(theirs.calculations, pa.string(), mask=theirs.calculations == _NOT_SAID),
            PLACE: at_row(header, block.rows),
        }
    )


def _read(field: Field, theirs: _TheirBlock) -> TheirColumn:
    """Reads one figure from one block. A column map may give it as several columns, which are added up."""
    block = theirs.block
    count = len(block)
    columns = [column for column, each in theirs.figures.items() if each is field]
    if not columns:
        return TheirColumn(np.full(count, np.nan), np.zeros(count, dtype=bool), pa.nulls(count, pa.string()))

    parts = []
    # A row reports the last of its problems in this list: a ragged row, or else the fault in its leftmost cell.
    problems = [each for each in ragged_rows(theirs.survey, block, theirs.figures) if each.status]
    for column in columns:
        source = SourceCells(theirs.survey, column, block.columns[column], block.rows)
        values, faults = source.read(field)
        noughts = np.flatnonzero(values == 0)
        faults[_DASH] = noughts[~matches(source.cells.text.take(noughts), r"\d")]  # A nought with no digit in it.
        faults[_TOO_LARGE] = np.flatnonzero(np.abs(values) > _LARGEST_FIGURE)
        problems = [*(source.problem(field.name, fault, rows) for fault, rows in faults.items()), *problems]
        parts.append(values)

    reasons = np.full(count, None, dtype=object)
    for problem in problems:
        assert problem.details is not None
        reasons[problem.rows] = problem.details.to_numpy(zero_copy_only=False)
    worded = pa.array(reasons, pa.string())
    figures = np.where(mask_of(worded.is_null()), added_up(parts), np.nan)
    return TheirColumn(figures, np.ones(count, dtype=bool), worded)
