"""Our figures against the administrator's."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from batch.errors import CannotRun, NeedsMap
from batch.extracts.columns.column_map import read_column_map
from batch.extracts.formats.paths import open_files
from batch.files import Outputs
from batch.reconcile import theirs
from batch.reconcile.reconciliation import Reconciliation
from batch.reconcile.tolerance import Tolerance
from batch.reports.about import Invocation
from batch.reports.excel.book import Book
from batch.reports.flat import is_workbook
from batch.reports.reconciliation_book import write_reconciliation
from batch.reports.reconciliation_lines import write_lines
from batch.results.control_totals import ControlTotals
from batch.results.recalculation import Recalculation


@dataclass(frozen=True)
class Comparison:
    their_file: Path | None
    their_map: Path | None
    tolerances: Sequence[str]
    relative_tolerance: str | None


def _their_side(recalc: Recalculation, asked: Comparison) -> theirs.Theirs:
    if asked.their_file is None:
        if asked.their_map:
            raise CannotRun(
                "--their-columns is for a file of their figures, and none was given. Name it, or use --columns."
            )
        return theirs.from_extracts(recalc)
    options = (
        replace(recalc.options, column_map=read_column_map(asked.their_map)) if asked.their_map else recalc.options
    )
    try:
        return theirs.from_file(recalc, open_files([asked.their_file])[0], options)
    except NeedsMap as error:
        raise NeedsMap(str(error), for_their_figures=True) from error


def reconcile(
    recalc: Recalculation, asked: Comparison, target: Path, outputs: Outputs, command: Invocation
) -> tuple[Reconciliation, ControlTotals]:
    book, their_side = Book(target, outputs) if is_workbook(target) else None, _their_side(recalc, asked)
    tolerance = Tolerance.parse(asked.tolerances, asked.relative_tolerance, their_side.columns)
    totals = ControlTotals(recalc)
    found = Reconciliation(
        recalc, totals.counting(recalc.results()), their_side, tolerance, keep_workings=book is not None
    )
    if book:
        write_reconciliation(book, recalc, found, totals, command)
    else:
        write_lines(found, target, outputs)
    return found, totals
