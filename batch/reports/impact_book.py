"""The impact workbook: totals, gainers and losers, then each member's change."""

from collections.abc import Iterable, Sequence

from batch.reconcile.impact import HEADINGS, OUTCOMES, Impact
from batch.reports.about import Invocation, write_about
from batch.reports.excel.book import Book
from batch.reports.excel.long_sheet import LongSheet
from batch.reports.excel.page import Page, Value, histogram
from batch.reports.excel.styles import COUNT, MONEY
from batch.results.recalculation import Recalculation
from batch.workings.tables import Factors


def members_sheet(book: Book) -> LongSheet:
    return LongSheet(book, "Members", "Each member's figures under the two factor files.", HEADINGS)


def write_impact(
    members: LongSheet, recalc: Recalculation, other: Factors, impact: Impact, alerts: list[str], command: Invocation
) -> None:
    book = members.book
    page = Page(book.workbook, book.styles, "Summary", "Impact of other factors", [22, 18, *[15] * 5])
    page.text(f"Current factors: {recalc.factors.origin}. Other factors: {other.origin}.")
    for alert in (*recalc.omissions, *alerts):
        page.alert(alert)
    page.heading("Gainers and losers")
    counts: Iterable[Sequence[Value]] = (
        (*names, *(totals.outcomes[outcome] for outcome in OUTCOMES)) for names, totals in impact.totals.items()
    )
    page.table(("Calculation", "Figure", "Gain", "Lose", "Unchanged", "Not calculated"), counts, ("", "", *[COUNT] * 4))
    page.heading("Totals for members with a figure under both (£)")
    sums: Iterable[Sequence[Value]] = (
        (
            *names,
            *(
                pence / 100
                for pence in (t.current, t.current + t.gains + t.losses, t.gains, t.losses, t.gains + t.losses)
            ),
        )
        for names, t in impact.totals.items()
    )
    page.table(
        ("Calculation", "Figure", "Current", "Other", "Gains", "Losses", "Net change"), sums, ("", "", *[MONEY] * 5)
    )
    members.place()
    write_about(book, recalc, command, other=other)
    page.row += 1
    if impact.spread:
        data = Page(book.workbook, book.styles, "Chart data", "Figures behind the summary's chart", [20, 12])
        rows = data.table(("Change from (%)", "Figures"), histogram([impact.spread], per_unit=10), ("", COUNT))
        page.chart(data, rows, 1, {"type": "column"}, ("Spread of the changes", "Change from (%)", "Figures"), (0, 1))
    else:
        page.text(
            "No figure changes. A new edition applies only from its date in force: "
            "check the members' dates, or use --set."
        )
    book.close()
