"""The workbook that `impact` writes: a summary of the gainers, the losers and the totals, then each member's change."""

from batch.reconcile.impact import BINS_PER_PERCENT, HEADINGS, OUTCOMES, Impact, direction_in_words
from batch.reports.excel.book import Book
from batch.reports.excel.charts import add_chart, histogram
from batch.reports.excel.long_sheet import LongSheet
from batch.reports.excel.page import Page, Value
from batch.reports.excel.styles import COUNT, MONEY
from batch.reports.shared.about import Invocation, write_about
from batch.results.recalculation import Recalculation
from batch.workings.tables import Factors


def members_sheet(book: Book) -> LongSheet:
    """Starts the list of members, which is filled while they are worked."""
    return LongSheet(book, "Members", "Each member's figures before and after the change of factors.", HEADINGS)


def write_impact(
    members: LongSheet, recalc: Recalculation, other: Factors, impact: Impact, alerts: list[str], command: Invocation
) -> None:
    """Writes the other sheets around the list of members, and closes the workbook."""
    book = members.book
    summary = Page(book.workbook, book.styles, "Summary", "Who gains and who loses", [20, 24, 16, 16, 15, 15, 15])
    summary.text(direction_in_words(recalc.factors, other), bold=True)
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
    """Writes how many people have each outcome, for each figure."""
    rows: list[list[Value]] = []
    for (calculation, figure), totals in impact.totals.items():
        people = totals.people_by_outcome()
        rows.append([calculation, figure, *(people[outcome] for outcome in OUTCOMES)])
    summary.heading("Members who gain and lose")
    _write_by_figure(summary, list(OUTCOMES.values()), rows, COUNT)


def _write_totals(summary: Page, impact: Impact) -> None:
    """Writes each figure's total under both files, and the gains and losses between them."""
    rows: list[list[Value]] = []
    for (calculation, figure), totals in impact.totals.items():
        amounts = (totals.current, totals.other, totals.gains, totals.losses, totals.net_change)
        if any(amounts):
            rows.append([calculation, figure, *(pence / 100 for pence in amounts)])
    summary.heading("Totals for members with a figure both before and after (£)")
    _write_by_figure(summary, ["Before", "After", "Gains", "Losses", "After less before"], rows, MONEY)


def _write_by_figure(summary: Page, headings: list[str], rows: list[list[Value]], number_format: str) -> None:
    """Writes a table whose rows name a calculation and a figure, and then have a number under each heading."""
    summary.table(["Calculation", "Figure", *headings], rows, ["", "", *[number_format] * len(headings)])


def _write_spread(book: Book, summary: Page, impact: Impact) -> None:
    """Charts the percentage changes or, if there are none, gives the usual reason."""
    summary.row += 1
    if not impact.spread:
        summary.text(
            "No figure changes. A new edition applies only from its date in force. Check the members' dates or, to "
            "value them all at one date, leave that column out of the extract and use --set."
        )
        return
    chart_data = Page(book.workbook, book.styles, "Chart data", "Figures behind the summary's chart", [20, 12])
    bars = histogram([impact.spread], per_unit=BINS_PER_PERCENT)
    rows = chart_data.table(("Change from (%)", "Figures"), bars, ("", COUNT))
    titles = ("How far the figures move", "Change in % at which each bar starts: a loss is below nought", "Figures")
    add_chart(summary, chart_data, rows, 1, {"type": "column"}, titles)
