"""A chunk of an extract as typed, validated columns."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.cells import validation
from batch.extracts.cells.keys import fingerprints, keys_of
from batch.extracts.cells.problems import Fault, Problem
from batch.extracts.cells.values import parse_ids
from batch.extracts.contents.extract import Extract
from batch.extracts.doubts import detail_problems, row_problems
from batch.extracts.formats.sheet import Block, mask_of
from batch.extracts.layout.places import SourceCells, added_up, at_row, ragged_rows
from batch.workings.calendar import Column
from batch.workings.fields import MEMBER_ID, RECORD_ID, Field
from batch.workings.steps import Status

_NO_ID = Fault("missing_value", "Every row needs an id. Fill it in.")
_SUB_PENNY = Fault(
    "fraction_of_penny", "It was used as given, with its fraction of a penny. Check that it is in pounds."
)
_MERGED = Fault("merged_cell", "The cell is merged over several rows. Unmerge it, and give each its own amount.")
_NEGATIVE_PART = Fault("out_of_range", "An amount cannot be negative. Correct it.")


@dataclass
class Members:
    extract: Extract
    block: Block
    ids: dict[str, pa.Array] = field(default_factory=dict)
    values: dict[str, Column] = field(default_factory=dict)
    spoilt: dict[str, Column] = field(default_factory=dict)  # By input, the rows whose cell could not be used.
    problems: list[Problem] = field(default_factory=list)
    sources: dict[str, list[SourceCells]] = field(default_factory=dict)  # Several, where a map adds them up.
    settings_used: set[str] = field(default_factory=set)

    def __len__(self) -> int:
        return len(self.block)

    def describe(self, name: str | None, rows: Column) -> pa.Array:
        """The cell, or else the row, that a message is about."""
        if name in self.sources:
            return pc.binary_join_element_wise(*(source.describe(rows) for source in self.sources[name]), " ")
        return at_row(self.extract.header, self.block.rows[rows])

    def spoil(self, name: str, fault: Fault, rows: Column, source: SourceCells | None = None) -> None:
        if len(rows := rows[~self.spoilt[name][rows]] if name in self.spoilt else rows):
            self.spoilt.setdefault(name, np.zeros(len(self), dtype=bool))[rows] = True
            place = source.describe(rows) if source else self.describe(name, rows)
            self.problems.append(fault.problem(name, rows, place))


def read_members(extract: Extract, block: Block, fields: Sequence[Field], repeated_keys: Column) -> Members:
    """`fields` are the inputs of every extract for this calculation; those that this one lacks are blank."""
    members = Members(extract, block, sources=dict(extract.sources(block)))
    members.problems += ragged_rows(extract.survey, block, extract.columns)
    _read_ids(members, repeated_keys)
    members.problems += row_problems(extract, block)
    if details := extract.details:
        owners = details.owners(extract.header, block)
        members.sources |= {name: [source] for name, source in details.spread(owners).items()}
        members.problems += detail_problems(details, owners)
    for each in fields:
        members.values[each.name] = _read_values(members, each)
    for name, fault, rows in list(validation.failures(fields, members.values)):
        members.spoil(name, fault, rows)
        members.values[name] = np.where(members.spoilt[name], np.nan, members.values[name])
    return members


def _read_ids(members: Members, repeated_keys: Column) -> None:
    for name in (MEMBER_ID.name, RECORD_ID.name):
        if name in members.extract.header.keys:
            column = members.extract.header.keys[name]
            block = members.block
            members.sources[name] = [SourceCells(members.extract.survey, column, block.columns[column], block.rows)]
            members.ids[name], faults = parse_ids(block.columns[column])
            for fault, rows in faults.items():
                members.spoil(name, fault, rows)
    has_id = mask_of(members.ids[MEMBER_ID.name].is_valid())
    if not has_id.all():
        members.spoil(MEMBER_ID.name, _NO_ID, np.flatnonzero(~has_id))
    if len(repeated_keys):
        prints = fingerprints(keys_of(members.ids[MEMBER_ID.name], members.ids.get(RECORD_ID.name)))
        again = repeated_keys.take(np.searchsorted(repeated_keys, prints), mode="clip") == prints
        if len(rows := np.flatnonzero(has_id)[again]):
            sentence = "Another row has the same key. Remove the copy, or tell them apart with record_id."
            members.problems.append(Problem(rows, Status.OK, "repeated_key", sentence))


def _read_values(members: Members, each: Field) -> Column:
    parts = [_read_part(members, each, source) for source in members.sources.get(each.name, ())]
    values = added_up(parts) if parts else np.full(len(members), np.nan)
    if len(parts) > 1:  # Added to the rest, a negative part would pass the range check.
        for part, source in zip(parts, members.sources[each.name], strict=True):
            is_taken_off = source.map_line is not None and source.map_line.multiply_by < 0
            members.spoil(each.name, _NEGATIVE_PART, np.flatnonzero(part > 0 if is_taken_off else part < 0), source)
        values = np.where(members.spoilt.get(each.name, np.False_), np.nan, values)
    if each.name in members.extract.settings:
        blank = np.isnan(values) & ~members.spoilt.get(each.name, np.False_)
        values = np.where(blank, members.extract.settings[each.name][1], values)
        members.settings_used |= {each.name} if blank.any() else set()
    return values


def _read_part(members: Members, each: Field, source: SourceCells) -> Column:
    values, faults = source.read(each)
    for fault, rows in faults.items():
        members.spoil(each.name, fault, rows, source)
    if each.unit.is_money:
        if len(shared := source.survey.header.sheet.merged_rows.get(source.column, ())):
            members.spoil(each.name, _MERGED, np.flatnonzero(np.isin(source.rows, shared) & (values > 0)), source)
        pennies = np.rint(values * 100) / 100
        if (noise := np.abs(values - pennies) > 0).any():
            # A spreadsheet's sums leave noise in the 16th digit, which is no fraction of a penny.
            noise &= np.abs(values - pennies) < 1e-9
            values = np.where(noise, pennies, values)
            if len(rows := np.flatnonzero(np.abs(values - pennies) > 0)):
                members.problems.append(source.problem(each.name, _SUB_PENNY, rows))
    return values
