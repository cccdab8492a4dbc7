"""Validating every member, and writing nothing."""

from dataclasses import dataclass

from batch.results.control_totals import ControlTotals
from batch.tasks.caller import Caller
from batch.tasks.preparing import ExtractOutcome, calculating, doubted_columns, has_unused_data, referred_codes
from batch.tasks.requests import CheckRequest


@dataclass(frozen=True, kw_only=True)
class CheckOutcome(ExtractOutcome):
    totals: ControlTotals


def check(request: CheckRequest, caller: Caller) -> CheckOutcome:
    """Calculates every member, and keeps only the count of what was wrong."""
    with calculating(request, caller) as (recalc, _):
        totals = ControlTotals(recalc)
        for _results in totals.counting(recalc.results()):
            pass
    return CheckOutcome(
        needs_attention=not totals.all_ok or has_unused_data(recalc),
        doubted_columns=doubted_columns(totals),
        referred_codes=referred_codes(totals),
        recalc=recalc,
        written=(),
        alerts=totals.alerts,
        totals=totals,
    )
