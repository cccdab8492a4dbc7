"""Our figures against the administrator's."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from batch.errors import CannotRun, NeedsMap
from batch.extracts.cells.dates import date_given
from batch.extracts.columns.column_map import read_column_map
from batch.extracts.formats.paths import open_files
from batch.files import Outputs
from batch.reconcile import theirs
from batch.reconcile.corrections import Corrections, Terms
from batch.reconcile.reconciliation import Reconciliation, reconcile_figures
from batch.reconcile.tolerance import Tolerance
from batch.reports.excel.book import Book
from batch.reports.flat import STANDARD_OUTPUT, is_workbook, write_flat
from batch.reports.reconciliation_book import write_reconciliation
from batch.reports.reconciliation_lines import write_lines
from batch.reports.verdict_steps import steps_after
from batch.results.next_steps.steps import NextStep
from batch.results.control_totals import ControlTotals
from batch.results.recalculation import Recalculation
from batch.schemes.arrears.inputs import BASES
from batch.tasks.caller import Caller
from batch.tasks.preparing import ExtractOutcome, calculating, chosen_target, has_unused_data, map_would_help
from batch.tasks.requests import ReconcileRequest


@dataclass(frozen=True, kw_only=True)
class ReconcileOutcome(ExtractOutcome):
    reconciliation: Reconciliation
    corrections: Corrections | None
    next_steps: Sequence[NextStep]


def reconcile(request: ReconcileRequest, caller: Caller) -> ReconcileOutcome:
    """Sets each of their figures beside ours, and writes the differences with any corrections that were asked for."""
    target = chosen_target(request.target, "reconciliation")
    with calculating(request, caller, target, force=request.force) as (recalc, outputs):
        terms = _terms_of_correction(request, target)
        totals = ControlTotals(recalc)
        book = Book.open(target, outputs) if is_workbook(target) else None
        their_side = _their_side(request, recalc)
        tolerance = Tolerance.parse(request.tolerances, request.relative_tolerance, their_side.columns)
        chunks = totals.counting(recalc.results())
        found = reconcile_figures(recalc, chunks, their_side, tolerance, for_a_workbook=book is not None)
        recalc.data.notes.extend(found.passed_over)
        corrections = Corrections(recalc, found, terms) if terms else None
        steps = [*steps_after(found), *totals.next_steps]
        if book:
            alerts = [*totals.data_alerts, *(corrections.alerts if corrections else ())]
            write_reconciliation(book, recalc, found, corrections, steps, alerts, caller.invocation)
        else:
            _write_flat_files(found, corrections, target, outputs)
    # The terminal names what went unread even when it is quiet, since a flat file has no row to carry it.
    recalc.data.unread.extend([each.sentence for each in found.uncompared if each.what not in recalc.omissions])
    return ReconcileOutcome(
        needs_attention=not found.agrees or not totals.all_ok or has_unused_data(recalc),
        wants_map=map_would_help(totals),
        recalc=recalc,
        written=outputs.targets,
        alerts=totals.data_alerts,
        next_steps=steps,
        reconciliation=found,
        corrections=corrections,
    )


def _terms_of_correction(request: ReconcileRequest, target: Path) -> Terms | None:
    """Gives the date and the basis of interest, or None if no corrections were asked for."""
    if request.arrears_to is None and request.interest is None:
        return None
    if request.arrears_to is None:
        raise CannotRun("--interest is for corrections. Add --arrears-to with the date that they will be paid.")
    if request.interest is None or request.interest.lower() not in BASES:
        raise CannotRun(
            f"--arrears-to needs the scheme's basis of interest. Add --interest with one of: {', '.join(BASES)}."
        )
    if target == STANDARD_OUTPUT:
        raise CannotRun("Corrections are a second table, and standard output takes one. Use -o reconciliation.xlsx.")
    return Terms(date_given("--arrears-to", request.arrears_to), request.interest.lower())


def _their_side(request: ReconcileRequest, recalc: Recalculation) -> theirs.Theirs:
    """Reads the administrator's figures from their own file, or else from the extracts' admin_ columns."""
    if request.their_file is None:
        if request.their_map:
            raise CannotRun(
                "--their-columns is for a file of their figures, and none was given. Name it, or use --columns."
            )
        return theirs.from_extracts(recalc)
    options = recalc.options
    if request.their_map:
        options = replace(options, column_map=read_column_map(request.their_map))
    try:
        sheets, hidden = open_files([request.their_file])
        return theirs.from_file(recalc, sheets, hidden, options)
    except NeedsMap as error:
        raise NeedsMap(str(error), for_their_figures=True) from error


def _write_flat_files(found: Reconciliation, corrections: Corrections | None, target: Path, outputs: Outputs) -> None:
    write_lines(found, target, outputs)
    if corrections:
        beside_it = target.with_suffix(f".corrections{target.suffix}")
        write_flat(beside_it, corrections.headings, corrections.tables, outputs)
