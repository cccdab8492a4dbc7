"""A chunk of an extract as typed, validated columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from batch.extracts.cells import validation
from batch.extracts.cells.keys import fingerprints, keys_of
from batch.extracts.cells.problems import Fault, Problem
from batch.extracts.cells.values import parse_ids, parse_values
from batch.extracts.columns.names import CALCULATION
from batch.extracts.contents.extract import Extract
from batch.extracts.formats.sheet import Block, mask_of
from batch.extracts.layout.header import UNNAMED
from batch.extracts.layout.places import SourceCells, at_row, ragged_rows
from batch.schemes import CALCULATIONS
from batch.workings.calendar import Column
from batch.workings.fields import MEMBER_ID, RECORD_ID, Field
from batch.workings.steps import Status

_NO_ID = Fault("missing_value", "Every row needs an id. Fill it in.")
_SUB_PENNY = Fault(
    "fraction_of_penny", "It was used as given, with its fraction of a penny. Check that it is in pounds."
)
_MERGED = Fault("merged_cell", "The cell is merged over several rows. Unmerge it, and give each its own amount.")
_MISPLACED = Fault("does_not_apply", "That column belongs to another calculation. Move or clear the amount.")


@dataclass
class Members:
    extract: Extract
    block: Block
    ids: dict[str, pa.Array] = field(default_factory=dict)
    values: dict[str, Column] = field(default_factory=dict)
    spoilt: dict[str, Column] = field(default_factory=dict)  # By input, the rows whose cell could not be used.
    problems: list[Problem] = field(default_factory=list)
    sources: dict[str, SourceCells] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.block)

    def at(self, column: int) -> SourceCells:
        return SourceCells(self.extract.survey, column, self.block.columns[column], self.block.rows)

    def describe(self, name: str | None, rows: Column) -> pa.Array:
        """The cell, or else the row, that a message is about."""
        if name in self.sources:
            return self.sources[name].describe(rows)
        return at_row(self.extract.header, self.block.rows[rows])

    def spoil(self, name: str, fault: Fault, rows: Column) -> None:
        if len(rows := rows[~self.spoilt[name][rows]] if name in self.spoilt else rows):
            self.spoilt.setdefault(name, np.zeros(len(self), dtype=bool))[rows] = True
            self.problems.append(self.sources[name].problem(name, fault, rows))


def read_members(extract: Extract, block: Block, fields: Sequence[Field], repeated_keys: Column) -> Members:
    """`fields` are the inputs of every extract for this calculation; those that this one lacks are blank."""
    members = Members(extract, block)
    members.problems += ragged_rows(extract.survey, block, extract.columns)
    _read_ids(members, repeated_keys)
    members.problems += _misfiled(members)
    members.sources |= {match.field.name: members.at(column) for column, match in extract.columns.items()}
    if details := extract.details:
        owners = details.owners(extract.header, block)
        members.sources |= details.spread(owners)
        members.problems += _bad_details(members, owners)
    for each in fields:
        members.values[each.name] = _read_values(members, each)
    for name, fault, rows in list(validation.failures(fields, members.values)):
        members.spoil(name, fault, rows)
        members.values[name] = np.where(members.spoilt[name], np.nan, members.values[name])
    return members


def _read_ids(members: Members, repeated_keys: Column) -> None:
    for name in (MEMBER_ID.name, RECORD_ID.name):
        if name in members.extract.header.keys:
            members.sources[name] = members.at(members.extract.header.keys[name])
            members.ids[name], faults = parse_ids(members.sources[name].cells)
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
    values = np.full(len(members), np.nan)
    if source := members.sources.get(each.name):
        values, faults = parse_values(source.cells, each, source.style)
        for fault, rows in faults.items():
            members.spoil(each.name, fault, rows)
        if each.unit.is_money:
            shared = np.isin(source.rows, source.survey.header.sheet.merged_rows.get(source.column, ())) & (values > 0)
            members.spoil(each.name, _MERGED, np.flatnonzero(shared))
            pennies = np.rint(values * 100) / 100
            if (noise := np.abs(values - pennies) > 0).any():
                # A spreadsheet's sums leave noise in the 16th digit, which is no fraction of a penny.
                noise &= np.abs(values - pennies) < 1e-9
                values = np.where(noise, pennies, values)
                if len(rows := np.flatnonzero(np.abs(values - pennies) > 0)):
                    members.problems.append(source.problem(each.name, _SUB_PENNY, rows))
    if each.name in members.extract.settings:
        blank = np.isnan(values) & ~members.spoilt.get(each.name, np.False_)
        values = np.where(blank, members.extract.settings[each.name][1], values)
    return values


def _misfiled(members: Members) -> Iterator[Problem]:
    """Rows that do not belong to this calculation, and amounts that do not."""
    extract, header = members.extract, members.extract.header
    if any(name != UNNAMED for name in extract.survey.memberships):
        source = members.at(header.keys[CALCULATION.name])
        for name, rows in header.named_calculations(members.block).items():
            if name not in (extract.calculation.id, UNNAMED):
                fault = Fault(
                    "unknown_calculation", f"This run is for {extract.calculation.id}. Leave out --calculation."
                )
                yield source.problem(CALCULATION.name, fault, np.arange(len(members))[rows])
            elif name == UNNAMED and not header.options.calculation:
                fault = Fault("unknown_calculation", f"Give one of {', '.join(CALCULATIONS)}.")
                yield source.problem(CALCULATION.name, fault, np.arange(len(members))[rows])
    for column, other in extract.others_inputs.items():
        if other.unit.is_money:
            source = members.at(column)
            amounts, faults = parse_values(source.cells, other, source.style)
            if len(rows := np.unique(np.concatenate([np.flatnonzero(np.abs(amounts) > 0), *faults.values()]))):
                yield source.problem(other.name, _MISPLACED, rows)


def _bad_details(members: Members, owners: Column) -> Iterator[Problem]:
    details = members.extract.details
    assert details
    if len(rows := np.flatnonzero((owners >= 0) & (details.matches[owners] > 1))):
        sentence = f"The rows on {details.sheet.where} fit several members' rows. Add record_id to both."
        yield Problem(rows, Status.REJECTED, "bad_detail", sentence)
    if len(rows := np.flatnonzero(np.isin(owners, list(details.faults)))):
        sentences = pa.array([details.faults[owner] for owner in owners[rows]])
        yield Problem(rows, Status.REJECTED, "bad_detail", "A row of details cannot be used.", details=sentences)
