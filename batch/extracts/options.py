"""What the user says about how to read the extracts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from batch.errors import CannotRun
from batch.extracts.formats import open_sheets
from batch.extracts.sheet import Sheet
from batch.extracts.values import squashed

_DISMISSALS = ("", "ignore", "ignored", "carry", "none", "skip")
_HEADINGS = ("ours", "our", "to", "column", "name", "input", "target", "new", "pensionbatch")


@dataclass(frozen=True)
class ColumnMap:
    """Their headers, squashed, each with our name for it; an empty name means that it is not an input."""

    names: Mapping[str, str] = field(default_factory=dict)
    places: Mapping[str, str] = field(default_factory=dict)  # Where in the file each of our names is.

    def ours(self, header: str) -> str:
        return self.names.get(squashed(header), header)


@dataclass(frozen=True)
class ReadOptions:
    calculation: str | None = None
    sheets: Sequence[str] = ()
    settings: Mapping[str, str] = field(default_factory=dict)
    column_map: ColumnMap = field(default_factory=ColumnMap)
    date_order: str | None = None
    decimal_mark: str | None = None


def all_lines(sheet: Sheet) -> list[tuple[int, list[str]]]:
    """Every row of a small sheet."""
    width = max((len(cells) for _, cells in sheet.top()), default=0)  # Taken to be widest near its top.
    return [line for block in sheet.blocks(0, width) for line in block.lines()] if width else []


def read_column_map(path: Path) -> ColumnMap:
    """Two columns: their header, and our name or `ignore`. A row of headings above them is optional."""
    sheet, names, places = open_sheets(path)[0], dict[str, str](), {}
    lines = [(row, cells) for row, cells in all_lines(sheet) if any(cells) and not cells[0].startswith("sep=")]
    for position, (row, cells) in enumerate(lines):
        theirs, ours, *_ = (*cells, "")
        if position == 0 and squashed(theirs) == "ours":
            raise CannotRun(
                f"{sheet.where} has its columns the wrong way round. Put your headers first, and ours second."
            )
        if position == 0 and (squashed(ours) in _HEADINGS or squashed(ours).startswith("our")):
            continue
        if len(cells) < 2 or not squashed(theirs):
            raise CannotRun(f"{sheet.where}, row {row} needs two cells: your header, then our name or the word ignore.")
        ours = "" if squashed(ours) in _DISMISSALS else ours
        if names.setdefault(squashed(theirs), ours) != ours:
            raise CannotRun(f"{sheet.where}, row {row} maps {theirs!r} a second time. Keep one of the two rows.")
        if ours:
            places[ours] = f"{sheet.where}, cell B{row}"
    return ColumnMap(names, places)
