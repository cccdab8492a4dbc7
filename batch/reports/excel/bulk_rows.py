"""Worksheet rows as XML, made a column at a time. XlsxWriter does all else, but is too slow cell by cell.

Every row and every cell is given its address. The format lets them be left out, but several readers then fail, or
put values under the wrong columns.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias
from xml.sax.saxutils import escape

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from xlsxwriter.utility import xl_col_to_name

from batch.extracts.formats.sheet import joined, mask_of, text_bytes
from batch.reports.excel.cell_text import as_xml, is_padded
from batch.results.arrays import plain
from batch.workings.calendar import UNIX_EPOCH, Column

# These stand for row numbers in a formula.
THIS_ROW = "\0"
ROW_ABOVE = "\1"
_PAST_THE_END = 1_000  # Further than the text of any number reaches.

# Some of a row's XML: the same text for every row, or an array with each row's own.
Fragment: TypeAlias = str | pa.Array


@dataclass(frozen=True)
class Formula:
    """One formula down a column, with each row's value stored: its number or truth, or else its text."""

    text: str
    values: pa.Array
    otherwise: pa.Array


class _Tags(NamedTuple):
    """One column's XML. Each row's is the opening, then the row's number, then one of the endings."""

    opening: str
    endings: pa.Array  # Null stands for a cell that is blank, and so has no XML.
    ending_of_row: Column  # Positions among the endings.


def rows_xml(
    columns: Sequence[pa.Array | Formula], styles: Sequence[int], first_row: int, rows: int, heights: pa.Array | None
) -> pa.Buffer:
    """Renders the columns as `<row>` elements. `first_row` is counted from 1, as Excel shows it."""
    row_numbers = pa.array(np.arange(first_row, first_row + rows)).cast(pa.string())
    tags = [_row_tags(rows, heights)]
    for position, (column, style) in enumerate(zip(columns, styles, strict=True)):
        opening = f'<c r="{xl_col_to_name(position)}'
        after_row = f'" s="{style}"'
        if isinstance(column, Formula):
            fragments = _merged([after_row, *_formula_contents(column, row_numbers)])
            endings = pc.binary_join_element_wise(*fragments, "", null_handling="replace")
            tags.append(_Tags(opening, endings, np.arange(rows)))
        elif column.null_count < len(column):
            # Writing out a number is the slowest part, and most columns repeat theirs, so each is written once.
            distinct, codes = _distinct(column)
            tags.append(_Tags(opening, _value_endings(after_row, distinct), codes))
    return _row_by_row(tags, row_numbers)


def _row_tags(rows: int, heights: pa.Array | None) -> _Tags:
    """Gives the tags that start the rows, which have the same three pieces as a cell."""
    if heights is None:
        return _Tags('<row r="', pa.array(['">']), np.zeros(rows, np.intp))
    return _Tags('<row r="', joined('" customHeight="1" ht="', heights.cast(pa.string()), '">'), np.arange(rows))


def _distinct(column: pa.Array) -> tuple[pa.Array, Column]:
    """Gives a column's distinct values, with any null among them, and each row's position in those."""
    if pa.types.is_dictionary(column.type):
        positions, codes = _distinct(column.indices)
        return column.dictionary.take(positions), codes
    encoded = column.dictionary_encode(null_encoding="encode")
    return encoded.dictionary, encoded.indices.to_numpy()


