"""The nuvos early retirement factor, from Table 9 of the PCSPS (NI) note."""

from batch.workings.vocabulary import (
    FACTOR,
    KEY,
    NUMBER,
    PERCENT,
    WHOLE,
    Expr,
    Member,
    Workings,
    add_years,
    choose,
    complete_years,
    days_between,
    greater,
    lesser,
    rounded,
    sum_product,
)


def nuvos_factor(work: Workings, member: Member, *, when: Expr) -> None:
    """Simple reductions for each year early, rounded to 4 places as in Example 4."""
    early = work.step("years_early", _years_early(work, member, when), "Years early", NUMBER, "Table 9", when=when)
    table = work.table("P1ER65NUV")
    spans = []
    rates = []
    for band in table.rows:
        reached = choose(table.has_row(band + 1), lesser(early, table.in_row(band + 1, KEY) - 1), early)
        years = greater(reached - (table.in_row(band, KEY) - 1), 0)
        label = f"Years early in band {band}"
        spans.append(work.step(f"band_{band}_years", years, label, NUMBER, "Table 9", when=when & table.has_row(band)))
    for band, span in enumerate(spans, 1):
        rate = table.in_row(band)
        label = f"Yearly reduction in band {band}"
        rates.append(work.step(f"band_{band}_rate_pct", rate, label, PERCENT, "Table 9", when=span > 0))
    sentence = "Table P1ER65NUV must start at year 1. Correct it."
    work.refer((early > 0) & (table.first_key() > 1), "outside_table", sentence)
    factor = rounded(1 - sum_product(spans, rates) / 100, 4)
    work.step("nuvos_factor", factor, "nuvos factor", FACTOR, "Table 9", when=when)


def _years_early(work: Workings, member: Member, when: Expr) -> Expr:
    if work.convention("nuvos_part_year") == "months":
        months = greater(12 * work["npa_used"] - work.age, 0)
        return work.step("months_early", months, "Months early", WHOLE, "Table 9", when=when) / 12
    retires = member.retirement_date
    npa_date = work["npa_birthday"]
    years = complete_years(retires, npa_date)
    years = work.step("complete_years_early", years, "Complete years early", WHOLE, "Table 9", when=when)
    days = days_between(add_years(retires, years), npa_date)
    return years + work.step("days_early", days, "Further days early", WHOLE, "Table 9", when=when) / 365
