"""Writes a reconciliation's first sheet, Verdict: what was found, the way from our total to theirs, and what is owed.

Sheets appear in the order that they are made. Verdict must be first and the figures behind its chart last, so it is
begun before the workbook's other sheets and finished after them. The terminal prints its opening sentences too.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from batch.reconcile.breakdown import Breakdown
from batch.reconcile.causes import AND, OR, UNEXPLAINED
from batch.reconcile.corrections import LEFT_OUT, Corrections, Due
from batch.reconcile.findings import Finding
from batch.reconcile.matching import Outcome
from batch.reconcile.reconciliation import Reconciliation
from batch.reports.excel.book import Book
from batch.reports.excel.charts import add_scatter
from batch.reports.excel.page import Page, Value
from batch.reports.excel.styles import COUNT, MONEY
from batch.results.recalculation import Recalculation
from batch.workings.units import Unit

OUTCOME_MEANINGS = {
    Outcome.MATCH: "The same to the penny.",
    Outcome.WITHIN_TOLERANCE: "Not the same, but within the tolerance.",
    Outcome.DIFFERENT: "Further apart than the tolerance.",
    Outcome.ONLY_OURS: "They have no row for the member, or their cell is blank.",
    Outcome.ONLY_THEIRS: "We have no row for the member, or the step does not apply.",
    Outcome.DUPLICATE: "The key is repeated on one side, so no rows were paired.",
    Outcome.UNREADABLE: "Their cell is not a figure, or their row has no key.",
    Outcome.NOT_CALCULATED: "Our row was referred or rejected.",
}
_MOST_FINDINGS = 10  # About a screenful. The breakdowns below them still list every cause.
_MOST_PLOTTED = 5  # More colours than this are hard to tell apart.
_MOST_BARS = 10  # More would crowd their labels.
_CORRECTIONS_FIXED_ROWS = 12  # About what its heading, total and remarks take, beside a row for each cause.
_GREY = "#BFBFBF"

# The columns of each table: a heading, and the format of the numbers under it.
_OUTCOME_COLUMNS = {"Outcome": "", "Meaning": "", "Figures": COUNT, "Members": COUNT}
_BREAKDOWN_COLUMNS = {
    "Likely cause, or outcome": "",
    "Meaning": "",
    "Figures": COUNT,
    "Theirs higher": MONEY,
    "Theirs lower": MONEY,
    "Net": MONEY,
}
_DUE_COLUMNS = {
    "Likely cause": "",
    "Members owed": COUNT,
    "Members overpaid": COUNT,
    "Owed": MONEY,
    "Of which interest": MONEY,
    "Overpaid": MONEY,
}


def verdict_in_words(found: Reconciliation) -> str:
    """Says in one sentence whether the two sides agree."""
    members = found.members_with(*Outcome)
    figures = sum(found.outcomes.values())
    if found.agrees:
        return f"All {figures:,} figures agree, for {members:,} member(s)."
    disputed_members = found.members_with(*(outcome for outcome in Outcome if outcome.needs_attention))
    return f"{found.disputed:,} of {figures:,} figures need attention, for {disputed_members:,} of {members:,} members."


def findings_in_words(found: Reconciliation) -> list[str]:
    """Words the largest findings. Each names its calculation if there are several."""
    shown = _largest(found.findings, _MOST_FINDINGS)
    has_several_calculations = len(found.diagnoses) > 1
    sentences = [
        f"{each.calculation}, {each.sentence}" if has_several_calculations else each.sentence for each in shown
    ]
    if not_shown := len(found.findings) - len(shown):
        sentences.append(f"And {not_shown:,} smaller finding(s).")
    return sentences


def _largest(findings: Sequence[Finding], most: int) -> list[Finding]:
    """Keeps the first few findings, and always the unexplained, since those are the ones to chase."""
    return [each for rank, each in enumerate(findings) if rank < most or each.cause == UNEXPLAINED]


def begin_verdict(book: Book, recalc: Recalculation, found: Reconciliation, alerts: Sequence[str]) -> Page:
    """Adds the sheet, with the verdict, the findings and any warnings. Call it before any other sheet is made."""
    title = "Reconciliation with the administrator's figures"
    page = Page(book.workbook, book.styles, "Verdict", title, widths=[30, 48, 10, 15, 17, 16])
    page.text(f"{verdict_in_words(found)} Tolerance: {found.tolerance}.", bold=True)
    for sentence in findings_in_words(found):
        page.text(sentence, bottom=4, bottom_color=_GREY)  # Border style 4 is dotted.
    for note in found.passed_over:
        page.text(note)
    for alert in (*(each.sentence for each in found.uncompared), *alerts):
        page.alert(alert)
    if found.near_keys:
        page.alert(f"{found.near_keys:,} unmatched key(s) differ only by leading zeros, case or spaces. See One-sided.")
    return page


def finish_verdict(book: Book, page: Page, found: Reconciliation, corrections: Corrections | None) -> None:
    """Adds the chart and the tables. Call it after every other sheet, as it adds the sheet of chart data."""
    data = Page(book.workbook, book.styles, "Chart data", "Figures behind the verdict's charts", widths=[50, 22])
    page.row += 1
    _write_chart(page, data, found)
    _write_outcomes(page, found)
    for breakdown in found.breakdowns:
        _write_breakdown(page, breakdown, found.sentences)
    page.row += 1
    caveat = "A cause is named only when it gives their figure to the penny. That makes it likely, not proven."
    page.text(caveat, italic=True)
    if corrections:
        _write_corrections(page, corrections)
    page.signatures()


def _write_chart(page: Page, data: Page, found: Reconciliation) -> None:
    """Plots the differences against age. Failing that it counts the causes, and failing that the outcomes."""
    plotted = _largest([each for each in found.findings if len(each.points)], _MOST_PLOTTED)
    if plotted:
        causes = dict.fromkeys(each.cause for each in plotted)
        series = {cause: np.concatenate([each.points for each in plotted if each.cause == cause]) for cause in causes}
        add_scatter(page, data, series, ("Differences against age", "Age", "Theirs less ours (£)"))
    elif found.causes:
        _write_bars(page, data, "Differences by likely cause", "Likely cause", found.causes.most_common(_MOST_BARS))
    else:
        bars = [(outcome.word, count) for outcome, count in found.outcomes.items() if count]
        _write_bars(page, data, "Figures by outcome", "Outcome", bars)


def _write_bars(page: Page, data: Page, title: str, heading: str, bars: Sequence[tuple[str, int]]) -> None:
    rows = data.table((heading, "Figures"), bars, ("", COUNT))
    page.chart(data, rows, 1, {"type": "bar"}, (title, "", "Figures"), (0, 1))


def _write_outcomes(page: Page, found: Reconciliation) -> None:
    page.heading("Outcomes")
    rows = ((each.word, OUTCOME_MEANINGS[each], found.outcomes[each], found.members_with(each)) for each in Outcome)
    page.table(list(_OUTCOME_COLUMNS), rows, list(_OUTCOME_COLUMNS.values()))


def _write_breakdown(page: Page, breakdown: Breakdown, wordings: Mapping[str, Sequence[str]]) -> None:
    """Writes the way from our total of a headline to theirs, and then the sums overpaid and underpaid."""
    formats = list(_BREAKDOWN_COLUMNS.values())
    page.heading(f"{breakdown.label}: from our total to theirs (£)")
    page.table(list(_BREAKDOWN_COLUMNS), _breakdown_rows(breakdown, wordings), formats)
    page.line(_total_row("Their total", breakdown.theirs), formats, bold=True, top=1)

    # A member whom one side lacks is a gap in the data, and not a wrong payment.
    paired = [share for share in breakdown.shares if share.outcome in (Outcome.DIFFERENT, Outcome.WITHIN_TOLERANCE)]
    over = sum(share.over for share in paired) / 100
    under = sum(share.under for share in paired) / 100
    page.line(["Overpaid, if ours is right", "Members with both figures.", None, over], formats)
    page.line(["Underpaid, if ours is right", "Members with both figures.", None, None, under], formats)


def _breakdown_rows(breakdown: Breakdown, wordings: Mapping[str, Sequence[str]]) -> Iterator[list[Value]]:
    yield _total_row("Our total", breakdown.ours)
    for share in breakdown.shares:
        meaning = _meaning(share.reason, wordings) if share.is_cause else OUTCOME_MEANINGS[share.outcome]
        net = share.over + share.under
        yield [share.reason, meaning, share.lines, share.over / 100, share.under / 100, net / 100]


def _total_row(label: str, pence: int) -> list[Value]:
    return [label, None, None, None, None, pence / 100]


def _meaning(cause: str, wordings: Mapping[str, Sequence[str]]) -> str:
    """Spells out a cause such as `a + b; c`. Where schemes word a code differently, each wording is given."""
    if cause == UNEXPLAINED:
        return "No known mistake or pattern gives their figure."
    alternatives = []
    for alternative in cause.split(OR):
        parts = [" Or: ".join(wordings[code]) for code in alternative.split(AND)]
        alternatives.append(" And: ".join(parts))
    return " Or: ".join(alternatives)


def _write_corrections(page: Page, corrections: Corrections) -> None:
    """Writes what is owed and overpaid for each cause, the most money first, and then who was left out."""
    terms = corrections.terms
    formats = list(_DUE_COLUMNS.values())
    due = corrections.due
    causes = sorted(due, key=lambda cause: due[cause].owed + due[cause].overpaid, reverse=True)
    page.keep_together(_CORRECTIONS_FIXED_ROWS + len(causes))
    page.heading(f"Corrections to {Unit.DATE.show(terms.to)}, with interest on the basis {terms.interest_basis} (£)")
    page.table(list(_DUE_COLUMNS), (_due_row(cause, due[cause]) for cause in causes), formats)
    page.line(_due_row("Total", corrections.total), formats, bold=True, top=1)
    page.text(
        "Interest is an estimate. Each pension is taken to be still in payment, and a blank beginning_date to mean "
        "its start. For a death or a deferred pension, amend the sheet Corrections and run it as an extract.",
        italic=True,
    )
    if corrections.without_figure:
        page.alert(f"{corrections.without_figure:,} member(s) on that sheet have no figure. See their messages.")
    if corrections.reasons:
        page.heading("Left out of the corrections, as ours may not be the figure to pay")
        reasons = ((reason, LEFT_OUT[reason], count) for reason, count in corrections.reasons.most_common())
        page.table(("Reason", "Meaning", "Members"), reasons, ("", "", COUNT))


def _due_row(label: str, due: Due) -> list[Value]:
    return [label, due.members_owed, due.members_overpaid, due.owed / 100, due.interest / 100, due.overpaid / 100]
