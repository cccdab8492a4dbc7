"""Validating every member, and writing nothing."""

from batch.results.control_totals import ControlTotals
from batch.results.recalculation import Recalculation


def check(recalc: Recalculation) -> ControlTotals:
    totals = ControlTotals(recalc)
    for _ in totals.counting(recalc.results()):
        pass
    return totals
