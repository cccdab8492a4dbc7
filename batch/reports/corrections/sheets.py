"""Writes the corrections' lists, as sheets of the reconciliation's workbook or as files beside a flat result."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from batch.errors import for_caller
from batch.extracts.columns.names import EMPLOYER
from batch.extracts.layout.finding import NOT_MEMBERS
from batch.files import Outputs
from batch.reconcile.corrections import Corrections
from batch.reconcile.corrections.decisions import Action
from batch.reconcile.corrections.listing import Listing
from batch.reports.excel.book import Book
from batch.reports.excel.long_header import OnPaper
from batch.reports.excel.long_sheet import LongSheet
from batch.reports.flat import write_flat
from batch.results.caseload import RECORD, Role
from batch.wording import GIVE_AS_ACCEPTED, listed
from batch.workings.units import pounds

ASSUMED = "We assume that no arrears have been paid before, and that no pension was abated or suspended."
# Payroll can act without these columns, and the rest then fit across one page.
_ONLY_ON_SCREEN = (EMPLOYER, RECORD.name, "total_due")


def write_correction_sheets(book: Book, corrections: Corrections) -> None:
    """Adds the sheets in the order that they are used. Only Corrections is an extract, and the others say so."""
    to_accept = for_caller(f"To accept a row, type your name beside it, save, {GIVE_AS_ACCEPTED}, and run again.")
    worklist = f"Everyone who is not ready, largest first. {to_accept} {NOT_MEMBERS}"
    _write(book, "Worklist", worklist, _wrapping(corrections.worklist(), reasons=56), OnPaper(last_column="note"))
    title = f"{_payroll_totals(corrections)} {ASSUMED} {NOT_MEMBERS}"
    payroll = _wrapping(_ending_with(corrections.payroll(), _ONLY_ON_SCREEN), note=26)
    _write(book, "Payroll", title, payroll, OnPaper(last_column="note", to_be_signed=True))
    letters = _wrapping(corrections.letters(), address=40, cause=50, more_to_come=30, arrears_by_tax_year=50)
    _write(book, "Letters", "", letters, names_only=True)
    title = "Each correction, with its proof. Run this workbook as an extract to see the arrears month by month."
    _write(book, "Corrections", title, corrections.listing())
    title = f"Members who differ, but for whom ours may not be the figure to pay. {NOT_MEMBERS}"
    _write(book, "Left out", title, corrections.left_out())


def write_correction_files(target: Path, corrections: Corrections, outputs: Outputs) -> None:
    """Writes OUT.corrections.csv and its companions beside the flat result OUT.csv."""
    listings = {"corrections": corrections.listing, "payroll": corrections.payroll, "worklist": corrections.worklist}
    for name, make in listings.items():
        listing = make()
        write_flat(target.with_suffix(f".{name}{target.suffix}"), listing.headings, [listing.table], outputs)


def _write(
    book: Book, name: str, title: str, listing: Listing, on_paper: OnPaper | None = None, *, names_only: bool = False
) -> None:
    sheet = LongSheet(book, name, title, listing.headings, names_only=names_only, on_paper=on_paper)
    sheet.append(listing.table)
    sheet.place()


def _wrapping(listing: Listing, **widths: int) -> Listing:
    """Has the named columns of sentences wrap at these widths, in characters."""
    headings = [
        replace(heading, role=Role.EXPLANATION, width=widths[heading.name]) if heading.name in widths else heading
        for heading in listing.headings
    ]
    return replace(listing, headings=headings)


def _ending_with(listing: Listing, names: Collection[str]) -> Listing:
    """Moves these columns to the far right of the sheet."""
    return replace(listing, headings=sorted(listing.headings, key=lambda heading: heading.name in names))


def _payroll_totals(corrections: Corrections) -> str:
    """The totals stand in the title, as a row of them could be imported into payroll as if it were a member."""
    by_action = corrections.totals.by_action
    totals = {
        "to pay": by_action[Action.PAY].owed,
        "to recover": by_action[Action.RECOVER].overpaid,
        "owed to estates": by_action[Action.ESTATE].owed,
        "overpaid before death": by_action[Action.ESTATE].overpaid,
    }
    amounts = [f"{pounds(pence)} {label}" for label, pence in totals.items() if pence]
    return f"Totals: {listed(amounts)}." if amounts else "No sum is ready to pay or to recover."
