"""The results workbook's first sheet, to print and sign."""

from collections.abc import Iterator

from batch.reports.excel.book import Book
from batch.reports.excel.page import Page, Value
from batch.reports.excel.styles import COUNT, MONEY, PERCENT
from batch.reports.shared.next_steps import write_next_steps
from batch.results.accepting.outcomes import acceptance_alerts, line_outcomes
from batch.results.control_totals import ControlTotals
from batch.results.labels import label_of
from batch.results.recalculation import Recalculation
from batch.wording import counted, listed
from batch.workings.steps import Status

# More than these would push the sign-off on to a third page.
_SUBTOTALS_SHOWN = 12
_REASONS_SHOWN = 10
_NAMES_SHOWN = 3
_WIDTHS = (38, 21, 21, 18, 16, 29)
_SUBTOTAL_FORMATS = ("", "", "", COUNT, COUNT, MONEY)
_CHANGE_HEADINGS = ("Before adjustment", "After adjustment", "Change", "Change %")
_CHANGE_FORMATS = (MONEY, MONEY, MONEY, PERCENT)
_STATUS_HEADINGS = {
    Status.OK: "Calculated (ok)",
    Status.REFERRED: "Waiting for someone (referred)",
    Status.REJECTED: "Data to mend (rejected)",
}
_ABOUT_ATTENTION = (
    "Sheet Attention lists the members whose data is at fault first, then those who need factors or a decision."
)
_ABOUT_THE_AMOUNTS = (
    "The amount shows how much is at stake: those members' yearly pensions before any increase or reduction, or "
    "their main sum if the calculation gives no pension. A member may be on several lines."
)


def write_summary(book: Book, recalc: Recalculation, totals: ControlTotals, *, attention_has_rows: bool) -> Page:
    """Writes the summary's tables, and returns the page for its charts and signatures."""
    page = Page(book.workbook, book.styles, "Summary", "Summary of results", _WIDTHS)
    _write_opening(page, recalc, totals)
    if totals.next_steps or not (recalc.omissions or totals.data_alerts):
        footnote = f"{_ABOUT_ATTENTION} {_ABOUT_THE_AMOUNTS}" if attention_has_rows else _ABOUT_THE_AMOUNTS
        write_next_steps(page, totals.next_steps, footnote)
    _write_row_counts(page, totals)
    _write_totals(page, totals)
    _write_left_out(page, totals)
    _write_bases(page, totals)
    if totals.group_by:
        _write_first_subtotals(page, totals)
    if totals.codes:
        _write_first_reasons(page, totals)
    if totals.largest_adjustments:
        _write_largest_adjustments(page, totals)
    return page


def write_subtotals(book: Book, totals: ControlTotals) -> None:
    """Writes the sheet that has every subtotal."""
    page = Page(
        book.workbook, book.styles, "Subtotals", "Subtotals of the rows calculated (£)", [36, 36, 22, 12, 14, 18]
    )
    rows = page.table(_subtotal_headings(totals), _subtotals(totals), _SUBTOTAL_FORMATS)
    page.sheet.freeze_panes(rows.start, 0)


def write_other_reasons(book: Book, totals: ControlTotals) -> None:
    """Writes the sheet that has every warning and reason, if the summary had no room for them all."""
    if len(totals.codes) > _REASONS_SHOWN:
        page = Page(book.workbook, book.styles, "Reasons", "Warnings and reasons", (38, 11, 10, 35, 35))
        _write_reasons(page, _reasons(totals))


def _write_opening(page: Page, recalc: Recalculation, totals: ControlTotals) -> None:
    files = list(dict.fromkeys(extract.sheet.file for extract in recalc.data.extracts))
    source = ", ".join(files) if len(files) <= _NAMES_SHOWN else f"{len(files)} files"
    opening = f"From {source}. Factors: {recalc.factors.origin}. Sheet About has the basis"
    if recalc.data.notes:
        opening += f", and {counted(len(recalc.data.notes), 'note')} on what was skipped or assumed in reading"
    page.text(f"{opening}.")
    not_accepted = acceptance_alerts(recalc.acceptances)
    for alert in (*recalc.omissions, *totals.data_alerts):
        if alert not in not_accepted:
            page.alert(alert)
    for caution in not_accepted[:_NAMES_SHOWN]:
        page.caution(caution)
    if recalc.acceptances.lines:
        people = sorted({each.line.accepted_by for each in line_outcomes(recalc.acceptances) if each.rows})
        who = listed(people) if len(people) <= _NAMES_SHOWN else f"{len(people)} people"
        accepted = f"Doubts were accepted by {who}. " if people else ""
        page.text(f"{accepted}Sheet Accepted says what each signed line did.")


def _write_row_counts(page: Page, totals: ControlTotals) -> None:
    """Rows read come from the first pass over the files and the rest from the calculation, so the check can fail."""
    counts = []
    for caseload, each in totals.calculations.items():
        name = f"{caseload.calculation.title} ({caseload.calculation.id})"
        rows_read = sum(extract.rows for extract in caseload.extracts)
        counts.append((name, [rows_read, *(each.statuses[status] for status in Status)]))
    overall = [sum(column) for column in zip(*(row for _, row in counts), strict=True)]

    page.heading("Rows")
    headings = ("Calculation", "Rows read", *(_STATUS_HEADINGS[status] for status in Status), "Every row accounted for")
    rows = page.table(headings, ([name, *row] for name, row in counts), ("", *[COUNT] * 5))
    page.line(["All", *overall], bold=True, top=1)
    look = page.style(align="right", valign="top")
    for row, (rows_read, *by_status) in enumerate([*(row for _, row in counts), overall], rows.start):
        formula = f'=IF(B{row + 1}=SUM(C{row + 1}:E{row + 1}),"yes","NO")'
        page.sheet.write_formula(row, len(headings) - 1, formula, look, "yes" if rows_read == sum(by_status) else "NO")


