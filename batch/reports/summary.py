"""The results workbook's first sheet, to print and sign."""

from collections.abc import Iterator
from typing import Any

from batch.reports.excel.book import Book
from batch.reports.excel.page import Page, Value, histogram
from batch.reports.excel.styles import COUNT, MONEY, PERCENT
from batch.results.control_totals import CaseloadTotals, ControlTotals
from batch.results.recalculation import Recalculation
from batch.workings.steps import Status

_SHOWN = 12
_SUBTOTAL_FORMATS = ("", "", "", COUNT, COUNT, MONEY)


def write_summary(book: Book, recalc: Recalculation, totals: ControlTotals) -> Page:
    page = Page(book.workbook, book.styles, "Summary", "Summary of results", [30, 19, 19, 18, 16, 14])
    files = list(dict.fromkeys(extract.sheet.file for extract in recalc.data.extracts))
    read = ", ".join(files) if len(files) < 4 else f"{len(files)} files"
    page.text(f"From {read}. Factors: {recalc.factors.origin}. See About for the basis.")
    for alert in (*recalc.omissions, *totals.alerts):
        page.alert(alert)
    if recalc.data.notes:
        page.text(f"{len(recalc.data.notes):,} note(s) on what was skipped or assumed in reading are on About.")
    _rows(page, totals)
    page.heading("Totals for ok rows (£)")
    page.table(
        ("Calculation", "Figure", "Before adjustment", "After adjustment", "Change", "Change %"),
        _totals(totals),
        ("", "", MONEY, MONEY, MONEY, PERCENT),
    )
    _left_out(page, totals)
    for basis, names in _bases(totals).items():
        page.text(f"{', '.join(names)}: {basis}", font_size=9, italic=True)
    if totals.group_by:
        rows = list(_subtotals(totals))
        page.heading(
            "Subtotals (£)" + (f": the first {_SHOWN}, with all on the sheet Subtotals" if len(rows) > _SHOWN else "")
        )
        page.table(_subtotal_headings(totals), rows[:_SHOWN], _SUBTOTAL_FORMATS)
    if totals.codes:
        page.heading("Warnings and reasons")
        common = sorted(totals.codes.items(), key=lambda item: (-item[0][0], -item[1]))
        rows = [[code, status.effect, count, totals.meaning(code)] for (status, code), count in common]
        page.table(("Code", "Effect", "Rows", "Meaning"), rows, ("", "", COUNT), spread_last=True)
    if totals.movements:
        page.heading("Largest movements (£)")
        moved = (
            (m.member_id, m.calculation, m.before / 100, m.after / 100, *_change(m.before, m.after))
            for m in totals.movements
        )
        page.table(
            ("Member", "Calculation", "Before adjustment", "After adjustment", "Change", "Change %"),
            moved,
            ("", "", MONEY, MONEY, MONEY, PERCENT),
        )
    return page


def _rows(page: Page, totals: ControlTotals) -> None:
    page.heading("Rows")
    # Rows read come from the first pass over the files and the rest from the calculation, so this check can fail.
    counts = {
        caseload.calculation.id: [
            sum(extract.rows for extract in caseload.extracts),
            *(each.statuses[s] for s in Status),
        ]
        for caseload, each in totals.calculations.items()
    }
    headings = ("Calculation", "Rows read", *(status.word for status in Status), "Every row accounted for")
    first = page.table(headings, ([name, *row] for name, row in counts.items()), ("", *[COUNT] * 5))[0]
    overall = [sum(column) for column in zip(*counts.values(), strict=True)]
    page.line(["All", *overall], bold=True, top=1)
    for row, (read, *outcomes) in enumerate([*counts.values(), overall], first):
        formula = f'=IF(B{row + 1}=SUM(C{row + 1}:E{row + 1}),"yes","NO")'
        page.sheet.write_formula(
            row, 5, formula, page.style(align="right", valign="top"), "yes" if read == sum(outcomes) else "NO"
        )


