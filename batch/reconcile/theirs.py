"""The administrator's figures, from a file of their own or from the extract's `admin_` columns."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import pyarrow as pa

from batch.errors import NeedsMap
from batch.extracts.cells.problems import Fault
from batch.extracts.cells.values import squashed
from batch.extracts.columns.names import THEIR_PREFIX, WHO, match_fields
from batch.extracts.columns.near_misses import near_miss
from batch.extracts.contents.calculation_choice import named_in
from batch.extracts.formats.sheet import Block, Sheet, mask_of, matches
from batch.extracts.layout.finding import find_header
from batch.extracts.layout.header import Header, stop_for
from batch.extracts.layout.places import SourceCells, added_up, at_row, ragged_rows
from batch.extracts.layout.survey import Survey, survey_of
from batch.extracts.options import ReadOptions
from batch.results.recalculation import Recalculation
from batch.workings.calendar import Column
from batch.workings.fields import MEMBER_ID, RECORD_ID, Field
from batch.workings.units import Unit

NOT_COMPARED = "not compared, as we have no figure of that name"
_DASH = Fault("unreadable_value", "A dash could mean nil or not yet known. Give 0.00 if it is nil.")
_TOO_LARGE = Fault("out_of_range", "No figure is that large. Correct it.")


@dataclass(frozen=True)
class TheirColumn:
    values: Column
    present: Column  # False for rows from a sheet without this column.
    faults: pa.Array  # Why the cell cannot be read; null where it can.


@dataclass(frozen=True)
class Theirs:
    keys: pa.Table  # member_id, record_id, calculation (null where not said), place
    has_records: bool
    columns: dict[str, TheirColumn]


def comparable_fields(recalc: Recalculation) -> dict[str, Field]:
    """Headlines, then intermediate values in the order that they are worked."""
    works = [caseload.model.work for caseload in recalc.caseloads]
    steps = [
        *(each.step for work in works for each in work.headlines),
        *(step for work in works for step in work.steps),
    ]
    return {
        step.name: Field(step.name, step.label, step.unit, "", aliases=(THEIR_PREFIX + step.name,))
        for step in steps
        if step.unit is not Unit.TRUTH
    }


def _figure_columns(header: Header, fields: Sequence[Field], *, prefixed: bool) -> dict[int, Field]:
    found = {
        column: field
        for column, name in enumerate(header.names)
        if (not prefixed or squashed(name).startswith(squashed(THEIR_PREFIX))) and (field := match_fields(name, fields))
    }
    amounts = [field.name for field in found.values() if field.unit.is_money]
    stop_for(header.two_for_one({column: field.name for column, field in found.items()}, amounts))
    return found


Piece = tuple[Survey, Mapping[int, Field], Block, Column]


def from_file(recalc: Recalculation, sheets: Sequence[Sheet], options: ReadOptions) -> Theirs:
    fields = list(comparable_fields(recalc).values())
    notes = recalc.data.notes

    @cache
    def recognise(header: str) -> str | None:
        found = match_fields(header, fields)
        return found.name if found else None

    def pieces() -> Iterator[Piece]:
        for sheet in sheets:
            if header := find_header(sheet, options, recognise, notes):
                figures = _figure_columns(header, fields, prefixed=False)
                survey = survey_of(header, figures, range(len(header.headings)))
                _note_uncompared(recalc, header, figures, "")
                notes.extend(survey.notes)
                named = named_in(sheet.name)
                for block in survey.blocks():
                    calculations = np.full(len(block), named.id if named else "", dtype=object)
                    for name, rows in header.named_calculations(block).items():
                        calculations[rows] = name or calculations[rows]
                    yield survey, figures, block, calculations

    where = sheets[0].file if sheets else "Their file"
    return _gather(
        list(pieces()),
        fields,
        f"{where} has no rows with member_id and a column named like ours, such as {fields[0].name}",
    )


def from_extracts(recalc: Recalculation) -> Theirs:
    fields = list(comparable_fields(recalc).values())
    pieces = list[Piece]()
    for extract in recalc.data.extracts:
        figures = _figure_columns(extract.header, fields, prefixed=True)
        _note_uncompared(recalc, extract.header, figures, squashed(THEIR_PREFIX))
        survey = extract.survey.with_styles_of(figures)
        for block in extract.blocks() if figures else ():
            pieces.append((survey, figures, block, np.full(len(block), extract.calculation.id, dtype=object)))
    return _gather(
        pieces,
        fields,
        f"No file of theirs was given, and the extract has no column such as {THEIR_PREFIX}{fields[0].name}",
    )


def _note_uncompared(recalc: Recalculation, header: Header, figures: Mapping[int, Field], prefix: str) -> None:
    """Stops at a column that is nearly a headline, since passing over it would look like agreement."""
    others = {
        column: re.sub(r"(?i)^admin[\W_]*", "", name)
        for column, name in enumerate(header.names)
        if name and squashed(name).startswith(prefix) and column not in (*figures, *header.keys.values())
    }
    headlines = [field for name, field in comparable_fields(recalc).items() if name in recalc.headline_names]
    # Their file may repeat the extract.
    inputs = {each.name for caseload in recalc.caseloads for each in caseload.model.work.inputs}
    present = [*(field.name for field in figures.values()), RECORD_ID.name]
    meant = {
        column: near_miss(name, headlines, None, present)
        for column, name in others.items()
        if prefix or name not in inputs
    }
    faults = header.near_misses({column: THEIR_PREFIX * bool(prefix) + name for column, name in meant.items() if name})
    if not prefix and header.options is not recalc.options:  # Their own map can only mean a figure.
        lines = (
            line for column in others if (line := header.map_line(column)) and line.ours not in (line.theirs, *WHO)
        )
        faults += [f"{line.place} holds {line.ours!r}, which is not one of our figures." for line in lines]
    stop_for(faults)
    if others:
        headings = ", ".join(header.headings[column] for column in others)
        recalc.data.notes.append(f"{header.sheet.where}: {NOT_COMPARED}: {headings}.")


def _gather(pieces: list[Piece], fields: Sequence[Field], nothing: str) -> Theirs:
    if not pieces:
        raise NeedsMap(f"{nothing}. Rename their columns, or name them in a column map.")
    keys = pa.concat_tables(_keys(survey.header, block, calculations) for survey, _, block, calculations in pieces)
    columns = {}
    for field in fields:
        if any(field in figures.values() for _, figures, _, _ in pieces):
            values, present, faults = zip(*(_read(field, *piece[:3]) for piece in pieces), strict=True)
            columns[field.name] = TheirColumn(np.concatenate(values), np.concatenate(present), pa.concat_arrays(faults))
    return Theirs(keys.combine_chunks(), any(RECORD_ID.name in survey.header.keys for survey, *_ in pieces), columns)


def _keys(header: Header, block: Block, calculations: Column) -> pa.Table:
    records = header.ids(block, RECORD_ID.name)
    return pa.table(
        {
            MEMBER_ID.name: header.ids(block, MEMBER_ID.name),
            RECORD_ID.name: pa.nulls(len(block), pa.string()) if records is None else records,
            "calculation": pa.array(calculations, pa.string(), mask=calculations == ""),
            "place": at_row(header, block.rows),
        }
    )


def _read(field: Field, survey: Survey, figures: Mapping[int, Field], block: Block) -> tuple[Column, Column, pa.Array]:
    reasons = np.full(len(block), None, dtype=object)
    parts = []
    problems = [each for each in ragged_rows(survey, block, figures) if each.status]
    for column in (column for column, each in figures.items() if each is field):
        source = SourceCells(survey, column, block.columns[column], block.rows)
        values, faults = source.read(field)
        nil = np.flatnonzero(values == 0)
        faults[_DASH] = nil[~matches(source.cells.text.take(nil), r"\d")]
        faults[_TOO_LARGE] = np.flatnonzero(np.abs(values) > 1e11)
        problems = [*(source.problem(field.name, fault, rows) for fault, rows in faults.items()), *problems]
        parts.append(values)
    if not parts:
        return np.full(len(block), np.nan), np.zeros(len(block), dtype=bool), pa.nulls(len(block), pa.string())
    for problem in problems:
        assert problem.details is not None
        reasons[problem.rows] = problem.details.to_numpy(zero_copy_only=False)
    worded = pa.array(reasons, pa.string())
    return np.where(mask_of(worded.is_null()), added_up(parts), np.nan), np.ones(len(block), dtype=bool), worded
