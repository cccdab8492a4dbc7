"""The results workbook's first sheet, to print and sign."""

from collections.abc import Iterator

from batch.reports.excel.book import Book
from batch.reports.excel.page import Page, Value
from batch.reports.excel.styles import COUNT, MONEY, PERCENT
from batch.results.control_totals import ControlTotals
from batch.results.recalculation import Recalculation
from batch.workings.steps import Status

# More than this would push the sign-off down the page.
_SUBTOTALS_SHOWN = 12
_FILES_NAMED = 3
_SUBTOTAL_FORMATS = ("", "", "", COUNT, COUNT, MONEY)
_CHANGE_HEADINGS = ("Before adjustment", "After adjustment", "Change", "Change %")
_CHANGE_FORMATS = (MONEY, MONEY, MONEY, PERCENT)


def write_summary(book: Book, recalc: Recalculation, totals: ControlTotals) -> Page:
    """Writes the summary's tables, and returns the page for its charts and signatures."""
    page = Page(book.workbook, book.styles, "Summary", "Summary of results", [30, 19, 19, 18, 16, 14])
    _write_opening(page, recalc, totals)
    _write_row_counts(page, totals)
    _write_totals(page, totals)
    _write_left_out(page, totals)
    _write_bases(page, totals)
    if totals.group_by:
        _write_first_subtotals(page, totals)
    if totals.codes:
        _write_reasons(page, totals)
    if totals.largest_adjustments:
        _write_largest_adjustments(page, totals)
    return page


def write_subtotals(book: Book, totals: ControlTotals) -> None:
    """Writes the sheet that has every subtotal."""
    page = Page(book.workbook, book.styles, "Subtotals", "Subtotals for ok rows (£)", [36, 26, 22, 12, 14, 18])
    rows = page.table(_subtotal_headings(totals), _subtotals(totals), _SUBTOTAL_FORMATS)
    page.sheet.freeze_panes(rows.start, 0)


def _write_opening(page: Page, recalc: Recalculation, totals: ControlTotals) -> None:
    files = list(dict.fromkeys(extract.sheet.file for extract in recalc.data.extracts))
    source = ", ".join(files) if len(files) <= _FILES_NAMED else f"{len(files)} files"
    page.text(f"From {source}. Factors: {recalc.factors.origin}. See About for the basis.")
    for alert in (*recalc.omissions, *totals.alerts):
        page.alert(alert)
    if recalc.data.notes:
        page.text(f"{len(recalc.data.notes):,} note(s) on what was skipped or assumed in reading are on About.")


def _write_row_counts(page: Page, totals: ControlTotals) -> None:
    """Rows read come from the first pass over the files and the rest from the calculation, so the check can fail."""
    counts = {}
    for caseload, each in totals.calculations.items():
        rows_read = sum(extract.rows for extract in caseload.extracts)
        counts[caseload.calculation.id] = [rows_read, *(each.statuses[status] for status in Status)]
    overall = [sum(column) for column in zip(*counts.values(), strict=True)]

    page.heading("Rows")
    headings = ("Calculation", "Rows read", *(status.word for status in Status), "Every row accounted for")
    rows = page.table(headings, ([name, *row] for name, row in counts.items()), ("", *[COUNT] * 5))
    page.line(["All", *overall], bold=True, top=1)
    look = page.style(align="right", valign="top")
    for row, (rows_read, *by_status) in enumerate([*counts.values(), overall], rows.start):
        formula = f'=IF(B{row + 1}=SUM(C{row + 1}:E{row + 1}),"yes","NO")'
        page.sheet.write_formula(row, len(headings) - 1, formula, look, "yes" if rows_read == sum(by_status) else "NO")


def _write_totals(page: Page, totals: ControlTotals) -> None:
    rows = []
    for caseload, each in totals.calculations.items():
        for headline in caseload.model.work.headlines:
            before = None if headline.before is None else each.before[headline.step.name]
            after = each.after[headline.step.name]
            rows.append([caseload.calculation.id, headline.step.label, *_change_cells(before, after)])
    page.heading("Totals for ok rows (£)")
    page.table(("Calculation", "Figure", *_CHANGE_HEADINGS), rows, ("", "", *_CHANGE_FORMATS))


def _write_left_out(page: Page, totals: ControlTotals) -> None:
    rows: list[list[Value]] = [
        [caseload.calculation.id, headline.step.label, each.rows_left_out, each.left_out[headline.step.name] / 100]
        for caseload, each in totals.calculations.items()
        if each.rows_left_out
        for headline in caseload.model.work.headlines
    ]
    if rows:
        page.heading("Left out of those totals: referred and rejected rows (£)")
        page.table(("Calculation", "Figure", "Rows", "Before adjustment, where readable"), rows, ("", "", COUNT, MONEY))


def _write_bases(page: Page, totals: ControlTotals) -> None:
    """Says what the figures are, once for all the calculations that share a basis."""
    ids_by_basis: dict[str, list[str]] = {}
    for caseload in totals.calculations:
        ids_by_basis.setdefault(caseload.calculation.basis, []).append(caseload.calculation.id)
    for basis, ids in ids_by_basis.items():
        page.text(f"{', '.join(ids)}: {basis}", font_size=9, italic=True)


def _write_first_subtotals(page: Page, totals: ControlTotals) -> None:
    rows = list(_subtotals(totals))
    title = "Subtotals (£)"
    if len(rows) > _SUBTOTALS_SHOWN:
        title += f": the first {_SUBTOTALS_SHOWN}, with all on the sheet Subtotals"
    page.heading(title)
    page.table(_subtotal_headings(totals), rows[:_SUBTOTALS_SHOWN], _SUBTOTAL_FORMATS)


def _write_reasons(page: Page, totals: ControlTotals) -> None:
    """Lists the codes that were met, worst first, and within each effect the most common first."""
    rows: list[list[Value]] = [
        [code, status.effect, count, totals.meaning(code)]
        for wanted in sorted(Status, reverse=True)
        for (status, code), count in totals.codes.most_common()
        if status == wanted
    ]
    page.heading("Warnings and reasons")
    page.table(("Code", "Effect", "Rows", "Meaning"), rows, ("", "", COUNT), spread_last=True)


def _write_largest_adjustments(page: Page, totals: ControlTotals) -> None:
    rows = [
        [each.member_id, each.calculation, *_change_cells(each.before, each.after)]
        for each in totals.largest_adjustments
    ]
    page.heading("Largest movements (£)")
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
    return (grouped_by, "Calculation", "Figure", "ok rows", "Rows left out", "Total")


def _subtotals(totals: ControlTotals) -> Iterator[list[Value]]:
    for caseload, each in totals.calculations.items():
        for group, subtotal in sorted(each.subtotals.items()):
            for headline in caseload.model.work.headlines:
                names = [group or "(blank)", caseload.calculation.id, headline.step.label]
                yield [*names, subtotal.ok_rows, subtotal.rows_left_out, subtotal.pence[headline.step.name] / 100]
