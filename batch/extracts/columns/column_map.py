"""The user's list of their headers, with our name for each."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from batch.errors import CannotRun
from batch.extracts.cells.values import squashed
from batch.extracts.formats import open_sheets

_DISMISSALS = ("", "ignore", "ignored", "carry", "none", "skip")
_HEADINGS = ("ours", "our", "to", "column", "name", "input", "target", "new", "pensionbatch")


@dataclass(frozen=True)
class ColumnMap:
    """Their headers, squashed, each with our name for it; an empty name means that it is not an input."""

    names: Mapping[str, str] = field(default_factory=dict)
    places: Mapping[str, str] = field(default_factory=dict)  # Where in the file each of our names is.

    def ours(self, header: str) -> str:
        return self.names.get(squashed(header), header)


def read_column_map(path: Path) -> ColumnMap:
    """Two columns: their header, and our name or `ignore`. A row of headings above them is optional."""
    sheet, names, places = open_sheets(path)[0], dict[str, str](), {}
    lines = [(row, cells) for row, cells in sheet.all_lines() if any(cells) and not cells[0].startswith("sep=")]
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
