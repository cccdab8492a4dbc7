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
from batch.results.accepting.acceptances import everyone_who_accepted
from batch.results.accepting.doubts import AcceptedDoubt
from batch.results.arrays import coded, combinations, constant, plain, to_arrow
from batch.results.caseload import WHO_HEADINGS, Caseload, Role
from batch.results.messages import all_problems, message_column
from batch.workings.calendar import Column
from batch.workings.scope import Scope
from batch.workings.steps import Status
from batch.workings.units import Unit

EDITION_SEPARATOR = "; "
_CARRIED_TYPES = {Unit.TEXT: pa.string(), Unit.NUMBER: pa.float64(), Unit.DATE: pa.date32()}


@dataclass(frozen=True)
class Results:
    """One chunk's rows of the flat table, with the workings and problems behind them."""

    caseload: Caseload
    table: pa.Table
    status: Column  # Each row's Status, as a number.
    scope: Scope  # Gives any step's values for these rows.
    problems: list[Problem]
    members: Members

    def __len__(self) -> int:
        return len(self.status)

    @property
    def reasons(self) -> pa.Array:
        """The messages of the rows that have no figure. Null for the rest."""
        return pc.if_else(self.status > Status.OK, self.table[columns.MESSAGES.name], None)

    def who(self, name: str) -> pa.Array:
        """Gives the members' names or employers, with null where the extract has none."""
        if name not in WHO_HEADINGS:
            raise KeyError(f"{name!r} is not one of {', '.join(WHO_HEADINGS)}.")
        positions = self.caseload.who[self.members.extract].get(name)
        if not positions:
            return pa.nulls(len(self), pa.string())
        parts = [self.members.block.columns[position].text.fill_null("") for position in positions]
        together = pc.utf8_trim_whitespace(pc.binary_join_element_wise(*parts, " "))
        return pc.if_else(pc.equal(together, ""), None, together)

    def rows_with(self, wanted: Callable[[Problem], object]) -> Column:
        """Marks the rows that have any of the wanted problems."""
        found = np.zeros(len(self), dtype=bool)
        for problem in filter(wanted, self.problems):
            found[problem.rows] = True
        return found

    def rows_of(self, member_ids: Collection[str]) -> list[tuple[str, int]]:
        """Finds these members in the chunk, as pairs of id and row. A member may have several rows."""
        if not member_ids:
            return []
        ids = plain(self.table[columns.MEMBER.name])
        rows = np.flatnonzero(mask_of(pc.is_in(ids, pa.array(list(member_ids)))))
        return [(ids[row].as_py(), row) for row in rows.tolist()]


def calculate_chunk(caseloads: Sequence[Caseload], extract: Extract, block: Block) -> list[Results]:
    """Works the same members under each caseload's factors. They are read and validated only once."""
    fields = [each.field for each in caseloads[0].model.work.inputs]
    members = read_members(extract, block, fields, caseloads[0].repeated_keys)
    return [_results(caseload, members) for caseload in caseloads]


def _results(caseload: Caseload, members: Members) -> Results:
    scope = caseload.model.worked(members.values, len(members))
    problems, status = all_problems(caseload, scope, members)
    arrays = {
        **_key_columns(caseload, members),
        columns.STATUS.name: coded(status, [each.word for each in Status]),
        columns.MESSAGES.name: message_column(problems, len(members)),
        **_calculated_columns(caseload, scope, status),
        **_provenance_columns(caseload, members),
        **_carried_columns(caseload, members),
    }
    if caseload.acceptances.are_given:
        names = [problem.accepted_by for problem in problems if isinstance(problem, AcceptedDoubt)]
        arrays[columns.ACCEPTED_BY.name] = everyone_who_accepted(names, len(members))
    table = pa.table({heading.name: arrays[heading.name] for heading in caseload.headings})
    return Results(caseload, table, status, scope, problems, members)


def _key_columns(caseload: Caseload, members: Members) -> dict[str, pa.Array]:
    """Gives the ids. The record id is blank for an extract without one, if another extract has it."""
    if columns.RECORD in caseload.keys and columns.RECORD.name not in members.ids:
        return {**members.ids, columns.RECORD.name: pa.nulls(len(members), pa.string())}
    return dict(members.ids)


def _calculated_columns(caseload: Caseload, scope: Scope, status: Column) -> dict[str, pa.Array]:
    """Gives every row its inputs, each row that is not rejected its workings, and each ok row its figures."""
    work = caseload.model.work
    is_workable = status < Status.REJECTED
    arrays = {columns.EDITIONS.name: _editions(caseload, scope, is_workable)}
    for headline in work.headlines:
        arrays[headline.step.name] = to_arrow(scope.column(headline.step), Unit.MONEY, status == Status.OK)
    for each in work.inputs:
        arrays[each.name] = to_arrow(scope.column(each), each.unit, options=each.field.options)
    shown = None if is_workable.all() else is_workable  # None spares a mask for every step.
    for step in work.steps:
        arrays[step.name] = to_arrow(scope.column(step), step.unit, shown)
    for step in work.further_results:
        arrays[step.name] = to_arrow(scope.column(step), step.unit, status == Status.OK)
    return arrays


def _editions(caseload: Caseload, scope: Scope, is_workable: Column) -> pa.Array:
    """Names the editions of the tables that each row used."""
    used_when = caseload.model.editions_used
    labels = [edition.label for edition in used_when]
    is_used = [scope.column(condition) & is_workable for condition in used_when.values()]
    codes, sets = combinations(is_used, len(is_workable))
    return coded(codes, [EDITION_SEPARATOR.join(labels[position] for position in each) for each in sets])


def _provenance_columns(caseload: Caseload, members: Members) -> dict[str, pa.Array]:
    """Says where each row came from, and how it was read and worked."""
    rows = len(members)
    sheet = members.extract.sheet
    conventions = "; ".join(f"{name}={value}" for name, value in caseload.model.work.conventions.items())
    return {
        columns.CONVENTIONS.name: constant(conventions, rows),
        # A carried column may have this name if no map is used. It is added later, and so takes this one's place.
        columns.COLUMN_MAP.name: constant(what_the_map_did(members.extract), rows),
        columns.SOURCE_FILE.name: constant(sheet.file, rows),
        columns.SOURCE_SHEET.name: constant(sheet.name, rows),
        columns.SOURCE_ROW.name: pa.array(members.block.rows, pa.int32()),
    }


def _carried_columns(caseload: Caseload, members: Members) -> dict[str, pa.Array]:
    """Copies the extract's own columns. One that only another extract has is blank."""
    positions = caseload.carried[members.extract]
    arrays = {}
    for heading in caseload.headings:
        if heading.role is not Role.CARRIED:
            continue
        arrow_type = _CARRIED_TYPES[heading.unit]
        if heading.name in positions:
            arrays[heading.name] = members.block.columns[positions[heading.name]].text.cast(arrow_type)
        else:
            arrays[heading.name] = pa.nulls(len(members), arrow_type)
    return arrays
