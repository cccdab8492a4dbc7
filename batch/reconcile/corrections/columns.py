"""A record of columns, which can be cut down, joined or patched as a whole."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
import pyarrow as pa

from batch.workings.calendar import Column


@dataclass(frozen=True)
class Columns:
    """A record whose fields are all columns of one length: NumPy's, Arrow's, or further such records."""

    def take(self, rows: Column) -> Self:
        """Keeps only these rows, in this order."""
        return type(self)(**{each.name: _taken(getattr(self, each.name), rows) for each in fields(self)})

    @classmethod
    def end_to_end(cls, parts: Sequence[Self]) -> Self:
        """Joins several into one longer one."""
        return cls(**{each.name: _joined([getattr(part, each.name) for part in parts]) for each in fields(cls)})

    def patched(self, rows: Column, patch: Self) -> Self:
        """Gives a copy in which these rows are those of `patch`."""
        length = len(getattr(self, fields(self)[0].name))
        sources = np.arange(length)
        sources[rows] = length + np.arange(len(rows))
        return self.end_to_end([self, patch]).take(sources)


def _taken(column: Any, rows: Column) -> Any:
    # NumPy's own `take` would flatten a column that has a line for each row.
    return column[rows] if isinstance(column, np.ndarray) else column.take(rows)


def _joined(columns: Sequence[Any]) -> Any:
    first = columns[0]
    if isinstance(first, Columns):
        return first.end_to_end(columns)
    if isinstance(first, pa.Array):
        return pa.concat_arrays(columns)
    return np.concatenate(columns)
