"""A chunk of an extract as typed, validated columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from batch.extracts import validation
from batch.extracts.extract import Extract
from batch.extracts.headers import CALCULATION
from batch.extracts.keys import fingerprints, keys_of
from batch.extracts.listing import UNNAMED
from batch.extracts.located import Located, at_row, ragged_rows
from batch.extracts.problems import Fault, Problem
from batch.extracts.sheet import Block, mask_of
from batch.extracts.values import parse_ids, parse_values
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
    located: dict[str, Located] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.block)

    def at(self, column: int) -> Located:
        return Located(self.extract.listing, column, self.block.columns[column], self.block.rows)

    def describe(self, name: str | None, rows: Column) -> pa.Array:
        """The cell, or else the row, that a message is about."""
        if name in self.located:
            return self.located[name].describe(rows)
        return at_row(self.extract.listing, self.block.rows[rows])

    def spoil(self, name: str, fault: Fault, rows: Column) -> None:
        if len(rows := rows[~self.spoilt[name][rows]] if name in self.spoilt else rows):
            self.spoilt.setdefault(name, np.zeros(len(self), dtype=bool))[rows] = True
            self.problems.append(self.located[name].problem(name, fault, rows))


def read_members(extract: Extract, block: Block, fields: Sequence[Field], repeated_keys: Column) -> Members:
    """`fields` are the inputs of every extract for this calculation; those that this one lacks are blank."""
    members = Members(extract, block)
    members.problems += ragged_rows(extract.listing, block, extract.columns)
    _read_ids(members, repeated_keys)
    members.problems += _misfiled(members)
    members.located |= {match.field.name: members.at(column) for column, match in extract.columns.items()}
    if details := extract.details:
        owners = details.owners(extract.listing, block)
        members.located |= details.spread(owners)
        members.problems += _bad_details(members, owners)
    for each in fields:
        members.values[each.name] = _read_values(members, each)
    for name, fault, rows in list(validation.failures(fields, members.values)):
        members.spoil(name, fault, rows)
        members.values[name] = np.where(members.spoilt[name], np.nan, members.values[name])
    return members


def _read_ids(members: Members, repeated_keys: Column) -> None:
    for name in (MEMBER_ID.name, RECORD_ID.name):
        if name in members.extract.listing.keys:
            members.located[name] = members.at(members.extract.listing.keys[name])
            members.ids[name], faults = parse_ids(members.located[name].cells)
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
    if source := members.located.get(each.name):
        values, faults = parse_values(source.cells, each, source.listing.style(source.column))
        for fault, rows in faults.items():
            members.spoil(each.name, fault, rows)
        if each.unit.is_money:
            shared = np.isin(source.rows, source.listing.sheet.merged_rows.get(source.column, ())) & (values > 0)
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
    extract, listing = members.extract, members.extract.listing
    if any(name != UNNAMED for name in listing.rows):
        source = members.at(listing.keys[CALCULATION.name])
        for name, rows in listing.named_calculations(members.block).items():
            if name not in (extract.calculation.id, UNNAMED):
                fault = Fault(
                    "unknown_calculation", f"This run is for {extract.calculation.id}. Leave out --calculation."
                )
                yield source.problem(CALCULATION.name, fault, np.arange(len(members))[rows])
            elif name == UNNAMED and not listing.options.calculation:
                fault = Fault("unknown_calculation", f"Give one of {', '.join(CALCULATIONS)}.")
                yield source.problem(CALCULATION.name, fault, np.arange(len(members))[rows])
    for column, other in extract.others_inputs.items():
        if other.unit.is_money:
            source = members.at(column)
            amounts = parse_values(source.cells, other, listing.style(column))[0]
            if len(rows := np.flatnonzero(source.cells.filled & (amounts != 0))):
                yield source.problem(other.name, _MISPLACED, rows)


def _bad_details(members: Members, owners: Column) -> Iterator[Problem]:
    details = members.extract.details
    assert details
    if len(rows := np.flatnonzero((owners >= 0) & (details.matches[owners] > 1))):
        sentence = f"The rows on {details.listing.sheet.where} fit several members' rows. Add record_id to both."
        yield Problem(rows, Status.REJECTED, "bad_detail", sentence)
    if len(rows := np.flatnonzero(np.isin(owners, list(details.faults)))):
        sentences = pa.array([details.faults[owner] for owner in owners[rows]])
        yield Problem(rows, Status.REJECTED, "bad_detail", "A row of details cannot be used.", details=sentences)
