"""A sheet's headings, and our name for each."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow as pa

from batch.errors import NeedsMap
from batch.extracts.cells.values import parse_ids, squashed
from batch.extracts.columns.map_lines import IGNORE, MapLine
from batch.extracts.columns.names import (
    CALCULATION,
    KEY_FIELDS,
    Match,
    input_called,
    key_columns,
    match_fields,
    match_header,
)
from batch.extracts.columns.who import who_called
from batch.extracts.formats.sheet import Block, Sheet, matches
from batch.extracts.options import ReadOptions
from batch.schemes import CALCULATIONS
from batch.workings.calculation import Calculation
from batch.workings.calendar import Column
from batch.workings.fields import MEMBER_ID

# Stands for the calculation of a row that names none.
UNNAMED = ""
# Beside `status`, any of these shows that a file is our own results, given back as an extract.
_ONLY_IN_RESULTS = {"messages", "factor_editions", "conventions", "source_row"}
# More would bury the rest of the message.
_MOST_HEADERS_LISTED = 60


@dataclass(frozen=True, eq=False)
class Header:
    """A sheet's row of headings."""

    sheet: Sheet
    row: int
    cells: Sequence[str]  # With any empty ones at the right.
    options: ReadOptions
    lines: Sequence[tuple[int, Sequence[str]]]  # The one or two rows that it was made from.

    @cached_property
    def headings(self) -> Sequence[str]:
        """The cells that stand over the table's columns."""
        # In a text file, anything right of the last heading is a slipped cell; in a workbook it is a side note.
        last = max(position for position, cell in enumerate(self.cells, 1) if cell)
        return self.cells[:last] if self.sheet.delimiter else self.cells

    def by_letter(self, column: int) -> str:
        """Names a column that has no heading of its own."""
        return f"column_{self.sheet.letter(column)}"

    def label(self, column: int) -> str:
        """Names a column for the user: by its heading, or else its letter."""
        return self.headings[column] or self.by_letter(column)

    def map_line(self, column: int) -> MapLine | None:
        """Finds the map's line for a column. Our own results have been through the map, so it is not used twice."""
        column_map = self.options.column_map
        line = column_map.line_for(self.by_letter(column)) or column_map.line_for(self.headings[column])
        is_done_already = line and self.is_of_our_results and line.ours == self.headings[column]
        return None if is_done_already else line

    def is_settled(self, column: int) -> bool:
        """Says whether the map accounts for a column. A line that repeats its header may be for another extract."""
        line = self.map_line(column)
        return line is not None and line.ours != line.theirs

    @cached_property
    def is_of_our_results(self) -> bool:
        return "status" in self.headings and not _ONLY_IN_RESULTS.isdisjoint(self.headings)

    def over_its_figures(self) -> Header:
        """Moves each heading that is merged across columns to the one that has its figures."""
        if not self.sheet.merges:
            return self
        cells = list(self.cells)
        for column in range(len(cells)):
            spanned = self.sheet.columns_under(self.row, column)
            if len(spanned) > 1:
                (block,) = self.sheet.blocks(self.row, len(cells))
                with_figures = (each for each in spanned if matches(block.columns[each].text, r"\d").any())
                target = next(with_figures, column)
                if not cells[target]:
                    cells[target] = cells[column]
                    cells[column] = ""
        return replace(self, cells=cells)

    @cached_property
    def names(self) -> list[str]:
        """The headings, after the column map."""
        lines = map(self.map_line, range(len(self.headings)))
        return [line.ours if line else heading for heading, line in zip(self.headings, lines, strict=True)]

    @cached_property
    def keys(self) -> dict[str, int]:
        """The columns of member_id, record_id and calculation. The run stops if one is doubled, or there is no id."""
        found = {n: each.name for n, name in enumerate(self.names) if (each := match_fields(name, KEY_FIELDS))}
        stop_for(self.two_for_one(found))
        if MEMBER_ID.name not in (keys := key_columns(self.names)):
            stop_for([f"{self.sheet.where} has no column for member_id (the header is row {self.row})."])
        return keys

    @property
    def titles(self) -> list[list[str]]:
        """The rows above the header that hold something."""
        return [cells for row, cells in self.sheet.top if row < self.lines[0][0] and any(cells)]

    def address(self, column: int) -> str:
        """Says where a column's heading is, for a message."""
        if not self.sheet.has_addresses:
            return f"{self.sheet.where}, column {column + 1}"
        two_rows = f" (of a two-row header, with row {self.lines[0][0]})" if len(self.lines) > 1 else ""
        return f"{self.sheet.where}, cell {self.sheet.letter(column)}{self.row}{two_rows}"

    def blocks_below(self) -> Iterator[Block]:
        return self.sheet.blocks(self.row, len(self.headings))

    def ids(self, block: Block, name: str) -> pa.Array | None:
        """Reads the block's member_id or record_id, if the sheet has that column."""
        return parse_ids(block.columns[self.keys[name]])[0] if name in self.keys else None

    def named_calculations(self, block: Block) -> dict[str, Column | slice]:
        """Finds the rows that name each calculation. The rest are under UNNAMED."""
        if CALCULATION.name not in self.keys:
            return {UNNAMED: slice(None)}
        ids = {squashed(name): name for name in CALCULATIONS}
        cells = block.columns[self.keys[CALCULATION.name]]
        line = self.map_line(self.keys[CALCULATION.name])
        column = (line.translated(cells) if line else cells).text.fill_null("").dictionary_encode()
        names = np.array([ids.get(squashed(text), UNNAMED) for text in column.dictionary.to_pylist()])
        codes = column.indices.to_numpy()
        return {str(name): np.flatnonzero((names == name)[codes]) for name in dict.fromkeys(names)}

    def inputs_of(self, calculation: Calculation) -> dict[int, Match]:
        """Finds the columns whose names are inputs of this calculation."""
        found = {column: match_header(name, calculation) for column, name in enumerate(self.names)}
        return {column: match for column, match in found.items() if match and match.field not in KEY_FIELDS}

    def two_for_one(self, names: Mapping[int, str], may_be_added: Collection[str] = ()) -> Iterator[str]:
        """Yields a fault for each second column of one name. Amounts are added if the map names each of them."""
        first: dict[str, int] = {}
        for column, name in names.items():
            other = first.setdefault(name, column)
            if other == column:
                continue
            lines = (self.map_line(other), self.map_line(column))
            each_has_its_own_line = all(lines) and lines[0] is not lines[1]
            if not (name in may_be_added and each_has_its_own_line):
                yield (
                    f"{self.address(other)} ({self.headings[other]!r}) and {self.address(column)} "
                    f"({self.headings[column]!r}) both mean {name}."
                )

    def near_misses(self, meant: Mapping[int, str]) -> list[str]:
        """Words a fault for each column that was probably meant for the input given."""
        return [f"{self.address(n)} holds {self.headings[n]!r}, which looks like {name}." for n, name in meant.items()]


def stop_for(faults: Iterable[str]) -> None:
    """Stops the run if the headers have any faults, and lists them all at once."""
    if found := list(dict.fromkeys(faults)):
        remedy = (
            "Correct each header, or give it a line in a column map: our name to confirm it (amounts must be in "
            f"pounds, and pensions yearly), or {IGNORE} to dismiss it."
        )
        raise NeedsMap("\n".join([*found, remedy]))


def unknown_headers(names: Iterable[str]) -> str:
    """Lists the headers that nothing knows, for a stop that comes before each can be judged."""
    unknown = [
        repr(name) for name in names if name and not (input_called(name) or key_columns([name]) or who_called(name))
    ]
    return f" Headers that we do not know: {', '.join(unknown[:_MOST_HEADERS_LISTED])}." if unknown else ""
