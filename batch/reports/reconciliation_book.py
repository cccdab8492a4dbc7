"""The reconciliation workbook: the verdict, every difference, the one-sided rows, and our workings."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.formats.sheet import mask_of
from batch.reconcile.causes import UNEXPLAINED
from batch.reconcile.matching import Outcome
from batch.reconcile.reconciliation import HEADINGS, Bridge, Reconciliation
from batch.reconcile.theirs import NOT_COMPARED
from batch.reports.about import Invocation, write_about
from batch.reports.excel.book import Book
from batch.reports.excel.long_sheet import LongSheet
from batch.reports.excel.page import Page, Value
from batch.reports.excel.styles import COUNT, MONEY
from batch.reports.reconciliation_lines import is_money, with_dates_noted
from batch.reports.results_book import values_sheet
from batch.results.control_totals import ControlTotals
from batch.results.recalculation import Recalculation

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
_UNPAIRED_COLUMNS = ("member_id", "field", "ours", "theirs", "outcome", "record_id", "calculation", "note")
_CHARTED = 10


def _spans(bridge: Bridge, found: Reconciliation) -> Iterator[list[Value]]:
    yield ["Our total", None, None, None, None, bridge.ours / 100]
    for span in bridge.spans:
        if not span.is_cause:
            meaning = OUTCOME_MEANINGS[Outcome[span.reason.upper()]]
        elif span.reason == UNEXPLAINED:
            meaning = "No known mistake gives their figure."
        else:
            meaning = " Or: ".join(sentence for code in span.reason.split("; ") for sentence in found.sentences[code])
        yield [span.reason, meaning, span.lines, span.over / 100, span.under / 100, (span.over + span.under) / 100]


def _verdict(book: Book, recalc: Recalculation, found: Reconciliation, totals: ControlTotals) -> Page:
    page = Page(
        book.workbook,
        book.styles,
        "Verdict",
        "Reconciliation with the administrator's figures",
        [24, 40, 9, 14, 14, 16],
    )
    verdict = (
        f"{found.disputed:,} of {len(found.table):,} figures need attention."
        if found.disputed
        else f"All {len(found.table):,} figures agree."
    )
    page.text(f"{verdict} Tolerance: {found.tolerance}.", bold=True)
    for note in recalc.data.notes:
        if NOT_COMPARED in note:
            page.text(note)
    for alert in (*recalc.omissions, *totals.alerts):
        page.alert(alert)
    if found.near_keys:
        page.alert(f"{found.near_keys:,} unmatched key(s) differ only by leading zeros, case or spaces. See One-sided.")
    page.heading("Outcomes")
    counts = ((outcome.word, OUTCOME_MEANINGS[outcome], count) for outcome, count in found.outcomes.items())
    page.table(("Outcome", "Meaning", "Figures"), counts, ("", "", COUNT))
    formats = ("", "", COUNT, MONEY, MONEY, MONEY)
    for bridge in found.bridges:
        page.heading(f"{bridge.label}: from our total to theirs (£)")
        page.table(
            ("Likely cause, or outcome", "Meaning", "Figures", "Theirs higher", "Theirs lower", "Net"),
            _spans(bridge, found),
            formats,
        )
        page.line(["Their total", None, None, None, None, bridge.theirs / 100], formats, bold=True, top=1)
        paired = [span for span in bridge.spans if span.is_cause or span.reason == Outcome.WITHIN_TOLERANCE.word]
        page.line(
            ["Overpaid, if ours is right", "Members with both figures.", None, sum(span.over for span in paired) / 100],
            formats,
        )
        page.line(
            [
                "Underpaid, if ours is right",
                "Members with both figures.",
                None,
                None,
                sum(span.under for span in paired) / 100,
            ],
            formats,
        )
    page.row += 1
    page.text(
        "A cause is named only when it gives their figure to the penny. That makes it likely, not proven.", italic=True
    )
    return page


def write_reconciliation(
    book: Book, recalc: Recalculation, found: Reconciliation, totals: ControlTotals, command: Invocation
) -> None:
    verdict, table = _verdict(book, recalc, found, totals), found.table

    def having(*outcomes: Outcome) -> pa.Table:
        return table.filter(pc.is_in(table["outcome"], pa.array([outcome.word for outcome in outcomes])))

    differences = having(Outcome.DIFFERENT, Outcome.WITHIN_TOLERANCE)
    sizes = np.nan_to_num(np.abs(differences["difference"].to_numpy()))
    differences = differences.take(np.lexsort((-sizes, ~mask_of(is_money(differences, found)))))
    differences = with_dates_noted(differences, found)
    unpaired = [heading for heading in HEADINGS if heading.name in _UNPAIRED_COLUMNS]
    for name, title, headings, lines in (
        (
            "Differences",
            "Every difference, largest first; amounts of money come before other figures.",
            [HEADINGS[0], *recalc.who_headings, *HEADINGS[1:]],
            differences,
        ),
        ("One-sided", "Figures that only one side has.", unpaired, having(Outcome.ONLY_OURS, Outcome.ONLY_THEIRS)),
        (
            "Not compared",
            "Repeated keys, unreadable cells, and rows that we could not calculate.",
            unpaired,
            having(Outcome.DUPLICATE, Outcome.UNREADABLE, Outcome.NOT_CALCULATED),
        ),
    ):
        sheet = LongSheet(book, name, title, headings)
        sheet.append(lines)
        sheet.place()
    for ours, rows in found.differing:
        if len(rows):
            sheet = values_sheet(book, ours.caseload)
            sheet.append(ours.table.take(rows))
            sheet.place()
    write_about(book, recalc, command, [("Tolerance", str(found.tolerance))])

    bars = found.causes.most_common(_CHARTED) or [
        (outcome.word, count) for outcome, count in found.outcomes.items() if count
    ]
    data = Page(book.workbook, book.styles, "Chart data", "Figures behind the verdict's chart", [50, 12])
    rows_used = data.table(("Likely cause" if found.causes else "Outcome", "Figures"), bars, ("", COUNT))
    title = "Differences by likely cause" if found.causes else "Figures by outcome"
    verdict.chart(data, rows_used, 1, {"type": "bar"}, (title, "", "Figures"), (0, 1))
    book.close()
