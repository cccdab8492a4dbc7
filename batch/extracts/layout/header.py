"""Finding the header among a sheet's titles and notes."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa

from batch.errors import CannotRun
from batch.extracts.cells.values import parse_ids, squashed
from batch.extracts.columns.names import CALCULATION, KEY_FIELDS, Match, key_columns, match_fields, match_header
from batch.extracts.formats.sheet import Block, Sheet
from batch.extracts.options import ReadOptions
from batch.schemes import CALCULATIONS
from batch.workings.calculation import Calculation
from batch.workings.calendar import Column
from batch.workings.fields import MEMBER_ID

# A sheet that starts with these words is passed over: the templates' help and worked example, and the check sheets.
NOT_MEMBERS = "Never read as members."
UNNAMED = ""
# "Reference" beside "Date" is a title, not a header.
_TOO_COMMON = {"date", "type", "scheme_year"}
_DATE = re.compile(r"\d{1,4}[-/. ](\d\d?|[A-Za-z]{3,9})[-/. ]\d{2,4}\b")
_AMOUNT = re.compile(r"£?(?!(19|20)\d\d$)\d[\d,]{2,}(\.\d+)?")


@dataclass(frozen=True, eq=False)
class Header:
    """A sheet's row of headings."""

    sheet: Sheet
    row: int
    cells: Sequence[str]  # With any empty ones at the right.
    options: ReadOptions

    @cached_property
    def headings(self) -> Sequence[str]:
        # In a text file, anything right of the last heading is a slipped cell; in a workbook it is a side note.
        last = max(position for position, cell in enumerate(self.cells, 1) if cell)
        return self.cells[:last] if self.sheet.delimiter else self.cells

    @cached_property
    def names(self) -> list[str]:
        """The headings, after the column map."""
        return [self.options.column_map.ours(heading) for heading in self.headings]

    @cached_property
    def keys(self) -> dict[str, int]:
        return key_columns(self.names)

    @property
    def titles(self) -> list[list[str]]:
        return [cells for row, cells in self.sheet.top if row < self.row and any(cells)]

    def address(self, column: int) -> str:
        if not self.sheet.has_addresses:
            return f"{self.sheet.where}, column {column + 1}"
        return f"{self.sheet.where}, cell {self.sheet.letter(column)}{self.row}"

    def blocks_below(self) -> Iterator[Block]:
        return self.sheet.blocks(self.row, len(self.headings))

    def ids(self, block: Block, name: str) -> pa.Array | None:
        return parse_ids(block.columns[self.keys[name]])[0] if name in self.keys else None

    def named_calculations(self, block: Block) -> dict[str, Column | slice]:
        """The rows that name each calculation; the rest are under UNNAMED."""
        if CALCULATION.name not in self.keys:
            return {UNNAMED: slice(None)}
        ids = {squashed(name): name for name in CALCULATIONS}
        column = block.columns[self.keys[CALCULATION.name]].text.fill_null("").dictionary_encode()
        names = np.array([ids.get(squashed(text), UNNAMED) for text in column.dictionary.to_pylist()])
        codes = column.indices.to_numpy()
        return {str(name): np.flatnonzero((names == name)[codes]) for name in dict.fromkeys(names)}

    def inputs_of(self, calculation: Calculation) -> dict[int, Match]:
        found = {column: match_header(name, calculation) for column, name in enumerate(self.names)}
        return {column: match for column, match in found.items() if match and match.field not in KEY_FIELDS}

    def refuse_two_for_one(self, names: Mapping[int, str]) -> None:
        first: dict[str, int] = {}
        for column, name in names.items():
            if (other := first.setdefault(name, column)) != column:
                raise CannotRun(
                    f"{self.address(other)} ({self.headings[other]!r}) and {self.address(column)} "
                    f"({self.headings[column]!r}) both mean {name}. "
                    "Remove one, or map it to ignore in a --columns file."
                )

    def stop_at_near_misses(self, meant: Mapping[int, str]) -> None:
        if not meant:
            return
        found = (f"{self.address(n)} holds {self.headings[n]!r}, which looks like {name}." for n, name in meant.items())
        heading, name = next((self.headings[column], name) for column, name in meant.items())
        raise CannotRun(
            f"{' '.join(found)} Rename each header, or give it a line in a --columns file: "
            f'"{heading},{name}" to confirm it (amounts must be in pounds, and pensions yearly), or '
            f'"{heading},ignore" to dismiss it.'
        )


def _top(sheet: Sheet) -> list[tuple[int, list[str]]]:
    top = [(row, cells) for row, cells in sheet.top if any(cells)]
    return [] if top and any(NOT_MEMBERS in cell for cell in top[0][1]) else top


def find_header(
    sheet: Sheet, options: ReadOptions, recognise: Callable[[str], str | None], notes: list[str]
) -> Header | None:
    """The header is the first row with an id and another known name. `recognise` gives a header's name, if any."""
    top = _top(sheet)
    if not top:
        return None
    without_id = None
    for (row, cells), (_, below) in zip(top, [*top[1:], (0, [])], strict=True):
        names = [options.column_map.ours(cell) for cell in cells]
        known = {found for name in names if any(map(str.isalpha, name)) and (found := recognise(name))}
        if known - _TOO_COMMON and MEMBER_ID.name in key_columns(names):
            header = Header(sheet, row, cells, options)
            keys = {column: each.name for column, name in enumerate(names) if (each := match_fields(name, KEY_FIELDS))}
            header.refuse_two_for_one(keys)
            return header
        if without_id is None and len(known) > 1:
            under_known = [cell for name, cell in zip(names, below, strict=False) if recognise(name)]
            if not sheet.has_addresses or sum(bool(re.match(r"\W*\d", cell)) for cell in under_known) > 1:
                without_id = row
    if without_id is not None:
        raise CannotRun(
            f"{sheet.where} has no column for member_id (the header is row {without_id}). "
            "Add one, or name yours in a --columns file, or choose other sheets with --sheet."
        )
    notes.append(f"{sheet.where}: skipped, as no row has headers such as member_id and date_of_birth.")
    return None


def looks_like_data(sheet: Sheet) -> bool:
    """Some row has a date and an amount, which a cover sheet seldom does."""
    return any(any(map(_DATE.match, cells)) and any(map(_AMOUNT.fullmatch, cells)) for _, cells in _top(sheet))
