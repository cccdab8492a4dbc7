"""Writes the reconciliation workbook: the verdict, their table, every difference, the corrections, and our workings.

Every line that is not an exact match is on one of three lists: Differences, One-sided or Not compared. Matches are only
counted, as nobody needs to read them. `verdict.py` writes the first sheet.
"""

from collections.abc import Iterable, Sequence

import numpy as np
import pyarrow as pa

from batch.extracts.layout.finding import NOT_MEMBERS
from batch.reconcile.corrections import Corrections
from batch.reconcile.line_tables import (
    CAUSE,
    CAUSE_LABEL,
    CLUES,
    DIFFERENCE,
    DOUBTFUL_INPUT,
    FIELD,
    FIGURE_LABEL,
    NOTE,
    OTHER_DATA,
    OURS,
    OUTCOME,
    OUTCOME_LABEL,
    THEIRS,
    TRANCHE,
    WHAT_HAPPENED,
    largest_first,
    lines_with,
    tables_of,
)
from batch.reconcile.matching import Outcome
from batch.reconcile.reconciliation import Reconciliation
from batch.reconcile.summaries.their_cells import TheirCell
from batch.reconcile.summaries.their_data import DATA_HEADINGS, data_tables
from batch.reports.corrections.sheets import write_correction_sheets
from batch.reports.excel.book import Book
from batch.reports.excel.long_sheet import LongSheet
from batch.reports.excel.page import Page, Value
from batch.reports.excel.styles import COUNT, PALE
from batch.reports.reconciliation.reconciliation_lines import with_dates_noted
from batch.reports.reconciliation.verdict import begin_verdict, finish_verdict
from batch.reports.shared.about import Invocation, write_about
from batch.reports.shared.accepted_sheet import write_accepted
from batch.reports.shared.values_sheet import values_sheet
from batch.results.caseload import CALCULATION, MEMBER, RECORD, Heading
from batch.results.next_steps.steps import NextStep
from batch.results.recalculation import Recalculation
from batch.workings.calendar import serial
from batch.workings.units import Unit

# Each heading of the sheet Their table, and the format of the numbers under it.
_THEIR_TABLE_COLUMNS = {
    "Table": "",
    "From": "",
    "Column": "",
    "At": "",
    "Ours": "0.000##",
    "Theirs": "0.000##",
    "Difference": "+0.000##;-0.000##;0",
    "Members": COUNT,
}
_SOUND_PLACES = 9  # More than any factor has. Rounding a difference to these takes off only the error in floats.


def write_reconciliation(
    book: Book,
    recalc: Recalculation,
    found: Reconciliation,
    corrections: Corrections | None,
    steps: Sequence[NextStep],
    alerts: Sequence[str],
    command: Invocation,
) -> None:
    """Writes every sheet, in the order that they are to appear, and closes the workbook."""
    # With corrections the workbook is an extract of arrears, so every other list says in its title that it is not one.
    remark = f" {NOT_MEMBERS}" if corrections else ""
    verdict = begin_verdict(book, found, corrections, steps, alerts)
    if corrections:
        write_correction_sheets(book, corrections)
    if found.their_cells:
        _write_their_table(book, found.their_cells)
    _write_differences(book, found, recalc.who_headings, remark)
    if found.data_differences:
        _write_their_data(book, found, recalc.who_headings, remark)
    _write_unpaired(book, found, recalc.who_headings, remark)
    _write_workings(book, found, remark)
    write_accepted(book, recalc.acceptances)
    write_about(book, recalc, command, [("Tolerance", str(found.tolerance))])
    finish_verdict(book, verdict, found, corrections)
    book.close()


