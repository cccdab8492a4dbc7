"""The pensioners whose award could not be compared at all, and so may yet need correcting."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from batch.extracts.formats.sheet import joined
from batch.reconcile.corrections.texts import codes_where, sentences_together
from batch.reconcile.matching import Outcome
from batch.reconcile.reconciliation import Reconciliation
from batch.reconcile.rows import NONE, only_where
from batch.reconcile.sides.ours import REASONS
from batch.results.arrays import plain
from batch.workings.calendar import Column

_WHY_UNPAIRED = {
    Outcome.DUPLICATE: "The key is repeated, so the two files could not be paired. Add record_id to both.",
    Outcome.UNREADABLE: "Their figure cannot be read. The sheet Not compared names the cell.",
    Outcome.ONLY_OURS: "Their file has no pension for this member. Ask for it, or check the id.",
    Outcome.ONLY_THEIRS: "Their figure is after commutation, which we do not know. Give pension_commuted.",
}
_ONE_SIDED = (Outcome.ONLY_OURS, Outcome.ONLY_THEIRS)
_PENSIONS = ("total_pension", "pension_after_commutation")


@dataclass(frozen=True)
class NotCompared:
    """Our rows that we could not calculate, or could not pair with a figure of theirs."""

    rows: Column  # Their numbers among all our rows.
    words: pa.Array
    why_unpaired: pa.Array  # As codes, or null.


def not_compared(found: Reconciliation, *, apart_from: Column) -> NotCompared:
    """Finds them, other than some rows that are listed already."""
    masks = _rows_by_outcome(found)
    is_wanted = np.any(list(masks.values()), axis=0)
    for each in found.ours.calculations:
        is_wanted[each.span] &= each.model.calculation.payment is not None
    is_wanted[apart_from] = False
    rows = np.flatnonzero(is_wanted)

    words = [only_where(masks[outcome][rows], sentence) for outcome, sentence in _WHY_UNPAIRED.items()]
    words.append(joined("We have no figure. ", plain(found.ours.keys[REASONS].take(rows))))
    codes = codes_where({outcome.word: masks[outcome][rows] for outcome in _WHY_UNPAIRED}, len(rows))
    return NotCompared(rows, sentences_together(words, len(rows), "\n"), codes)


def has_a_row_not_compared(found: Reconciliation) -> Column:
    """Marks our rows whose member has some pension that was not compared, even one that only their file has."""
    our_count = len(found.ours.keys)
    rows = [not_compared(found, apart_from=np.zeros(0, dtype=int)).rows]
    for lines in found.figures:
        rows.append(our_count + lines.their_rows[lines.our_rows == NONE])
    person = found.people.of_row
    has_one: Column = np.isin(person[:our_count], person[np.concatenate(rows)])
    return has_one


def _rows_by_outcome(found: Reconciliation) -> dict[Outcome, Column]:
    """A figure that only one side has counts only if it is a pension, and no other pension of the row was compared."""
    our_count = len(found.ours.keys)
    masks = {outcome: np.zeros(our_count, dtype=bool) for outcome in (*_WHY_UNPAIRED, Outcome.NOT_CALCULATED)}
    has_a_pension_compared = np.zeros(our_count, dtype=bool)
    for lines in found.figures:
        is_a_pension = lines.field.name in _PENSIONS
        has_a_pension_compared[lines.our_rows[lines.has_both_sides]] |= is_a_pension
        for outcome, mask in masks.items():
            if is_a_pension or outcome not in _ONE_SIDED:
                mask[lines.our_rows[(lines.outcomes == outcome) & (lines.our_rows != NONE)]] = True
    for outcome in _ONE_SIDED:
        masks[outcome] &= ~has_a_pension_compared
    return masks
