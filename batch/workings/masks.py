"""Choosing between two columns, row by row."""

import numpy as np

from batch.workings.calendar import Column

# Below this many rows NumPy's cost for each call outweighs the work, and so the way with the fewest calls is quickest.
MANY_ROWS = 2_000


def where(condition: Column, then: Column | float, otherwise: Column | float) -> Column:
    """Gives exactly what `np.where` does, about three times as fast on long columns of floats.

    `np.where` branches at each row, and members come in no order that a processor can foresee. Masking the bits of the
    floats needs no branch.
    """
    first = np.asarray(then)
    second = np.asarray(otherwise)
    if condition.size < MANY_ROWS or not first.dtype == second.dtype == np.float64:
        return np.where(condition, first, second)
    bits: Column = np.negative(condition, dtype=np.int64)  # Every bit is set where the condition holds.
    bits &= first.view(np.int64) ^ second.view(np.int64)
    bits ^= second.view(np.int64)
    return bits.view(np.float64)
