"""Amounts far beyond the rest of their column."""

from collections.abc import Mapping
from typing import NamedTuple

from batch.workings.needs import FEWEST_AMOUNTS, MOST_TIMES_USUAL
from batch.workings.workings import Workings


class Usual(NamedTuple):
    """A column's amounts above nil: nine in ten are no more than `high`."""

    amounts: int
    high: float


def doubt_outliers(work: Workings, usual: Mapping[str, Usual]) -> None:
    for each in work.inputs:
        if each.name in usual and usual[each.name].amounts >= work.factors.constant(FEWEST_AMOUNTS).value:
            work.doubt(
                each > work.constant(MOST_TIMES_USUAL) * usual[each.name].high,
                "amount_stands_out",
                f"{each.name} is far beyond the rest of its column. Check it, and that it is in pounds.",
            )
