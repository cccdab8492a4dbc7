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
from batch.reconcile.reconciliation import Reconciliation
from batch.reconcile.tolerance import Tolerance
from batch.reports.about import Invocation
from batch.reports.excel.book import Book
from batch.reports.flat import STANDARD_OUTPUT, is_workbook, write_flat
from batch.reports.reconciliation_book import write_reconciliation
from batch.reports.reconciliation_lines import write_lines
from batch.results.control_totals import ControlTotals
from batch.results.recalculation import Recalculation
from batch.schemes.arrears.inputs import BASES


@dataclass(frozen=True)
class Comparison:
    their_file: Path | None
    their_map: Path | None
    tolerances: Sequence[str]
    relative_tolerance: str | None
    arrears_to: str | None = None
    interest: str | None = None

    def terms(self, target: Path) -> Terms | None:
        if self.arrears_to is None and self.interest is None:
            return None
        if self.arrears_to is None:
            raise CannotRun("--interest is for corrections. Add --arrears-to with the date that they will be paid.")
        if self.interest is None or self.interest.lower() not in BASES:
            raise CannotRun(
                f"--arrears-to needs the scheme's basis of interest. Add --interest with one of: {', '.join(BASES)}."
            )
        if target == STANDARD_OUTPUT:
            raise CannotRun(
                "Corrections are a second table, and standard output takes one. Use -o reconciliation.xlsx."
            )
        return Terms(date_given("--arrears-to", self.arrears_to), self.interest.lower())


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
) -> tuple[Reconciliation, Corrections | None, ControlTotals]:
    terms = asked.terms(target)
    totals = ControlTotals(recalc)
    book = Book(target, outputs) if is_workbook(target) else None
    their_side = _their_side(recalc, asked)
    tolerance = Tolerance.parse(asked.tolerances, asked.relative_tolerance, their_side.columns)
    chunks = totals.counting(recalc.results())
    found = Reconciliation(recalc, chunks, their_side, tolerance, for_a_workbook=book is not None)
    corrections = Corrections(recalc, found, terms) if terms else None
    if book:
        alerts = [*totals.alerts, *(corrections.alerts if corrections else ())]
        write_reconciliation(book, recalc, found, corrections, alerts, command)
    else:
        write_lines(found, target, outputs)
        if corrections:
            write_flat(
                target.with_suffix(f".corrections{target.suffix}"), corrections.headings, corrections.tables, outputs
            )
    return found, corrections, totals
