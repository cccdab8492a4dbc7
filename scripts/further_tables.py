"""The tables and constants that come from no note: those that wait for the user's figures, and those set by law."""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from pathlib import Path

import numpy as np

from batch.factors.layout import NO_TREND
from batch.schemes import all_needs
from batch.schemes.civil_service import GB_PREFIX
from batch.workings.calendar import serial
from batch.workings.tables import Edition, Layout

_WAITING = (
    "Not loaded until the shaded cells have figures. Type or paste them, and give the source and the dates above."
)
_SOURCE = "The user's own copy"


def waiting(table: str, title: str, layout: Layout, key_heading: str, heading: str, keys: Iterable[float]) -> Edition:
    """A table with its keys and no figures."""
    all_keys = np.array(list(keys), dtype=float)
    blanks = np.full(len(all_keys), np.nan)
    return Edition(table, title, layout, key_heading, (heading,), all_keys, (blanks,), _SOURCE, note=_WAITING)


def grid(table: str, title: str, first_age: int, last_age: int) -> Edition:
    """A waiting table with a cell for each age in years and months."""
    ages_in_months = range(12 * first_age, 12 * (last_age + 1))
    return waiting(table, title, Layout.AGES_ACROSS, "Months \\ age", "Factor", ages_in_months)


def waiting_tables(shipped: Iterable[Edition]) -> Iterator[Edition]:
    """Every table that the user supplies. Great Britain's PCSPS tables take the shapes of Northern Ireland's."""
    title = "LGPS early payment: reduction by whole years early"
    yield waiting("LGPS_EARLY", title, Layout.LIST, "Years early", "Reduction (%)", (1, 2, 3))
    yield grid("TEACHERS_EARLY", "Teachers' early retirement: NPA 65 pension from active service", 55, 64)
    for prefix, nation in (("", "NI"), (GB_PREFIX, "GB")):
        for npa in (65, 66, 67, 68):
            yield grid(f"{prefix}P2ER{npa}", f"alpha ({nation}) early payment: pension age {npa}", 54, npa)
        for number, kind in ((1, "pension"), (2, "self-only added pension")):
            yield grid(f"{prefix}P2LPS{number}", f"alpha ({nation}) late payment supplement: {kind}", 60, 80)
    needs = all_needs()
    for edition in shipped:
        alternative = needs.table(edition.table).alternative
        if alternative:
            title = f"Great Britain: {re.sub(r' [(](NI|Table .*)[)]', '', edition.title)}"
            keys = edition.keys[~np.isnan(edition.values[0])]
            yield waiting(alternative, title, edition.layout, edition.key_heading, edition.headings[0], keys)


def read_rows(path: Path) -> list[list[str]]:
    """The cells of a plain CSV file, without its header."""
    return [line.split(",") for line in path.read_text(encoding="utf-8").splitlines()[1:]]


def interest_tables(data: Path) -> Iterator[Edition]:
    """Bank Rate, and the bases on which schemes pay interest."""
    changes = read_rows(data / "bank-rate.csv")
    days = [date.fromisoformat(day) for day, _ in changes]
    rates = [rate for _, rate in changes]
    keys = np.array([serial(day) for day in days], dtype=float)
    yield Edition(
        "BANK_RATE",
        "Bank Rate",
        Layout.PERIODS,
        "From date",
        ("Rate (%)",),
        keys,
        (np.array(rates, dtype=float),),
        "Bank of England",
        in_force=days[0],
        doubtful_after=date(2026, 10, 4),
        note="Add a row for each change, and move Doubtful after to the day that you checked.",
    )
    terms_of_each_basis = np.array([[1, 12, 1, 1], [0, 1, 1, 1], [0, 0, 0, 0]], dtype=float)
    yield Edition(
        "INTEREST_BASES",
        "Bases of interest on arrears",
        Layout.LIST,
        "Basis (1 lgps, 2 bank_rate, 3 simple)",
        ("Margin (%)", "Pension grace (months)", "Lump sum grace (months)", "Compound (1 is yes)"),
        np.array([1.0, 2, 3]),
        tuple(terms_of_each_basis.T),
        "lgps: SSI 2018/141 regulation 76, SR 2009/33 regulation 46. "
        "bank_rate: SI 2014/512 regulation 178, SI 2008/653 regulation 3.J.9",
        known_breaks=NO_TREND,
        note="Northern Ireland's current LGPS regulation was not seen.",
    )


def lump_sum_limits(data: Path) -> Edition:
    """The standard limit on a member's tax-free cash, from each day on which it changed."""
    changes = read_rows(data / "lump-sum-limits.csv")
    return Edition(
        "LUMP_SUM_LIMITS",
        "Standard limit on tax-free cash",
        Layout.PERIODS,
        "From date",
        ("Limit (pounds)",),
        np.array([serial(date.fromisoformat(day)) for day, *_ in changes], dtype=float),
        (np.array([limit for _, limit, *_ in changes], dtype=float),),
        "A quarter of the standard lifetime allowance, and from 6 April 2024 the lump sum allowance, "
        "as Royal London's adviser pages give them",
        known_breaks=NO_TREND,
        note="Add a row for each change. A member's own lump_sum_allowance is used in place of these.",
    )


_ACT = "1971 Act, section 3"
_FINANCE_ACT = "Finance Act 2004, Schedule 29"
_HUB = "GAD's factor guidance hub"
# Each is a row of the sheet Constants: its name, value, meaning and source.
FURTHER_CONSTANTS = [
    ("increases_age", 55, "Pension increases are paid from it", _ACT),
    ("increases_gmp_men_date", date(1951, 4, 6), "Born before it: State Pension age before 6 April 2016", "Timetable"),
    ("increases_gmp_women_date", date(1953, 4, 6), "The same for women", "Timetable"),
    ("alpha_lowest_npa", 65, "No NPA or EPA is below it", _HUB),
    ("alpha_minimum_age", 55, "Minimum retirement age", _HUB),
    ("alpha_later_minimum_age", 57, "The minimum age from the date below", _HUB),
    ("alpha_later_minimum_date", date(2028, 4, 6), "When the minimum age rises", _HUB),
    ("arrears_old_years", 6, "An overpayment older than this is shown apart", "Ours"),
    (
        "gmp_post88_cap_pct",
        3,
        "The most by which a scheme increases GMP earned from 1988",
        "Pension Schemes Act 1993, section 109",
    ),
    ("commutation_rate", 12, "The cash for each £1 a year of pension given up", "SR 2014/188 regulation 34"),
    ("commutation_valuation_times", 20, "A pension is valued at this many times its yearly rate", _FINANCE_ACT),
    ("commutation_most_pct", 25, "All cash may be at most this share of the benefits' value", _FINANCE_ACT),
]