def _write_their_table(book: Book, cells: Sequence[TheirCell]) -> None:
    """Lists their cells beside ours, with those that differ in bold."""
    title = "The table that their system must hold"
    page = Page(book.workbook, book.styles, "Their table", title, widths=[18, 13, 24, 22, 10, 10, 11, 10])
    page.text(
        "Worked out from their figures. It is evidence to check against GAD's, and is never used as a factor. "
        "Members counts the differences that a cell helps to give to the penny. A cell with fewer than four is shown "
        "only if it is in line with its neighbours; a blank means that no difference bears on it. "
        "Cells that differ from ours are in bold."
    )
    formats = list(_THEIR_TABLE_COLUMNS.values())
    page.line(list(_THEIR_TABLE_COLUMNS), formats, bold=True, bg_color=PALE, bottom=1)
    header_row = page.row - 1
    for cell in cells:
        page.line(_cell_row(cell), formats, bold=cell.differs)
    page.sheet.freeze_panes(header_row + 1, 0)
    page.sheet.repeat_rows(header_row)
    page.sheet.autofilter(header_row, 0, page.row - 1, len(formats) - 1)


def _cell_row(cell: TheirCell) -> list[Value]:
    since = Unit.DATE.show(serial(cell.since)) if cell.since else None
    difference = None if cell.theirs is None else round(cell.theirs - cell.ours, _SOUND_PLACES)
    return [cell.table, since, cell.column, cell.place, cell.ours, cell.theirs, difference, cell.members]


def _write_differences(book: Book, found: Reconciliation, who: Sequence[Heading], remark: str) -> None:
    lines = largest_first(found, lines_with(found, Outcome.DIFFERENT, Outcome.WITHIN_TOLERANCE))
    title = f"Every difference, largest first; amounts of money come before other figures.{remark}"
    answer = (FIGURE_LABEL, OURS, THEIRS, DIFFERENCE, CAUSE_LABEL, TRANCHE, DOUBTFUL_INPUT)
    codes = (FIELD, OUTCOME, CAUSE)
    headings = [MEMBER, *who, *answer, *codes, *CLUES, RECORD, CALCULATION, WHAT_HAPPENED, OTHER_DATA, NOTE]
    tables = (with_dates_noted(table, found) for table in tables_of(found, lines, for_reading=True))
    _write_list(book, "Differences", title, headings, tables)


def _write_their_data(book: Book, found: Reconciliation, who: Sequence[Heading], remark: str) -> None:
    title = f"Inputs that their side holds differently, even where the figures agree, or that cannot be read.{remark}"
    tables = data_tables(found.data_differences, found.ours, found.row_agrees)
    _write_list(book, "Their data", title, [MEMBER, *who, *DATA_HEADINGS], tables)


def _write_unpaired(book: Book, found: Reconciliation, who: Sequence[Heading], remark: str) -> None:
    headings = [MEMBER, *who, FIGURE_LABEL, OURS, THEIRS, OUTCOME_LABEL, FIELD, OUTCOME, RECORD, CALCULATION, NOTE]
    one_sided = lines_with(found, Outcome.ONLY_OURS, Outcome.ONLY_THEIRS)
    title = f"Figures that only one side has.{remark}"
    _write_list(book, "One-sided", title, headings, tables_of(found, one_sided, for_reading=True))
    not_compared = lines_with(found, Outcome.DUPLICATE, Outcome.UNREADABLE, Outcome.NOT_CALCULATED)
    title = f"Repeated keys, unreadable cells, and rows that we could not calculate.{remark}"
    _write_list(book, "Not compared", title, headings, tables_of(found, not_compared, for_reading=True))


def _write_list(book: Book, name: str, title: str, headings: Sequence[Heading], tables: Iterable[pa.Table]) -> None:
    sheet = LongSheet(book, name, title, headings)
    for table in tables:
        sheet.append(table)
    sheet.place()


def _write_workings(book: Book, found: Reconciliation, remark: str) -> None:
    """Adds a sheet for each calculation, with every step of ours for the members who differ."""
    differs = np.zeros(len(found.ours.keys), dtype=bool)
    sheets = {}
    for diagnosis in found.diagnoses:
        ours = diagnosis.ours
        rows = diagnosis.paired.differing_rows
        if len(rows):
            differs[ours.start + rows] = True
            sheets[ours.caseload] = values_sheet(book, ours.caseload, remark)
    if not sheets:  # Asking for the workings may mean calculating everyone again.
        return
    for caseload, table in found.ours.workings(differs):
        sheets[caseload].append(table)
    for sheet in sheets.values():
        sheet.place()
