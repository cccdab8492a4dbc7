"""Recognises a sheet that only sums up their members, as by employer or by year.

Its codes and amounts look like members' figures. But if the amounts add up to the figures that were compared, they are
the same money again, and nobody has been left out.
"""

import re
from collections.abc import Sequence
from itertools import zip_longest

import numpy as np

from batch.extracts.formats.sheet import Sheet
from batch.reconcile.sides.ours import Ours
from batch.reconcile.sides.theirs import Theirs
from batch.reconcile.uncompared.lookalikes import has_references, members_down, our_ids_among

_NUMBER = re.compile(r"£?(\d[\d,]{0,20}(?:\.\d+)?)")
_SAME_WITHIN = 0.5  # In pounds, since a total may be shown without its pence.


def only_sums_up(sheet: Sheet, theirs: Theirs, ours: Ours) -> bool:
    """Says whether a sheet has fewer lines than they have members, names none, and comes to a total of theirs."""
    if members_down(sheet) >= len(theirs.keys):
        return False
    rows = [cells for _, cells in sheet.all_lines()]
    first_cells = [next(filter(None, cells), "") for cells in rows]  # A later cell may be a count that equals an id.
    if our_ids_among(first_cells, ours):
        return False
    headlines = theirs.columns.keys() & ours.recalc.headline_names
    totals = [total for name in headlines if (total := float(np.nansum(theirs.columns[name].values)))]
    columns = [_amounts(cells) for cells in zip_longest(*rows, fillvalue="")]
    may_list_members = has_references(rows)
    return any(_comes_to(total, amounts, in_full=may_list_members) for total in totals for amounts in columns)


def _amounts(cells: Sequence[str]) -> list[float]:
    return [float(found[1].replace(",", "")) for cell in cells if (found := _NUMBER.fullmatch(cell))]


def _comes_to(total: float, amounts: Sequence[float], *, in_full: bool) -> bool:
    """Says whether a column adds up to the total, with or without a line for that total.

    Unless it must do so `in_full`, that line is enough, and the others may be such things as averages.
    """
    has_its_line = any(abs(amount - total) <= _SAME_WITHIN for amount in amounts)
    if has_its_line and not in_full:
        return True
    parts = sum(amounts) - total * has_its_line
    return abs(parts - total) <= 2 * _SAME_WITHIN
