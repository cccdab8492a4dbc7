"""Reading the lines that someone has signed, from a list of their own or from our worklists."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from batch.errors import CannotRun
from batch.extracts.cells.values import Style, parse_ids, parse_values, squashed
from batch.extracts.columns.names import key_columns
from batch.extracts.formats import open_sheets
from batch.extracts.formats.sheet import Block, Cells, Sheet
from batch.schemes import CALCULATIONS
from batch.workings.calendar import Column
from batch.workings.fields import MEMBER_ID, RECORD_ID, Field
from batch.workings.units import Unit

CODE = "code"
ACCEPTED_BY = "accepted_by"
NOTE = "note"
CALCULATION = "calculation"
# The column of Worklist that names the grounds on which a row was stopped, such as each fact that was in doubt.
GROUNDS = "grounds_seen"
BETWEEN_GROUNDS = "; "  # As between codes, since a list of codes may serve as grounds.
EVERY_MEMBER = "all"
# Ends the name of each column on Attention that holds a figure which the row would have.
IF_ACCEPTED = "_if_accepted"
_OTHER_HEADINGS = {"codes": CODE, "notes": NOTE}
# What people type under accepted_by to say that they do not accept a line, or not yet.
_REFUSALS = re.compile(
    r"0?|n|no|na|none|nobody|null|false|tbc|tba|pending|query|queried|(on)?hold|notyet"
    r"|(not|donot|dont)accept(ed)?|reject(ed)?|refused?|declined?|withdrawn"
)
_AMOUNT = Field("figure", "Figure", Unit.MONEY, "")


class Line(NamedTuple):
    """One code that one person accepts for one member. A row that has several codes makes a line for each."""

    member_id: str
    record_id: str  # Empty for all of the member's records.
    code: str
    accepted_by: str
    note: str
    sheet: str  # Names the file too.
    row: int
    calculation: str  # The id of the calculation whose row was signed. Empty for any.
    grounds: str  # Those that the signer saw. Empty if the sheet does not say.

    @property
    def is_for_everyone(self) -> bool:
        return self.member_id.casefold() == EVERY_MEMBER

    @property
    def place(self) -> str:
        return f"{self.sheet}, row {self.row}"


@dataclass(frozen=True)
class SignedSheet:
    """The signed lines of one sheet."""

    where: str
    lines: list[Line]
    unsigned_rows: int
    # Each of the sheet's columns, by its heading in lower case with underscores, with a cell for each line.
    cells: Mapping[str, Cells]

    def figure(self, name: str) -> Column:
        """Gives the pounds beside each line: NaN for none, and infinity for a cell that no figure could equal."""
        if name not in self.cells:
            return np.full(len(self.lines), np.nan)
        pounds, faults = parse_values(self.cells[name], _AMOUNT, Style())
        pounds = pounds.copy()
        for rows in faults.values():
            pounds[rows] = np.inf
        return pounds


def read_signed_sheets(path: Path) -> list[SignedSheet]:
    """Reads every sheet of the file that has the columns member_id, code and accepted_by."""
    found = [_signed_sheet(sheet, *header) for sheet in open_sheets(path) if (header := _header_of(sheet))]
    if not found:
        raise CannotRun(
            f"{path.name} was given as a list of what is accepted, but has no row of headings with {MEMBER_ID.name}, "
            f"{CODE} and {ACCEPTED_BY}. Add those headings, or give a workbook of ours that someone has filled in."
        )
    return found


def _header_of(sheet: Sheet) -> tuple[int, list[str]] | None:
    """Finds the row of headings, and our name for each. Of two such rows together, the upper holds only labels."""
    header = None
    for row, cells in sheet.top:
        names = _names(cells)
        # A sheet of results records who accepted each row, and may carry some other column called code.
        if {MEMBER_ID.name, CODE, ACCEPTED_BY} <= set(names) and "factor_editions" not in names:
            header = (row, names)
        elif header:
            break
    return header


def _names(headings: Sequence[str]) -> list[str]:
    names = ["_".join(re.findall(r"[^\W_]+", heading.casefold())) for heading in headings]
    names = [ACCEPTED_BY if squashed(name) == squashed(ACCEPTED_BY) else name for name in names]
    names = [_OTHER_HEADINGS.get(name, name) for name in names]
    for name, column in key_columns(headings).items():
        names[column] = name
    return names


def _signed_sheet(sheet: Sheet, header_row: int, names: Sequence[str]) -> SignedSheet:
    figures = [name for name in names if name.endswith(IF_ACCEPTED)]
    for name in (MEMBER_ID.name, RECORD_ID.name, CODE, ACCEPTED_BY, *figures):
        if names.count(name) > 1:
            raise CannotRun(f"{sheet.where}, row {header_row} has two columns for {name}. Keep one.")
    block = Block.end_to_end(list(sheet.blocks(header_row, len(names))), len(names))
    columns = dict(zip(names, block.columns, strict=False))
    signed = [row for row, name in enumerate(_texts(columns[ACCEPTED_BY])) if _is_a_name(name)]
    rows_with_a_code = np.flatnonzero(columns[CODE].filled)

    lines = []
    positions = []
    for position, line in _lines_at(sheet, block, columns, np.array(signed, dtype=int)):
        positions.append(position)
        lines.append(line)
    beside_each_line = {name: cells.take(np.array(positions, dtype=int)) for name, cells in columns.items()}
    return SignedSheet(sheet.where, lines, len(np.setdiff1d(rows_with_a_code, signed)), beside_each_line)


def _lines_at(sheet: Sheet, block: Block, columns: Mapping[str, Cells], rows: Column) -> Iterator[tuple[int, Line]]:
    """Yields the lines of these rows of the block, each after its row's position."""

    def texts(name: str) -> list[str]:
        return _texts(columns[name].take(rows)) if name in columns else [""] * len(rows)

    member_ids = texts(MEMBER_ID.name)
    record_ids = texts(RECORD_ID.name)
    codes = texts(CODE)
    people = texts(ACCEPTED_BY)
    notes = texts(NOTE)
    grounds = texts(GROUNDS)
    # A list of the user's own may have a column of this name that means something else.
    calculations = [text if text in CALCULATIONS else "" for text in texts(CALCULATION)]
    for index, position in enumerate(rows.tolist()):
        row = int(block.rows[position])
        # A signed row with no code is kept as a line, so that it is reported.
        for code in dict.fromkeys(re.findall(r"[^\s,;]+", codes[index].casefold()) or [""]):
            line = Line(
                member_id=member_ids[index],
                record_id=record_ids[index],
                code=code,
                accepted_by=people[index],
                note=notes[index],
                sheet=sheet.where,
                row=row,
                calculation=calculations[index],
                grounds=grounds[index],
            )
            yield position, line


def _texts(cells: Cells) -> list[str]:
    """Gives the cells without padding or Excel's wrapping, just as an extract's ids are read."""
    text, _ = parse_ids(cells)
    texts: list[str] = text.fill_null("").to_pylist()
    return texts


def _is_a_name(text: str) -> bool:
    return bool(text) and not text.startswith("#") and not _REFUSALS.fullmatch(squashed(text))
