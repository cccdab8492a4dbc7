"""The reconciliation workbook: the verdict, their table, every difference, the corrections, and our workings."""

from collections.abc import Iterable, Sequence

import numpy as np
import pyarrow as pa

from batch.extracts.layout.finding import NOT_MEMBERS
from batch.reconcile.corrections import Corrections
from batch.reconcile.line_tables import HEADINGS, largest_first, lines_with, tables_of
from batch.reconcile.matching import Outcome
from batch.reconcile.reconciliation import Reconciliation
from batch.reconcile.their_cells import TheirCell
from batch.reports.about import Invocation, write_about
from batch.reports.excel.book import Book
from batch.reports.excel.long_sheet import LongSheet
from batch.reports.excel.page import Page
from batch.reports.excel.styles import ALERT, COUNT, PALE
from batch.reports.reconciliation_lines import with_dates_noted
from batch.reports.results_book import values_sheet
from batch.reports.verdict import Verdict
from batch.results.caseload import Heading
from batch.results.recalculation import Recalculation
from batch.workings.calendar import serial
from batch.workings.units import Unit

_UNPAIRED = [
    heading
    for heading in HEADINGS
    if heading.name in ("member_id", "field", "ours", "theirs", "outcome", "record_id", "calculation", "note")
]


def _their_table(book: Book, cells: Sequence[TheirCell]) -> None:
    title = "The table that their system must hold"
    page = Page(book.workbook, book.styles, "Their table", title, [18, 13, 24, 22, 10, 10, 11, 10])
    page.text(
        "Worked out from their figures. It is evidence to check against GAD's, and is never used as a factor. "
        "Members counts the differences that a cell helps to give to the penny. A cell with fewer than four is shown "
        "only if it is in line with its neighbours; a blank means that no difference bears on it."
    )
    formats = ("", "", "", "", "0.000##", "0.000##", "+0.000##;-0.000##;0", COUNT)
    page.line(
        ("Table", "From", "Column", "At", "Ours", "Theirs", "Difference", "Members"),
        formats,
        bold=True,
        bg_color=PALE,
        bottom=1,
    )
    header = page.row - 1
    for cell in cells:
        difference = None if cell.theirs is None else round(cell.theirs - cell.ours, 9)
        line = (
            cell.table,
            Unit.DATE.show(serial(cell.since)) if cell.since else None,
            cell.column,
            cell.place,
            cell.ours,
            cell.theirs,
            difference,
            cell.members,
        )
        page.line(line, formats, bold=cell.differs, font_color=ALERT if cell.differs else "black")
    page.sheet.freeze_panes(header + 1, 0)
    page.sheet.repeat_rows(header)
    page.sheet.autofilter(header, 0, page.row - 1, len(formats) - 1)


def _list(book: Book, name: str, title: str, headings: Sequence[Heading], tables: Iterable[pa.Table]) -> None:
    sheet = LongSheet(book, name, title, headings)
    for table in tables:
        sheet.append(table)
    sheet.place()


def _workings(book: Book, found: Reconciliation, remark: str) -> None:
    differs = np.zeros(len(found.ours.keys), dtype=bool)
    for each in found.diagnoses:
        differs[each.ours.start + each.paired.differing_rows] = True
    sheets = {
        each.ours.caseload: values_sheet(book, each.ours.caseload, remark)
        for each in found.diagnoses
        if len(each.paired.differing_rows)
    }
    for caseload, table in found.ours.workings(differs) if sheets else ():
        sheets[caseload].append(table)
    for sheet in sheets.values():
        sheet.place()


def write_reconciliation(
    book: Book,
    recalc: Recalculation,
    found: Reconciliation,
    corrections: Corrections | None,
    alerts: Sequence[str],
    command: Invocation,
) -> None:
    verdict = Verdict(book, recalc, found, alerts)
    if found.their_cells:
        _their_table(book, found.their_cells)
    # With corrections the workbook is an extract of arrears, so no other sheet may pass for one.
    remark = f" {NOT_MEMBERS}" if corrections else ""
    differences = tables_of(found, largest_first(found, lines_with(found, Outcome.DIFFERENT, Outcome.WITHIN_TOLERANCE)))
    title = f"Every difference, largest first; amounts of money come before other figures.{remark}"
    headings = [HEADINGS[0], *recalc.who_headings, *HEADINGS[1:7], HEADINGS[-1], *HEADINGS[7:-1]]
    _list(book, "Differences", title, headings, (with_dates_noted(table, found) for table in differences))
    if corrections:
        title = (
            "What to pay, and what is owed. Amend the inputs (in italics), save, and run this workbook as an extract."
        )
        _list(book, "Corrections", title, corrections.headings, corrections.tables)
        title = f"Members who differ, but for whom ours may not be the figure to pay.{remark}"
        _list(book, "Left out", title, corrections.left_out_headings, corrections.left_out)
    one_sided = tables_of(found, lines_with(found, Outcome.ONLY_OURS, Outcome.ONLY_THEIRS))
    _list(book, "One-sided", f"Figures that only one side has.{remark}", _UNPAIRED, one_sided)
    others = tables_of(found, lines_with(found, Outcome.DUPLICATE, Outcome.UNREADABLE, Outcome.NOT_CALCULATED))
    title = f"Repeated keys, unreadable cells, and rows that we could not calculate.{remark}"
    _list(book, "Not compared", title, _UNPAIRED, others)
    _workings(book, found, remark)
    write_about(book, recalc, command, [("Tolerance", str(found.tolerance))])
    verdict.finish(corrections)
    book.close()
