"""The workbook that `impact` writes: a summary of the gainers, the losers and the totals, then each member's change."""

from batch.reconcile.impact import BINS_PER_PERCENT, GAINS, HEADINGS, LOSES, NOT_CALCULATED, UNCHANGED, Impact
from batch.reports.about import Invocation, write_about
from batch.reports.excel.book import Book
from batch.reports.excel.long_sheet import LongSheet
from batch.reports.excel.page import Page, Value, histogram
from batch.reports.excel.styles import COUNT, MONEY
from batch.results.recalculation import Recalculation
from batch.workings.tables import Factors

_HEADING_OF_OUTCOME = {GAINS: "Gain", LOSES: "Lose", UNCHANGED: "Unchanged", NOT_CALCULATED: "Not calculated"}


def members_sheet(book: Book) -> LongSheet:
    """Starts the list of members, which is filled while they are worked."""
    return LongSheet(book, "Members", "Each member's figures under the two factor files.", HEADINGS)


def write_impact(
    members: LongSheet, recalc: Recalculation, other: Factors, impact: Impact, alerts: list[str], command: Invocation
) -> None:
    """Writes the other sheets around the list of members, and closes the workbook."""
    book = members.book
    summary = Page(book.workbook, book.styles, "Summary", "Impact of other factors", [22, 18, 15, 15, 15, 15, 15])
    summary.text(f"Current factors: {recalc.factors.origin}. Other factors: {other.origin}.")
    for alert in (*recalc.omissions, *alerts):
        summary.alert(alert)
    _write_counts(summary, impact)
    _write_totals(summary, impact)
    # Sheets appear in the order in which they are begun, and the chart's data belongs after these two.
    members.place()
    write_about(book, recalc, command, other=other)
    _write_spread(book, summary, impact)
    book.close()


def _write_counts(summary: Page, impact: Impact) -> None:
    """Writes how many members have each outcome, for each headline."""
    rows: list[list[Value]] = []
    for (calculation, headline), totals in impact.totals.items():
        rows.append([calculation, headline, *(totals.outcomes[outcome] for outcome in _HEADING_OF_OUTCOME)])
    summary.heading("Gainers and losers")
    _write_by_headline(summary, list(_HEADING_OF_OUTCOME.values()), rows, COUNT)


def _write_totals(summary: Page, impact: Impact) -> None:
    """Writes each headline's total under both files, and the gains and losses between them."""
    rows: list[list[Value]] = []
    for (calculation, headline), totals in impact.totals.items():
        amounts = (totals.current, totals.other, totals.gains, totals.losses, totals.net_change)
        rows.append([calculation, headline, *(pence / 100 for pence in amounts)])
    summary.heading("Totals for members with a figure under both (£)")
    _write_by_headline(summary, ["Current", "Other", "Gains", "Losses", "Net change"], rows, MONEY)


def _write_by_headline(summary: Page, headings: list[str], rows: list[list[Value]], number_format: str) -> None:
    """Writes a table whose rows name a calculation and a headline, and then have a number under each heading."""
    summary.table(["Calculation", "Figure", *headings], rows, ["", "", *[number_format] * len(headings)])


def _write_spread(book: Book, summary: Page, impact: Impact) -> None:
    """Charts the percentage changes or, if there are none, gives the usual reason."""
    summary.row += 1
    if not impact.spread:
        summary.text(
            "No figure changes. A new edition applies only from its date in force: "
            "check the members' dates, or use --set."
        )
        return
    chart_data = Page(book.workbook, book.styles, "Chart data", "Figures behind the summary's chart", [20, 12])
    bars = histogram([impact.spread], per_unit=BINS_PER_PERCENT)
    rows = chart_data.table(("Change from (%)", "Figures"), bars, ("", COUNT))
    titles = ("Spread of the changes", "Change from (%)", "Figures")
    summary.chart(chart_data, rows, 1, {"type": "column"}, titles, (0, 1))
