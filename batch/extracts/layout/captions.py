"""The words around a table, each with the rows that it speaks for. They can change a figure as a heading can."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from itertools import groupby

import numpy as np

from batch.extracts.cells.values import squashed
from batch.extracts.layout.header import Header
from batch.workings.calendar import Column

_END_OF_SHEET = 2**62


class CaptionKind(Enum):
    """Where some words stand, in the words of a message."""

    FILE_NAME = "file's name"
    SHEET_NAME = "sheet's name"
    TITLE = "title"
    GROUP_HEADING = "group heading"
    TOTAL_LABEL = "total's label"
    NOTE = "note"


@dataclass(frozen=True)
class Caption:
    """Some words that are not a column's heading or a member's cell."""

    kind: CaptionKind
    cells: tuple[str, ...]  # Only those that hold something.
    place: str
    first_row: int = 0
    last_row: int = _END_OF_SHEET

    @property
    def text(self) -> str:
        return " ".join(self.cells)

    @property
    def cited(self) -> str:
        """A sentence that quotes the words and says where they are."""
        return f'See {self.place}: "{self.text}".'

    def covers(self, rows: Column) -> Column:
        """Marks those of these row numbers that the words speak for."""
        covered: Column = (rows >= self.first_row) & (rows <= self.last_row)
        return covered


@dataclass(frozen=True, eq=False)
class SkippedLine:
    """A line of words that is not a member."""

    row: int
    kind: CaptionKind
    cells: Sequence[str]
    is_outside_grid: bool = False  # As a web page's paragraph is. Its row is then the one that it stands above.

    @property
    def label(self) -> str:
        """The "Status" of "Status: Deferred". Headings with one label take over from each other."""
        label, colon, _ = " ".join(self.cells).partition(":")
        return squashed(label) if colon else ""


def captions_of(header: Header, lines: Sequence[SkippedLine], skipped: Column, last_member_row: int) -> list[Caption]:
    """Lists a sheet's names, titles, group headings and notes. `skipped` are the rows that are not members."""
    sheet = header.sheet
    captions = [Caption(CaptionKind.FILE_NAME, (sheet.file,), f"the name of {sheet.file}")]
    if sheet.name:
        captions.append(Caption(CaptionKind.SHEET_NAME, (sheet.name,), f"the name of {sheet.where}"))
    lines = _sorted_by_role(header, lines, last_member_row)
    ends = _ends_of_groups([line for line in lines if line.kind is CaptionKind.GROUP_HEADING], np.sort(skipped))
    start_of_group = 0
    for line in lines:
        place = f"{sheet.where}, {'above ' if line.is_outside_grid else ''}row {line.row}"
        caption = Caption(line.kind, tuple(cell for cell in line.cells if cell), place)
        if line.kind is CaptionKind.GROUP_HEADING:
            caption = replace(caption, first_row=line.row, last_row=ends.get(line, _END_OF_SHEET))
            start_of_group = line.row
        elif line.kind is CaptionKind.TOTAL_LABEL:
            caption = replace(caption, first_row=start_of_group, last_row=line.row)
            start_of_group = line.row
        captions.append(caption)
    return captions


def _sorted_by_role(header: Header, lines: Sequence[SkippedLine], last_member_row: int) -> list[SkippedLine]:
    """Adds the words above the header and outside the grid, and settles which lines head a group."""
    top_row = header.lines[0][0]
    titles = [SkippedLine(row, CaptionKind.TITLE, cells) for row, cells in header.sheet.top if row < top_row]
    asides = [
        SkippedLine(row, CaptionKind.TITLE if row <= top_row else CaptionKind.GROUP_HEADING, [text], True)
        for row, text in header.sheet.asides
    ]
    found = sorted((line for line in (*asides, *titles, *lines) if any(line.cells)), key=lambda line: line.row)
    # With no member under it, a heading is a note on the whole sheet.
    found = [
        replace(line, kind=CaptionKind.NOTE)
        if line.kind is CaptionKind.GROUP_HEADING and line.row > last_member_row
        else line
        for line in found
    ]
    # "Status: Active" above the header heads only the first group, if "Status: Deferred" comes lower down.
    labels = {line.label for line in found if line.kind is CaptionKind.GROUP_HEADING} - {""}
    return [
        replace(line, kind=CaptionKind.GROUP_HEADING)
        if line.kind is CaptionKind.TITLE and line.label in labels
        else line
        for line in found
    ]


def _runs(headings: Sequence[SkippedLine], skipped: Column) -> Iterator[list[SkippedLine]]:
    """Yields the headings that stand together, with no member between them."""
    for _, run in groupby(headings, key=lambda line: line.row - int(np.searchsorted(skipped, line.row))):
        yield list(run)


def _ends_of_groups(headings: Sequence[SkippedLine], skipped: Column) -> Mapping[SkippedLine, int]:
    """Finds the last row under each heading. One that runs to the end is left out.

    Headings that stand together are one inside another, so a later heading alone takes over only from the innermost.
    """
    ends: dict[SkippedLine, int] = {}
    in_force: dict[str, list[SkippedLine]] = {}
    for run in _runs(headings, skipped):
        for label in {line.label for line in run}:
            new = [line for line in run if line.label == label]
            old = in_force.get(label, [])
            ends |= dict.fromkeys(old[-len(new) :], new[0].row - 1)
            in_force[label] = [*old[: -len(new)], *new]
    return ends
