"""A chunk of an extract as typed, validated columns."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.cells import validation
from batch.extracts.cells.doubtful import ID_LIKE_DATE, NOISE, SUB_PENNY, doubtful_fractions, ids_like_dates
from batch.extracts.cells.problems import Fault, Problem
from batch.extracts.cells.spellings import NOT_APPLICABLE
from batch.extracts.cells.values import ENDING_DATES, Faults, parse_ids
from batch.extracts.columns.releases import gained_inputs
from batch.extracts.contents.extract import Extract
from batch.extracts.doubts import detail_problems, row_problems
from batch.extracts.formats.sheet import Block, mask_of, matches
from batch.extracts.layout.places import SourceCells, added_up, at_row, ragged_rows
from batch.extracts.repeated_keys import RepeatedKeys
from batch.workings.calendar import Column
from batch.workings.fields import MEMBER_ID, RECORD_ID, Field
from batch.workings.steps import Status
from batch.workings.units import Unit

_NO_ID = Fault("missing_value", "Every row needs an id. Fill it in.")
_MERGED = Fault("merged_cell", "The cell is merged over several rows. Unmerge it, and give each its own amount.")
_NEGATIVE_PART = Fault("out_of_range", "An amount cannot be negative. Correct it.")
_NO_COMMUTATION = "There is no commutation result for this row."
_TAKEN_AS_BLANK = "It was taken as blank, which may change the figure."


@dataclass
class Members:
    """One chunk's ids and inputs, with all that was found wrong in reading them. `read_members` fills it in."""

    extract: Extract
    block: Block
    ids: dict[str, pa.Array] = field(default_factory=dict)
    values: dict[str, Column] = field(default_factory=dict)
    spoilt: dict[str, Column] = field(default_factory=dict)  # By input, the rows whose cell could not be used.
    problems: list[Problem] = field(default_factory=list)
    sources: dict[str, list[SourceCells]] = field(default_factory=dict)  # Several, where a map adds them up.
    settings_used: set[str] = field(default_factory=set)  # The inputs that --set filled in for some row.
    lenient: set[str] = field(default_factory=set)  # The inputs in which a faulty cell is only a doubt.

    def __len__(self) -> int:
        return len(self.block)

    def describe(self, name: str | None, rows: Column) -> pa.Array:
        """Names the cell that a message is about, or the row if the input has no column."""
        if name in self.sources:
            return pc.binary_join_element_wise(*(source.describe(rows) for source in self.sources[name]), " ")
        return at_row(self.extract.header, self.block.rows[rows])

    def is_spoilt(self, name: str) -> Column:
        """Marks the rows whose cell for this input could not be used."""
        return self.spoilt[name] if name in self.spoilt else np.zeros(len(self), dtype=bool)

    def spoil(self, name: str, fault: Fault, rows: Column, source: SourceCells | None = None) -> None:
        """Records a fault in these rows' cells for an input. A cell keeps only its first fault."""
        spoilt = self.is_spoilt(name)
        rows = rows[~spoilt[rows]]
        if len(rows):
            spoilt[rows] = True
            self.spoilt[name] = spoilt
            place = source.describe(rows) if source else self.describe(name, rows)
            if name in self.lenient:
                fault = replace(fault, sentence=f"{fault.sentence} {_NO_COMMUTATION}")
                self.problems.append(replace(fault.problem(name, rows, place), status=Status.OK))
            else:
                self.problems.append(fault.problem(name, rows, place))

    def doubt(self, name: str, fault: Fault, rows: Column, source: SourceCells) -> None:
        """Warns of these rows' cells, which are used all the same."""
        if len(rows):
            self.problems.append(source.problem(name, fault, rows))


def read_members(extract: Extract, block: Block, fields: Sequence[Field], repeated_keys: RepeatedKeys) -> Members:
    """Parses and validates a block of the extract's rows, with their details.

    `fields` are the inputs of every extract for this calculation. Those that this one lacks are blank.
    """
    members = Members(extract, block, sources=dict(extract.sources(block)))
    members.lenient = {each.name for each in fields if each.unreadable_flag}
    members.problems += ragged_rows(extract.survey, block, extract.columns)
    _read_ids(members)
    members.problems += repeated_keys.problems(members.ids[MEMBER_ID.name], members.ids.get(RECORD_ID.name))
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
    _flag_the_unreadable(members, fields)
    return members


