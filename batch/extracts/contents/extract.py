"""An extract: the rows of one sheet that need one calculation, and the meaning of each column."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from batch.extracts.cells.values import Style, parse_values
from batch.extracts.columns import corrections
from batch.extracts.columns.map_lines import MapLine
from batch.extracts.columns.names import CALCULATION, THEIR_PREFIX, Match, check_numbers, fact_called, facts_of
from batch.extracts.columns.releases import as_introduced
from batch.extracts.columns.unknown import Contents
from batch.extracts.columns.usual import Kind, usual_kind
from batch.extracts.columns.words import STATUS_WORDS, header_words
from batch.extracts.contents.details import Details
from batch.extracts.formats.sheet import Block, Cells, Sheet
from batch.extracts.layout.captions import Caption
from batch.extracts.layout.header import Header
from batch.extracts.layout.places import SourceCells, added_up
from batch.extracts.layout.survey import Survey, sampled_one_in
from batch.schemes import CALCULATIONS, pensioner
from batch.workings.calculation import Calculation
from batch.workings.calendar import Column
from batch.workings.fields import Field

MAPPED_PREFIX = "mapped_"
# Columns with these beginnings are figures to compare with, or a record of what a map did.
_NOT_BENEFITS = (THEIR_PREFIX, "expected_", MAPPED_PREFIX)


class Setting(NamedTuple):
    """A value from --set, for the rows that leave its input blank."""

    match: Match
    value: float


@dataclass(eq=False)
class Extract:
    """The rows of one sheet that need one calculation. `extract_of` makes one, and `attach` adds any details."""

    survey: Survey
    calculation: Calculation
    chosen_by: str  # The words that tell the user how the calculation was chosen.
    named: Collection[str]  # Which values of the calculation column lead here.
    settings: Mapping[str, Setting]
    columns: Mapping[int, Match]  # The input in each column that has one.
    fact_settings: Mapping[str, Setting] = field(default_factory=dict)  # From --set, for facts that are no input.
    details: Details | None = None
    cover: Sequence[Caption] = ()  # What is written on the workbook's sheets that hold no members.

    @property
    def header(self) -> Header:
        return self.survey.header

    @property
    def sheet(self) -> Sheet:
        return self.header.sheet

    @property
    def rows(self) -> int:
        return sum(self.survey.memberships[name].rows for name in self.named)

    @property
    def fingerprints(self) -> Column:
        """A fingerprint of each row's key, for finding those that are repeated."""
        parts = (part for name in self.named for part in self.survey.memberships[name].fingerprints)
        return np.concatenate([np.zeros(0, np.uint64), *parts])

    @property
    def _matches(self) -> list[Match]:
        return [*self.columns.values(), *(setting.match for setting in self.settings.values())]

    @property
    def fields(self) -> dict[str, Field]:
        """Every input that a column, a setting or the details give, by name."""
        own = {match.field.name: match.field for match in self._matches}
        return own | (self.details.columns if self.details else {})

    @property
    def numbers(self) -> set[int]:
        """The numbers of the debits, children or scheme years that are given."""
        in_columns = {match.number for match in self._matches if match.number is not None}
        return in_columns.union(self.details.numbers if self.details else ())

    @property
    def numbered_in_use(self) -> set[str]:
        """The numbered inputs that have a value in some row."""
        in_columns = (match for column, match in self.columns.items() if column in self._filled)
        in_use = (*in_columns, *(setting.match for setting in self.settings.values()))
        return {match.field.name for match in in_use if match.number is not None}

    @property
    def inputs_in_use(self) -> set[str]:
        """The inputs that have a value in some row, from a column or from --set."""
        filled = self._filled
        return {*self.settings, *(match.field.name for column, match in self.columns.items() if column in filled)}

    @property
    def _filled(self) -> set[int]:
        return set().union(*(self.survey.memberships[name].filled for name in self.named))

    @cached_property
    def carried(self) -> dict[int, str]:
        """The columns that are not inputs but are copied to the results, by position, with their headers."""
        own_keys = [column for name, column in self.header.keys.items() if name != CALCULATION.name]
        filled = self._filled
        return {
            column: self.header.label(column)
            for column, heading in enumerate(self.header.headings)
            if column not in self.columns and column not in own_keys
            if column in filled or (heading and column not in self.others_inputs)
            if not (self.is_of_our_corrections and heading in corrections.STALE)
        }

    @cached_property
    def is_of_our_corrections(self) -> bool:
        return corrections.is_our_corrections(self.header.headings)

    @cached_property
    def facts(self) -> dict[int, Field]:
        """The columns that give a fact about the pensioner. An identifier counts even if it is also the member's id."""
        wanted = facts_of(self.calculation)
        found = {column: fact_called(name) for column, name in enumerate(self.header.names)}
        for column in self.header.keys.values():
            own = fact_called(self.header.headings[column])
            found[column] = own if own in pensioner.IDENTIFIERS else None
        return {n: each for n, each in found.items() if each and each in wanted and n not in self.columns}

    @cached_property
    def survey_of_facts(self) -> Survey:
        """The survey, with the facts' dates and numbers looked at too. They have no say in how inputs are read."""
        return self.survey.with_styles_of(self.facts) if self.facts else self.survey

    @cached_property
    def usual(self) -> dict[int, Kind]:
        """The carried columns that administrators' exports usually have, and that are no part of the benefit."""
        headings = self.header.headings
        kinds = {n: usual_kind(headings[n], self.survey.contents.get(n), self.calculation.fields) for n in self.carried}
        return {column: kind for column, kind in kinds.items() if kind}

    def holds_uncounted_amounts(self, column: int) -> bool:
        """Says whether an unknown column holds money that could be a part of the benefit."""
        return column not in self.usual and self.survey.contents[column].is_amounts(self.header.headings[column])

    @cached_property
    def reworked(self) -> dict[int, MapLine]:
        """The columns that the map multiplies, translates or adds to another."""
        counts = Counter(match.field.name for match in self.columns.values())
        lines = {column: self.header.map_line(column) for column in self.columns}
        return {
            n: line
            for n, line in lines.items()
            if line and (line.changes_cells or counts[self.columns[n].field.name] > 1)
        }

    def unknown(self, outputs: Collection[str]) -> dict[int, Contents]:
        """Finds the carried columns that neither we nor the map can account for. `outputs` names our own results."""
        unknown = {}
        for column, label in self.carried.items():
            is_a_result = label in outputs or header_words(label).replace(" ", "_").startswith(_NOT_BENEFITS)
            is_our_record = self.is_of_our_corrections and label in corrections.RECORDED
            is_known = is_a_result or is_our_record or column in self.others_inputs or column in self.facts
            is_accounted_for = is_known or self.header.is_settled(column)
            if column in self.survey.contents and not is_accounted_for:
                unknown[column] = self.survey.contents[column]
        return unknown

    @cached_property
    def others_inputs(self) -> dict[int, Field]:
        """In a mixed extract, the columns that are there for the other calculations."""
        others = [CALCULATIONS[name] for name in self.survey.memberships if name and name != self.calculation.id]
        found = {column: match.field for other in others for column, match in self.header.inputs_of(other).items()}
        return {column: each for column, each in found.items() if column not in self.columns}

    def sources(self, block: Block) -> dict[str, list[SourceCells]]:
        """Gives each input's column of the block, or the several that are added."""
        found = defaultdict(list)
        for column, match in self.columns.items():
            found[match.field.name].append(SourceCells.of(self.survey, block, column))
        return found

    def sampled(self) -> tuple[Column, dict[str, Column]]:
        """Gives how many rows each row of the survey's sample stands for, and the sample's inputs."""
        block = self.members_in(self.survey.sample)
        fields = self.fields
        inputs = {
            name: added_up([part.read(fields[name])[0] for part in parts])
            for name, parts in self.sources(block).items()
        }
        return sampled_one_in(block.rows), inputs

    def members_in(self, block: Block) -> Block:
        """Keeps the rows of the block that are for this calculation."""
        if self.rows == self.survey.rows:
            return block
        by_name = self.header.named_calculations(block)
        rows = [np.arange(len(block))[rows] for name, rows in by_name.items() if name in self.named]
        return block.take(np.sort(np.concatenate([np.zeros(0, dtype=int), *rows])))

    def blocks(self) -> Iterator[Block]:
        """Yields this extract's rows, in the order of the sheet."""
        return (members for block in self.survey.blocks() if len(members := self.members_in(block)))


