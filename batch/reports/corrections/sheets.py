"""Writes the corrections' lists, as sheets of the reconciliation's workbook or as files beside a flat result."""

from pathlib import Path

from batch.extracts.layout.finding import NOT_MEMBERS
from batch.files import Outputs
from batch.reconcile.corrections import Corrections
from batch.reconcile.corrections.decisions import Action
from batch.reconcile.corrections.listing import Listing
from batch.reports.excel.book import Book
from batch.reports.excel.long_sheet import LongSheet
from batch.reports.flat import write_flat
from batch.wording import listed
from batch.workings.units import pounds

ASSUMED = "We assume that no arrears have been paid before, and that no pension was abated or suspended."


def write_correction_sheets(book: Book, corrections: Corrections) -> None:
    """Adds the sheets in the order that they are used. Only Corrections is an extract, and the others say so."""
    to_accept = "To accept a row, type your name beside it, save, and give this workbook as the accepted file."
    worklist = f"Everyone who is not ready, largest first. {to_accept} {NOT_MEMBERS}"
    _write(book, "Worklist", worklist, corrections.worklist())
    _write(book, "Payroll", f"{_payroll_totals(corrections)} {ASSUMED} {NOT_MEMBERS}", corrections.payroll())
    _write(book, "Letters", "", corrections.letters(), names_only=True)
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


def _write(book: Book, name: str, title: str, listing: Listing, *, names_only: bool = False) -> None:
    sheet = LongSheet(book, name, title, listing.headings, names_only=names_only)
    sheet.append(listing.table)
    sheet.place()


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
    return f"Totals: {listed(amounts)}." if amounts else "There is no sum to pay or to recover."