def _flag_the_unreadable(members: Members, fields: Sequence[Field]) -> None:
    """Ticks the flag of each input whose faulty cell is only a doubt, so that no step takes that cell for a blank."""
    by_name = {each.name: each for each in fields}
    for each in fields:
        if each.unreadable_flag and each.name in members.spoilt:
            flag = by_name[each.unreadable_flag]
            spoilt = members.spoilt[each.name]
            members.values[each.name] = np.where(spoilt, np.nan, members.values[each.name])
            members.values[flag.name] = np.where(spoilt, flag.options.index("Y"), members.values[flag.name])


def _read_ids(members: Members) -> None:
    keys = members.extract.header.keys
    for name in (MEMBER_ID.name, RECORD_ID.name):
        if name in keys:
            source = SourceCells.of(members.extract.survey, members.block, keys[name])
            members.sources[name] = [source]
            members.ids[name], faults = parse_ids(source.cells)
            for fault, rows in faults.items():
                members.spoil(name, fault, rows)
            like_dates = ids_like_dates(source.cells, may_be_a_date=name == RECORD_ID.name)
            members.doubt(name, ID_LIKE_DATE, like_dates, source)
    members.spoil(MEMBER_ID.name, _NO_ID, np.flatnonzero(mask_of(members.ids[MEMBER_ID.name].is_null())))


def _read_values(members: Members, each: Field) -> Column:
    """Reads an input: its column, or the sum of several, with any --set value in its blanks."""
    parts = [_read_part(members, each, source) for source in members.sources.get(each.name, ())]
    values = added_up(parts) if parts else np.full(len(members), np.nan)
    if len(parts) > 1:  # Added to the rest, a negative part would pass the range check.
        for part, source in zip(parts, members.sources[each.name], strict=True):
            is_taken_off = source.map_line is not None and source.map_line.multiply_by < 0
            members.spoil(each.name, _NEGATIVE_PART, np.flatnonzero(part > 0 if is_taken_off else part < 0), source)
        values = np.where(members.is_spoilt(each.name), np.nan, values)
    if each.name in members.extract.settings:
        blank = np.isnan(values) & ~members.is_spoilt(each.name)
        values = np.where(blank, members.extract.settings[each.name].value, values)
        if blank.any():
            members.settings_used.add(each.name)
    return values


def _may_be_passed_over(each: Field, extract: Extract) -> bool:
    """Says whether a faulty cell of this input leaves a row its figure, as it did before the input was read.

    A date of death that cannot be read may still be a death, and a figure that ignored it would be paid to nobody.
    """
    has_its_own_rule = each.required or bool(each.unreadable_flag) or each.name in ENDING_DATES
    return not has_its_own_rule and each.name in gained_inputs(extract.calculation)


def _pass_over(members: Members, each: Field, source: SourceCells, faults: Faults) -> None:
    """Takes faulty cells as blank, and warns of each unless it says that there is none."""
    says_none = matches(source.cells.text, NOT_APPLICABLE)
    for fault, rows in faults.items():
        if len(doubted := rows[~says_none[rows]]):
            warning = replace(fault, sentence=f"{fault.sentence} {_TAKEN_AS_BLANK}")
            members.problems.append(replace(source.problem(each.name, warning, doubted), status=Status.OK))


def _read_part(members: Members, each: Field, source: SourceCells) -> Column:
    """Reads one column of an input, and records its faults."""
    values, faults = source.read(each)
    if faults and _may_be_passed_over(each, members.extract):
        _pass_over(members, each, source, faults)
    else:
        for fault, rows in faults.items():
            members.spoil(each.name, fault, rows, source)
    if each.unit is Unit.DATE:
        style = source.survey.style(source.column).dates
        for suspicion in style.suspicions:
            is_suspect = suspicion.marks(source.cells.text, style) & (values > 0)
            members.doubt(each.name, suspicion.fault, np.flatnonzero(is_suspect), source)
    if not each.unit.is_money:
        return values
    merged_rows = source.survey.header.sheet.merged_rows
    if source.column in merged_rows:
        is_shared = np.isin(source.rows, merged_rows[source.column]) & (values > 0)
        members.spoil(each.name, _MERGED, np.flatnonzero(is_shared), source)
    to_the_penny = np.rint(values * 100) / 100
    difference = np.abs(values - to_the_penny)
    if not (difference > 0).any():
        return values
    sample = SourceCells.of(source.survey, source.survey.sample, source.column)
    members.doubt(each.name, SUB_PENNY, doubtful_fractions(values, lambda: sample.read(each)[0]), source)
    return np.where((difference > 0) & (difference < NOISE), to_the_penny, values)
