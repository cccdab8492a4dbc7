"""Reads the administrator's side of a reconciliation, from a file of their own or from the extract's `admin_` columns.

Their cells are read as carefully as an extract's. One that cannot be read is kept, with the reason, and is never taken
for nought. `their_headings.py` decides which columns to read.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pyarrow as pa

from batch.errors import CannotRun, NeedsMap
from batch.extracts.cells.problems import Fault, Problem
from batch.extracts.cells.values import squashed
from batch.extracts.columns.map_lines import ColumnMap, MapLine
from batch.extracts.columns.names import THEIR_PREFIX, fact_called, key_columns, match_fields
from batch.extracts.columns.unknown import Contents
from batch.extracts.contents.calculation_choice import named_in
from batch.extracts.formats.sheet import Block, Sheet, mask_of, matches
from batch.extracts.layout.finding import find_header, likely_header
from batch.extracts.layout.header import Header
from batch.extracts.layout.places import SourceCells, added_up, at_row, ragged_rows
from batch.extracts.layout.survey import Survey, survey_of
from batch.extracts.options import ReadOptions
from batch.reconcile.sides.their_headings import (
    comparable_fields,
    figure_columns,
    other_columns,
    stop_if_misnamed,
    total_stood_for,
)
from batch.results.caseload import CALCULATION
from batch.results.recalculation import Recalculation
from batch.schemes.pensioner import PAYROLL_NUMBER
from batch.workings.calendar import Column
from batch.workings.fields import MEMBER_ID, RECORD_ID, Field

PLACE = "place"  # The column of `Theirs.keys` that says where each row is, in words for a message.
_NOT_SAID = ""  # In place of the id of a row's calculation.
_NO_KEYS = pa.table(
    {name: pa.nulls(0, pa.string()) for name in (MEMBER_ID.name, RECORD_ID.name, CALCULATION.name, PLACE)}
)
_LARGEST_FIGURE = 1e11  # Far above any pension, and small enough that a float still holds its pence exactly.
_DASH = Fault("unreadable_value", "A dash could mean nil or not yet known. Give 0.00 if it is nil.")
_TOO_LARGE = Fault("out_of_range", "No figure is that large. Correct it.")


@dataclass(frozen=True)
class TheirColumn:
    """One figure, for each of their rows."""

    values: Column
    present: Column  # False for rows from a sheet without this column.
    faults: pa.Array  # Why the cell cannot be read; null where it can.


@dataclass(frozen=True, eq=False)
class TheirSheet:
    """One sheet of theirs that has a header with a key. For `admin_` columns, it is the extract's own sheet."""

    survey: Survey
    figures: Mapping[int, Field]  # The columns that are compared, by number.
    other_columns: dict[int, str]  # The names of the rest, some of which may be inputs.
    keys: pa.Table  # As in `Theirs`.
    has_its_own_map: bool = False
    is_in_the_extract: bool = False

    @property
    def has_records(self) -> bool:
        return RECORD_ID.name in self.survey.header.keys

    @property
    def figure_names(self) -> dict[int, str]:
        return {column: field.name for column, field in self.figures.items()}

    def contents_of(self, column: int) -> Contents:
        """Summarises all the members' cells in one column."""
        return sum((Contents.of(block.columns[column]) for block in self.survey.blocks()), Contents())


@dataclass(frozen=True)
class Theirs:
    """All their rows of figures, one sheet after another."""

    keys: pa.Table  # Each row's member_id, record_id, calculation (null where not said) and place.
    has_records: bool
    columns: dict[str, TheirColumn]  # By the name of our figure.
    sheets: Sequence[TheirSheet]  # These include any that have only inputs.
    unread: Sequence[Sheet]  # Those that are hidden, or have no header with a key.
    options: ReadOptions


