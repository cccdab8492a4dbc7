"""Small tools for picking rows out of columns and filling rows in, which the rest of this package shares.

A set of rows is given either as a mask, with a truth for every row, or as row numbers. Among row numbers, `NONE` stands
where there is no row, as for a member whom the other side does not have.
"""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.formats.sheet import joined
from batch.results.arrays import plain
from batch.workings.calendar import Column
from batch.workings.fields import Field

NONE = -1  # As an index it picks the last entry, so a look-up table can end with the answer for "no row".
Masks = dict[str, Column]  # For each figure, by its name, a mask of rows.


def at(values: Column, rows: Column, missing: object) -> Column:
    """Returns the values at these rows, with `missing` wherever the row is `NONE`."""
    picked: Column = np.append(values, np.array(missing, dtype=values.dtype))[rows]
    return picked


def text_at(values: pa.Array | pa.ChunkedArray, rows: Column) -> pa.Array:
    """Returns the texts at these rows, with a null wherever the row is `NONE`."""
    return plain(values).take(pa.array(rows, mask=rows == NONE))


def only_where(mask: Column, text: str | pa.Array) -> pa.Array:
    """Gives the marked rows a text, and the others a null."""
    return pc.if_else(mask, text, pa.scalar(None, pa.string()))


def shown(field: Field, values: Column) -> pa.Array:
    """Writes an input's values as a person would."""
    distinct, positions = np.unique(values, return_inverse=True)
    return pa.array([field.show(value) for value in distinct.tolist()], pa.string()).take(positions)


def with_nulls(values: Column) -> pa.Array:
    """Turns numbers into an Arrow array, with a null for each blank."""
    return pa.array(values, from_pandas=True)


def strung_together(columns: Sequence[pa.Array], between: str) -> pa.Array:
    """Joins each row's texts, passing over the nulls. A row with no text at all gets a null."""
    together = columns[0]
    for column in columns[1:]:
        together = pc.coalesce(joined(together, between, column), together, column)
    return together


def numbered(texts: pa.Array) -> Column:
    """Gives equal texts the same number, counting from nought in order of appearance. A null gets `NONE`."""
    numbers: Column = texts.dictionary_encode().indices.fill_null(NONE).to_numpy()
    return numbers


def members_in(masks: Masks) -> Column:
    """Marks the rows that are marked for at least one figure."""
    found: Column = np.any(list(masks.values()), axis=0)
    return found


def evenly(rows: Column, most: int) -> Column:
    """Thins the rows to at most so many. They are evenly spaced, not random, so that a run can be repeated."""
    if len(rows) <= most:
        return rows
    thinned: Column = rows[np.linspace(0, len(rows) - 1, most).astype(int)]
    return thinned
