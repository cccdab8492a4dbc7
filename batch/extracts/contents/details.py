"""Debits, children or scheme years in long form: a row for each, keyed by member, spread into numbered columns."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from batch.errors import CannotRun
from batch.extracts.cells.keys import keys_of
from batch.extracts.columns.names import check_numbers, detail_columns
from batch.extracts.columns.unknown import is_not_nil
from batch.extracts.columns.usual import SURVIVORS, usual_kind
from batch.extracts.formats.sheet import Block, Cells, Sheet
from batch.extracts.layout.header import Header
from batch.extracts.layout.places import SourceCells, ragged_rows
from batch.extracts.layout.survey import Survey, survey_of
from batch.workings.calendar import Column
from batch.workings.fields import MEMBER_ID, RECORD_ID, SCHEME_YEAR, Field, Repeating

# In place of a position: the member has no such row of details, or no details at all.
_NONE = -1


class UnusedAmounts(NamedTuple):
    """A detail sheet's column of amounts that is not an input. Its arrays are by owner."""

    label: str
    where: str
    has_some: Column
    pence: Column


@dataclass(frozen=True, eq=False)
class Details:
    """A whole detail sheet. Each different key on it is an owner, and owners are numbered from 0."""

    survey: Survey
    group: Repeating
    fields: Mapping[int, Field]  # The input in each column that has one.
    block: Block
    keys: "pd.Index[Any]"  # By owner.
    owner_of_row: Column
    number_of_row: Column  # Which of its owner's debits or children the row is, or its scheme year; NaN if unreadable.
    faults: Mapping[int, str]  # By owner, the first reason why its rows cannot be used.
    twins: Column  # The owners with two rows alike, where that is possible.
    matches: Column  # By owner, how many members' rows it fits. `attach` counts them.

    @property
    def header(self) -> Header:
        return self.survey.header

    @property
    def sheet(self) -> Sheet:
        return self.header.sheet

    @cached_property
    def numbers(self) -> list[int]:
        """The numbers or scheme years that any member has."""
        return [int(number) for number in np.unique(self.number_of_row[~np.isnan(self.number_of_row)])]

    @property
    def columns(self) -> dict[str, Field]:
        """The numbered inputs that the rows are spread into, by name."""
        items = [field for field in self.fields.values() if field is not SCHEME_YEAR]
        numbered = (self.group.numbered(item, number) for number in self.numbers for item in items)
        return {field.name: field for field in numbered}

    @cached_property
    def _positions(self) -> dict[int, Column]:
        """For each number, where each owner's row is. A spare last entry serves the members whose owner is -1."""
        positions = {}
        for number in self.numbers:
            rows = np.flatnonzero(self.number_of_row == number)
            positions[number] = np.full(len(self.keys) + 1, _NONE)
            positions[number][self.owner_of_row[rows]] = rows
        return positions

    def owners(self, members_header: Header, members: Block) -> Column:
        """Finds each member's owner number, or -1 for a member with no details."""
        keys = _keys(self.header, members_header, members)
        owners: Column = self.keys.get_indexer(pd.Index(keys.to_pandas()))
        return owners

    def spread(self, owners: Column) -> dict[str, SourceCells]:
        """Lays out these owners' details as numbered columns, with a row for each member."""
        spread = {}
        for number, position_of_owner in self._positions.items():
            positions = position_of_owner[owners]
            is_absent = positions == _NONE
            chosen = pa.array(positions, mask=is_absent)
            rows = np.where(is_absent, 0, self.block.rows[positions])
            for column, field in self.fields.items():
                if field is not SCHEME_YEAR:
                    source = self.block.columns[column]
                    cells = Cells(source.text.take(chosen), source.is_typed[positions] & ~is_absent)
                    spread[self.group.column(field, number)] = SourceCells(self.survey, column, cells, rows)
        return spread

    def unused_amounts(self) -> Iterator[UnusedAmounts]:
        """Yields each column of amounts that is neither an input nor in the map."""
        owner_count = len(self.keys) + 1  # With the spare entry for -1.
        for column, contents in self.survey.contents.items():
            heading = self.header.headings[column]
            # A child's pension may be what is listed.
            is_usual = usual_kind(heading, contents) not in (None, SURVIVORS)
            if contents.is_amounts(heading) and not is_usual and not self.header.map_line(column):
                source = SourceCells.of(self.survey, self.block, column)
                yield UnusedAmounts(
                    label=self.header.label(column),
                    where=f"{self.header.label(column)!r} in {self.sheet.where}",
                    has_some=np.bincount(self.owner_of_row, is_not_nil(source.cells), owner_count) > 0,
                    pence=np.bincount(self.owner_of_row, source.pence(), owner_count),
                )

    def unmatched(self) -> list[tuple[str, int]]:
        """Lists the id and row of each detail that belongs to no member."""
        orphans = self.block.take(np.flatnonzero(self.matches[self.owner_of_row] == 0))
        ids = orphans.columns[self.header.keys[MEMBER_ID.name]].text.fill_null("").to_pylist()
        return list(zip(ids, orphans.rows.tolist(), strict=True))


