"""Made-up pensioners whose corrections can be worked by hand, and the arithmetic to do it."""

import calendar
import csv
import io
from collections import Counter
from datetime import date, timedelta
from pathlib import Path

import openpyxl

from tests.helpers import cli

CORRECTED_ON = date(2026, 10, 1)
TERMS = ("--arrears-to", "2026-10-01", "--interest", "none")
START = date(2022, 6, 1)
# A pension that began on 1 June 2022 gets ten twelfths of 2023's 10.1%.
PART_YEAR = {date(2023, 4, 10): 1.0842, date(2024, 4, 8): 1.067, date(2025, 4, 7): 1.017, date(2026, 4, 6): 1.038}
WHOLE_YEAR = PART_YEAR | {date(2023, 4, 10): 1.101}


def increased(amount, rises=PART_YEAR, on=CORRECTED_ON):
    for day, rise in rises.items():
        amount *= rise if day <= on else 1
    return amount


def by_tax_year(gap, rises=PART_YEAR, start=START, stop=CORRECTED_ON):
    years = Counter()
    for day in (start + timedelta(count) for count in range((stop - start).days)):
        a_day = increased(gap, rises, day) / 12 / calendar.monthrange(day.year, day.month)[1]
        years[day.year - (day < date(day.year, 4, 6))] += a_day
    return years


def arrears(gap, rises=PART_YEAR, start=START, stop=CORRECTED_ON):
    return round(sum(by_tax_year(gap, rises, start, stop).values()), 2)


def paid(amount, rises=PART_YEAR, on=CORRECTED_ON):
    return round(increased(amount, rises, on), 2)


def lgps(member_id, **changes):
    """A year late, at 0.010% and 0.001% a day, so ours is £10,365.00 and £30,109.50. They gave no increase."""
    usual = {
        "member_id": member_id,
        "record_id": "1",
        "dob": "1956-06-01",
        "retirement_date": START,
        "pension_pre2009": 10000,
        "retirement_grant": 30000,
        "last_day_of_service": "2022-05-31",
        "pension_commuted": 0,
        "pension_in_payment": paid(10000),
        "admin_total_pension": 10000,
        "admin_total_lump_sum": 30000,
    }
    return usual | changes


def write_rows(path, rows):
    with Path(path).open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows(rows)
    return path


def reconcile(*arguments, to="out.xlsx"):
    result = cli("reconcile", *arguments, *TERMS, "-o", to, "--force")
    assert result.exit_code in (0, 1), result.output
    return result


def by_member(rows):
    """Rows by member_id, with the record after it where there is a second."""
    return {row["member_id"] + ("" if row.get("record_id") in (None, "", "1") else "/2"): row for row in rows}


def letters_in(book):
    """The sheet Letters by member_id. It has its names in the first row, for Word."""
    names, *rows = openpyxl.load_workbook(io.BytesIO(Path(book).read_bytes()))["Letters"].values
    return by_member(dict(zip(names, row, strict=True)) for row in rows)


def codes_of(cell):
    return set(cell.split("; ")) if cell else set()
