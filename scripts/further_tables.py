"""The tables and constants that come from no note: those that wait for the user's figures, and those for arrears."""

import re
from datetime import date

import numpy as np

from batch.factors.layout import NO_TREND
from batch.workings.calendar import serial
from batch.workings.tables import Edition, Layout

_WAITING = (
    "Not loaded until the shaded cells have figures. Type or paste them, and give the source and the dates above."
)
_SOURCE = "The user's own copy"


def waiting(table, title, layout, key_heading, heading, keys):
    keys = np.array(keys, dtype=float)
    return Edition(
        table, title, layout, key_heading, (heading,), keys, (np.full(len(keys), np.nan),), _SOURCE, note=_WAITING
    )


def grid(table, title, first_age, last_age):
    return waiting(
        table, title, Layout.AGES_ACROSS, "Months \\ age", "Factor", range(12 * first_age, 12 * last_age + 12)
    )


def waiting_tables(shipped):
    title = "LGPS early payment: reduction by whole years early"
    yield waiting("LGPS_EARLY", title, Layout.LIST, "Years early", "Reduction (%)", (1, 2, 3))
    yield grid("TEACHERS_EARLY", "Teachers' early retirement: NPA 65 pension from active service", 55, 64)
    for prefix, nation in (("", "NI"), ("GB_", "GB")):
        for npa in (65, 66, 67, 68):
            yield grid(f"{prefix}P2ER{npa}", f"alpha ({nation}) early payment: pension age {npa}", 54, npa)
        for number, kind in ((1, "pension"), (2, "self-only added pension")):
            yield grid(f"{prefix}P2LPS{number}", f"alpha ({nation}) late payment supplement: {kind}", 60, 80)
    for each in shipped:
        if each.table.startswith("P1") and each.table != "P1AANUV":
            title = f"Great Britain: {re.sub(r' [(](NI|Table .*)[)]', '', each.title)}"
            keys = each.keys[~np.isnan(each.values[0])]
            yield waiting(f"GB_{each.table}", title, each.layout, each.key_heading, each.headings[0], keys)


def read_rows(path):
    return [line.split(",") for line in path.read_text(encoding="utf-8").splitlines()[1:]]


def interest_tables(data):
    days, rates = zip(*read_rows(data / "bank-rate.csv"), strict=True)
    keys = np.array([serial(date.fromisoformat(day)) for day in days], dtype=float)
    yield Edition(
        "BANK_RATE",
        "Bank Rate",
        Layout.PERIODS,
        "From date",
        ("Rate (%)",),
        keys,
        (np.array(rates, dtype=float),),
        "Bank of England",
        in_force=date.fromisoformat(days[0]),
        doubtful_after=date(2026, 10, 4),
        note="Add a row for each change, and move Doubtful after to the day that you checked.",
    )
    yield Edition(
        "INTEREST_BASES",
        "Bases of interest on arrears",
        Layout.LIST,
        "Basis (1 lgps, 2 bank_rate, 3 simple)",
        ("Margin (%)", "Pension grace (months)", "Lump sum grace (months)", "Compound (1 is yes)"),
        np.array([1.0, 2, 3]),
        tuple(np.array([[1, 12, 1, 1], [0, 1, 1, 1], [0, 0, 0, 0]], dtype=float).T),
        "lgps: SSI 2018/141 regulation 76, SR 2009/33 regulation 46. "
        "bank_rate: SI 2014/512 regulation 178, SI 2008/653 regulation 3.J.9",
        known_breaks=NO_TREND,
        note="Northern Ireland's current LGPS regulation was not seen.",
    )


_ACT, _HUB = "1971 Act, section 3", "GAD's factor guidance hub"
FURTHER_CONSTANTS = [
    ("increases_age", 55, "Pension increases are paid from it", _ACT),
    ("increases_gmp_men_date", date(1951, 4, 6), "Born before it: State Pension age before 6 April 2016", "Timetable"),
    ("increases_gmp_women_date", date(1953, 4, 6), "The same for women", "Timetable"),
    ("alpha_lowest_npa", 65, "No NPA or EPA is below it", _HUB),
    ("alpha_minimum_age", 55, "Minimum retirement age", _HUB),
    ("alpha_later_minimum_age", 57, "The minimum age from the date below", _HUB),
    ("alpha_later_minimum_date", date(2028, 4, 6), "When the minimum age rises", _HUB),
    ("arrears_old_years", 6, "An overpayment older than this is shown apart", "Ours"),
]
