"""Picks cells out of the XML of rows that this program wrote, a whole column at a time and without parsing it.

That is safe only for XML that is just as we write it. Another program may have changed a single cell, so every cell
that is read is checked, and any that departs raises `NotAsWritten`.
"""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from xlsxwriter.utility import xl_col_to_name

from batch.extracts.formats.sheet import Cells, has_byte, joined, mask_of, matches
from batch.workings.calendar import UNIX_EPOCH, Column

_MOST_LETTERS = 3  # In a column's name.
_LETTERS = 26
_OPENING_TAG = re.compile(r'<c(?: r="\w+")?(?P<attributes> s="(?P<style>\d+)"(?: t="(?P<kind>inlineStr|b)")?>)')
_KEEPING_SPACES = b'<t xml:space="preserve">'
_ESCAPES = (("&lt;", "<"), ("&gt;", ">"), ("&amp;", "&"))
_CONTROL_CODE = "_x([0-9a-fA-F]{4})_"


class NotAsWritten(Exception):
    """The file is not laid out just as we write it."""


def _expect(holds: Column) -> None:
    if not holds.all():
        raise NotAsWritten


@dataclass(frozen=True)
class IndexedRows:
    """Some rows' XML, with where each cell is. A "<" always starts a tag, since text has it escaped."""

    data: Column  # The bytes.
    tags: Column  # Where each tag starts in them.
    numbers: Column  # Each row's number.
    cell_tags: Column  # Which of the tags open a cell.
    cell_rows: Column  # For each cell, which of the rows it is in.
    cell_columns: Column  # For each cell, its column.

    def cells(self, position: int, date_styles: set[int]) -> Cells:
        """Reads one column. We write a cell as <c ...><v>1</v></c> or as <c ...><is><t>text</t></is></c>."""
        chosen = np.flatnonzero(self.cell_columns == position)
        if not len(chosen):
            return Cells.empty(len(self.numbers))
        opening = self.cell_tags[chosen]
        style, kind = self._style_and_kind(position, chosen)
        text = self._inline_text(opening) if kind == "inlineStr" else self._values(opening)
        if kind == "b":
            text = pc.if_else(pc.equal(text, "1"), "TRUE", "FALSE")
        elif not kind and style in date_styles:
            days = pc.subtract(text.cast(pa.int32()), pa.scalar(UNIX_EPOCH, pa.int32()))
            text = days.cast(pa.date32()).cast(pa.string())

        cell_of_row = np.full(len(self.numbers), -1)
        cell_of_row[self.cell_rows[chosen]] = np.arange(len(chosen))
        is_filled = cell_of_row >= 0
        return Cells(text.take(pa.array(cell_of_row, mask=~is_filled)), None if kind else is_filled)

    @cached_property
    def _row_names(self) -> pa.Array:
        return pa.array(self.numbers).cast(pa.string())

    def _style_and_kind(self, position: int, chosen: Column) -> tuple[int, str | None]:
        """Gives the style and the type that all of a column's cells must share. Numbers have no type."""
        opening = self.cell_tags[chosen]
        tags = _between(self.data, self.tags[opening], self.tags[opening + 1])
        first = _OPENING_TAG.fullmatch(tags[0].as_py())
        if not first:
            raise NotAsWritten
        row_names = self._row_names.take(self.cell_rows[chosen])
        with_address = joined(f'<c r="{xl_col_to_name(position)}', row_names, '"' + first["attributes"])
        _expect(mask_of(pc.or_(pc.equal(tags, with_address), pc.equal(tags, "<c" + first["attributes"]))))
        return int(first["style"]), first["kind"]

    def _starts_with(self, tags: Column, start: bytes) -> Column:
        """Marks which of these tags begin with these bytes."""
        starts = self.tags[tags]
        is_so = np.ones(len(tags), bool)
        for place in range(len("<"), len(start)):
            is_so &= self.data[starts + place] == start[place]
        return is_so

    def _values(self, opening: Column) -> pa.Array:
        _expect(self._starts_with(opening + 1, b"<v>") & self._starts_with(opening + 2, b"</"))
        values = _between(self.data, self.tags[opening + 1] + len("<v>"), self.tags[opening + 2])
        if has_byte(values, "&"):
            raise NotAsWritten
        return values

    def _inline_text(self, opening: Column) -> pa.Array:
        text_tags = opening + 2
        keeps_spaces = ~self._starts_with(text_tags, b"<t>")
        if keeps_spaces.any():
            _expect(self._starts_with(text_tags[keeps_spaces], _KEEPING_SPACES))
        _expect(self._starts_with(opening + 1, b"<i") & self._starts_with(opening + 3, b"</"))
        starts = self.tags[text_tags] + np.where(keeps_spaces, len(_KEEPING_SPACES), len("<t>"))
        return _unescaped(_between(self.data, starts, self.tags[opening + 3]))