def from_file(recalc: Recalculation, sheets: Sequence[Sheet], hidden: Sequence[Sheet], options: ReadOptions) -> Theirs:
    """Reads every sheet of their file that has a header with a key, and any `admin_` inputs in the extract."""
    fields = list(comparable_fields(recalc).values())

    @cache
    def figure_named(heading: str) -> str | None:
        field = match_fields(heading, fields) or total_stood_for(heading, fields)
        return field.name if field else None

    found = list[TheirSheet]()
    unread = list(hidden)
    for sheet in sheets:
        if header := find_header(sheet, options, figure_named, notes=[]):
            figures = figure_columns(header, fields, in_extract=False)
            stop_if_misnamed(recalc, header, figures, in_extract=False)
            found.append(_sheet_under(header, figures, recalc))
        elif without_figures := sheet_without_figures(sheet, options, recalc):
            found.append(without_figures)
        else:
            unread.append(sheet)
    if not any(each.figures and len(each.keys) for each in found):
        where = sheets[0].file if sheets else "Their file"
        raise _no_figures(f"{where} has no rows with member_id and a column named like ours, such as {fields[0].name}")
    if any(each.survey.header.is_of_our_results for each in found):
        # The other sheets of our own results only sum up the same members.
        found = [each for each in found if each.figures]
        unread = []
    # Their file takes the place of any figures in the extract, but the inputs beside those still count.
    in_extracts = [_sheet_of_extract(survey, {}, recalc) for survey in _surveys(recalc)]
    return _gather([*found, *filter(None, in_extracts)], fields, unread, options)


def from_extracts(recalc: Recalculation) -> Theirs:
    """Reads the figures of theirs that stand beside our inputs."""
    fields = list(comparable_fields(recalc).values())
    found = list[TheirSheet]()
    for survey in _surveys(recalc):
        figures = figure_columns(survey.header, fields, in_extract=True)
        stop_if_misnamed(recalc, survey.header, figures, in_extract=True)
        if sheet := _sheet_of_extract(survey, figures, recalc):
            found.append(sheet)
    if not any(each.figures for each in found):
        example = THEIR_PREFIX + fields[0].name
        raise _no_figures(f"No file of theirs was given, and the extract has no column such as {example}")
    return _gather(found, fields, (), recalc.options)


def _no_figures(what_is_missing: str) -> NeedsMap:
    return NeedsMap(f"{what_is_missing}. Rename their columns, or name them in a column map.")


def _surveys(recalc: Recalculation) -> list[Survey]:
    """Lists the extracts' sheets once each, though one may hold several calculations."""
    return list(dict.fromkeys(extract.survey for extract in recalc.data.extracts))


def _sheet_of_extract(survey: Survey, figures: Mapping[int, Field], recalc: Recalculation) -> TheirSheet | None:
    """Takes an extract's `admin_` columns, if it has any, for a sheet of theirs."""
    others = other_columns(survey.header, figures, in_extract=True)
    if not figures and not others:
        return None
    extracts = [extract for extract in recalc.data.extracts if extract.survey is survey]
    calculation_of = {name: extract.calculation.id for extract in extracts for name in extract.named}
    keys = _keys(survey, lambda named: calculation_of.get(named, _NOT_SAID))
    return TheirSheet(survey.with_styles_of(figures), figures, others, keys, is_in_the_extract=True)


def _sheet_under(header: Header, figures: Mapping[int, Field], recalc: Recalculation) -> TheirSheet:
    """Surveys one sheet of theirs. A row's own cell says its calculation, or else the sheet's name may."""
    survey = survey_of(header, figures, sure=range(len(header.headings)))
    if figures:
        recalc.data.notes.extend(survey.notes)
    of_sheet = named_in(header.sheet.name, [extract.calculation for extract in recalc.data.extracts])
    keys = _keys(survey, lambda named: named or (of_sheet.id if of_sheet else _NOT_SAID))
    others = other_columns(header, figures, in_extract=False)
    return TheirSheet(survey, figures, others, keys, has_its_own_map=header.options is not recalc.options)


