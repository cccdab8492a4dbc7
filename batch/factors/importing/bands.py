"""Bands as publishers write them: `65 to 69`, `76+`, or `For the next 3 years`."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from batch.factors.importing.published import Cell, Line, PublishedSheet
from batch.factors.layout import FiguresByKey

BAND = re.compile(
    r"(?:aged?s? *)?(?P<start>\d+) *"
    r"(?:(?:to|-|–) *(?P<end>\d+)|\+|(?:or|and) (?:over|above|more))?"
    r"(?: *years?)?",
    re.IGNORECASE,
)
_SO_MANY_YEARS = re.compile(r"\b(?:first|next) (\d+) years?\b", re.IGNORECASE)
_YEARS_BEYOND = re.compile(r"\byears? (?:above|over|after|beyond) (\d+)", re.IGNORECASE)


@dataclass(frozen=True)
class Band:
    """A range of ages or years. One with no end runs up to the next band, or for ever."""

    start: float
    end: float | None
    cell: Cell


def band_in(cell: Cell) -> Band | None:
    """The band that a cell names, if it names one."""
    match = BAND.fullmatch(cell.text)
    if not match:
        return None
    end = float(match["end"]) if match["end"] else None
    return Band(float(match["start"]), end, cell)


def with_sentences_as_bands(lines: list[Line]) -> Iterator[Line]:
    """Rewrites `For the first 3 years` as 1 to 3, `the next 3 years` as 4 to 6, and `each year above 6` as 7+."""
    years_covered = 0
    for first, *figures in lines:
        text = first.text
        if figures and (span := _SO_MANY_YEARS.search(text)):
            start = years_covered + 1
            years_covered += int(span[1])
            text = f"{start} to {years_covered}"
        elif figures and (beyond := _YEARS_BEYOND.search(text)):
            text = f"{int(beyond[1]) + 1}+"
        yield [replace(first, text=text), *figures]


def with_from_and_to_joined(line: Line) -> Line:
    """Makes one cell of a band whose start and end have a cell each. Words in place of the end mean no end."""
    start, end, *figures = line
    text = f"{start.text}+" if end.figure is None else f"{start.text} to {end.text}"
    return [replace(start, text=text), *figures]


def closing_row(sheet: PublishedSheet, bands: Sequence[Band], columns: int) -> FiguresByKey:
    """Checks that the bands meet. If the last has an end, this gives the row of blanks by which an edition marks it."""
    by_start = {band.start: band for band in bands}
    in_order = [by_start[start] for start in sorted(by_start)]
    for band, following in pairwise(in_order):
        if band.end is not None and band.end + 1 != following.start:
            sheet.fail(band.cell, "The next band does not start just after this one ends. Correct the bands.")
    last = in_order[-1]
    if last.end is None:
        return {}
    if last.end < last.start:
        sheet.fail(last.cell, "The band ends before it starts. Correct it.")
    return {last.end + 1: [math.nan] * columns}
