"""Finds whatever in their file suggests a death, an interruption or earlier arrears, on any row at all.

`their_inputs.py` reads only the columns that we know, in the rows that pair with ours. But payroll's rate cannot show
these three facts, so a status of Deceased, or a death on a row whose key is a little different, must not go unheard.
"""

from dataclasses import dataclass

import pyarrow as pa

from batch.reconcile.sides.ours import Ours
from batch.reconcile.sides.signs.on_a_sheet import SheetSigns
from batch.reconcile.sides.signs.table import NO_SIGNS
from batch.reconcile.sides.signs.unread import on_unread_sheet
from batch.reconcile.sides.theirs import Theirs


@dataclass(frozen=True)
class TheirSigns:
    """A row for each sign, with whom it is about."""

    table: pa.Table
    unused_columns: set[str]  # The headers that a column map could settle.


def their_signs(ours: Ours, theirs: Theirs) -> TheirSigns:
    """Looks through every sheet of theirs, and any beside the extracts that was skipped."""
    sheets = [SheetSigns(sheet, ours) for sheet in theirs.sheets]
    tables = [NO_SIGNS, *(table for each in sheets for table in each.tables())]
    for sheet in theirs.unread:
        tables += on_unread_sheet(sheet, theirs.options, ours)
    for sheet in ours.recalc.data.skipped:
        tables += on_unread_sheet(sheet, ours.recalc.options, ours)
    return TheirSigns(pa.concat_tables(tables), {heading for each in sheets for heading in each.unused_columns})
