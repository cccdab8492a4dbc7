"""An extract: the rows of one sheet that need one calculation, and the meaning of each column."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from batch.errors import CannotRun, suggestion
from batch.extracts.details import Details
from batch.extracts.headers import KEY_FIELDS, THEIR_PREFIX, Match, check_numbers, match_header, near_miss
from batch.extracts.listing import Listing
from batch.extracts.sheet import Block, matches
from batch.schemes import CALCULATIONS
from batch.workings.calculation import Calculation
from batch.workings.fields import Field


def matched_columns(listing: Listing, calculation: Calculation) -> dict[int, Match]:
    found = {column: match_header(name, calculation) for column, name in enumerate(listing.names)}
    return {column: match for column, match in found.items() if match and match.field not in KEY_FIELDS}


def refuse_two_headers(listing: Listing, names: Mapping[int, str]) -> None:
    first: dict[str, int] = {}
    for column, name in names.items():
        if (other := first.setdefault(name, column)) != column:
            raise CannotRun(
                f"{listing.address(other)} ({listing.headers[other]!r}) and {listing.address(column)} "
                f"({listing.headers[column]!r}) both mean {name}. Remove one, or map it to ignore in a --columns file."
            )


def stop_at_near_misses(listing: Listing, meant: Mapping[int, str]) -> None:
    if not meant:
        return
    found = (
        f"{listing.address(n)} holds {listing.headers[n]!r}, which looks like {name}." for n, name in meant.items()
    )
    header, name = next((listing.headers[column], name) for column, name in meant.items())
    raise CannotRun(
        f"{' '.join(found)} Rename each header, or give it a line in a --columns file: "
        f'"{header},{name}" to confirm it (amounts must be in pounds, and pensions yearly), or '
        f'"{header},ignore" to dismiss it.'
    )


@dataclass(eq=False)
class Extract:
    listing: Listing
    calculation: Calculation
    chosen_by: str
    named: Collection[str]  # Which values of the calculation column lead here.
    settings: Mapping[str, tuple[Match, float]]
    details: Details | None = None
    columns: dict[int, Match] = field(init=False)

    def __post_init__(self) -> None:
        self.columns = matched_columns(self.listing, self.calculation)
        refuse_two_headers(self.listing, {column: match.field.name for column, match in self.columns.items()})
        if self.calculation.repeating:
            check_numbers(self.listing.sheet.where, self.calculation.repeating, self.numbers)

    @property
    def rows(self) -> int:
        return sum(self.listing.rows[name] for name in self.named)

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
        return set().union(*(self.listing.filled[name] for name in self.named))

    @property
    def is_mixed(self) -> bool:
        return self.rows < self.listing.rows.total()

    @property
    def carried(self) -> dict[int, str]:
        """The other columns, by position, with their headers."""
        listing, filled, others = self.listing, self._filled, self.others_inputs
        return {
            column: header or f"column_{listing.sheet.letter(column)}"
            for column, header in enumerate(listing.headers)
            if column not in self.columns and column not in self._own_keys
            if column in filled or (header and column not in others)
        }

    @property
    def _own_keys(self) -> list[int]:
        return [column for name, column in self.listing.keys.items() if name != "calculation"]

    @property
    def others_inputs(self) -> dict[int, Field]:
        """In a mixed extract, the columns that are there for the other calculations."""
        others = [CALCULATIONS[name] for name in self.listing.rows if name and name != self.calculation.id]
        found = {
            column: match.field for other in others for column, match in matched_columns(self.listing, other).items()
        }
        return {column: each for column, each in found.items() if column not in self.columns}

    def check_headers(self, outputs: Collection[str]) -> None:
        """Stops at a header that could quietly become a nil benefit, and at a missing required column."""
        listing, present, others = self.listing, {*self.fields, *self.listing.keys}, self.others_inputs
        given = present - {name for name in self.settings if name not in (m.field.name for m in self.columns.values())}
        meant, carried = {}, self.carried
        for column, name in enumerate(listing.names):
            known = column in self.columns or column in others or column in listing.keys.values() or name in outputs
            if not known and name not in ("", listing.headers[column]) and not name.startswith(THEIR_PREFIX):
                raise CannotRun(
                    f"{listing.options.column_map.places[name]} holds {name!r}, which is not an input of "
                    f"{self.calculation.id}. {suggestion(name, (each.name for each in self.calculation.fields))}"
                )
            if (
                not known and (close := near_miss(name, self.calculation.fields, self.calculation.repeating, given))
            ) or (column in carried and (close := self._status_meant(column, name))):
                meant[column] = close
        stop_at_near_misses(listing, meant)
        missing = [each.name for each in self.calculation.fields if each.required and each.name not in present]
        if missing:
            raise CannotRun(
                f"{listing.sheet.where} has no column for {', '.join(missing)}, which {self.calculation.id} needs "
                f"(the header is row {listing.header_row}). Add it, name yours in a --columns file, or give one value "
                f"for everyone with --set {missing[0]}=VALUE.{listing.sheet.how_to_leave_out}"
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
            for name, rows in self.listing.named_calculations(block).items()
            if name in self.named
        ]
        return block.take(np.sort(np.concatenate([np.zeros(0, dtype=int), *rows])))

    def blocks(self) -> Iterator[Block]:
        return (members for block in self.listing.blocks() if len(members := self.members_in(block)))
