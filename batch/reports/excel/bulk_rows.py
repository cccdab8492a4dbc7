"""Worksheet rows as XML, made a column at a time. XlsxWriter does all else, but is too slow cell by cell."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from xml.sax.saxutils import escape

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from xlsxwriter.utility import xl_col_to_name

from batch import limits
from batch.extracts.formats.sheet import joined, text_bytes
from batch.workings.calendar import UNIX_EPOCH

# Stand for row numbers in a formula.
THIS_ROW, ROW_ABOVE = "\0", "\1"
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


def _cells(column: pa.Array | Formula, start: str, numbers: pa.Array, style: int) -> pa.Array:
    styled = f'" s="{style}"'
    if isinstance(column, Formula):
        kind, value = _value(column.values)
        above = pc.subtract(numbers.cast(pa.int32()), 1).cast(pa.string()) if ROW_ABOVE in column.text else None
        pieces = re.split(f"([{THIS_ROW}{ROW_ABOVE}])", escape(column.text))
        formula = [{THIS_ROW: numbers, ROW_ABOVE: above}.get(piece, piece) for piece in pieces]
        kinds = pc.if_else(value.is_valid(), kind, ' t="str"')
        stored = pc.coalesce(value, _escaped(column.otherwise), "")
        return joined(start, numbers, styled, kinds, "><f>", *formula, "</f><v>", stored, "</v></c>")
    if pa.types.is_string(column.type) or pa.types.is_dictionary(column.type):
        return joined(
            start, numbers, f'{styled} t="inlineStr"><is><t xml:space="preserve">', _escaped(column), "</t></is></c>"
        )
    kind, value = _value(column)
    return joined(start, numbers, f"{styled}{kind}><v>", value, "</v></c>")


def rows_xml(
    columns: Sequence[pa.Array | Formula], styles: Sequence[int], first_row: int, rows: int, heights: pa.Array | None
) -> pa.Buffer:
    numbers = pa.array(np.arange(first_row, first_row + rows)).cast(pa.string())
    cells = [
        _cells(column, f'<c r="{xl_col_to_name(position)}', numbers, style)
        for position, (column, style) in enumerate(zip(columns, styles, strict=True))
        if isinstance(column, Formula) or column.null_count < rows
    ]
    height = "" if heights is None else joined('" customHeight="1" ht="', heights.cast(pa.string()))
    return text_bytes(
        pc.binary_join_element_wise('<row r="', numbers, height, '">', *cells, "</row>", "", null_handling="replace")
    )
