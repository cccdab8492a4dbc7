"""Worksheet rows as XML, made a column at a time. XlsxWriter does all else, but is too slow cell by cell.

Every row and every cell is given its address. The format lets them be left out, but several readers then fail, or
put values under the wrong columns.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias
from xml.sax.saxutils import escape

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from xlsxwriter.utility import xl_col_to_name

from batch.extracts.formats.sheet import joined, text_bytes
from batch.reports.excel.cell_text import as_xml, is_padded
from batch.workings.calendar import UNIX_EPOCH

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


def rows_xml(
    columns: Sequence[pa.Array | Formula], styles: Sequence[int], first_row: int, rows: int, heights: pa.Array | None
) -> pa.Buffer:
    """Renders the columns as `<row>` elements. `first_row` is counted from 1, as Excel shows it."""
    row_numbers = pa.array(np.arange(first_row, first_row + rows)).cast(pa.string())
    fragments: list[Fragment] = ['<row r="', row_numbers]
    if heights is not None:
        fragments += ['" customHeight="1" ht="', heights.cast(pa.string())]
    fragments.append('">')
    for position, (column, style) in enumerate(zip(columns, styles, strict=True)):
        opening = [f'<c r="{xl_col_to_name(position)}', row_numbers, f'" s="{style}"']
        if isinstance(column, Formula):
            fragments += [*opening, *_formula_contents(column, row_numbers)]
        else:
            fragments += _value_cells(opening, column)
    fragments.append("</row>")
    return text_bytes(pc.binary_join_element_wise(*_merged(fragments), "", null_handling="replace"))


def _value_cells(opening: Sequence[Fragment], column: pa.Array) -> list[Fragment]:
    """Renders a column of values, with no cell at all for a blank."""
    if column.null_count == len(column):
        return []
    if pa.types.is_string(column.type) or pa.types.is_dictionary(column.type):
        value = as_xml(column)
        cell = [*opening, ' t="inlineStr"><is><t', _space_attribute(column), ">", value, "</t></is></c>"]
    else:
        value = _stored_value(column)
        cell = [*opening, _type_attribute(column), "><v>", value, "</v></c>"]
    if value.null_count:
        # Joined by itself, the whole cell is null wherever its value is. A full column is spared this extra copy.
        return [joined(*_merged(cell))]
    return cell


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
