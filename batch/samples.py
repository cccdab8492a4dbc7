"""Made-up members, for trials, templates and benchmarks. Every one is `ok`, once its tables are loaded."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.errors import CannotRun
from batch.workings.calculation import Calculation
from batch.workings.calendar import UNIX_EPOCH, Column
from batch.workings.draw import Draw

_EMPLOYERS = ("Employer A", "Employer B", "Employer C", "Employer D")
_BATCH_ROWS = 100_000
_WHOLE_NUMBER_ENDINGS = ("npa", "minimum_age", "regulation", "opening_year")


def _array(name: str, values: Column) -> pa.Array:
    """Gives a drawn column the type that an extract would have, going by its name."""
    if values.dtype.kind == "U":
        return pa.array(values, mask=values == "")
    array = pa.array(values, from_pandas=True)
    if "date" in name or name == "last_day_of_service":
        return pc.subtract(array, UNIX_EPOCH).cast(pa.int32()).cast(pa.date32())
    return array.cast(pa.int32()) if name.endswith(_WHOLE_NUMBER_ENDINGS) else array


def sample_batches(calculation: Calculation, rows: int, seed: int) -> Iterator[pa.Table]:
    """Yields the members some at a time, so that any number fit in memory. The same seed gives the same members."""
    if calculation.made_up is None:
        raise CannotRun(f"There are no made-up members for {calculation.id}. Fill in its template instead.")
    prefix = calculation.made_up.id_prefix
    make = calculation.made_up.members
    for start in range(0, rows, _BATCH_ROWS):
        draw = Draw(np.random.default_rng([seed, start]), min(_BATCH_ROWS, rows - start))
        numbers = pc.ascii_lpad(pa.array(np.arange(start + 1, start + draw.rows + 1)).cast(pa.string()), 7, "0")
        with np.errstate(invalid="ignore"):
            columns = {**make(draw), "employer": draw.one_of(*_EMPLOYERS)}
        ids = pc.binary_join_element_wise(prefix, numbers, "")
        yield pa.table({"member_id": ids, **{name: _array(name, values) for name, values in columns.items()}})


def sample(calculation: Calculation, rows: int, seed: int = 1) -> pa.Table:
    """Gives all the members as one table."""
    return pa.concat_tables(sample_batches(calculation, rows, seed))