def _left_out(page: Page, totals: ControlTotals) -> None:
    rows: list[list[Value]] = [
        [caseload.calculation.id, headline.step.label, count, each.left_out[headline.step.name] / 100]
        for caseload, each in totals.calculations.items()
        if (count := each.statuses.total() - each.statuses[Status.OK])
        for headline in caseload.model.work.headlines
    ]
    if rows:
        page.heading("Left out of those totals: referred and rejected rows (£)")
        page.table(("Calculation", "Figure", "Rows", "Before adjustment, where readable"), rows, ("", "", COUNT, MONEY))


def _change(before: int, after: int) -> tuple[Value, Value]:
    return (after - before) / 100, round((after - before) * 100 / before, 6) if before else None


def _totals(totals: ControlTotals) -> Iterator[list[Value]]:
    for caseload, each in totals.calculations.items():
        for headline in caseload.model.work.headlines:
            before = each.before[headline.step.name]
            after = each.after[headline.step.name]
            if headline.before is None:
                yield [caseload.calculation.id, headline.step.label, None, after / 100, None, None]
            else:
                yield [caseload.calculation.id, headline.step.label, before / 100, after / 100, *_change(before, after)]


def _bases(totals: ControlTotals) -> dict[str, list[str]]:
    bases: dict[str, list[str]] = {}
    for caseload in totals.calculations:
        bases.setdefault(caseload.calculation.basis, []).append(caseload.calculation.id)
    return bases


def _subtotal_headings(totals: ControlTotals) -> tuple[str, ...]:
    return (next(iter(totals.group_by.values())), "Calculation", "Figure", "ok rows", "Rows left out", "Total")


def _subtotals(totals: ControlTotals) -> Iterator[list[Value]]:
    for caseload, each in totals.calculations.items():
        for group, (ok, others, *figures) in sorted((group, sums.tolist()) for group, sums in each.groups.items()):
            for headline, pence in zip(caseload.model.work.headlines, figures, strict=True):
                yield [group or "(blank)", caseload.calculation.id, headline.step.label, ok, others, pence / 100]


def write_subtotals(book: Book, totals: ControlTotals) -> None:
    page = Page(book.workbook, book.styles, "Subtotals", "Subtotals for ok rows (£)", [36, 26, 22, 12, 14, 18])
    page.table(_subtotal_headings(totals), _subtotals(totals), _SUBTOTAL_FORMATS)
    page.sheet.freeze_panes(2, 0)


def add_charts(book: Book, page: Page, totals: ControlTotals) -> None:
    """Adjustments in percent; for a run of calculations that adjust nothing, the sums themselves."""
    charted = [each for each in totals.calculations.values() if each.spread]
    adjusts = any(each.adjusts for each in charted)
    charted = [each for each in charted if each.adjusts == adjusts]
    if not charted:
        return
    names = [each.caseload.calculation.id for each in charted]
    data = Page(
        book.workbook, book.styles, "Chart data", "Figures behind the summary's charts", [22] * (len(names) + 1)
    )
    what, unit = ("adjustment", "%") if adjusts else ("sum", "£000")
    ages = [age for each in charted for age in each.by_age]
    page.row += 1
    spread = data.table(
        (f"From ({unit})", *names), histogram([each.spread for each in charted]), ("", *[COUNT] * len(names))
    )
    stacked = {"type": "column", "subtype": "stacked"}
    page.chart(
        data, spread, len(names), stacked, (f"Spread of the {what}", f"From ({unit})", "Members"), (0, 2 if ages else 1)
    )
    if ages:
        data.row += 1
        rows: Any = ([age, *(_average(each, age) for each in charted)] for age in range(min(ages), max(ages) + 1))
        by_age = data.table(("Age", *names), rows, (COUNT, *["0.00"] * len(names)))
        page.chart(data, by_age, len(names), {"type": "line"}, (f"Average {what} by age", "Age", unit), (1, 2))


def _average(totals: CaseloadTotals, age: int) -> float | None:
    if age not in totals.by_age:
        return None
    rows, before, after = totals.by_age[age].tolist()
    return float(round((after - before) * 100 / before if totals.adjusts else after / rows / 100_000, 4))