def index_rows(xml: bytes) -> IndexedRows:
    """Finds every cell in the XML of some whole rows, which must follow one another with no gap."""
    data = np.frombuffer(xml, np.uint8)
    tags = np.flatnonzero(data == ord("<"))
    first_letters = data[tags + 1]
    row_tags = np.flatnonzero(first_letters == ord("r"))
    cell_tags = np.flatnonzero(first_letters == ord("c"))
    first, last = (int(xml[start : xml.index(b'"', start)]) for start in tags[row_tags[[0, -1]]] + len('<row r="'))
    if last - first + 1 != len(row_tags):
        raise NotAsWritten
    # A cell has four tags, or six if it is text. With any others, a cell may be in a form that would not be seen.
    texts = np.count_nonzero(first_letters == ord("i"))
    if len(tags) != 2 * len(row_tags) + 4 * len(cell_tags) + 2 * texts:
        raise NotAsWritten
    cell_rows = np.cumsum(first_letters == ord("r"), dtype=np.int32)[cell_tags] - 1
    cell_columns = _columns_of(data, tags[cell_tags], cell_rows)
    return IndexedRows(data, tags, np.arange(first, last + 1), cell_tags, cell_rows, cell_columns)


def _columns_of(data: Column, cell_starts: Column, cell_rows: Column) -> Column:
    """Finds each cell's column, from 0. Earlier releases gave an address only to a row's first cell and after a gap."""
    has_address = data[cell_starts + len("<c ")] == ord("r")
    starts_a_row = np.diff(cell_rows, prepend=-1) > 0
    address = cell_starts + len('<c r="')
    from_one = np.zeros(len(address), np.int32)
    goes_on = has_address.copy()
    for place in range(_MOST_LETTERS):
        letter = data[address + place].astype(np.int32) - ord("A") + 1
        goes_on &= letter > 0
        from_one = np.where(goes_on, from_one * _LETTERS + letter, from_one)
    from_one[starts_a_row & ~has_address] = 1

    cells = np.arange(len(address))
    last_placed = np.maximum.accumulate(np.where(has_address | starts_a_row, cells, 0))
    columns: Column = from_one[last_placed] - 1 + (cells - last_placed)
    _expect((columns >= 0) & (starts_a_row | (np.diff(columns, prepend=0) > 0)))
    return columns


def _between(data: Column, starts: Column, ends: Column) -> pa.Array:
    """Copies out these stretches of the bytes, which are in order, as text."""
    offsets = np.column_stack([starts, ends]).ravel().astype(np.int32)
    _expect(np.diff(offsets) >= 0)
    with_gaps = pa.Array.from_buffers(pa.binary(), len(offsets) - 1, [None, pa.py_buffer(offsets), pa.py_buffer(data)])
    return with_gaps.take(np.arange(0, len(offsets), 2)).cast(pa.string())


def _unescaped(text: pa.Array) -> pa.Array:
    if has_byte(text, "\r"):  # We write it as a control code, since XML would make a line feed of it.
        raise NotAsWritten
    if has_byte(text, "&"):
        _expect(~matches(pc.replace_substring_regex(text, "&(lt|gt|amp);", ""), "&"))
        for escape, character in _ESCAPES:
            text = pc.replace_substring(text, escape, character)
    if has_byte(text, "x") and matches(text, _CONTROL_CODE).any():
        decoded = (re.sub(_CONTROL_CODE, lambda code: chr(int(code[1], 16)), each) for each in text.to_pylist())
        text = pa.array(list(decoded), pa.string())
    return text