def sheet_without_figures(sheet: Sheet, options: ReadOptions, recalc: Recalculation) -> TheirSheet | None:
    """Reads a sheet that has ids and none of our figures, as payroll's may. Nothing on it can stop the run."""
    with suppress(CannotRun):
        header = likely_header(sheet, options)
        if header and MEMBER_ID.name in key_columns(header.names):
            return _sheet_under(header, {}, recalc)
    return None


def sheet_by_payroll_number(sheet: Sheet, options: ReadOptions, recalc: Recalculation) -> TheirSheet | None:
    """Reads a sheet that has payroll numbers and no ids, with those numbers under member_id. It is never paired."""
    with suppress(CannotRun):
        if header := likely_header(sheet, options):
            column = next((n for n, name in enumerate(header.names) if fact_called(name) is PAYROLL_NUMBER), None)
            if column is not None:
                line = MapLine(header.by_letter(column), MEMBER_ID.name)
                column_map = ColumnMap({**options.column_map.lines, squashed(line.theirs): line})
                return _sheet_under(replace(header, options=replace(options, column_map=column_map)), {}, recalc)
    return None


def _gather(
    sheets: Sequence[TheirSheet], fields: Sequence[Field], unread: Sequence[Sheet], options: ReadOptions
) -> Theirs:
    """Reads the sheets' figures and joins them, with a column for each figure that any of them has."""
    sheets = [sheet for sheet in sheets if len(sheet.keys)]
    with_figures = [sheet for sheet in sheets if sheet.figures]
    wanted = [field for field in fields if any(field in sheet.figures.values() for sheet in with_figures)]
    parts: dict[str, list[TheirColumn]] = {field.name: [] for field in wanted}
    for sheet in with_figures:
        for block in sheet.survey.blocks():
            for field in wanted:
                parts[field.name].append(_read(field, sheet, block))
    columns = {
        name: TheirColumn(
            values=np.concatenate([piece.values for piece in pieces]),
            present=np.concatenate([piece.present for piece in pieces]),
            faults=pa.concat_arrays([piece.faults for piece in pieces]),
        )
        for name, pieces in parts.items()
    }
    keys = pa.concat_tables(sheet.keys for sheet in with_figures).combine_chunks()
    return Theirs(keys, any(sheet.has_records for sheet in with_figures), columns, sheets, unread, options)


def _keys(survey: Survey, calculation_of: Callable[[str], str]) -> pa.Table:
    """Reads a sheet's keys. `calculation_of` gives a row's calculation from the one that it names, if any."""
    header = survey.header
    tables = [_NO_KEYS]
    for block in survey.blocks():
        calculations = np.full(len(block), _NOT_SAID, dtype=object)
        for named, rows in header.named_calculations(block).items():
            calculations[rows] = calculation_of(named)
        records = header.ids(block, RECORD_ID.name)
        columns = {
            MEMBER_ID.name: header.ids(block, MEMBER_ID.name),
            RECORD_ID.name: pa.nulls(len(block), pa.string()) if records is None else records,
            CALCULATION.name: pa.array(calculations, pa.string(), mask=calculations == _NOT_SAID),
            PLACE: at_row(header, block.rows),
        }
        tables.append(pa.table(columns))
    return pa.concat_tables(tables)


def _read(field: Field, theirs: TheirSheet, block: Block) -> TheirColumn:
    """Reads one figure from one block. A column map may give it as several columns, which are added up."""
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

    reasons = reasons_for(problems, count)
    figures = np.where(mask_of(reasons.is_null()), added_up(parts), np.nan)
    return TheirColumn(figures, np.ones(count, dtype=bool), reasons)


def reasons_for(problems: Sequence[Problem], rows: int) -> pa.Array:
    """Words the last of each row's problems, with a null for a row that has none."""
    if not problems:
        return pa.nulls(rows, pa.string())
    reasons = np.full(rows, None, dtype=object)
    for problem in problems:
        assert problem.details is not None
        reasons[problem.rows] = problem.details.to_numpy(zero_copy_only=False)
    return pa.array(reasons, pa.string())
