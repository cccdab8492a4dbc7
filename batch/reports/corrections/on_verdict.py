"""The corrections' part of Verdict: what is ready and what is waiting, which leads the sheet, and later the detail."""

from collections.abc import Iterator
from typing import NamedTuple

from batch.reconcile.corrections import Corrections
from batch.reconcile.corrections.decisions import Action
from batch.reconcile.corrections.totals import Tally
from batch.reports.excel.page import Page, Value
from batch.reports.excel.styles import COUNT, MONEY
from batch.workings.units import Unit, pounds

_FORMATS = ("", "", COUNT, MONEY, MONEY)
_MOST_CAUSES = 8  # Verdict must print on two pages, and Corrections can be filtered by any cause.


class LeadingLine(NamedTuple):
    """One line of the table that leads Verdict."""

    label: str
    remark: str
    tally: Tally


def standings(corrections: Corrections) -> list[LeadingLine]:
    """Lists what is ready to pay, to recover and on hold, each apart. A line with nobody on it is dropped."""
    totals = corrections.totals
    by_action = totals.by_action
    minimum = pounds(round(corrections.terms.minimum * 100))
    lines = [
        LeadingLine("Ready to pay", "On the sheets Payroll and Letters.", by_action[Action.PAY]),
        LeadingLine("Ready to recover", "On the sheets Payroll and Letters.", by_action[Action.RECOVER]),
        LeadingLine("Estates", "Also on those sheets. Any death grant may change too.", by_action[Action.ESTATE]),
        LeadingLine(
            "Below the minimum", f"Under {minimum}, so nothing is to be done.", by_action[Action.BELOW_MINIMUM]
        ),
        LeadingLine("On hold (estimates only)", "Not yet owed or overpaid. See Worklist.", by_action[Action.HOLD]),
        LeadingLine("Left out (estimates only)", "Ours may not be the figure. See Worklist.", totals.left_out),
    ]
    return [line for line in lines if line.tally.members]


def heading_of(corrections: Corrections) -> str:
    """Says on what day the corrections are made, and with what interest."""
    terms = corrections.terms
    interest = "no interest" if terms.interest_basis == "none" else f"estimated interest ({terms.interest_basis})"
    return f"Corrections on {Unit.DATE.show(terms.correction_date)}, with {interest}"


def write_standings(page: Page, corrections: Corrections) -> None:
    """Writes the table that leads Verdict. The page needs two columns for words, and then three for figures."""
    page.heading(heading_of(corrections))
    lines = standings(corrections)
    if not lines:
        page.text("No pension or lump sum that was compared needs correcting.")
        return
    rows = ([line.label, line.remark, *_figures(line.tally)] for line in lines)
    page.table(("", "", "Members", "Underpaid (£)", "Overpaid (£)"), rows, _FORMATS)
    page.text("Payroll's rate is checked only for members whose award differs from ours.", italic=True)
    for caution in corrections.cautions:
        page.text(caution, bold=True)


def write_correction_details(page: Page, corrections: Corrections) -> None:
    """Writes the sums that are ready, by cause. Why the others are waiting is among Verdict's next steps."""
    if corrections.totals.ready_by_cause:
        page.heading("Corrections that are ready, by cause")
        page.table(("Cause", "Code", "Members", "Underpaid (£)", "Overpaid (£)"), _causes(corrections), _FORMATS)


def _causes(corrections: Corrections) -> Iterator[list[Value]]:
    by_cause = corrections.totals.ready_by_cause
    for each in by_cause[:_MOST_CAUSES]:
        yield [each.in_words, each.cause, *_figures(each.tally)]
    if others := [each.tally for each in by_cause[_MOST_CAUSES:]]:
        owed = sum(each.owed for each in others)
        overpaid = sum(each.overpaid for each in others)
        yield ["Other causes", "", None, owed / 100 or None, overpaid / 100 or None]


def _figures(tally: Tally) -> list[Value]:
    return [tally.members, tally.owed / 100 or None, tally.overpaid / 100 or None]
