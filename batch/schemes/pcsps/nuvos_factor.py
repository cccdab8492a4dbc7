"""The nuvos early retirement factor, from Table 9 of the PCSPS (NI) note."""

from batch.schemes.rates import AtRate, time_by_rate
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
)


def nuvos_factor(work: Workings, member: Member, *, when: Expr) -> None:
    """Table 9: each year early takes off its band's rate. They are added, and rounded to 4 places as in Example 4."""
    years_early = work.step(
        "years_early", _years_early(work, member, when), "Years early", NUMBER, "Table 9", when=when
    )
    table = work.table("P1ER65NUV")
    years_by_band = {}
    for band in table.rows:
        # A band's key is its first year, so one year fewer has gone before it.
        years_before_band = table.in_row(band, KEY) - 1
        years_before_next = table.in_row(band + 1, KEY) - 1
        years_to_band_end = choose(table.has_row(band + 1), lesser(years_early, years_before_next), years_early)
        years_by_band[band] = work.step(
            f"band_{band}_years",
            greater(years_to_band_end - years_before_band, 0),
            f"Years early in band {band}",
            NUMBER,
            "Table 9",
            when=when & table.has_row(band),
        )
    periods = []
    for band, years in years_by_band.items():
        rate = work.step(
            f"band_{band}_rate_pct",
            table.in_row(band),
            f"Yearly reduction in band {band}",
            PERCENT,
            "Table 9",
            when=years > 0,
        )
        periods.append(AtRate(years, rate))
    work.refer(
        (years_early > 0) & (table.first_key() > 1),
        "outside_table",
        "Table P1ER65NUV must start at year 1. Correct it.",
    )
    factor = rounded(1 - time_by_rate(periods) / 100, 4)
    work.step("nuvos_factor", factor, "nuvos factor", FACTOR, "Table 9", when=when)


def _years_early(work: Workings, member: Member, when: Expr) -> Expr:
    """Example 4 counts a part year in months, and allows days instead. The convention nuvos_part_year chooses."""
    if work.convention("nuvos_part_year") == "months":
        months = greater(12 * work["npa_used"] - work.age, 0)
        return work.step("months_early", months, "Months early", WHOLE, "Table 9", when=when) / 12
    retires = member.retirement_date
    npa_date = work["npa_birthday"]
    years = work.step(
        "complete_years_early", complete_years(retires, npa_date), "Complete years early", WHOLE, "Table 9", when=when
    )
    days = work.step(
        "days_early",
        days_between(add_years(retires, years), npa_date),
        "Further days early",
        WHOLE,
        "Table 9",
        when=when,
    )
    return years + days / 365
