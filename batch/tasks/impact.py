"""One extract under two factor files."""

from dataclasses import dataclass

from batch.factors.load import load_factors
from batch.reconcile.impact import HEADINGS, Impact, direction_in_words, seems_back_to_front
from batch.reports.excel.book import Book
from batch.reports.excel.long_sheet import LongSheet
from batch.reports.flat import FlatFile, is_workbook, open_flat
from batch.reports.impact_book import members_sheet, write_impact
from batch.results.control_totals import ControlTotals
from batch.results.recalculation import Recalculation
from batch.tasks.caller import Caller
from batch.tasks.preparing import (
    ExtractOutcome,
    calculating,
    chosen_target,
    doubted_columns,
    has_unused_data,
    referred_codes,
)
from batch.tasks.requests import ImpactRequest
from batch.workings.tables import Factors

_BACK_TO_FRONT = (
    "The factors after are OLDER than those before, so this shows a review being undone: a cut appears as a gain. "
    "To see what the review does, name the old file with --factors and the new one with --against."
)


@dataclass(frozen=True, kw_only=True)
class ImpactOutcome(ExtractOutcome):
    impact: Impact
    direction: str  # Says which factor file is before and which after.


def impact(request: ImpactRequest, caller: Caller) -> ImpactOutcome:
    """Calculates every member under both factor files, and writes who gains and who loses."""
    target = chosen_target(request.target, "impact")
    other_factors = load_factors(request.other_factor_file).with_conventions(request.conventions)
    with calculating(request, caller, target, force=request.force) as (recalc, outputs):
        lines = (
            members_sheet(Book.open(target, outputs)) if is_workbook(target) else open_flat(target, HEADINGS, outputs)
        )
        totals = ControlTotals(recalc)
        found, alerts = _calculate_both(recalc, totals, other_factors, lines)
        if isinstance(lines, LongSheet):
            write_impact(lines, recalc, other_factors, found, alerts, caller.invocation)
        else:
            lines.finish()
    return ImpactOutcome(
        needs_attention=not found.all_calculated or has_unused_data(recalc),
        recalc=recalc,
        written=outputs.targets,
        alerts=alerts,
        doubted_columns=doubted_columns(totals),
        referred_codes=referred_codes(totals),
        impact=found,
        direction=direction_in_words(recalc.factors, other_factors),
    )


def _calculate_both(
    recalc: Recalculation, current_totals: ControlTotals, other_factors: Factors, lines: LongSheet | FlatFile
) -> tuple[Impact, list[str]]:
    """Appends each member's lines. Gives the impact, and the alerts on the data and on either file's factors."""
    other_recalc = recalc.with_factors(other_factors)
    other_totals = ControlTotals(other_recalc)
    found = Impact()
    for current, other in recalc.results_beside(other_recalc):
        current_totals.add(current)
        other_totals.add(other)
        lines.append(found.add(current, other))
    current_totals.check_complete()
    alerts = [
        *current_totals.data_alerts,
        *(f"Before: {alert}" for alert in current_totals.factor_alerts),
        *(f"After: {alert}" for alert in other_totals.factor_alerts),
    ]
    if seems_back_to_front(recalc.factors, other_factors):
        alerts.insert(0, _BACK_TO_FRONT)
    return found, alerts
