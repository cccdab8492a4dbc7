"""The workbook that `compare` writes: each bridge with its waterfall, the largest movements, and the full list."""

from collections.abc import Sequence
from pathlib import Path

from batch.reconcile.movement.comparison import RunComparison
from batch.reconcile.movement.largest import LargeMovement
from batch.reconcile.movement.lines import SHEET_HEADINGS
from batch.reconcile.movement.totals import HeadlineBridge
from batch.reports.excel.book import Book
from batch.reports.excel.charts import add_waterfall
from batch.reports.excel.long_sheet import LongSheet
from batch.reports.excel.page import CHART_ROWS, Page, Value
from batch.reports.excel.styles import COUNT, MONEY
from batch.reports.shared.about import LIMITS, Invocation, begin_about
from batch.wording import in_a_sentence
from batch.workings.units import pounds

_ORDER_OF_CAUSES = (
    "Changes are worked one at a time: first any change of factors or conventions, on the earlier inputs; then each "
    "input that changed, in the order of the results' columns; and last any new factors that started between the two "
    "dates. They add up to the penny for every member. Another order would split the total differently."
)
# Each table's headings, with their number formats. Text has none.
_BRIDGE_COLUMNS = {"What changed": "", "Code": "", "Members": COUNT, "Rises": MONEY, "Falls": MONEY, "Net": MONEY}
_LARGEST_COLUMNS = {"Member": "", "Figure": "", "What changed": "", "Was": MONEY, "Now": MONEY, "Movement": MONEY}
# With more bars than this, their labels cannot be read across a printed page.
_MOST_BARS = 9
_ROWS_AROUND_A_TABLE = 6  # Its gap, heading, sentence, column headings and total.


def movements_sheet(book: Book) -> LongSheet:
    """Starts the full list, which is filled while the runs are compared."""
    return LongSheet(book, "Movements", "Every movement, by member, figure and cause.", SHEET_HEADINGS)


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
    page.row += 1
    page.text(_ORDER_OF_CAUSES)
    page.signatures()
    book.close()


def _begin_bridge_sheet(book: Book, comparison: RunComparison, files: Sequence[tuple[str, Path]]) -> Page:
    page = Page(book.workbook, book.styles, "Bridge", "What moved, and why", [36, 26, 10, 16, 16, 18])
    page.text(comparison.headline, bold=True)
    if comparison.origins:
        page.text(" ".join(comparison.origins))
    page.text(". ".join(f"{role}: {path.name}" for role, path in files) + ".")
    for note in comparison.notes:
        page.text(note)
    for alert in comparison.alerts:
        page.alert(alert)
    return page


def _write_bridge(page: Page, chart_data: Page, bridge: HeadlineBridge) -> None:
    """Writes one figure's table, from the total before to the total after, and its waterfall if any money moved."""
    if not (bridge.before or bridge.after or bridge.movements):
        return
    title = f"{bridge.calculation}: {in_a_sentence(bridge.label)}"
    rows = [_total_row("Before", bridge.before)]
    for cause, net in bridge.movements:
        rises = bridge.rises[cause] / 100
        falls = bridge.falls[cause] / 100
        rows.append([bridge.causes[cause], cause, bridge.people(cause), rises, falls, net / 100])

    formats = list(_BRIDGE_COLUMNS.values())
    bars = _waterfall_bars(bridge)
    has_a_chart = any(amount for _, amount in bars)
    page.keep_together(len(rows) + _ROWS_AROUND_A_TABLE + (CHART_ROWS if has_a_chart else 0))
    page.heading(f"{title} (£)")
    page.text(_what_really_moved(bridge))
    page.table(list(_BRIDGE_COLUMNS), rows, formats)
    page.line(_total_row("After", bridge.after), formats, bold=True, top=1)
    if has_a_chart:
        add_waterfall(page, chart_data, title, bridge.before / 100, bars)


def _what_really_moved(bridge: HeadlineBridge) -> str:
    """Sums up the members who have a figure in both runs, apart from those who came or went."""
    if not bridge.real_movements:
        return "Nothing moved for the members who have a figure in both runs."
    net = sum(pence for _, pence in bridge.real_movements)
    change = f"{'rose' if net > 0 else 'fell'} by {pounds(abs(net))}" if net else "is the same"
    cause, pence = bridge.real_movements[0]
    return (
        f"For the members who have a figure in both runs, the total {change}. "
        f'The largest cause is "{bridge.causes[cause]}", at {pounds(pence)}.'
    )


def _total_row(label: str, pence: int) -> list[Value]:
    """Returns a row of the bridge that has only its label and, under "Net", its amount."""
    return [label, None, None, None, None, pence / 100]


def _waterfall_bars(bridge: HeadlineBridge) -> list[tuple[str, float]]:
    """Gives each cause that moved money a bar, in pounds and in the bridge's order. The smallest share one."""
    real = [(bridge.causes[cause], pence / 100) for cause, pence in bridge.real_movements if pence]
    membership = [(bridge.causes[cause], pence / 100) for cause, pence in bridge.changes_of_membership if pence]
    room = _MOST_BARS - len(membership)
    if len(real) > room:
        smallest = slice(room - 1, None)
        real[smallest] = [("Other causes", sum(amount for _, amount in real[smallest]))]
    return [*real, *membership]


def _write_largest(book: Book, largest: Sequence[LargeMovement]) -> None:
    page = Page(book.workbook, book.styles, "Largest", "The largest movements (£)", [40, 20, 34, 13, 13, 13])
    page.text(
        "Among the members who have a figure in both runs. The sheet Movements also has those who joined, left, or "
        "gained or lost a figure, and any figure that is not paid, such as a maximum lump sum."
    )
    rows = [
        (moved.member, moved.label, moved.causes, moved.before / 100, moved.after / 100, moved.change / 100)
        for moved in largest
    ]
    page.table(list(_LARGEST_COLUMNS), rows, list(_LARGEST_COLUMNS.values()))
