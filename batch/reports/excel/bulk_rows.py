"""Worksheet rows as XML, made a column at a time. XlsxWriter does all else, but is too slow cell by cell."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from xml.sax.saxutils import escape

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from xlsxwriter.utility import xl_col_to_name

from batch import limits
from batch.extracts.formats.sheet import joined, mask_of, text_bytes
from batch.workings.calendar import UNIX_EPOCH, Column

# Stand for row numbers in a formula.
THIS_ROW = "\0"
ROW_ABOVE = "\1"
_NEEDS_CODE = r"[\x00-\x08\x0b-\x1f\x{fffe}\x{ffff}]|_x[0-9a-fA-F]{4}_"
_CUT = " ... (too long for a cell: write CSV to see the rest)"


@dataclass(frozen=True)
class Formula:
    """One formula down a column, with each row's value stored: its number or truth, or else its text."""

    text: str
    values: pa.Array
    otherwise: pa.Array


def _coded(text: str) -> str:
    """XML cannot hold control characters, so Excel writes _x0001_; text that looks like that needs escaping too."""
    text = re.sub(r"_(?=x[0-9a-fA-F]{4}_)", "_x005F_", text)
    return re.sub("[\x00-\x08\x0b-\x1f\ufffe\uffff]", lambda found: f"_x{ord(found[0]):04X}_", text)


def cut_to_fit(text: str) -> str:
    """Excel counts UTF-16 units, so a character such as an emoji takes two."""
    units = text.encode("utf-16-le", "replace")
    if len(units) <= 2 * limits.CELL_CHARACTERS:
        return text
    return units[: 2 * (limits.CELL_CHARACTERS - len(_CUT))].decode("utf-16-le", "ignore") + _CUT


def _escaped(text: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(text.type):
        return _escaped(text.dictionary).take(text.indices)
    lengths = pc.binary_length(text)
    may_be_too_long = (pc.max(lengths).as_py() or 0) > limits.CELL_CHARACTERS
    if may_be_too_long or pc.any(pc.match_substring_regex(text, f"[&<>]|{_NEEDS_CODE}")).as_py():
        distinct = text.dictionary_encode()
        text = pa.array(
            [escape(_coded(cut_to_fit(each))) for each in distinct.dictionary.to_pylist()], pa.string()
        ).take(distinct.indices)
    return pc.if_else(pc.equal(lengths, 0), None, text)


def _value(column: pa.Array) -> tuple[str, pa.Array]:
    """The cell's type attribute, and its value as text."""
    if pa.types.is_boolean(column.type):
        return ' t="b"', pc.if_else(column, "1", "0")
    if pa.types.is_date(column.type):
        column = pc.add(column.cast(pa.int32()), UNIX_EPOCH)
    return "", column.cast(pa.string())


def _formula_cells(column: Formula, start: str, numbers: pa.Array, style: int) -> pa.Array:
    kind, value = _value(column.values)
    above = pc.subtract(numbers.cast(pa.int32()), 1).cast(pa.string()) if ROW_ABOVE in column.text else None
    pieces = re.split(f"([{THIS_ROW}{ROW_ABOVE}])", escape(column.text))
    formula = [{THIS_ROW: numbers, ROW_ABOVE: above}.get(piece, piece) for piece in pieces]
    kinds = pc.if_else(value.is_valid(), kind, ' t="str"')
    stored = pc.coalesce(value, _escaped(column.otherwise), "")
    return joined(start, numbers, f'" s="{style}"', kinds, "><f>", *formula, "</f><v>", stored, "</v></c>")


def _contents(column: pa.Array, style: int) -> tuple[str, pa.Array, str]:
    """All of a cell that follows its address."""
    if pa.types.is_string(column.type) or pa.types.is_dictionary(column.type):
        return f' s="{style}" t="inlineStr"><is><t xml:space="preserve">', _escaped(column), "</t></is></c>"
    kind, value = _value(column)
    return f' s="{style}"{kind}><v>', value, "</v></c>"


def _cells(columns: Sequence[pa.Array | Formula], styles: Sequence[int], numbers: pa.Array) -> Iterator[pa.Array]:
    """Pieces of the rows, left to right.

    A cell needs its address only after a gap. Addresses never repeat, so they pack badly.
    """
    nowhere = np.zeros(len(numbers), dtype=bool)
    follows_a_cell = nowhere
    has_formulas = any(isinstance(column, Formula) for column in columns)
    for position, (column, style) in enumerate(zip(columns, styles, strict=True)):
        start = f'<c r="{xl_col_to_name(position)}'
        is_filled = nowhere
        if isinstance(column, Formula):
            yield _formula_cells(column, start, numbers, style)
        elif column.null_count < len(numbers):
            opening, value, closing = _contents(column, style)
            is_filled = mask_of(value.is_valid())
            if (after_a_gap := is_filled & ~follows_a_cell).any():
                yield joined(start, _only(numbers, after_a_gap), f'"{opening}', value, closing)
            if (is_filled & follows_a_cell).any():
                yield joined(f"<c{opening}", _only(value, is_filled & follows_a_cell), closing)
        follows_a_cell = nowhere if has_formulas else is_filled


def _only(text: pa.Array, rows: Column) -> pa.Array:
    """Null in the other rows, without copying the text."""
    if text.offset:
        return pc.if_else(rows, text, None)
    return pa.Array.from_buffers(
        text.type, len(text), [pa.py_buffer(np.packbits(rows, bitorder="little")), *text.buffers()[1:]]
    )


def rows_xml(
    columns: Sequence[pa.Array | Formula], styles: Sequence[int], first_row: int, rows: int, heights: pa.Array | None
) -> pa.Buffer:
    numbers = pa.array(np.arange(first_row, first_row + rows)).cast(pa.string())
    cells = _cells(columns, styles, numbers)
    height = "" if heights is None else joined('" customHeight="1" ht="', heights.cast(pa.string()))
    return text_bytes(
        pc.binary_join_element_wise('<row r="', numbers, height, '">', *cells, "</row>", "", null_handling="replace")
    )
