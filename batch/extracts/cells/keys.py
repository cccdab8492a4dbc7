"""A row's key: member_id with the optional record_id."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.formats.sheet import joined
from batch.workings.calendar import Column

# A random odd weight for each position in a key. The seed is fixed, so that every run agrees.
_WEIGHTS = np.random.default_rng(0).integers(0, 2**64, 4096, dtype=np.uint64) | np.uint64(1)
# A control character, which no id holds.
_SEPARATOR = "\x1f"


def keys_of(member_ids: pa.Array, record_ids: pa.Array | None) -> pa.Array:
    """Joins each member_id to its record_id, where there is one."""
    if record_ids is None:
        return member_ids
    return pc.coalesce(joined(member_ids, _SEPARATOR, record_ids), member_ids)


def fingerprints(keys: pa.Array) -> Column:
    """Gives 64 bits for each key that is not blank, so that ten million can be compared without their text."""
    keys = keys.drop_null()
    if not len(keys):
        return np.zeros(0, np.uint64)
    # Each is the weighted sum of its key's bytes, worked on pyarrow's own buffers for speed.
    offsets = np.frombuffer(keys.buffers()[1], np.int32)[keys.offset : keys.offset + len(keys) + 1]
    data = np.frombuffer(keys.buffers()[2], np.uint8)[offsets[0] : offsets[-1]]
    lengths = np.diff(offsets)
    if lengths.min() == lengths.max():  # As most ids are, which allows the same sums in far less time.
        weights = _WEIGHTS.take(np.arange(lengths[0]), mode="wrap")
        products: Column = data.reshape(len(keys), lengths[0]).astype(np.uint64) @ weights + weights.sum()
        return products
    starts = offsets[:-1] - offsets[0]
    positions = np.arange(len(data), dtype=np.int32) - np.repeat(starts, lengths)
    sums: Column = np.add.reduceat((data + np.uint64(1)) * _WEIGHTS.take(positions, mode="wrap"), starts)
    return sums


def repeated(prints: Column) -> Column:
    """Finds the fingerprints that occur more than once. It sorts its argument in place, to save a copy."""
    prints.sort()
    return np.unique(prints[1:][prints[1:] == prints[:-1]])