def _write_totals(page: Page, totals: ControlTotals) -> None:
    rows = []
    for caseload, each in totals.calculations.items():
        calculation = caseload.calculation.id
        for headline in caseload.model.work.headlines:
            before = None if headline.before is None else each.before[headline.step.name]
            after = each.after[headline.step.name]
            if before or after:
                rows.append([headline.step.label, calculation, *_change_cells(before, after)])
        rows += [[label, calculation, *_change_cells(None, pence)] for label, pence in each.further_totals]
    if rows:
        page.heading("Totals of the rows calculated (£)")
        page.table(("Figure", "Calculation", *_CHANGE_HEADINGS), rows, ("", "", *_CHANGE_FORMATS))


def _write_left_out(page: Page, totals: ControlTotals) -> None:
    rows: list[list[Value]] = [
        [headline.step.label, caseload.calculation.id, each.rows_left_out, each.left_out[headline.step.name] / 100]
        for caseload, each in totals.calculations.items()
        for headline in caseload.model.work.headlines
        if each.left_out[headline.step.name]
    ]
    if rows:
        page.heading("Left out of the totals: rows with no figure (£)")
        page.table(("Figure", "Calculation", "Rows", "Before adjustment, where readable"), rows, ("", "", COUNT, MONEY))


def _write_bases(page: Page, totals: ControlTotals) -> None:
    """Says what the figures are, once for all the calculations that share a basis."""
    titles_by_basis: dict[str, list[str]] = {}
    for caseload in totals.calculations:
        titles_by_basis.setdefault(caseload.calculation.basis, []).append(caseload.calculation.title)
    for basis, titles in titles_by_basis.items():
        page.text(f"{'; '.join(titles)}: {basis}", font_size=9, italic=True)


def _write_first_subtotals(page: Page, totals: ControlTotals) -> None:
    rows = list(_subtotals(totals))
    title = "Subtotals (£)"
    if len(rows) > _SUBTOTALS_SHOWN:
        title += f": the first {_SUBTOTALS_SHOWN}, with all on the sheet Subtotals"
    page.heading(title)
    page.table(_subtotal_headings(totals), rows[:_SUBTOTALS_SHOWN], _SUBTOTAL_FORMATS)


def _write_first_reasons(page: Page, totals: ControlTotals) -> None:
    rows = _reasons(totals)
    title = "Warnings and reasons"
    if len(rows) > _REASONS_SHOWN:
        title += f": the first {_REASONS_SHOWN}, with all on the sheet Reasons"
    page.heading(title)
    _write_reasons(page, rows[:_REASONS_SHOWN])


def _write_reasons(page: Page, rows: list[list[Value]]) -> None:
    page.table(("What was found, and its code", "Effect", "Rows", "Meaning"), rows, ("", "", COUNT), spread_last=True)


def _reasons(totals: ControlTotals) -> list[list[Value]]:
    """Lists the codes that were met, worst first, and within each effect the most common first."""
    return [
        [f"{label_of(code)}\n({code})", status.effect, count, totals.meaning(code)]
        for wanted in sorted(Status, reverse=True)
        for (status, code), count in totals.codes.most_common()
        if status == wanted
    ]


def _write_largest_adjustments(page: Page, totals: ControlTotals) -> None:
    rows = [
        [each.member, each.calculation, *_change_cells(each.before, each.after)] for each in totals.largest_adjustments
    ]
    page.heading("Largest adjustments (£)")
    page.table(("Member", "Calculation", *_CHANGE_HEADINGS), rows, ("", "", *_CHANGE_FORMATS))


def _change_cells(before: int | None, after: int) -> list[Value]:
    """Turns pence into the cells under _CHANGE_HEADINGS. `before` is None for a figure that adjusts nothing."""
    if before is None:
        return [None, after / 100, None, None]
    change = after - before
    percent = round(change * 100 / before, 6) if before else None
    return [before / 100, after / 100, change / 100, percent]


def _subtotal_headings(totals: ControlTotals) -> tuple[str, ...]:
    grouped_by = next(iter(totals.group_by.values()))
    return (grouped_by, "Calculation", "Figure", "Rows calculated", "Rows left out", "Total")


def _subtotals(totals: ControlTotals) -> Iterator[list[Value]]:
    """Gives each group a line for its first figure, and for any other that is not nil."""
    for caseload, each in totals.calculations.items():
        headlines = caseload.model.work.headlines
        for group, subtotal in sorted(each.subtotals.items()):
            for headline in headlines:
                pence = subtotal.pence[headline.step.name]
                if pence or headline is headlines[0]:
                    names = [group or "(blank)", caseload.calculation.id, headline.step.label]
                    yield [*names, subtotal.ok_rows, subtotal.rows_left_out, pence / 100]
