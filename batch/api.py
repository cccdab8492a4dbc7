"""The calculations for Python programs."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from batch.errors import CannotRun
from batch.extracts.contents.member_data import find_members
from batch.extracts.formats.sheet import Block, Cells
from batch.extracts.formats.typed import frame_sheet
from batch.extracts.options import ReadOptions
from batch.factors.load import find_factor_file, load_factors
from batch.results.accepting.acceptances import Acceptances
from batch.results.accepting.outcomes import acceptance_alerts
from batch.results.arrays import plain
from batch.results.chunk import calculate_chunk
from batch.results.recalculation import Recalculation
from batch.schemes import calculation_called
from batch.workings.calculation import Strictness
from batch.workings.tables import Factors


def calculate(
    frame: pd.DataFrame,
    calculation: str,
    factors: str | PathLike[str] | Factors | None = None,
    conventions: Mapping[str, str] | None = None,
    *,
    strict: bool = False,
    strict_factors: bool = False,
    date_order: str | None = None,
    accepted: Sequence[str | PathLike[str]] = (),
) -> pd.DataFrame:
    """Gives the flat table for these members: one row for each, in order, under the frame's own index.

    `factors` is a factor file; by default ./factors.xlsx, else the packaged copy. A bad row is returned as rejected.
    `CannotRun` is raised only if nothing can be calculated, as when a required column is missing.
    `accepted` lists files of signed lines. Why any of them accepted nothing is in the result's `attrs["not_accepted"]`.
    """
    if date_order not in (None, "dmy", "mdy"):  # Any other word would be read as day first, with no doubt raised.
        raise CannotRun(f"date_order cannot be {date_order!r}. Give 'dmy' or 'mdy', or leave it out.")
    if not isinstance(factors, Factors):
        factors = load_factors(find_factor_file(None if factors is None else Path(factors)))
    options = ReadOptions(calculation_called(calculation).id, date_order=date_order)
    members = find_members([frame_sheet(frame)], options, [], skip_lines=False)
    factors = factors.with_conventions(conventions or {})
    acceptances = Acceptances.read([Path(path) for path in accepted])
    recalc = Recalculation.prepare(
        members, factors, options, Strictness(strict, strict_factors), acceptances=acceptances
    )

    table = _flat_table(recalc, input_width=len(frame.columns))
    columns = {name: plain(table[name]) for name in table.column_names}
    result: pd.DataFrame = pa.table(columns).to_pandas(date_as_object=False)
    result.index = frame.index.copy()
    # The caller's other columns come back with the types that they had, not as the text that we read.
    carried = recalc.caseloads[0].carried[members.extracts[0]]
    for name, position in carried.items():
        result[name] = frame.iloc[:, position].array.copy()
    if acceptances.are_given:
        result.attrs["not_accepted"] = acceptance_alerts(acceptances)
    return result


def _flat_table(recalc: Recalculation, input_width: int) -> pa.Table:
    """Joins the chunks' results. With no members the table still has its columns, found from one blank row."""
    tables = [results.table for results in recalc.results()]
    if tables:
        return pa.concat_tables(tables)
    blank_row = Block(np.ones(1, int), [Cells.empty(1)] * input_width)
    results = calculate_chunk(recalc.caseloads[:1], recalc.data.extracts[0], blank_row)[0]
    return results.table[:0]
