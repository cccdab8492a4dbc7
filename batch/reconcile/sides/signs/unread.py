"""The signs on a sheet of either file that was not read, as it is hidden, or lacks the headers that are needed."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from batch.extracts.columns.payment_sheets import facts_named_in
from batch.extracts.formats.sheet import Sheet
from batch.extracts.options import ReadOptions
from batch.reconcile.sides.ours import Ours
from batch.reconcile.sides.signs.on_a_sheet import SheetSigns
from batch.reconcile.sides.signs.table import NUMBERS, Sign
from batch.reconcile.sides.theirs import sheet_by_payroll_number, sheet_without_figures
from batch.schemes.pensioner import PAYROLL_NUMBER


def on_unread_sheet(sheet: Sheet, options: ReadOptions, ours: Ours) -> Iterator[pa.Table]:
    """Goes by ids or payroll numbers if they have a header. Otherwise the name must tell, and any cell may be an id."""
    if by_id := sheet_without_figures(sheet, options, ours.recalc):
        yield from SheetSigns(by_id, ours, was_read=False).tables()
    elif by_number := sheet_by_payroll_number(sheet, options, ours.recalc):
        yield from SheetSigns(by_number, ours, was_read=False, key=PAYROLL_NUMBER.name).tables()
    else:
        for fact in facts_named_in(sheet.name, is_a_side_list=True):
            texts = (cell.strip() for _, line in sheet.all_lines() for cell in line)
            cells = pa.array(filter(None, texts), pa.string())
            sentence = f'The member is on this sheet of {sheet.file}: "{sheet.name}". Give {fact.name}.'
            sign = Sign(fact, np.arange(len(cells)), pa.repeat(sentence, len(cells)))
            yield sign.about(dict.fromkeys(NUMBERS, cells))
