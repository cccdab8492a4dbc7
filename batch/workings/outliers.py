"""Amounts far beyond the rest of their column."""

from collections.abc import Mapping
from typing import NamedTuple

from batch.workings.functions import whole_part
from batch.workings.needs import FEWEST_AMOUNTS, MOST_TIMES_USUAL
from batch.workings.workings import Workings

# Read as pence, an amount must come to this share of its column's high figure to be taken for an ordinary member's.
_LEAST_SHARE_OF_HIGH = 0.5


class Usual(NamedTuple):
    """How many amounts above nil a column has, and the figure that nine in ten of them do not pass."""

    amounts: int
    high: float


def doubt_outliers(work: Workings, usual: Mapping[str, Usual]) -> None:
    """Doubts each amount that is many times its column's usual, where the column is long enough to tell.

    A senior officer among part-timers may well have thirty times their pension. So the amount must also be a whole
    number that would be ordinary as pence, or else be as many times greater again.

    An input that changes no headline has an `unreadable_flag`, and checks of its own.
    """
    for column in work.inputs:
        if column.name not in usual or column.field.unreadable_flag:
            continue
        has_enough_amounts = usual[column.name].amounts >= work.factors.constant(FEWEST_AMOUNTS).value
        if has_enough_amounts:
            most_times = work.constant(MOST_TIMES_USUAL)
            high = usual[column.name].high
            could_be_pence = whole_part(column).equals(column) & (column / 100 >= high * _LEAST_SHARE_OF_HIGH)
            is_beyond_anyone = column > most_times * most_times * high
            work.doubt(
                (column > most_times * high) & (could_be_pence | is_beyond_anyone),
                "amount_stands_out",
                f"{column.name} is far beyond the rest of its column. Check it, and that it is in pounds.",
                about=column,
            )
