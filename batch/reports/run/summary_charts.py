"""The summary's charts of each calculation's first headline: its spread, and its average by age."""

from batch.reports.excel.book import Book
from batch.reports.excel.charts import add_chart, histogram
from batch.reports.excel.page import Page, Value
from batch.reports.excel.styles import COUNT
from batch.results.caseload_totals import PENCE_IN_A_BIN, CaseloadTotals
from batch.results.control_totals import ControlTotals


def add_charts(book: Book, page: Page, totals: ControlTotals) -> None:
    """Charts the adjustments in percent or, for a run of calculations that adjust nothing, the sums themselves."""
    with_figures = [each for each in totals.calculations.values() if each.spread]
    if not with_figures:
        return
    adjusts = any(each.adjusts for each in with_figures)
    charted = [each for each in with_figures if each.adjusts == adjusts]
    subject = "adjustment" if adjusts else "sum"
    unit = "per cent" if adjusts else "thousands of pounds"
    names = [each.caseload.calculation.title for each in charted]
    series = len(names)
    ages = [age for each in charted for age in each.by_age]
    side_by_side = 2 if ages else 1
    data = Page(book.workbook, book.styles, "Chart data", "Figures behind the summary's charts", [30] * (series + 1))

    page.row += 1
    bars = histogram([each.spread for each in charted])
    table = data.table((f"From ({unit})", *names), bars, ("", *[COUNT] * series))
    titles = (f"Members by size of {subject}", f"{subject.capitalize()}, from ({unit})", "Members")
    add_chart(page, data, table, series, {"type": "column", "subtype": "stacked"}, titles, (0, side_by_side))

    if ages:
        data.row += 1
        averages = [[age, *(_average(each, age) for each in charted)] for age in range(min(ages), max(ages) + 1)]
        table = data.table(("Age", *names), averages, (COUNT, *["0.00"] * series))
        titles = (f"Average {subject} by age", "Age", unit.capitalize())
        add_chart(page, data, table, series, {"type": "line"}, titles, (1, side_by_side))


def _average(totals: CaseloadTotals, age: int) -> Value:
    if age not in totals.by_age:
        return None
    total = totals.by_age[age]
    if totals.adjusts:
        return round((total.after - total.before) * 100 / total.before, 4)
    return round(total.after / total.rows / PENCE_IN_A_BIN, 4)
