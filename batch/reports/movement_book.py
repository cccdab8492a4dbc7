"""The comparison workbook: each bridge with its waterfall, the largest movements, and the full list."""

from collections.abc import Sequence
from pathlib import Path

from batch.reconcile.movement.bridge import HEADINGS, Bridge, Comparison
from batch.reports.about import LIMITS, About, Invocation
from batch.reports.excel.book import Book
from batch.reports.excel.charts import add_waterfall
from batch.reports.excel.long_sheet import LongSheet
from batch.reports.excel.page import Page, Value
from batch.reports.excel.styles import COUNT, MONEY

_ORDER = (
    "Changes are worked one at a time: first the basis, on the earlier inputs; then each input that changed, in the "
    "order of the bridge. They add up to the penny for every member. Another order would split the total differently."
)
_MEANINGS = {
    "joined": "Only in the later results.",
    "left": "Only in the earlier results.",
    "status": "Gained or lost a figure.",
    "basis": "Factors, conventions or version.",
}
_FORMATS = ("", "", COUNT, MONEY, MONEY, MONEY)
_MOST_BARS = 12


def _bridge(page: Page, data: Page, bridge: Bridge) -> None:
    title = f"{bridge.calculation}: {bridge.label.lower()}"
    movements = bridge.movements
    lines: list[list[Value]] = [
        [
            cause,
            _MEANINGS.get(cause, "This input changed."),
            bridge.members[cause],
            *(pence / 100 for pence in (bridge.rises[cause], bridge.falls[cause], net)),
        ]
        for cause, net in movements
    ]
    page.heading(f"{title} (£)")
    before: list[Value] = ["Before", None, None, None, None, bridge.before / 100]
    page.table(("What changed", "Meaning", "Members", "Rises", "Falls", "Net"), [before, *lines], _FORMATS)
    page.line(["After", None, None, None, None, bridge.after / 100], _FORMATS, bold=True, top=1)
    largest = sorted(movements, key=lambda each: -abs(each[1]))[:_MOST_BARS]
    bars = [(cause, net / 100) for cause, net in movements if (cause, net) in largest]
    if len(bars) < len(movements):
        bars.append(("other inputs", sum(each[1] for each in movements if each not in largest) / 100))
    if any(net for _, net in bars):
        add_waterfall(page, data, title, bridge.before / 100, bars)


def write_movements(book: Book, comparison: Comparison, files: Sequence[tuple[str, Path]], command: Invocation) -> None:
    lines = LongSheet(book, "Movements", "Every movement, by member, figure and cause.", HEADINGS)
    for table in comparison.lines():
        lines.append(table)
    page = Page(book.workbook, book.styles, "Bridge", "What moved, and why", [26, 32, 10, 16, 16, 18])
    page.text(f"{comparison.moved:,} of {comparison.members:,} members moved.", bold=True)
    page.text(". ".join(f"{role}: {path.name}" for role, path in files) + ".")
    page.text(_ORDER)
    for alert in comparison.alerts:
        page.alert(alert)

    largest = Page(book.workbook, book.styles, "Largest", "The largest movements (£)", [32, 18, 40, 14, 14, 14])
    largest.text("Among the members who are in both sets of results.")
    rows = (
        (each.member, each.label, each.causes, each.was / 100, each.now / 100, (each.now - each.was) / 100)
        for each in comparison.largest
    )
    largest.table(("Member", "Figure", "What changed", "Was", "Now", "Movement"), rows, ("", "", "", *[MONEY] * 3))
    lines.place()
    About(book, command, files).section("Basis and limits", [("Order", _ORDER), ("Limits", LIMITS)])
    data = Page(book.workbook, book.styles, "Chart data", "Figures behind the waterfalls", [30, 18, 18, 18])
    for bridge in comparison.bridges:
        _bridge(page, data, bridge)
    page.signatures()
    book.close()
