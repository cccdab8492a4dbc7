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
    """Types a column by its unit, with null where it is blank or not `shown`. `options` are a choice's words."""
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
    # Built from buffers, so that the values are not copied again.
    validity = pa.py_buffer(np.packbits(valid, bitorder="little"))
    array = pa.Array.from_buffers(kind, len(values), [validity, pa.py_buffer(np.ascontiguousarray(data))])
    return pa.array(options, pa.string()).take(array) if unit is Unit.CHOICE else array


def from_arrow(array: pa.Array | pa.ChunkedArray) -> Column:
    """Turns numbers into floats and dates into serial numbers, with NaN for null."""
    is_date = pa.types.is_date(array.type)
    numbers = array.cast(pa.int32()) if is_date else array
    values: Column = numbers.cast(pa.float64()).to_numpy(zero_copy_only=False)
    return values + UNIX_EPOCH if is_date else values


def coded(codes: Column, words: Sequence[str]) -> pa.Array:
    """Gives each row the word that its code points to, without a copy of the text for each."""
    return pa.DictionaryArray.from_arrays(pa.array(codes.astype(np.int32)), pa.array(words, pa.string()))


def constant(word: str, rows: int) -> pa.Array:
    """Gives every row the same word."""
    return coded(np.zeros(rows, np.int32), [word])


def combinations(masks: Sequence[Column], rows: int) -> tuple[Column, list[list[int]]]:
    """Numbers the combinations of masks that occur.

    Returns a code for each row, and for each code the positions of the masks that hold in its rows.
    """
    codes = np.zeros(rows, np.intp)
    holding: list[list[int]] = [[]]
    for position, mask in enumerate(masks):
        if not mask.any():
            continue
        # Each code splits in two, odd where this mask holds. Those that occur are then numbered from 0 again.
        split = codes * 2 + mask
        occurs = np.bincount(split, minlength=2 * len(holding)) > 0
        codes = (np.cumsum(occurs) - 1)[split]
        halves = (divmod(code, 2) for code in np.flatnonzero(occurs).tolist())
        holding = [[*holding[earlier], position] if holds else holding[earlier] for earlier, holds in halves]
    return codes, holding


def plain(array: pa.Array | pa.ChunkedArray) -> pa.Array:
    """Makes one array of a column, with any dictionary spelled out."""
    if pa.types.is_dictionary(array.type):
        array = array.cast(array.type.value_type)
    if isinstance(array, pa.ChunkedArray):
        return array.chunk(0) if array.num_chunks == 1 else array.combine_chunks()
    return array


def money_text(column: pa.Array) -> pa.Array:
    """Writes amounts with two decimals, or with all that an unrounded amount has."""
    values = from_arrow(column)
    pence = np.rint(values * 100)
    is_whole_pence = pence / 100 == values
    unsigned_pence = np.where(is_whole_pence, np.abs(pence), 0).astype(np.int64)
    digits = pa.array(unsigned_pence, mask=~is_whole_pence).cast(pa.string())
    digits = pc.ascii_lpad(digits, 3, "0")  # So that 5p is 0.05.
    text = pc.binary_replace_slice(digits, -2, -2, ".")
    if (values < 0).any():
        text = pc.if_else(values < 0, joined("-", text), text)
    if text.null_count > column.null_count:
        text = pc.coalesce(text, plain(column).cast(pa.string()))
    return text
