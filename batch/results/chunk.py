"""One chunk of members, validated and calculated."""

from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.cells.problems import Problem
from batch.extracts.contents.extract import Extract
from batch.extracts.formats.sheet import Block
from batch.extracts.members import read_members
from batch.results import shape as columns
from batch.results.arrays import coded, combinations, constant, to_arrow
from batch.results.messages import all_problems, message_column
from batch.results.shape import Role, Shape
from batch.workings.calendar import Column
from batch.workings.scope import Scope
from batch.workings.steps import Status
from batch.workings.units import Unit

_CARRIED_TYPES = {Unit.TEXT: pa.string(), Unit.NUMBER: pa.float64(), Unit.DATE: pa.date32()}


@dataclass(frozen=True)
class Results:
    shape: Shape
    table: pa.Table
    status: Column
    scope: Scope
    problems: list[Problem]

    def __len__(self) -> int:
        return len(self.status)

    @property
    def reasons(self) -> pa.Array:
        """The messages of the rows that have no figure. Null for the rest."""
        return pc.if_else(self.status > Status.OK, self.table[columns.MESSAGES.name], None)


def calculate_chunk(shape: Shape, extract: Extract, block: Block) -> Results:
    work, rows, sheet = shape.model.work, len(block), extract.sheet
    members = read_members(extract, block, [each.field for each in work.inputs], shape.repeated_keys)
    scope = shape.model.worked(members.values, rows)
    problems, status = all_problems(work, scope, members)
    workable = status < Status.REJECTED

    arrays = {
        **members.ids,
        columns.STATUS.name: coded(status, [each.word for each in Status]),
        columns.MESSAGES.name: message_column(problems, rows),
        columns.EDITIONS.name: _editions(shape, scope, workable),
        columns.CONVENTIONS.name: constant(
            "; ".join(f"{name}={value}" for name, value in work.conventions.items()), rows
        ),
    }
    source = (constant(sheet.file, rows), constant(sheet.name, rows), pa.array(block.rows, pa.int32()))
    arrays |= {heading.name: array for heading, array in zip(columns.SOURCE, source, strict=True)}
    for headline in work.headlines:
        arrays[headline.step.name] = to_arrow(scope.column(headline.step), Unit.MONEY, status == Status.OK)
    for each in work.inputs:
        arrays[each.name] = to_arrow(scope.column(each), each.unit, options=each.field.options)
    shown = None if workable.all() else workable
    for step in work.steps:
        arrays[step.name] = to_arrow(scope.column(step), step.unit, shown)
    carried = shape.carried[shape.extracts.index(extract)]
    for heading in shape.headings:
        if heading.role is Role.CARRIED and heading.name in carried:
            arrays[heading.name] = block.columns[carried[heading.name]].text.cast(_CARRIED_TYPES[heading.unit])
        elif heading.name not in arrays:
            arrays[heading.name] = pa.nulls(rows, _CARRIED_TYPES[heading.unit])
    return Results(shape, pa.table({each.name: arrays[each.name] for each in shape.headings}), status, scope, problems)


def _editions(shape: Shape, scope: Scope, workable: Column) -> pa.Array:
    used = shape.model.editions_used
    labels = [edition.label for edition in used]
    codes, sets = combinations([scope.column(rows) & workable for rows in used.values()], len(workable))
    return coded(codes, ["; ".join(labels[position] for position in each) for each in sets])