def _row_by_row(tags: Sequence[_Tags], row_numbers: pa.Array) -> pa.Buffer:
    """Lays out the XML. Every piece is put in one list, and a single `take` copies them from it in order."""
    rows = len(row_numbers)
    openings = pa.array([*(each.opening for each in tags), "</row>", ""])
    pieces = pa.concat_arrays([openings, row_numbers, *(each.endings for each in tags)])
    nothing = len(openings) - 1
    first_number = len(openings)

    # The position among the pieces of each cell's ending. A last column stands for the tag that closes the row.
    grid = np.full((len(tags) + 1, rows), nothing, np.int32)
    first_ending = first_number + rows
    for column, each in enumerate(tags):
        grid[column] = each.ending_of_row + first_ending
        first_ending += len(each.endings)
    is_filled = mask_of(pieces.is_valid()).take(grid).T

    cells = np.flatnonzero(is_filled).astype(np.int32)
    row_of_cell = cells // len(grid)
    column_of_cell = cells - row_of_cell * len(grid)
    order = np.empty((len(cells), 3), np.int32)
    order[:, 0] = column_of_cell  # The openings come first among the pieces, in the columns' order.
    order[:, 1] = row_of_cell + first_number
    order[:, 2] = grid.take(column_of_cell * rows + row_of_cell)
    order[column_of_cell == len(tags), 1] = nothing  # A closing tag has no number.
    return text_bytes(_without_nulls(pieces).take(order.ravel()))


def _without_nulls(text: pa.Array) -> pa.Array:
    """Forgets which texts are null, without a copy, since `take` is quicker when it need not look."""
    _, offsets, data = text.buffers()
    return pa.Array.from_buffers(text.type, len(text), [None, offsets, data], offset=text.offset)


def _value_endings(after_row: str, values: pa.Array) -> pa.Array:
    """Renders all of each value's cell that follows its address. Empty text has no cell, and so gives null."""
    if pa.types.is_string(values.type):
        cell = [after_row, ' t="inlineStr"><is><t', _space_attribute(values), ">", as_xml(values), "</t></is></c>"]
        return joined(*_merged(cell))
    # Two insertions take half as long as one join.
    closed = pc.binary_replace_slice(_stored_value(values), _PAST_THE_END, _PAST_THE_END, "</v></c>")
    return pc.binary_replace_slice(closed, 0, 0, f"{after_row}{_type_attribute(values)}><v>")


def _formula_contents(formula: Formula, row_numbers: pa.Array) -> list[Fragment]:
    """Renders all of a formula's cell that follows its address and style."""
    number = _stored_value(formula.values)
    type_attribute = pc.if_else(number.is_valid(), _type_attribute(formula.values), ' t="str"')
    stored = pc.coalesce(number, as_xml(plain(formula.otherwise)), "")
    stands_for = {THIS_ROW: row_numbers}
    if ROW_ABOVE in formula.text:
        stands_for[ROW_ABOVE] = pc.subtract(row_numbers.cast(pa.int32()), 1).cast(pa.string())
    pieces = re.split(f"([{THIS_ROW}{ROW_ABOVE}])", escape(formula.text))
    text = [stands_for.get(piece, piece) for piece in pieces]
    return [type_attribute, "><f>", *text, "</f><v>", stored, "</v></c>"]


def _space_attribute(text: pa.Array) -> Fragment:
    padded = is_padded(text)
    if not pc.any(padded).as_py():
        return ""
    return pc.if_else(padded, ' xml:space="preserve"', "")


def _type_attribute(column: pa.Array) -> str:
    return ' t="b"' if pa.types.is_boolean(column.type) else ""


def _stored_value(column: pa.Array) -> pa.Array:
    """Writes truths as 1 or 0, dates as serial numbers, and numbers as they are."""
    if pa.types.is_boolean(column.type):
        return pc.if_else(column, "1", "0")
    if pa.types.is_date(column.type):
        column = pc.add(column.cast(pa.int32()), UNIX_EPOCH)
    return column.cast(pa.string())


def _merged(fragments: Iterable[Fragment]) -> list[Fragment]:
    """Runs neighbouring fixed texts together, since a join's time goes with the number of its pieces."""
    merged: list[Fragment] = []
    for fragment in fragments:
        if isinstance(fragment, str) and merged and isinstance(merged[-1], str):
            merged[-1] += fragment
        else:
            merged.append(fragment)
    return merged
