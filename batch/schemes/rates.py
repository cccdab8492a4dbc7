"""Simple increases and reductions: lengths of time, each at its own rate."""

from collections.abc import Sequence
from typing import NamedTuple

from batch.workings.vocabulary import Expr, sum_product


class AtRate(NamedTuple):
    """Some days at a daily rate, or some years at a yearly one."""

    time: Expr
    rate: Expr


def time_by_rate(periods: Sequence[AtRate]) -> Expr:
    """Each period's time × its rate, added up. A period that is blank adds nothing."""
    return sum_product([period.time for period in periods], [period.rate for period in periods])
