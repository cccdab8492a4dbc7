"""The workbook that `compare` writes: each bridge with its waterfall, the largest movements, and the full list."""

from collections.abc import Sequence
from pathlib import Path

from batch.reconcile.movement.causes import JOINED, LEFT
from batch.reconcile.movement.comparison import RunComparison
from batch.reconcile.movement.largest import LargeMovement
from batch.reconcile.movement.lines import HEADINGS
from batch.reconcile.movement.run_rows import BASIS
from batch.reconcile.movement.totals import HeadlineBridge
from batch.reports.about import LIMITS, Invocation, begin_about
from batch.reports.excel.book import Book
from batch.reports.excel.charts import add_waterfall
from batch.reports.excel.long_sheet import LongSheet
from batch.reports.excel.page import Page, Value
from batch.reports.excel.styles import COUNT, MONEY
from batch.results.caseload import STATUS

_ORDER_OF_CAUSES = (
    "Changes are worked one at a time: first the basis, on the earlier inputs; then each input that changed, in the "
    "order of the bridge. They add up to the penny for every member. Another order would split the total differently."
)
# Every other cause is the name of an input.
_MEANING_OF_CAUSE = {
    JOINED: "Only in the later results.",
    LEFT: "Only in the earlier results.",
    STATUS.name: "Gained or lost a figure.",
    BASIS: "Factors, conventions or version.",
}
# Each table's headings, with their number formats. Text has none.
_BRIDGE_COLUMNS = {"What changed": "", "Meaning": "", "Members": COUNT, "Rises": MONEY, "Falls": MONEY, "Net": MONEY}
_LARGEST_COLUMNS = {"Member": "", "Figure": "", "What changed": "", "Was": MONEY, "Now": MONEY, "Movement": MONEY}
# With more bars than this, their labels cannot be read across a printed page.
_MOST_BARS = 12


def movements_sheet(book: Book) -> LongSheet:
    """Starts the full list, which is filled while the runs are compared."""
    return LongSheet(book, "Movements", "Every movement, by member, figure and cause.", HEADINGS)


def write_comparison(
    movements: LongSheet, comparison: RunComparison, files: Sequence[tuple[str, Path]], command: Invocation
) -> None:
    """Writes the other sheets around the full list, and closes the workbook. `files` gives each file with its role."""
    # Sheets appear in the order in which they are begun. So the bridges, which need the last one, are written last.
    book = movements.book
    page = _begin_bridge_sheet(book, comparison, files)
    _write_largest(book, comparison.largest)
    movements.place()
    begin_about(book, command, files).section("Basis and limits", [("Order", _ORDER_OF_CAUSES), ("Limits", LIMITS)])
    chart_data = Page(book.workbook, book.styles, "Chart data", "Figures behind the waterfalls", [30, 18, 18, 18])
    for bridge in comparison.bridges:
        _write_bridge(page, chart_data, bridge)
    page.signatures()
    book.close()


def _begin_bridge_sheet(book: Book, comparison: RunComparison, files: Sequence[tuple[str, Path]]) -> Page:
    page = Page(book.workbook, book.styles, "Bridge", "What moved, and why", [26, 32, 10, 16, 16, 18])
    page.text(f"{comparison.moved:,} of {comparison.members:,} members moved.", bold=True)
    page.text(". ".join(f"{role}: {path.name}" for role, path in files) + ".")
    page.text(_ORDER_OF_CAUSES)
    for alert in comparison.alerts:
        page.alert(alert)
    return page


def _write_bridge(page: Page, chart_data: Page, bridge: HeadlineBridge) -> None:
    """Writes one headline's table, from the total before to the total after, and its waterfall if any money moved."""
    title = f"{bridge.calculation}: {bridge.label.lower()}"
    rows = [_total_row("Before", bridge.before)]
    for cause, net in bridge.movements:
        meaning = _MEANING_OF_CAUSE.get(cause, "This input changed.")
        rises = bridge.rises[cause] / 100
        falls = bridge.falls[cause] / 100
        rows.append([cause, meaning, bridge.members[cause], rises, falls, net / 100])

    formats = list(_BRIDGE_COLUMNS.values())
    page.heading(f"{title} (£)")
    page.table(list(_BRIDGE_COLUMNS), rows, formats)
    page.line(_total_row("After", bridge.after), formats, bold=True, top=1)

    bars = _waterfall_bars(dict(bridge.movements))
    if any(pounds for _, pounds in bars):
        add_waterfall(page, chart_data, title, bridge.before / 100, bars)


def _total_row(label: str, pence: int) -> list[Value]:
    """Returns a row of the bridge that has only its label and, under "Net", its amount."""
    return [label, None, None, None, None, pence / 100]


def _waterfall_bars(pence_by_cause: dict[str, int]) -> list[tuple[str, float]]:
    """Gives each of the largest causes a bar, in pounds and in the bridge's order. The rest share one at the end."""
    by_size = sorted(pence_by_cause, key=lambda cause: -abs(pence_by_cause[cause]))
    smallest = by_size[_MOST_BARS:]
    bars = [(cause, pence / 100) for cause, pence in pence_by_cause.items() if cause not in smallest]
    if smallest:
        bars.append(("other inputs", sum(pence_by_cause[cause] for cause in smallest) / 100))
    return bars


def _write_largest(book: Book, largest: Sequence[LargeMovement]) -> None:
    page = Page(book.workbook, book.styles, "Largest", "The largest movements (£)", [32, 18, 40, 14, 14, 14])
    page.text("Among the members who are in both sets of results.")
    rows = [
        (moved.member, moved.label, moved.causes, moved.before / 100, moved.after / 100, moved.change / 100)
        for moved in largest
    ]
    page.table(list(_LARGEST_COLUMNS), rows, list(_LARGEST_COLUMNS.values()))
