"""Our figures against the administrator's."""

from collections.abc import Sequence
from pathlib import Path

from batch.extracts.formats.paths import open_files
from batch.files import Outputs
from batch.reconcile import theirs
from batch.reconcile.reconciliation import Reconciliation
from batch.reconcile.tolerance import Tolerance
from batch.reports.excel.book import Book
from batch.reports.flat import is_workbook
from batch.reports.reconciliation_book import write_reconciliation
from batch.reports.reconciliation_lines import write_lines
from batch.results.control_totals import ControlTotals
from batch.results.recalculation import Recalculation


def reconcile(
    recalc: Recalculation,
    their_file: Path | None,
    target: Path,
    outputs: Outputs,
    command: str,
    tolerances: Sequence[str],
    relative: str | None,
) -> tuple[Reconciliation, ControlTotals]:
    book = Book(target, outputs) if is_workbook(target) else None
    their_side = theirs.from_file(recalc, open_files([their_file])[0]) if their_file else theirs.from_extracts(recalc)
    tolerance, totals = Tolerance.parse(tolerances, relative, their_side.columns), ControlTotals(recalc)
    found = Reconciliation(
        recalc, totals.counting(recalc.results()), their_side, tolerance, keep_workings=book is not None
    )
    if book:
        write_reconciliation(book, recalc, found, totals, command)
    else:
        write_lines(found, target, outputs)
    return found, totals
