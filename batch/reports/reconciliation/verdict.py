"""Writes a reconciliation's first sheet, Verdict: what to do next, what was found, and how the totals differ.

Sheets appear in the order that they are made. Verdict must be first and the figures behind its chart last, so it is
begun before the workbook's other sheets and finished after them.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from batch.reconcile.causes import UNEXPLAINED, Kind, kinds_of, label_of
from batch.reconcile.corrections import Corrections
from batch.reconcile.matching import Outcome
from batch.reconcile.reconciliation import Reconciliation
from batch.reconcile.summaries.breakdown import Breakdown, Share
from batch.reconcile.summaries.findings import MOST_POINTS, Finding
from batch.reports.corrections.on_verdict import write_correction_details, write_standings
from batch.reports.excel.book import Book
from batch.reports.excel.charts import add_chart, add_scatter
from batch.reports.excel.page import Page, Value
from batch.reports.excel.styles import COUNT, FAINT_RULE, MONEY
from batch.reports.reconciliation.verdict_words import findings_in_words, largest, scope_in_words, verdict_in_words
from batch.reports.shared.next_steps import write_next_steps
from batch.results.next_steps.steps import NextStep
from batch.workings.calendar import Column

_MOST_PLOTTED = 5  # More colours than this are hard to tell apart.
_MOST_NOTES = 4  # Of what was rightly passed over.
_MOST_BARS = 10  # More would crowd their labels.
_BREAKDOWN_FIXED_ROWS = 6  # Its headings and totals.
# Of causes, in the way from our total to theirs. The rest share a line, so that the sheet stays short.
_MOST_SHARES = 8
_OTHER_CAUSES = "Other causes"
_NOT_ALL_PLOTTED = (
    f"The chart shows up to {MOST_POINTS} members for each finding, and only those who have an age and differ in a "
    "total. The sheet Differences has everyone."
)
_ABOUT_AMOUNTS = (
    "An amount is a finding's differences, a correction's estimate, or else the members' whole figures. "
    "Amounts that are too high and too low are added together, so they do not cancel out."
)

# The columns of each table: a heading, and the format of the numbers under it.
_OUTCOME_COLUMNS = {"Outcome": "", "Code": "", "Figures": COUNT, "Members": COUNT}
_BREAKDOWN_COLUMNS = {
    "Likely cause, or outcome": "",
    "Code": "",
    "Figures": COUNT,
    "Theirs higher": MONEY,
    "Theirs lower": MONEY,
    "Net": MONEY,
}


def begin_verdict(
    book: Book, found: Reconciliation, corrections: Corrections | None, steps: Sequence[NextStep], alerts: Sequence[str]
) -> Page:
    """Adds the sheet, with the verdict, what to do next and the findings. Call it before any other sheet is made."""
    title = "Reconciliation with the administrator's figures"
    page = Page(book.workbook, book.styles, "Verdict", title, widths=[40, 34, 10, 15, 16, 29])
    page.text(verdict_in_words(found), bold=True)
    uncompared = [each.what for each in found.uncompared]
    for words in uncompared:
        page.alert(words)
    for words in (*found.ours.recalc.omissions, *alerts):
        if words not in uncompared:
            page.caution(words)
    if corrections:
        write_standings(page, corrections)
    write_next_steps(page, steps, _ABOUT_AMOUNTS)
    if sentences := findings_in_words(found):
        page.heading("What was found")
        for sentence in sentences:
            page.text(sentence, **FAINT_RULE)
    if found.findings:
        caveat = "A cause is named only when it gives their figure to the penny. That makes it likely, not proven."
        page.text(caveat, italic=True)
    return page


def finish_verdict(book: Book, page: Page, found: Reconciliation, corrections: Corrections | None) -> None:
    """Adds the chart and the tables. Call it after every other sheet, as it adds the sheet of chart data."""
    data = Page(book.workbook, book.styles, "Chart data", "Figures behind the verdict's charts", widths=[50, 22])
    page.row += 1
    if corrections:
        write_correction_details(page, corrections)
    _write_chart(page, data, found)
    _write_outcomes(page, found)
    for breakdown in found.breakdowns:
        _write_breakdown(page, breakdown)
    page.signatures()


def _write_chart(page: Page, data: Page, found: Reconciliation) -> None:
    """Plots the differences against age. Failing that it counts the causes, and failing that the outcomes."""
    if series := _points_by_cause(found.findings):
        add_scatter(page, data, series, ("Differences against age", "Age", "Theirs less ours (£)"))
        if any(len(each.points) < each.members for each in found.findings):
            page.text(_NOT_ALL_PLOTTED, italic=True)
    elif found.causes:
        bars = [(label_of(cause), count) for cause, count in found.causes.most_common()]
        if len(bars) > _MOST_BARS:
            rarest = slice(_MOST_BARS - 1, None)
            bars[rarest] = [(_OTHER_CAUSES, sum(count for _, count in bars[rarest]))]
        _write_bars(page, data, "Differences by likely cause", "Likely cause", bars)
    else:
        bars = [(outcome.label, count) for outcome, count in found.outcomes.items() if count]
        _write_bars(page, data, "Figures by outcome", "Outcome", bars)


def _points_by_cause(findings: Sequence[Finding]) -> dict[str, Column]:
    """Gives each of the largest causes a series of its own, and all the rest one between them."""
    with_points = [each for each in findings if len(each.points)]
    named = {each.cause for each in largest(with_points, _MOST_PLOTTED)}
    series = defaultdict[str, list[Column]](list)
    for each in sorted(with_points, key=lambda each: each.cause not in named):
        series[label_of(each.cause) if each.cause in named else _OTHER_CAUSES].append(each.points)
    return {label: np.concatenate(points) for label, points in series.items()}


def _write_bars(page: Page, data: Page, title: str, heading: str, bars: Sequence[tuple[str, int]]) -> None:
    rows = data.table((heading, "Figures"), bars, ("", COUNT))
    add_chart(page, data, rows, 1, {"type": "bar"}, (title, "", "Figures"))


def _write_outcomes(page: Page, found: Reconciliation) -> None:
    page.heading("What was compared")
    for sentence in (scope_in_words(found), *found.passed_over[:_MOST_NOTES]):
        page.text(sentence)
    if len(found.passed_over) > _MOST_NOTES:
        page.text("The sheet About has further notes of this kind.")
    rows = ((each.label, each.word, count, found.members_with(each)) for each, count in found.outcomes.items() if count)
    page.table(list(_OUTCOME_COLUMNS), rows, list(_OUTCOME_COLUMNS.values()))


def _write_breakdown(page: Page, breakdown: Breakdown) -> None:
    """Writes the way from our total of a headline to theirs, and then the sums overpaid and underpaid."""
    if not (breakdown.ours or breakdown.theirs or breakdown.shares):
        return
    formats = list(_BREAKDOWN_COLUMNS.values())
    rows = list(_breakdown_rows(breakdown))
    page.keep_together(_BREAKDOWN_FIXED_ROWS + len(rows))
    page.heading(f"{breakdown.label}: from our total to theirs (£)")
    page.table(list(_BREAKDOWN_COLUMNS), rows, formats)
    page.line(_total_row("Their total", breakdown.theirs), formats, bold=True, top=1)

    payments = [share for share in breakdown.shares if _is_a_wrong_payment(share)]
    if over := sum(share.over for share in payments):
        page.line(["Overpaid, if ours is right", None, None, over / 100], formats)
    if under := sum(share.under for share in payments):
        page.line(["Underpaid, if ours is right", None, None, None, under / 100], formats)


def _is_a_wrong_payment(share: Share) -> bool:
    """A member whom one side lacks is a gap in the data. Cash taken, or a figure for another period, is no error."""
    if share.is_cause:
        return kinds_of(share.reason).isdisjoint((Kind.COMMUTATION, Kind.PERIOD))
    return share.outcome is Outcome.WITHIN_TOLERANCE


def _breakdown_rows(breakdown: Breakdown) -> Iterator[list[Value]]:
    yield _total_row("Our total", breakdown.ours)
    causes = [share for share in breakdown.shares if share.is_cause]
    folded = [share for share in causes[_MOST_SHARES:] if share.reason != UNEXPLAINED]
    for share in causes:
        if share not in folded:
            yield _share_row(label_of(share.reason), share.reason, [share])
    if folded:
        yield _share_row(f"{_OTHER_CAUSES} (sheet Differences)", None, folded)
    for share in breakdown.shares:
        if not share.is_cause:
            yield _share_row(share.outcome.label, share.reason, [share])


def _share_row(label: str, code: str | None, shares: Sequence[Share]) -> list[Value]:
    over = sum(share.over for share in shares)
    under = sum(share.under for share in shares)
    lines = sum(share.lines for share in shares)
    return [label, code, lines, over / 100 or None, under / 100 or None, (over + under) / 100]


def _total_row(label: str, pence: int) -> list[Value]:
    return [label, None, None, None, None, pence / 100]