def read_details(header: Header, group: Repeating) -> Details:
    """Reads a detail sheet whole, numbers each member's rows, and notes the members whose rows cannot be used."""
    fields = detail_columns(header.names, group)
    survey = survey_of(header, fields, fields)
    blocks = list(survey.blocks())
    block = Block.end_to_end(blocks, len(header.headings))
    owner_of_row, keys = pd.factorize(_keys(header, header, block).fill_null("").to_pandas())
    faults: dict[int, str] = {}

    def blame(is_faulty: Column, what: str) -> None:
        for row, owner in zip(block.rows[is_faulty], owner_of_row[is_faulty], strict=True):
            faults.setdefault(owner, f"{header.sheet.where}, row {row} {what}. Correct it.")

    for part in blocks:
        for problem in ragged_rows(survey, part, fields):
            if problem.status:
                blame(np.isin(block.rows, part.rows[problem.rows]), "has too many or too few cells")
    blame(np.isin(block.rows, survey.continued), "is followed by amounts with no id")

    twins = np.zeros(0, dtype=int)
    if group.by_year:
        numbers = _scheme_years(survey, block, fields)
        blame(np.isnan(numbers), "has no readable scheme year, such as 2016/17")
        is_repeat = pd.DataFrame({"owner": owner_of_row, "year": numbers}).duplicated().to_numpy()
        blame(is_repeat, "repeats a scheme year of this member")
    else:
        numbers = pd.Series(owner_of_row).groupby(owner_of_row).cumcount().to_numpy() + 1
        is_copy = _copies(survey, block, fields, group, owner_of_row)
        if group.may_be_alike:
            twins = np.unique(owner_of_row[is_copy])
        else:
            blame(is_copy, f"repeats an earlier {group.noun} of this member, which would be counted twice")

    details = Details(
        survey=survey,
        group=group,
        fields=fields,
        block=block,
        keys=pd.Index(keys),
        owner_of_row=owner_of_row,
        number_of_row=numbers,
        faults=faults,
        twins=twins,
        matches=np.zeros(len(keys), dtype=int),
    )
    check_numbers(header.sheet.where, group, details.numbers)
    return details


def _keys(details_header: Header, header: Header, block: Block) -> pa.Array:
    """Gives the block's keys. They include record_id only if the detail sheet has one."""
    records = header.ids(block, RECORD_ID.name) if RECORD_ID.name in details_header.keys else None
    return keys_of(header.ids(block, MEMBER_ID.name), records)


def _scheme_years(survey: Survey, block: Block, fields: Mapping[int, Field]) -> Column:
    column = next((column for column, field in fields.items() if field is SCHEME_YEAR), None)
    if column is None:
        raise CannotRun(f"{survey.header.sheet.where} lists years but has no column scheme_year. Add one.")
    years, _ = SourceCells.of(survey, block, column).read(SCHEME_YEAR)
    return np.where((years >= SCHEME_YEAR.minimum) & (years <= SCHEME_YEAR.maximum), years, np.nan)


def _copies(survey: Survey, block: Block, fields: Mapping[int, Field], group: Repeating, owners: Column) -> Column:
    """Marks each row that says the same as an earlier row of its member."""
    values = {column: SourceCells.of(survey, block, column).read(each)[0] for column, each in fields.items()}
    if group.may_be_alike:  # A name or another column tells twins apart.
        values |= {column: block.columns[column].text.to_numpy(zero_copy_only=False) for column in survey.contents}
    frame = pd.DataFrame(values)
    is_copy: Column = (frame.assign(owner=owners).duplicated() & frame.notna().any(axis=1)).to_numpy()
    return is_copy
