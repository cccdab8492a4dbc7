"""Lines under the header that are not members: empty rows, repeated headers, totals and footers."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from batch.errors import CannotRun
from batch.extracts.cells.values import squashed
from batch.extracts.formats.sheet import Block, mask_of, matches
from batch.extracts.layout.header import Header
from batch.workings.calendar import Column
from batch.workings.fields import MEMBER_ID

_TOTAL = r"(?i)^\W*((grand|sub|overall|scheme|report)\W*)?totals?\b|\s(sub-?)?totals?\W*$"
_FOOTER = (
    r"(?i)^\W*(end of|(report |extract )?(generated|printed|produced|exported|run|created)\b|page \d|source:|notes?:"
    r"|\d+ (rows?|records?|members?)\b)|^[-=_]{3,}$"
)


def quoted(cells: Sequence[str]) -> str:
    text = " | ".join(cell for cell in cells if cell)
    return f'"{text[:80]}{"..." if len(text) > 80 else ""}"'


class NonMembers:
    """Only a row without a date can be skipped, so a member is never mistaken for one of these."""

    def __init__(self, header: Header, dates: Collection[int]) -> None:
        self._sheet, self._headers, self._dates = header.sheet, header.headings, dates
        self._id_column, self._titles = header.keys[MEMBER_ID.name], [quoted(title) for title in header.titles]
        starts = (self._headers[self._id_column], *(title[0] for title in header.titles if title[0]))
        self._suspect = rf"{_TOTAL}|{_FOOTER}|^\s*$|^\W*({'|'.join(map(re.escape, starts))})\s*$"
        self._reasons: dict[int, str] = {}
        self.rows: Column = np.zeros(0, dtype=int)
        # A row of bare numbers with no id: a totals line if it is the last and adds up.
        self.bare_numbers: tuple[int, list[str]] | None = None

    def add(self, row: int, reason: str) -> None:
        self._reasons[row], self.rows = reason, np.append(self.rows, row)

    def notes(self, last_member_row: int) -> list[str]:
        skipped = [f"{len(self._titles)} row(s) above the header, from {self._titles[0]}"] if self._titles else []
        skipped += [f"row {row}, {reason}" for row, reason in self._reasons.items()]
        if empty := np.count_nonzero((self.rows < last_member_row) & ~np.isin(self.rows, list(self._reasons))):
            skipped.append(f"{empty:,} empty row(s)")
        return [*self._sheet.notes, *(f"{self._sheet.where}: skipped {each}." for each in skipped)]

    def taken_out_of(self, block: Block) -> Block:
        ids = block.columns[self._id_column].text
        suspects: Column = np.flatnonzero(matches(ids, self._suspect) | mask_of(ids.is_null()))
        if not len(suspects):
            return block
        some = block.take(suspects)
        everything = [*some.columns, *([some.overflow] if some.overflow else [])]
        skip: Column = ~np.any([cells.filled for cells in everything], axis=0)
        dated = np.zeros(len(some), dtype=bool)
        for column in set(self._dates) - {self._id_column}:
            dated |= matches(some.columns[column].text, r"\d")
        unclear = np.flatnonzero(~skip & ~dated)
        for position, (row, cells) in zip(unclear, some.take(unclear).lines(), strict=True):
            if reason := self._reason(row, cells):
                self._reasons[row], skip[position] = f"{reason}, {quoted(cells)}", True
        self.rows = np.append(self.rows, some.rows[skip])
        return block.without(some.rows[skip])

    def _reason(self, row: int, cells: list[str]) -> str | None:
        filled = [column for column, cell in enumerate(cells) if cell]
        if squashed(cells[self._id_column]) == squashed(self._headers[self._id_column]):
            if list(map(squashed, cells)) != list(map(squashed, self._headers)):
                raise CannotRun(
                    f"{self._sheet.where}, row {row} is a second header that differs from the first. "
                    "Put each table on a sheet or in a file of its own."
                )
            return "a repeated header"
        if not filled:
            return None
        labels = [cells[column] for column in filled] if not cells[self._id_column] else [cells[self._id_column]]
        if any(re.search(_TOTAL, label) for label in (cells[filled[0]], *labels)):
            return "a totals line"
        if quoted(cells) in self._titles or re.match(_FOOTER, cells[filled[0]]):
            return "a title or footer"
        if not any(self._headers[column] for column in filled):
            return "outside the table"
        if not cells[self._id_column]:
            self.bare_numbers = (row, cells)
        return None
