"""The tables that come from no note: rates, limits and timetables that are set by law or by a fund."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path

import numpy as np

from batch.factors import layout as names
from batch.factors.layout import NO_TREND
from batch.workings.calendar import serial
from batch.workings.tables import Edition, Layout
from scripts.note_tables import edition, search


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


def sixth(year: int, month: int) -> int:
    """The 6th of a month, where month 13 is the next January."""
    return serial(date(year + (month - 1) // 12, (month - 1) % 12 + 1, 6))


def flat_rates(rules: str) -> Edition:
    """The LGPS rates for days before Table 402 applied."""
    rates = search(r"([\d.]+)% pension and ([\d.]+)% grant from 1 August 2017; ([\d.]+)% and ([\d.]+)%", rules)
    later_pension, later_grant, pension, grant = map(float, rates.groups())
    rows = [(serial(date(2015, 4, 1)), pension, grant), (serial(date(2017, 8, 1)), later_pension, later_grant)]
    headings = ["From date", "Pension (% a day)", "Grant (% a day)"]
    title = "LGPS (NI) late retirement: flat rates for days before September 2019"
    return edition("LGPS_FLAT", title, Layout.PERIODS, headings, rows, "NILGOSC circular 06/2017")


def state_pension_ages() -> Edition:
    """The timetable for State Pension age."""
    # Each row is a first date of birth, then either an age in years and months or a fixed date.
    rows = [(serial(date(1900, 3, 1)), 65, 0, 0)]
    rows += [(sixth(1953, 12 + band), 0, 0, sixth(2019, 3 + 2 * band)) for band in range(10)]
    rows += [(sixth(1954, 10), 66, 0, 0), *((sixth(1960, 4 + band), 66, band + 1, 0) for band in range(11))]
    rows += [(sixth(1961, 3), 67, 0, 0), *((sixth(1977, 4 + n), 0, 0, sixth(2044, 5 + 2 * n)) for n in range(12))]
    rows += [(sixth(1978, 4), 68, 0, 0)]
    headings = ["Date of birth, from", "Years", "Months", f"Fixed date {names.MAY_BE_EMPTY}"]
    note = "A fixed date, where given, replaces the age. With months, a missing day moves back to the month's end."
    title = "The later of 65 and State Pension age"
    return edition("STATE_PENSION_AGE", title, Layout.PERIODS, headings, rows, "State Pension age timetable", note=note)


def pension_increases(rules: str, data: Path) -> Edition:
    """The yearly increases: those that the rules list, and earlier ones from the data folder."""
    first, series = search(r"In percent from (\d{4}) to \d{4}: ([\d.,\s]+)\.\n", rules).groups()
    rows = list(enumerate(map(float, series.split(",")), int(first)))
    rows += [(int(year), float(pct)) for year, _, pct in read_rows(data / "pension-increases.csv") if year < first]
    note = "Add a row each April: until you do, it is doubtful. 2026 is September 2025's CPI; its Order was not seen."
    more = {"known_breaks": names.NO_TREND, "note": note}
    source = "Annual increases in public service pensions"
    headings = ["April of", "Increase (%)"]
    return edition("PENSION_INCREASES", "Pension increases", Layout.LIST, headings, rows, source, **more)
