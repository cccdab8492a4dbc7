"""Our figures against the administrator's."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from batch.errors import CannotRun, NeedsMap
from batch.extracts.cells.dates import date_given
from batch.extracts.columns.column_map import read_column_map
from batch.extracts.contents.likely_facts import likely_facts
from batch.extracts.formats.paths import open_files
from batch.files import Outputs
from batch.reconcile.corrections import AwardNotes, Corrections, CorrectionTerms, correct
from batch.reconcile.reconciliation import Reconciliation, reconcile_figures
from batch.reconcile.sides import theirs
from batch.reconcile.sides.ours import our_results
from batch.reconcile.tolerance import Tolerance
from batch.reports.corrections.sheets import write_correction_files
from batch.reports.excel.book import Book
from batch.reports.flat import STANDARD_OUTPUT, is_workbook
from batch.reports.reconciliation.reconciliation_book import write_reconciliation
from batch.reports.reconciliation.reconciliation_lines import write_lines
from batch.reports.reconciliation.verdict_steps import steps_after
from batch.results.control_totals import ControlTotals
from batch.results.next_steps.steps import NextStep
from batch.results.recalculation import Recalculation
from batch.schemes.arrears.inputs import BASES
from batch.tasks.caller import Caller
from batch.tasks.preparing import (
    ExtractOutcome,
    calculating,
    chosen_target,
    doubted_columns,
    has_unused_data,
    referred_codes,
)
from batch.tasks.requests import ReconcileRequest

_POUNDS = r"£?([0-9]{1,9}|[0-9]{1,3}(,[0-9]{3}){1,2})(\.[0-9]{1,2})?"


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
        chunks = totals.counting(our_results(recalc))
        notes = AwardNotes()
        if terms:
            chunks = notes.noting(chunks)
        found = reconcile_figures(recalc, chunks, their_side, tolerance, for_a_workbook=book is not None)
        recalc.data.notes.extend(found.passed_over)
        corrections = correct(recalc, found, notes, terms) if terms else None
        steps = [*steps_after(found, corrections), *totals.next_steps]
        if book:
            write_reconciliation(book, recalc, found, corrections, steps, totals.data_alerts, caller.invocation)
        else:
            _write_flat_files(found, corrections, target, outputs)
    # The terminal names what went unread even when it is quiet, since a flat file has no row to carry it.
    recalc.data.unread.extend([each.sentence for each in found.uncompared if each.what not in recalc.omissions])
    doubted = doubted_columns(totals) | (_columns_like_facts(recalc) if corrections else set())
    theirs_doubted = {column for each in found.uncompared for column in each.columns}
    theirs_doubted |= corrections.their_columns_like_facts if corrections else set()
    return ReconcileOutcome(
        needs_attention=not found.agrees or not totals.all_ok or has_unused_data(recalc),
        doubted_columns=doubted if request.their_file else doubted | theirs_doubted,
        their_doubted_columns=theirs_doubted if request.their_file else (),
        referred_codes=referred_codes(totals),
        recalc=recalc,
        written=outputs.targets,
        alerts=totals.data_alerts,
        next_steps=steps,
        reconciliation=found,
        corrections=corrections,
    )


def _columns_like_facts(recalc: Recalculation) -> set[str]:
    """Gives the headers of the unused columns that look like something from which a correction is worked."""
    return {each.header.label(likely.column) for each in recalc.data.extracts for likely in likely_facts(each)}


def _terms_of_correction(request: ReconcileRequest, target: Path) -> CorrectionTerms | None:
    """Gives the date and the basis of interest, or None if no corrections were asked for."""
    if request.arrears_to is None and request.interest is None:
        if request.minimum is not None:
            raise CannotRun("--minimum is for corrections. Add --arrears-to with the date that they will be paid.")
        return None
    if request.arrears_to is None:
        raise CannotRun("--interest is for corrections. Add --arrears-to with the date that they will be paid.")
    if request.interest is None or request.interest.lower() not in BASES:
        raise CannotRun(
            f"--arrears-to needs the scheme's basis of interest. Add --interest with one of: {', '.join(BASES)}."
        )
    if target == STANDARD_OUTPUT:
        raise CannotRun("Corrections are a second table, and standard output takes one. Use -o reconciliation.xlsx.")
    correction_date = date_given("--arrears-to", request.arrears_to)
    return CorrectionTerms(correction_date, request.interest.lower(), _minimum(request.minimum))


def _minimum(text: str | None) -> float:
    """Reads the least amount that is worth correcting, in pounds."""
    if text is None:
        return 0.0
    if not re.fullmatch(_POUNDS, text.strip()):
        raise CannotRun(f"--minimum cannot be {text!r}. Give an amount in pounds that is not negative, such as 5.")
    return float(text.strip().removeprefix("£").replace(",", ""))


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
        write_correction_files(target, corrections, outputs)
