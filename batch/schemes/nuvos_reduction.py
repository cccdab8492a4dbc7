"""The nuvos early retirement factor, from Table 9 of the PCSPS (NI) note."""

from batch.workings.vocabulary import (
    FACTOR,
    KEY,
    NUMBER,
    PERCENT,
    WHOLE,
    Expr,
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


def early_retirement_factor(work: Workings, retires: Expr, age: Expr, npa: Expr, npa_date: Expr, *, when: Expr) -> Expr:
    """Simple reductions for each year early, rounded to 4 places as in Example 4."""
    if work.convention("nuvos_part_year") == "months":
        months = work.step("months_early", greater(12 * npa - age, 0), "Months early", WHOLE, "Table 9", when=when)
        period = months / 12
    else:
        years = work.step(
            "complete_years_early",
            complete_years(retires, npa_date),
            "Complete years early",
            WHOLE,
            "Table 9",
            when=when,
        )
        rest = days_between(add_years(retires, years), npa_date)
        period = years + work.step("days_early", rest, "Further days early", WHOLE, "Table 9", when=when) / 365
    early = work.step("years_early", period, "Years early", NUMBER, "Table 9", when=when)

    table, spans = work.table("P1ER65NUV"), []
    for band in table.rows:
        before = table.in_row(band, KEY) - 1
        reached = choose(table.has_row(band + 1), lesser(early, table.in_row(band + 1, KEY) - 1), early)
        spans.append(
            work.step(
                f"band_{band}_years",
                greater(reached - before, 0),
                f"Years early in band {band}",
                NUMBER,
                "Table 9",
                when=when & table.has_row(band),
            )
        )
    rates = [
        work.step(
            f"band_{band}_rate_pct",
            table.in_row(band),
            f"Yearly reduction in band {band}",
            PERCENT,
            "Table 9",
            when=span > 0,
        )
        for band, span in zip(table.rows, spans, strict=True)
    ]
    work.refer(
        (early > 0) & (table.first_key() > 1), "outside_table", "Table P1ER65NUV must start at year 1. Correct it."
    )
    factor = rounded(1 - sum_product(spans, rates) / 100, 4)
    return work.step("nuvos_factor", factor, "nuvos factor", FACTOR, "Table 9", when=when)
