"""Columns of floats as typed Arrow arrays, and back."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.formats.sheet import joined
from batch.workings.calendar import UNIX_EPOCH, Column
from batch.workings.units import Unit

# Enough places to lose nothing that matters, and few enough to lose binary noise such as 8.823000000000002.
_PLACES = {Unit.UNROUNDED_MONEY: 8, Unit.FACTOR: 12, Unit.PERCENT: 12, Unit.NUMBER: 12}


def to_arrow(values: Column, unit: Unit, shown: Column | None = None, options: Sequence[str] = ()) -> pa.Array:
    """Null where blank, or not `shown`."""
    if unit is Unit.TRUTH:
        return pa.array(values, mask=None if shown is None else ~shown)
    valid = np.isfinite(values) if shown is None else np.isfinite(values) & shown
    data: Column
    with np.errstate(all="ignore"):
        if unit is Unit.DATE:
            kind = pa.date32()
            data = values.astype(np.int32) - np.int32(UNIX_EPOCH)
        elif unit.is_whole or unit is Unit.CHOICE:
            kind = pa.int32()
            data = values.astype(np.int32)
        else:
            kind = pa.float64()
            data = np.round(values, _PLACES[unit]) if unit in _PLACES else values
    buffers = [pa.py_buffer(np.packbits(valid, bitorder="little")), pa.py_buffer(np.ascontiguousarray(data))]
    array = pa.Array.from_buffers(kind, len(values), buffers)
    return pa.array(options, pa.string()).take(array) if unit is Unit.CHOICE else array


def from_arrow(array: pa.Array | pa.ChunkedArray) -> Column:
    """Numbers, or dates as serial numbers, with NaN for null."""
    is_date = pa.types.is_date(array.type)
    values: Column = (array.cast(pa.int32()) if is_date else array).cast(pa.float64()).to_numpy(zero_copy_only=False)
    return values + UNIX_EPOCH if is_date else values


def coded(codes: Column, words: Sequence[str]) -> pa.Array:
    """Each row's word, without a copy of the text for each."""
    return pa.DictionaryArray.from_arrays(pa.array(codes.astype(np.int32)), pa.array(words, pa.string()))


def constant(word: str, rows: int) -> pa.Array:
    return coded(np.zeros(rows, np.int32), [word])


def combinations(masks: Sequence[Column], rows: int) -> tuple[Column, list[list[int]]]:
    """A code for each row, and for each code the positions of the masks that hold."""
    codes = np.zeros(rows, np.intp)
    members = [list[int]()]
    for position, mask in enumerate(masks):
        if mask.any():
            split = codes * 2 + mask
            occurs = np.bincount(split, minlength=2 * len(members)) > 0
            codes = (np.cumsum(occurs) - 1)[split]
            members = [[*members[n // 2], position] if n % 2 else members[n // 2] for n in np.flatnonzero(occurs)]
    return codes, members


def plain(array: pa.Array | pa.ChunkedArray) -> pa.Array:
    """One array, with any dictionary spelled out."""
    if pa.types.is_dictionary(array.type):
        array = array.cast(array.type.value_type)
    if isinstance(array, pa.ChunkedArray):
        return array.chunk(0) if array.num_chunks == 1 else array.combine_chunks()
    return array


def money_text(column: pa.Array) -> pa.Array:
    """Two decimals, or all that an unrounded amount has."""
    values = from_arrow(column)
    pence = np.rint(values * 100)
    whole = pence / 100 == values
    digits = pa.array(np.where(whole, np.abs(pence), 0).astype(np.int64), mask=~whole).cast(pa.string())
    text = pc.binary_replace_slice(pc.ascii_lpad(digits, 3, "0"), -2, -2, ".")
    if (values < 0).any():
        text = pc.if_else(values < 0, joined("-", text), text)
    return text if text.null_count == column.null_count else pc.coalesce(text, plain(column).cast(pa.string()))
