"""The results workbook's first sheet: one printed page to sign."""

from collections.abc import Iterator
from typing import Any

from batch.reports.book import Book
from batch.reports.page import Page, Value, histogram
from batch.reports.styles import COUNT, MONEY, PERCENT
from batch.results.job import Job
from batch.results.tally import CalculationTally, Tally
from batch.workings.steps import Status

_SHOWN = 12
_SUBTOTAL_FORMATS = ("", "", "", COUNT, COUNT, MONEY)


def write_summary(book: Book, job: Job, tally: Tally) -> Page:
    page = Page(book.workbook, book.styles, "Summary", "Summary of results", [34, 29, 24, 21, 21, 21], one_page=True)
    files = list(dict.fromkeys(extract.sheet.file for extract in job.found.extracts))
    read = ", ".join(files) if len(files) < 4 else f"{len(files)} files"
    page.text(f"From {read}. Factors: {job.factors.origin}. See About for the basis.")
    for alert in (*tally.factor_alerts, *job.found.unread):
        page.alert(alert)
    if unmatched := len(job.unmatched_details):
        page.alert(f"{unmatched:,} row(s) of details match no member, and were not used. See Attention.")
    if job.found.notes:
        page.text(f"{len(job.found.notes):,} note(s) on what was skipped or assumed in reading are on About.")
    _rows(page, tally)
    page.heading("Totals for ok rows (£)")
    page.table(
        ("Calculation", "Figure", "Before adjustment", "After adjustment", "Change", "Change %"),
        _totals(tally),
        ("", "", MONEY, MONEY, MONEY, PERCENT),
    )
    for basis, names in _bases(tally).items():
        page.text(f"{', '.join(names)}: {basis}", font_size=9, italic=True)
    if tally.group_by:
        rows = list(_subtotals(tally))
        page.heading(
            "Subtotals (£)" + (f": the first {_SHOWN}, with all on the sheet Subtotals" if len(rows) > _SHOWN else "")
        )
        page.table(_subtotal_headings(tally), rows[:_SHOWN], _SUBTOTAL_FORMATS)
    if tally.codes:
        page.heading("Warnings and reasons")
        common = tally.codes.most_common()
        page.table(
            ("Code", "Effect", "Rows"),
            ((code, status.effect, rows) for (status, code), rows in common),
            ("", "", COUNT),
        )
    if tally.movements:
        page.heading("Largest movements (£)")
        moved = (
            (m.member_id, m.calculation, m.before / 100, m.after / 100, *_change(m.before, m.after))
            for m in tally.movements
        )
        page.table(
            ("Member", "Calculation", "Before adjustment", "After adjustment", "Change", "Change %"),
            moved,
            ("", "", MONEY, MONEY, MONEY, PERCENT),
        )
    return page


def _rows(page: Page, tally: Tally) -> None:
    page.heading("Rows")
    # Rows read come from the first pass over the files and the rest from the calculation, so this check can fail.
    counts = {
        shape.calculation.id: [sum(extract.rows for extract in shape.extracts), *(each.statuses[s] for s in Status)]
        for shape, each in tally.calculations.items()
    }
    headings = ("Calculation", "Rows read", *(status.word for status in Status), "All accounted for")
    first = page.table(headings, ([name, *row] for name, row in counts.items()), ("", *[COUNT] * 5))[0]
    overall = [sum(column) for column in zip(*counts.values(), strict=True)]
    page.line(["All", *overall], bold=True, top=1)
    for row, (read, *outcomes) in enumerate([*counts.values(), overall], first):
        formula = f'=IF(B{row + 1}=SUM(C{row + 1}:E{row + 1}),"yes","NO")'
        page.sheet.write_formula(
            row, 5, formula, page.style(align="right", valign="top"), "yes" if read == sum(outcomes) else "NO"
        )


def _change(before: int, after: int) -> tuple[Value, Value]:
    return (after - before) / 100, round((after - before) * 100 / before, 6) if before else None


def _totals(tally: Tally) -> Iterator[list[Value]]:
    for shape, each in tally.calculations.items():
        for headline in shape.model.work.headlines:
            before, after = each.before[headline.step.name], each.after[headline.step.name]
            if headline.before is None:
                yield [shape.calculation.id, headline.step.label, None, after / 100, None, None]
            else:
                yield [shape.calculation.id, headline.step.label, before / 100, after / 100, *_change(before, after)]


def _bases(tally: Tally) -> dict[str, list[str]]:
    bases: dict[str, list[str]] = {}
    for shape in tally.calculations:
        bases.setdefault(shape.calculation.basis, []).append(shape.calculation.id)
    return bases


def _subtotal_headings(tally: Tally) -> tuple[str, ...]:
    return (next(iter(tally.group_by.values())), "Calculation", "Figure", "ok rows", "Rows left out", "Total")


def _subtotals(tally: Tally) -> Iterator[list[Value]]:
    for shape, each in tally.calculations.items():
        for group, (ok, others, *totals) in sorted((group, sums.tolist()) for group, sums in each.groups.items()):
            for headline, pence in zip(shape.model.work.headlines, totals, strict=True):
                yield [group or "(blank)", shape.calculation.id, headline.step.label, ok, others, pence / 100]


def write_subtotals(book: Book, tally: Tally) -> None:
    page = Page(book.workbook, book.styles, "Subtotals", "Subtotals for ok rows (£)", [36, 26, 22, 12, 14, 18])
    page.table(_subtotal_headings(tally), _subtotals(tally), _SUBTOTAL_FORMATS)
    page.sheet.freeze_panes(2, 0)


def add_charts(book: Book, page: Page, tally: Tally) -> None:
    """Adjustments in percent; for a run of calculations that adjust nothing, the sums themselves."""
    charted = [each for each in tally.calculations.values() if each.spread]
    adjusts = any(each.adjusts for each in charted)
    charted = [each for each in charted if each.adjusts == adjusts]
    if not charted:
        return
    names = [each.shape.calculation.id for each in charted]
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


def _average(tally: CalculationTally, age: int) -> float | None:
    if age not in tally.by_age:
        return None
    rows, before, after = tally.by_age[age].tolist()
    return float(round((after - before) * 100 / before if tally.adjusts else after / rows / 100_000, 4))
