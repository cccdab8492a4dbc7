"""Amounts far beyond the rest of their column."""

from collections.abc import Mapping
from typing import NamedTuple

from batch.workings.needs import FEWEST_AMOUNTS, MOST_TIMES_USUAL
from batch.workings.workings import Workings


class Usual(NamedTuple):
    """How many amounts above nil a column has, and the figure that nine in ten of them do not pass."""

    amounts: int
    high: float


def doubt_outliers(work: Workings, usual: Mapping[str, Usual]) -> None:
    """Doubts each amount that is many times its column's usual, where the column is long enough to tell.

    An input that changes no headline has an `unreadable_flag`, and checks of its own.
    """
    for column in work.inputs:
        if column.name not in usual or column.field.unreadable_flag:
            continue
        has_enough_amounts = usual[column.name].amounts >= work.factors.constant(FEWEST_AMOUNTS).value
        if has_enough_amounts:
            work.doubt(
                column > work.constant(MOST_TIMES_USUAL) * usual[column.name].high,
                "amount_stands_out",
                f"{column.name} is far beyond the rest of its column. Check it, and that it is in pounds.",
            )
