"""One extract under two factor files."""

from dataclasses import replace
from pathlib import Path

from batch.files import Outputs
from batch.reconcile.impact import HEADINGS, Impact
from batch.reports.about import Invocation
from batch.reports.excel.book import Book
from batch.reports.excel.long_sheet import LongSheet
from batch.reports.flat import is_workbook, open_flat
from batch.reports.impact_book import members_sheet, write_impact
from batch.results.control_totals import ControlTotals
from batch.results.recalculation import Recalculation
from batch.workings.tables import Factors


def impact(
    recalc: Recalculation, other: Factors, target: Path, outputs: Outputs, command: Invocation
) -> tuple[Impact, list[str]]:
    """The impact, and what must be said about the age of either file's factors."""
    other_recalc = replace(recalc, factors=other)
    found = Impact()
    sides = {"Current": ControlTotals(recalc), "Other": ControlTotals(other_recalc)}
    lines = members_sheet(Book(target, outputs)) if is_workbook(target) else open_flat(target, HEADINGS, outputs)
    for pair in recalc.results_beside(other_recalc):
        for totals, results in zip(sides.values(), pair, strict=True):
            totals.add(results)
        lines.append(found.add(*pair))
    sides["Current"].check_complete()
    alerts = sides["Current"].data_alerts
    alerts += [f"{side}: {alert}" for side, totals in sides.items() for alert in totals.factor_alerts]
    if isinstance(lines, LongSheet):
        write_impact(lines, recalc, other, found, alerts, command)
    else:
        lines.finish()
    return found, alerts
