"""The pandera schema, generated from the declared inputs.

Cells are parsed first and the schema never coerces: coercion would read 04/03/1960 as April and a blank flag as true.
pandera is slow to load, so it is imported only when it is used, and `getting_ready` can do that in the background.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import lru_cache
from threading import Lock
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from batch.extracts.cells.problems import Fault
from batch.workings.calendar import Column
from batch.workings.fields import Field, money

if TYPE_CHECKING:
    import pandera.pandas as pandera

MISSING = Fault("missing_value", "It is required. Fill it in.")
# pandera registers its backends on first use, and does not promise that threads may share that.
_ONE_AT_A_TIME = Lock()


def _check(column: Field) -> pandera.Check:
    """Makes the check that a value is one that the input allows. Blanks pass, and are judged by `nullable`."""
    import pandera.pandas as pandera

    def passes(series: pd.Series[float]) -> pd.Series[bool]:
        values = series.to_numpy()
        if column.allowed:
            fits = np.isin(values, column.allowed)
        elif column.choices:  # A choice is held as its position in the list.
            fits = (values >= 0) & (values <= len(column.choices) - 1)
        else:
            lowest = -np.inf if column.minimum is None else column.minimum
            highest = np.inf if column.maximum is None else column.maximum
            fits = (values >= lowest) & (values <= highest)
        return pd.Series(fits | np.isnan(values), index=series.index)

    # The whole verdict is read from check_output, so pandera need not copy out every failing row.
    return pandera.Check(passes, name="out_of_range", ignore_na=False, n_failure_cases=1)


@lru_cache  # pandera takes milliseconds to make a schema, and every chunk needs the same one.
def schema_for(fields: tuple[Field, ...]) -> pandera.DataFrameSchema:
    """Makes the schema for a frame of these inputs, already parsed to floats."""
    import pandera.pandas as pandera

    columns = {
        each.name: pandera.Column(float, _check(each), nullable=not each.required, title=each.label) for each in fields
    }
    return pandera.DataFrameSchema(columns, coerce=False, strict=True)


def failures(fields: Sequence[Field], values: Mapping[str, Column]) -> Iterator[tuple[str, Fault, Column]]:
    """Validates the columns, and yields each failure as an input's name, a fault and the rows that have it."""
    with _ONE_AT_A_TIME:
        import pandera.pandas  # noqa: F401  Its modules import each other, so two threads must not start on them.
        from pandera.config import ValidationDepth, config_context
        from pandera.errors import SchemaErrors

    by_name = {each.name: each for each in fields}
    frame = pd.DataFrame({name: values[name] for name in by_name}, copy=False)
    try:
        # Spelled out, since an environment variable meant for another program could switch validation off.
        with _ONE_AT_A_TIME, config_context(validation_enabled=True, validation_depth=ValidationDepth.SCHEMA_AND_DATA):
            schema_for(tuple(fields)).validate(frame, lazy=True, inplace=True)
    except SchemaErrors as errors:
        for error in errors.schema_errors:
            column = by_name[error.schema.name]
            if error.check == "not_nullable":
                yield column.name, MISSING, np.flatnonzero(np.isnan(values[column.name]))
            else:
                fault = Fault("out_of_range", f"It must be {column.accepts}. Correct it.")
                yield column.name, fault, np.flatnonzero(~error.check_output.to_numpy())


@contextmanager
def getting_ready() -> Iterator[None]:
    """Has pandera load itself on another thread, while the caller reads files. A fault shows at its first real use."""
    amount = money("amount", "Amount", "")
    with ThreadPoolExecutor(1) as loader:
        loader.submit(list, failures([amount], {amount.name: np.zeros(1)}))
        yield
