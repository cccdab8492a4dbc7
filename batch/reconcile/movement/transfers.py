"""Finds amounts that only moved from one column to another, as when two tranches are merged.

Taken one at a time, the two columns would show a large fall and a large rise that cancel. So they are changed
together, and any net effect is put down to the column that rose.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from batch.reconcile.movement.pairing import Both
from batch.reconcile.movement.run_rows import RunRows
from batch.workings.calculation import Model
from batch.workings.calendar import Column
from batch.workings.member import Input

# Amounts cancel if they are within a penny, since a merged amount may have been rounded once more than its parts.
_A_PENNY = 0.011
# Where a whole column has gone or come, the year's increase or accrual may be mixed in. It is still a transfer if
# the other side moved by at least this share of it.
_SHARE_THAT_MUST_REAPPEAR = 0.5


@dataclass(frozen=True)
class Transfers:
    """What is known of a calculation's amounts before any member is looked at."""

    families: Sequence[Sequence[Input]]  # The amounts that go into the same figure.
    in_one_run_only: frozenset[str]  # The columns in which only one of the runs has any amounts.

    def changed_with(self, values: Mapping[Input, Both[Column]]) -> dict[Input, dict[Input, Column]]:
        """For each input that received an amount, marks the members for whom each other input is changed with it."""
        found: dict[Input, dict[Input, Column]] = {}
        for family in self.families:
            changes = {each: np.nan_to_num(values[each].after) - np.nan_to_num(values[each].before) for each in family}
            changed = [each for each in family if changes[each].any()]
            if len(changed) < 2:
                continue
            amounts = np.array([changes[each] for each in changed])
            is_lone = np.array([each.name in self.in_one_run_only for each in changed])
            takes_part = _transferred(amounts, is_lone)
            receivers = np.where(takes_part, amounts, -np.inf).argmax(axis=0)
            for receiver in np.unique(receivers[takes_part.any(axis=0)]):
                with_it = takes_part & (receivers == receiver)
                found[changed[receiver]] = {
                    each: with_it[row] for row, each in enumerate(changed) if row != receiver and with_it[row].any()
                }
        return found


def transfers_for(model: Model, runs: Both[RunRows]) -> Transfers:
    """Sorts the amounts by the first headline that each goes into, and notes the columns that came or went."""
    amounts = [each for each in model.work.inputs if each.unit.is_money]
    lone = frozenset(each.name for each in amounts if _has_any(runs.before, each) != _has_any(runs.after, each))
    families = []
    for headline in model.work.headlines:
        families.append([each for each in amounts if each in headline.step.sources])
        amounts = [each for each in amounts if each not in headline.step.sources]
    return Transfers(families, lone)


def _has_any(run: RunRows, amount: Input) -> bool:
    return amount.name in run.numbers and bool((np.abs(run.numbers[amount.name]) > 0).any())


def _transferred(changes: Column, is_lone: Column) -> Column:
    """Marks the changes that make up each member's transfer. The rows are inputs, and the columns members."""
    has_changed = changes != 0
    candidates = [has_changed & _cancels(changes.sum(axis=0))]
    for pair in combinations(range(len(changes)), 2):
        is_in_pair = np.isin(np.arange(len(changes)), pair)[:, None]
        cancels = _cancels(changes[list(pair)].sum(axis=0))
        if (cancels & has_changed[pair[0]]).any():
            candidates.append(has_changed & is_in_pair & cancels)
    if is_lone.any():
        candidates.append(_with_their_counterpart(changes, has_changed & is_lone[:, None]))

    # A member has one transfer at most: the first of these that has both a rise and a fall.
    chosen: Column = np.zeros_like(has_changed)
    for candidate in candidates:
        goes_both_ways = (candidate & (changes > 0)).any(axis=0) & (candidate & (changes < 0)).any(axis=0)
        chosen |= candidate & goes_both_ways & ~chosen.any(axis=0)
    return chosen


def _cancels(net: Column) -> Column:
    return np.asarray(np.abs(net) < _A_PENNY)


def _with_their_counterpart(changes: Column, is_lone: Column) -> Column:
    """Marks the columns that came or went. Unless they offset each other, it adds the column that best offsets them."""
    rise = np.where(is_lone & (changes > 0), changes, 0).sum(axis=0)
    fall = -np.where(is_lone & (changes < 0), changes, 0).sum(axis=0)
    offset_each_other = np.minimum(rise, fall) >= _SHARE_THAT_MUST_REAPPEAR * np.maximum(rise, fall)

    net = rise - fall
    could_offset = ~is_lone & (changes * net < 0) & (np.abs(changes) >= _SHARE_THAT_MUST_REAPPEAR * np.abs(net))
    closest = np.where(could_offset, np.abs(changes + net), np.inf).argmin(axis=0)
    is_counterpart = could_offset & (np.arange(len(changes))[:, None] == closest)
    found = np.where(offset_each_other, is_lone, (is_lone & is_counterpart.any(axis=0)) | is_counterpart)
    return np.asarray(found)