def extract_of(
    survey: Survey, calculation: Calculation, chosen_by: str, named: Collection[str], settings: Mapping[str, Setting]
) -> Extract:
    """Finds the calculation's inputs among the sheet's columns, by their headers or else by what they hold."""
    columns = inputs_to_read(survey.header, calculation)
    headed = {match.field.name for match in columns.values()}
    for each in as_introduced(calculation).fields:
        if each.known_by_contents and each.name not in headed:
            column = _column_holding_choices(survey, each)
            if column is not None:
                columns[column] = Match(each)
    facts = {each.name for each in facts_of(calculation)}
    for_inputs = {name: each for name, each in settings.items() if name not in facts}
    for_facts = {name: each for name, each in settings.items() if name in facts}
    extract = Extract(survey, calculation, chosen_by, named, for_inputs, columns, for_facts)
    if calculation.repeating:
        check_numbers(extract.sheet.where, calculation.repeating, extract.numbers)
    return extract


def inputs_to_read(header: Header, calculation: Calculation) -> dict[int, Match]:
    """Finds the inputs by their headers. One that must never stop a run is left unread if two columns claim it."""
    columns = header.inputs_of(calculation)
    claims = Counter(match.field.name for match in columns.values())
    unmapped = (match.field for column, match in columns.items() if not header.map_line(column))
    doubled = {each.name for each in unmapped if each.unreadable_flag and claims[each.name] > 1}
    return {column: match for column, match in columns.items() if match.field.name not in doubled}


def _column_holding_choices(survey: Survey, wanted: Field) -> int | None:
    """Finds the first unmapped column that holds nothing but this input's choices."""
    header = survey.header
    for column, contents in survey.contents.items():
        if not contents.says or not contents.distinct or header.map_line(column):
            continue
        if re.search(STATUS_WORDS, header.headings[column].lower()):
            continue  # It could be today's status, so the user is asked about it instead.
        _, faults = parse_values(Cells(pa.array(list(contents.distinct))), wanted, Style())
        if not faults:
            return column
    return None


def what_the_map_did(extract: Extract) -> str:
    """Describes each input that the map reworked, as in `pension = "Monthly" × 12 + "Extra"`."""
    terms = defaultdict(list)
    for column, line in extract.reworked.items():
        times = f" × {line.multiply_by}" if line.multiply_by != 1 else ""
        codes = f" ({line.values_text})" if line.values else ""
        terms[extract.columns[column].field.name].append(f'"{extract.header.label(column)}"{times}{codes}')
    return " | ".join(f"{name} = {' + '.join(parts)}" for name, parts in terms.items())
