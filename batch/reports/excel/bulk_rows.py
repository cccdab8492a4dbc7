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
from batch.workings.calendar import UNIX_EPOCH, Column

# These stand for row numbers in a formula.
THIS_ROW = "\0"
ROW_ABOVE = "\1"

# Some of a row's XML: the same text for every row, or an array with each row's own.
Fragment: TypeAlias = str | pa.Array


@dataclass(frozen=True)
class Formula:
    """One formula down a column, with each row's value stored: its number or truth, or else its text."""

    text: str
    values: pa.Array
    otherwise: pa.Array


class _Part(NamedTuple):
    """The XML of one column's cells, with the row that each belongs in."""

    xml: pa.Array
    rows: Column


def rows_xml(
    columns: Sequence[pa.Array | Formula], styles: Sequence[int], first_row: int, rows: int, heights: pa.Array | None
) -> pa.Buffer:
    """Renders the columns as `<row>` elements. `first_row` is counted from 1, as Excel shows it."""
    row_numbers = pa.array(np.arange(first_row, first_row + rows)).cast(pa.string())
    # The smallest type that will do, since NumPy sorts 16-bit numbers in a single pass.
    every_row = np.arange(rows, dtype=np.min_scalar_type(rows))
    height = [] if heights is None else ['" customHeight="1" ht="', heights.cast(pa.string())]
    parts = [_Part(joined('<row r="', row_numbers, *height, '">'), every_row)]
    for position, (column, style) in enumerate(zip(columns, styles, strict=True)):
        before_row = f'<c r="{xl_col_to_name(position)}'
        after_row = f'" s="{style}"'
        if isinstance(column, Formula):
            cells = _merged([before_row, row_numbers, after_row, *_formula_contents(column, row_numbers)])
            parts.append(_Part(pc.binary_join_element_wise(*cells, "", null_handling="replace"), every_row))
        elif column.null_count < len(column):
            # Most cells of the results are blank, and need no XML, so only the others are worked on.
            filled = every_row[mask_of(column.is_valid())] if column.null_count else every_row
            opening = [before_row, row_numbers.take(filled), after_row]
            parts.append(_Part(_value_cells(opening, column.drop_null()), filled))
    parts.append(_Part(pa.repeat("</row>", rows), every_row))
    row_by_row = np.argsort(np.concatenate([part.rows for part in parts]), kind="stable")
    return text_bytes(pa.concat_arrays([part.xml for part in parts]).take(row_by_row))


def _value_cells(opening: Sequence[Fragment], column: pa.Array) -> pa.Array:
    """Renders a column of values. Empty text has no cell, and so gives null."""
    if pa.types.is_string(column.type) or pa.types.is_dictionary(column.type):
        cell = [*opening, ' t="inlineStr"><is><t', _space_attribute(column), ">", as_xml(column), "</t></is></c>"]
    else:
        cell = [*opening, _type_attribute(column), "><v>", _stored_value(column), "</v></c>"]
    return joined(*_merged(cell))


def _formula_contents(formula: Formula, row_numbers: pa.Array) -> list[Fragment]:
    """Renders all of a formula's cell that follows its address and style."""
    number = _stored_value(formula.values)
    type_attribute = pc.if_else(number.is_valid(), _type_attribute(formula.values), ' t="str"')
    stored = pc.coalesce(number, as_xml(formula.otherwise), "")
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
