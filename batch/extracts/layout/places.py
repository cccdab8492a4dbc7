"""Cells that know where they are, so that every message can name its file, sheet and cell."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.errors import CannotRun
from batch.extracts.cells.problems import READING_CODES, Fault, Problem
from batch.extracts.cells.values import Faults, parse_values
from batch.extracts.columns.map_lines import MapLine
from batch.extracts.formats.sheet import Block, Cells, joined
from batch.extracts.layout.header import Header
from batch.extracts.layout.survey import Survey
from batch.workings.calendar import Column
from batch.workings.fields import Field
from batch.workings.rounding import whole_units
from batch.workings.units import Unit

# Enough of a cell to recognise it by, without a long note swamping its message.
_SHOWN_CHARACTERS = 60
# Sums and products are rounded to this, to shed the noise of floats and keep any true fraction of a penny.
_DECIMAL_PLACES = 9
_ANY_AMOUNT = Field("amount", "Amount", Unit.MONEY, "")


def _digits(numbers: Column) -> pa.Array:
    return pa.array(numbers).cast(pa.string())


def _shown(text: pa.Array) -> pa.Array:
    return pc.utf8_slice_codeunits(text, 0, _SHOWN_CHARACTERS)


@dataclass(frozen=True)
class SourceCells:
    """Some cells of one column, with the sheet and rows that they came from."""

    survey: Survey
    column: int
    cells: Cells
    rows: Column  # 0 where a detail sheet has no row for the member.

    @classmethod
    def of(cls, survey: Survey, block: Block, column: int) -> Self:
        return cls(survey, column, block.columns[column], block.rows)

    @property
    def map_line(self) -> MapLine | None:
        return self.survey.header.map_line(self.column)

    def read(self, each: Field) -> tuple[Column, Faults]:
        """Reads the cells as values of this input, after anything that the column map does to them."""
        line = self.map_line
        cells = line.translated(self.cells) if line else self.cells
        values, faults = parse_values(cells, each, self.survey.style(self.column))
        if line and line.multiply_by != 1:
            if each.unit is Unit.DATE or each.unit.is_words:
                raise CannotRun(
                    f"{line.place}: {each.name} is not a number, so it cannot be multiplied. Clear multiply_by."
                )
            values = np.round(values * float(line.multiply_by), _DECIMAL_PLACES) + 0.0  # Adding nought turns -0 into 0.
        return values, faults

    def pence(self) -> Column:
        """Reads the cells as amounts in pence, with nil for any that is not an amount."""
        return np.nan_to_num(whole_units(self.read(_ANY_AMOUNT)[0]))

    def describe(self, rows: Column) -> pa.Array:
        """Says where each cell is and what it holds: `members.csv, cell C7 (DOB) holds "31/02/1955".`"""
        sheet = self.survey.header.sheet
        numbers = self.rows[rows]
        place = f"{sheet.where}, cell {sheet.letter(self.column)}" if sheet.has_addresses else f"{sheet.where}, row "
        content = joined('holds "', _shown(self.cells.text.take(rows)), '".').fill_null("is blank.")
        found = joined(place, _digits(numbers), f" ({self.survey.header.label(self.column)}) ", content)
        return pc.if_else(numbers > 0, found, f"{sheet.where} has no row for it.")

    def problem(self, name: str, fault: Fault, rows: Column) -> Problem:
        return fault.problem(name, rows, self.describe(rows))


def quoted_in(sentences: pa.Array) -> pa.Array:
    """Takes what the cells and captions hold back out of sentences about them. It is null where none is quoted."""
    quoted = pc.replace_substring_regex(sentences, r'(?s).*?(?:holds|:) "(.*?)"\.|.+', r"\1 ")
    quoted = pc.utf8_trim_whitespace(quoted)
    return pc.if_else(pc.equal(quoted, ""), None, quoted)


def added_up(parts: Sequence[Column]) -> Column:
    """Adds the columns that a map gives for one amount. The sum is blank only where every part is."""
    if len(parts) == 1:
        return parts[0]
    return np.where(np.isnan(parts).all(axis=0), np.nan, np.round(np.nansum(parts, axis=0), _DECIMAL_PLACES))


def at_row(header: Header, numbers: Column) -> pa.Array:
    """Names each of these rows of the sheet, for a message that is about no one cell."""
    return joined(f"{header.sheet.where}, row ", _digits(numbers), ".")


def ragged_rows(survey: Survey, block: Block, inputs: Collection[int]) -> Iterator[Problem]:
    """Finds the lines of a text file whose cells may have slipped into the wrong columns."""
    if block.lengths is None:
        return
    header = survey.header
    tally = survey.line_lengths
    width = len(header.headings)

    def problem(code: str, mask: Column, sentence: str, extra: Cells | None = None) -> Iterator[Problem]:
        if len(rows := np.flatnonzero(mask)):
            left_over = joined(' Left over is "', _shown(extra.text.take(rows)), '".').fill_null("") if extra else ""
            details = joined(at_row(header, block.rows[rows]), f" {sentence}", left_over)
            yield Problem(rows, READING_CODES[code].status, code, sentence, details=details)

    usual_length = min(tally, key=lambda length: (-tally[length], length))  # The commonest; of those, the shortest.
    too_long = block.lengths > max(usual_length, len(header.cells))
    if block.overflow:
        too_long |= block.overflow.filled
    sentence = "It has more cells than the header. Put quotation marks around any value that holds a separator."
    yield from problem("ragged_row", too_long, sentence, block.overflow)

    short = block.lengths < width
    # Some programs leave out every trailing blank. Otherwise a short line has lost something.
    short_lines = sum(count for length, count in tally.items() if length < width)
    drops_trailing_blanks = short_lines > 1 and not survey.keeps_trailing_blanks
    is_cut_off = (block.rows == survey.last_row) & header.sheet.ends_mid_line
    lacks_an_input = block.lengths <= max(inputs, default=0)
    unsafe = short & (is_cut_off | (lacks_an_input & (not drops_trailing_blanks)))
    sentence = "It has fewer cells than the header, so the line or the file may be cut short. Complete it."
    yield from problem("ragged_row", unsafe, sentence)
    yield from problem(
        "short_row", short & ~unsafe, "It has fewer cells than the header. The rest were taken as blank."
    )
