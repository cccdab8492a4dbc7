"""An extract: the rows of one sheet that need one calculation, and the meaning of each column."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from batch.errors import CannotRun, suggestion
from batch.extracts.columns.names import THEIR_PREFIX, Match, check_numbers
from batch.extracts.columns.near_misses import near_miss
from batch.extracts.contents.details import Details
from batch.extracts.formats.sheet import Block, Sheet, matches
from batch.extracts.layout.header import Header
from batch.extracts.layout.survey import Survey
from batch.schemes import CALCULATIONS
from batch.workings.calculation import Calculation
from batch.workings.fields import Field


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
        self.header.refuse_two_for_one({column: match.field.name for column, match in self.columns.items()})
        if self.calculation.repeating:
            check_numbers(self.sheet.where, self.calculation.repeating, self.numbers)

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
    def _matches(self) -> list[Match]:
        return [*self.columns.values(), *(match for match, _ in self.settings.values())]

    @property
    def fields(self) -> dict[str, Field]:
        return {match.field.name: match.field for match in self._matches} | (
            self.details.columns if self.details else {}
        )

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

    @property
    def is_mixed(self) -> bool:
        return self.rows < self.survey.rows

    @property
    def carried(self) -> dict[int, str]:
        """The other columns, by position, with their headers."""
        header, filled, others = self.header, self._filled, self.others_inputs
        return {
            column: heading or f"column_{header.sheet.letter(column)}"
            for column, heading in enumerate(header.headings)
            if column not in self.columns and column not in self._own_keys
            if column in filled or (heading and column not in others)
        }

    @property
    def _own_keys(self) -> list[int]:
        return [column for name, column in self.header.keys.items() if name != "calculation"]

    @property
    def others_inputs(self) -> dict[int, Field]:
        """In a mixed extract, the columns that are there for the other calculations."""
        others = [CALCULATIONS[name] for name in self.survey.memberships if name and name != self.calculation.id]
        found = {column: match.field for other in others for column, match in self.header.inputs_of(other).items()}
        return {column: each for column, each in found.items() if column not in self.columns}

    def check_headers(self, outputs: Collection[str]) -> None:
        """Stops at a header that could quietly become a nil benefit, and at a missing required column."""
        header, present, others = self.header, {*self.fields, *self.header.keys}, self.others_inputs
        given = present - {name for name in self.settings if name not in (m.field.name for m in self.columns.values())}
        meant, carried = {}, self.carried
        for column, name in enumerate(header.names):
            known = column in self.columns or column in others or column in header.keys.values() or name in outputs
            if not known and name not in ("", header.headings[column]) and not name.startswith(THEIR_PREFIX):
                raise CannotRun(
                    f"{header.options.column_map.places[name]} holds {name!r}, which is not an input of "
                    f"{self.calculation.id}. {suggestion(name, (each.name for each in self.calculation.fields))}"
                )
            if (
                not known and (close := near_miss(name, self.calculation.fields, self.calculation.repeating, given))
            ) or (column in carried and (close := self._status_meant(column, name))):
                meant[column] = close
        header.stop_at_near_misses(meant)
        missing = [each.name for each in self.calculation.fields if each.required and each.name not in present]
        if missing:
            raise CannotRun(
                f"{header.sheet.where} has no column for {', '.join(missing)}, which {self.calculation.id} needs "
                f"(the header is row {header.row}). Add it, name yours in a --columns file, or give one value "
                f"for everyone with --set {missing[0]}=VALUE.{header.sheet.how_to_leave_out}"
            )

    def _status_meant(self, column: int, name: str) -> str | None:
        """A column called Status could be anything, but not if it says Deferred."""
        absent = [each.name for each in self.calculation.fields if "deferred" in (each.name, *each.choices)]
        if not absent or absent[0] in self.fields or not re.search("status|category|type", name.lower()):
            return None
        says_deferred = any(matches(block.columns[column].text, r"(?i)^\s*deferred").any() for block in self.blocks())
        return absent[0] if says_deferred else None

    def members_in(self, block: Block) -> Block:
        if not self.is_mixed:
            return block
        rows = [
            np.arange(len(block))[rows]
            for name, rows in self.header.named_calculations(block).items()
            if name in self.named
        ]
        return block.take(np.sort(np.concatenate([np.zeros(0, dtype=int), *rows])))

    def blocks(self) -> Iterator[Block]:
        return (members for block in self.survey.blocks() if len(members := self.members_in(block)))
