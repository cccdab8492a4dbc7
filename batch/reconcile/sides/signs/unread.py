"""The signs on a sheet of theirs that was not read, as it is hidden or has no member_id."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from batch.extracts.formats.sheet import Sheet
from batch.reconcile.sides.ours import Ours
from batch.reconcile.sides.signs.on_a_sheet import SheetSigns
from batch.reconcile.sides.signs.sheet_names import facts_named_by
from batch.reconcile.sides.signs.table import NUMBERS, Sign
from batch.reconcile.sides.theirs import Theirs, sheet_by_payroll_number
from batch.schemes.pensioner import PAYROLL_NUMBER


def on_unread_sheet(sheet: Sheet, ours: Ours, theirs: Theirs) -> Iterator[pa.Table]:
    """Goes by payroll numbers if the sheet has them. Otherwise its name must tell, and any cell may be an id."""
    if keyed := sheet_by_payroll_number(sheet, theirs.options, ours.recalc):
        yield from SheetSigns(keyed, ours, PAYROLL_NUMBER.name).tables()
        return
    for fact, sentence in facts_named_by(sheet):
        cells = pa.array([cell.strip() for _, line in sheet.all_lines() for cell in line if cell.strip()], pa.string())
        sign = Sign(fact, np.arange(len(cells)), pa.repeat(sentence, len(cells)))
        yield sign.about(dict.fromkeys(NUMBERS, cells))
