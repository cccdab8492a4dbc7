"""Cells that know where they are, so that every message can name its file, sheet and cell."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.errors import CannotRun
from batch.extracts.cells.problems import READING_CODES, Fault, Problem
from batch.extracts.cells.values import Faults, parse_values
from batch.extracts.columns.column_map import MapLine
from batch.extracts.formats.sheet import Block, Cells, joined
from batch.extracts.layout.header import Header
from batch.extracts.layout.survey import Survey
from batch.workings.calendar import Column
from batch.workings.fields import Field
from batch.workings.rounding import whole_units
from batch.workings.units import Unit

_SHOWN_CHARACTERS = 60
_ANY_AMOUNT = Field("amount", "Amount", Unit.MONEY, "")


def _digits(numbers: Column) -> pa.Array:
    return pa.array(numbers).cast(pa.string())


def _shown(text: pa.Array) -> pa.Array:
    return pc.utf8_slice_codeunits(text, 0, _SHOWN_CHARACTERS)


@dataclass(frozen=True)
class SourceCells:
    survey: Survey
    column: int
    cells: Cells
    rows: Column  # 0 where a detail sheet has no row for the member.

    @property
    def map_line(self) -> MapLine | None:
        return self.survey.header.map_line(self.column)

    def read(self, each: Field) -> tuple[Column, Faults]:
        """The values, after anything that the column map does to them."""
        line = self.map_line
        values, faults = parse_values(
            line.translated(self.cells) if line else self.cells, each, self.survey.style(self.column)
        )
        if line and line.multiply_by != 1:
            if each.unit is Unit.DATE or each.unit.is_words:
                raise CannotRun(
                    f"{line.place}: {each.name} is not a number, so it cannot be multiplied. Clear multiply_by."
                )
            values = np.round(values * float(line.multiply_by), 9) + 0.0
        return values, faults

    def pence(self) -> Column:
        """The cells as amounts, with nil for any that is not one."""
        return np.nan_to_num(whole_units(self.read(_ANY_AMOUNT)[0]))

    def describe(self, rows: Column) -> pa.Array:
        """`members.csv, cell C7 (DOB) holds "31/02/1955".`"""
        sheet = self.survey.header.sheet
        numbers = self.rows[rows]
        place = f"{sheet.where}, cell {sheet.letter(self.column)}" if sheet.has_addresses else f"{sheet.where}, row "
        content = joined('holds "', _shown(self.cells.text.take(rows)), '".').fill_null("is blank.")
        found = joined(place, _digits(numbers), f" ({self.survey.header.label(self.column)}) ", content)
        return pc.if_else(numbers > 0, found, f"{sheet.where} has no row for it.")

    def problem(self, name: str, fault: Fault, rows: Column) -> Problem:
        return fault.problem(name, rows, self.describe(rows))


def added_up(parts: Sequence[Column]) -> Column:
    """Blank only where every part is."""
    if len(parts) == 1:
        return parts[0]
    return np.where(np.isnan(parts).all(axis=0), np.nan, np.round(np.nansum(parts, axis=0), 9))


def at_row(header: Header, numbers: Column) -> pa.Array:
    return joined(f"{header.sheet.where}, row ", _digits(numbers), ".")


def ragged_rows(survey: Survey, block: Block, inputs: Collection[int]) -> Iterator[Problem]:
    """Lines of a text file whose cells may have slipped into the wrong columns."""
    if block.lengths is None:
        return
    header = survey.header
    tally = survey.line_lengths
    width = len(header.headings)

    def problem(code: str, mask: Column, sentence: str, extra: Cells | None = None) -> Iterator[Problem]:
        if len(rows := np.flatnonzero(mask)):
            left_over = joined(' Left over is "', _shown(extra.text.take(rows)), '".').fill_null("") if extra else ""
            details = joined(at_row(header, block.rows[rows]), f" {sentence}", left_over)
            yield Problem(rows, READING_CODES[code][0], code, sentence, details=details)

    usual = min(tally, key=lambda length: (-tally[length], length))
    too_long = block.lengths > max(usual, len(header.cells))
    if block.overflow:
        too_long |= block.overflow.filled
    sentence = "It has more cells than the header. Put quotation marks around any value that holds a separator."
    yield from problem("ragged_row", too_long, sentence, block.overflow)

    short = block.lengths < width
    # Some programs leave out every trailing blank. Otherwise a short line has lost something.
    habit = not survey.keeps_trailing_blanks and sum(count for length, count in tally.items() if length < width) > 1
    cut_short = short & (block.rows == survey.last_row) & header.sheet.ends_mid_line
    unsafe = cut_short | (short & (not habit) & (block.lengths <= max(inputs, default=0)))
    sentence = "It has fewer cells than the header, so the line or the file may be cut short. Complete it."
    yield from problem("ragged_row", unsafe, sentence)
    yield from problem(
        "short_row", short & ~unsafe, "It has fewer cells than the header. The rest were taken as blank."
    )
