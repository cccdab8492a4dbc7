"""One chunk of members, validated and calculated."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.cells.problems import Problem
from batch.extracts.contents.extract import Extract, what_the_map_did
from batch.extracts.formats.sheet import Block, mask_of
from batch.extracts.members import Members, read_members
from batch.results import caseload as columns
from batch.results.arrays import coded, combinations, constant, plain, to_arrow
from batch.results.caseload import Caseload, Role
from batch.results.messages import all_problems, message_column
from batch.workings.calendar import Column
from batch.workings.scope import Scope
from batch.workings.steps import Status
from batch.workings.units import Unit

_CARRIED_TYPES = {Unit.TEXT: pa.string(), Unit.NUMBER: pa.float64(), Unit.DATE: pa.date32()}


@dataclass(frozen=True)
class Results:
    caseload: Caseload
    table: pa.Table
    status: Column
    scope: Scope
    problems: list[Problem]
    members: Members

    def __len__(self) -> int:
        return len(self.status)

    @property
    def reasons(self) -> pa.Array:
        """The messages of the rows that have no figure. Null for the rest."""
        return pc.if_else(self.status > Status.OK, self.table[columns.MESSAGES.name], None)

    def who(self, name: str) -> pa.Array:
        """The members' names or employers. Null where the extract has none."""
        columns = self.caseload.who[self.members.extract].get(name, ())
        texts = [self.members.block.columns[column].text.fill_null("") for column in columns] or [
            pa.repeat("", len(self))
        ]
        together = pc.utf8_trim_whitespace(pc.binary_join_element_wise(*texts, " "))
        return pc.if_else(pc.equal(together, ""), None, together)

    def rows_with(self, wanted: Callable[[Problem], object]) -> Column:
        found = np.zeros(len(self), dtype=bool)
        for problem in filter(wanted, self.problems):
            found[problem.rows] = True
        return found

    def rows_of(self, member_ids: Collection[str]) -> list[tuple[str, int]]:
        if not member_ids:
            return []
        ids = plain(self.table[columns.MEMBER.name])
        rows = np.flatnonzero(mask_of(pc.is_in(ids, pa.array(list(member_ids)))))
        return [(ids[row].as_py(), row) for row in rows.tolist()]


def calculate_chunk(caseloads: Sequence[Caseload], extract: Extract, block: Block) -> list[Results]:
    """The same members under each set of factors. They are read and validated once."""
    fields = [each.field for each in caseloads[0].model.work.inputs]
    members = read_members(extract, block, fields, caseloads[0].repeated_keys)
    return [_results(caseload, members) for caseload in caseloads]


def _results(caseload: Caseload, members: Members) -> Results:
    extract = members.extract
    block = members.block
    work = caseload.model.work
    rows = len(block)
    sheet = extract.sheet
    scope = caseload.model.worked(members.values, rows)
    problems, status = all_problems(caseload, scope, members)
    workable = status < Status.REJECTED

    arrays = {
        **members.ids,
        columns.STATUS.name: coded(status, [each.word for each in Status]),
        columns.MESSAGES.name: message_column(problems, rows),
        columns.EDITIONS.name: _editions(caseload, scope, workable),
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
    arrays[columns.COLUMN_MAP.name] = constant(what_the_map_did(extract), rows)
    carried = caseload.carried[extract]
    for heading in caseload.headings:
        if heading.role is Role.CARRIED and heading.name in carried:
            arrays[heading.name] = block.columns[carried[heading.name]].text.cast(_CARRIED_TYPES[heading.unit])
        elif heading.name not in arrays:
            arrays[heading.name] = pa.nulls(rows, _CARRIED_TYPES[heading.unit])
    return Results(
        caseload,
        pa.table({each.name: arrays[each.name] for each in caseload.headings}),
        status,
        scope,
        problems,
        members,
    )


def _editions(caseload: Caseload, scope: Scope, workable: Column) -> pa.Array:
    used = caseload.model.editions_used
    labels = [edition.label for edition in used]
    codes, sets = combinations([scope.column(rows) & workable for rows in used.values()], len(workable))
    return coded(codes, ["; ".join(labels[position] for position in each) for each in sets])
