"""An extract: the rows of one sheet that need one calculation, and the meaning of each column."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyarrow as pa

from batch.extracts.cells.values import Style, parse_values
from batch.extracts.columns.column_map import MapLine
from batch.extracts.columns.names import CALCULATION, THEIR_PREFIX, Match, check_numbers
from batch.extracts.columns.releases import as_introduced
from batch.extracts.columns.unknown import STATUS_WORDS, Contents, header_words
from batch.extracts.contents.details import Details
from batch.extracts.formats.sheet import Block, Cells, Sheet
from batch.extracts.layout.header import Header
from batch.extracts.layout.places import SourceCells, added_up
from batch.extracts.layout.survey import Survey, sampled_one_in
from batch.schemes import CALCULATIONS
from batch.workings.calculation import Calculation
from batch.workings.calendar import Column
from batch.workings.fields import Field

# Columns with these beginnings are figures to compare with, or a record of what a map did.
MAPPED_PREFIX = "mapped_"
_NOT_BENEFITS = (THEIR_PREFIX, "expected_", MAPPED_PREFIX)


@dataclass(eq=False)
class Extract:
    survey: Survey
    calculation: Calculation
    chosen_by: str
    named: Collection[str]  # Which values of the calculation column lead here.
    settings: Mapping[str, tuple[Match, float]]
    details: Details | None = None
    columns: dict[int, Match] = field(init=False)

    def __post_init__(self) -> None:
        self.columns = self.header.inputs_of(self.calculation)
        self.columns |= self._known_by_contents()
        if self.calculation.repeating:
            check_numbers(self.sheet.where, self.calculation.repeating, self.numbers)

    def _known_by_contents(self) -> dict[int, Match]:
        """A column called Status could be today's status, so that one is asked about instead."""
        found: dict[int, Match] = {}
        for each in as_introduced(self.calculation).fields:
            if each.known_by_contents and each.name not in (match.field.name for match in self.columns.values()):
                fitting = [
                    column
                    for column, contents in self.survey.contents.items()
                    if contents.says and contents.distinct and not self.header.map_line(column)
                    if not re.search(STATUS_WORDS, self.header.headings[column].lower())
                    if not parse_values(Cells(pa.array(list(contents.distinct))), each, Style())[1]
                ]
                found |= {column: Match(each) for column in fitting[:1]}
        return found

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
        parts = (part for name in self.named for part in self.survey.memberships[name].fingerprints)
        return np.concatenate([np.zeros(0, np.uint64), *parts])

    @property
    def _matches(self) -> list[Match]:
        return [*self.columns.values(), *(match for match, _ in self.settings.values())]

    @property
    def fields(self) -> dict[str, Field]:
        own = {match.field.name: match.field for match in self._matches}
        return own | (self.details.columns if self.details else {})

    @property
    def numbers(self) -> set[int]:
        in_columns = {match.number for match in self._matches if match.number is not None}
        return in_columns.union(self.details.numbers if self.details else ())

    @property
    def numbered_in_use(self) -> set[str]:
        """The numbered inputs that have a value in some row."""
        in_columns = (match for column, match in self.columns.items() if column in self._filled)
        in_use = (*in_columns, *(match for match, _ in self.settings.values()))
        return {match.field.name for match in in_use if match.number is not None}

    @property
    def _filled(self) -> set[int]:
        return set().union(*(self.survey.memberships[name].filled for name in self.named))

    @cached_property
    def carried(self) -> dict[int, str]:
        """The other columns, by position, with their headers."""
        own_keys = [column for name, column in self.header.keys.items() if name != CALCULATION.name]
        filled = self._filled
        return {
            column: self.header.label(column)
            for column, heading in enumerate(self.header.headings)
            if column not in self.columns and column not in own_keys
            if column in filled or (heading and column not in self.others_inputs)
        }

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
        """The carried columns that neither we nor the map can account for."""
        return {
            column: self.survey.contents[column]
            for column, label in self.carried.items()
            if column in self.survey.contents
            and column not in self.others_inputs
            and not self.header.is_settled(column)
            if label not in outputs and not header_words(label).replace(" ", "_").startswith(_NOT_BENEFITS)
        }

    @cached_property
    def others_inputs(self) -> dict[int, Field]:
        """In a mixed extract, the columns that are there for the other calculations."""
        others = [CALCULATIONS[name] for name in self.survey.memberships if name and name != self.calculation.id]
        found = {column: match.field for other in others for column, match in self.header.inputs_of(other).items()}
        return {column: each for column, each in found.items() if column not in self.columns}

    def sources(self, block: Block) -> dict[str, list[SourceCells]]:
        """For each input, its column, or the several that are added."""
        found = defaultdict(list)
        for column, match in self.columns.items():
            found[match.field.name].append(SourceCells(self.survey, column, block.columns[column], block.rows))
        return found

    def sampled(self) -> tuple[Column, dict[str, Column]]:
        """How many rows each of the survey's sample stands for, and its inputs."""
        block = self.members_in(self.survey.sample)
        fields = self.fields
        inputs = {
            name: added_up([part.read(fields[name])[0] for part in parts])
            for name, parts in self.sources(block).items()
        }
        return sampled_one_in(block.rows), inputs

    def members_in(self, block: Block) -> Block:
        if self.rows == self.survey.rows:
            return block
        by_name = self.header.named_calculations(block)
        rows = [np.arange(len(block))[rows] for name, rows in by_name.items() if name in self.named]
        return block.take(np.sort(np.concatenate([np.zeros(0, dtype=int), *rows])))

    def blocks(self) -> Iterator[Block]:
        return (members for block in self.survey.blocks() if len(members := self.members_in(block)))


def what_the_map_did(extract: Extract) -> str:
    terms = defaultdict(list)
    for column, line in extract.reworked.items():
        times = f" × {line.multiply_by}" if line.multiply_by != 1 else ""
        codes = f" ({line.values_text})" if line.values else ""
        terms[extract.columns[column].field.name].append(f'"{extract.header.label(column)}"{times}{codes}')
    return " | ".join(f"{name} = {' + '.join(parts)}" for name, parts in terms.items())
