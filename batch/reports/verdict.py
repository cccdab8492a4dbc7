"""A reconciliation's first sheet: the findings, the bridge from our total to theirs, and what is owed."""

from collections.abc import Iterator, Sequence

import numpy as np

from batch.reconcile.breakdown import Breakdown
from batch.reconcile.causes import AND, OR, UNEXPLAINED
from batch.reconcile.corrections import LEFT_OUT, Corrections, Due
from batch.reconcile.matching import Outcome
from batch.reconcile.reconciliation import Reconciliation
from batch.reconcile.their_headings import NOT_COMPARED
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
_MOST_FINDINGS = 10
_MOST_PLOTTED = 5
_MOST_BARS = 10
_BRIDGE = ("", "", COUNT, MONEY, MONEY, MONEY)


def verdict_in_words(found: Reconciliation) -> str:
    members = found.members_with(*Outcome)
    figures = len(found.outcome_of_line)
    if found.agrees:
        return f"All {figures:,} figures agree, for {members:,} member(s)."
    return (
        f"{found.disputed:,} of {figures:,} figures need attention, "
        f"for {found.members_with(*(each for each in Outcome if each.needs_attention)):,} of {members:,} members."
    )


def findings_in_words(found: Reconciliation) -> list[str]:
    """The largest, and always the unexplained."""
    several = len(found.diagnoses) > 1
    shown = [each for rank, each in enumerate(found.findings) if rank < _MOST_FINDINGS or each.cause == UNEXPLAINED]
    more = [f"And {len(found.findings) - len(shown):,} smaller finding(s)."] * (len(shown) < len(found.findings))
    return [f"{each.calculation}, {each.sentence}" if several else each.sentence for each in shown] + more


class Verdict:
    def __init__(self, book: Book, recalc: Recalculation, found: Reconciliation, alerts: Sequence[str]) -> None:
        title = "Reconciliation with the administrator's figures"
        self._page = page = Page(book.workbook, book.styles, "Verdict", title, [30, 48, 10, 15, 17, 16])
        self._book = book
        self._found = found
        page.text(f"{verdict_in_words(found)} Tolerance: {found.tolerance}.", bold=True)
        for sentence in findings_in_words(found):
            page.text(sentence, bottom=4, bottom_color="#BFBFBF")
        for note in recalc.data.notes:
            if NOT_COMPARED in note:
                page.text(note)
        for alert in (*recalc.omissions, *alerts):
            page.alert(alert)
        if found.near_keys:
            page.alert(
                f"{found.near_keys:,} unmatched key(s) differ only by leading zeros, case or spaces. See One-sided."
            )

    def finish(self, corrections: Corrections | None) -> None:
        """Call this last, as it adds the sheet of chart data."""
        page = self._page
        found = self._found
        data = Page(
            self._book.workbook, self._book.styles, "Chart data", "Figures behind the verdict's charts", [50, 22]
        )
        page.row += 1
        self._plot(data)
        page.heading("Outcomes")
        counts = (
            (each.word, OUTCOME_MEANINGS[each], found.outcomes[each], found.members_with(each)) for each in Outcome
        )
        page.table(("Outcome", "Meaning", "Figures", "Members"), counts, ("", "", COUNT, COUNT))
        for bridge in found.breakdowns:
            self._bridge(bridge)
        page.row += 1
        page.text(
            "A cause is named only when it gives their figure to the penny. That makes it likely, not proven.",
            italic=True,
        )
        if corrections:
            self._corrections(corrections)
        page.signatures()

    def _plot(self, data: Page) -> None:
        found = self._found
        plotted = [each for each in found.findings if len(each.points)]
        plotted = [each for rank, each in enumerate(plotted) if rank < _MOST_PLOTTED or each.cause == UNEXPLAINED]
        causes = dict.fromkeys(each.cause for each in plotted)
        series = {cause: np.concatenate([each.points for each in plotted if each.cause == cause]) for cause in causes}
        if series:
            add_scatter(self._page, data, series, ("Differences against age", "Age", "Theirs less ours (£)"))
            return
        bars = found.causes.most_common(_MOST_BARS) or [(each.word, n) for each, n in found.outcomes.items() if n]
        rows = data.table(("Likely cause" if found.causes else "Outcome", "Figures"), bars, ("", COUNT))
        title = "Differences by likely cause" if found.causes else "Figures by outcome"
        self._page.chart(data, rows, 1, {"type": "bar"}, (title, "", "Figures"), (0, 1))

    def _meaning(self, cause: str) -> str:
        if cause == UNEXPLAINED:
            return "No known mistake or pattern gives their figure."
        sentences = self._found.sentences
        return " Or: ".join(
            " And: ".join(" Or: ".join(sentences[code]) for code in each.split(AND)) for each in cause.split(OR)
        )

    def _spans(self, bridge: Breakdown) -> Iterator[list[Value]]:
        yield ["Our total", None, None, None, None, bridge.ours / 100]
        for span in bridge.shares:
            meaning = self._meaning(span.reason) if span.is_cause else OUTCOME_MEANINGS[Outcome[span.reason.upper()]]
            yield [span.reason, meaning, span.lines, span.over / 100, span.under / 100, (span.over + span.under) / 100]

    def _bridge(self, bridge: Breakdown) -> None:
        page = self._page
        headings = ("Likely cause, or outcome", "Meaning", "Figures", "Theirs higher", "Theirs lower", "Net")
        page.heading(f"{bridge.label}: from our total to theirs (£)")
        page.table(headings, self._spans(bridge), _BRIDGE)
        page.line(["Their total", None, None, None, None, bridge.theirs / 100], _BRIDGE, bold=True, top=1)
        paired = [span for span in bridge.shares if span.is_cause or span.reason == Outcome.WITHIN_TOLERANCE.word]
        over = sum(span.over for span in paired) / 100
        under = sum(span.under for span in paired) / 100
        page.line(["Overpaid, if ours is right", "Members with both figures.", None, over], _BRIDGE)
        page.line(["Underpaid, if ours is right", "Members with both figures.", None, None, under], _BRIDGE)

    def _corrections(self, corrections: Corrections) -> None:
        page = self._page
        terms = corrections.terms
        formats = ("", COUNT, COUNT, MONEY, MONEY, MONEY)

        def line(label: str, due: Due) -> list[Value]:
            return [
                label,
                due.members_owed,
                due.members_overpaid,
                due.owed / 100,
                due.interest / 100,
                due.overpaid / 100,
            ]

        page.keep_together(12 + len(corrections.due))
        page.heading(
            f"Corrections to {Unit.DATE.show(terms.to)}, with interest on the basis {terms.interest_basis} (£)"
        )
        page.table(
            ("Likely cause", "Members owed", "Members overpaid", "Owed", "Of which interest", "Overpaid"),
            (
                line(*each)
                for each in sorted(corrections.due.items(), key=lambda each: -each[1].owed - each[1].overpaid)
            ),
            formats,
        )
        page.line(line("Total", corrections.total), formats, bold=True, top=1)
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
