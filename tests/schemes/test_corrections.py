"""Pension increases and arrears, against what is published and against sums done here."""

from datetime import date, timedelta

import pandas as pd
import pytest

import batch
from tests.helpers import cli, codes, edit, one, refusal, sheet_rows, write
from tests.schemes.second_model import add_months
from tests.schemes.sound_members import SOUND, cells, member

# The part-year tables of nine Pensions Increase (Review) Orders: legislation.gov.uk, Crown copyright.
# When it took effect; the first band's first day; the day of the month that later bands start; each band's increase.
ORDERS = [
    ("1998-04-06", "1997-04-07", 22, "3.6 3.3 3.0 2.7 2.4 2.1 1.8 1.5 1.2 0.9 0.6 0.3"),
    ("2004-04-12", "2003-04-07", 28, "2.8 2.57 2.33 2.10 1.87 1.63 1.40 1.17 0.93 0.70 0.47 0.23"),
    ("2005-04-11", "2004-04-12", 27, "3.1 2.84 2.58 2.33 2.07 1.81 1.55 1.29 1.03 0.78 0.52 0.26"),
    ("2014-04-07", "2013-04-08", 23, "2.70 2.48 2.25 2.03 1.80 1.58 1.35 1.13 0.90 0.68 0.45 0.23"),
    ("2015-04-06", "2014-04-07", 22, "1.2 1.1 1.0 0.9 0.8 0.7 0.6 0.5 0.4 0.3 0.2 0.1"),
    ("2018-04-09", "2017-04-10", 25, "3.00 2.75 2.50 2.25 2.00 1.75 1.50 1.25 1.00 0.75 0.50 0.25"),
    ("2021-04-12", "2020-04-06", 28, "0.50 0.46 0.42 0.38 0.33 0.29 0.25 0.21 0.17 0.13 0.08 0.04"),
    ("2023-04-10", "2022-04-11", 26, "10.1 9.26 8.42 7.58 6.73 5.89 5.05 4.21 3.37 2.53 1.68 0.84"),
    ("2024-04-08", "2023-04-10", 24, "6.7 6.14 5.58 5.03 4.47 3.91 3.35 2.79 2.23 1.68 1.12 0.56"),
]
LUMP_SUM = """start_date=2020-05-15 correction_date=2025-05-15 correct_pension= paid_pension= correct_lump_sum=10000
    paid_lump_sum=0"""


@pytest.mark.parametrize(("effective", "first", "day", "percentages"), ORDERS)
def test_every_day_of_a_review_order(effective, first, day, percentages):
    begins, expected = date.fromisoformat(first), {}
    second_band = begins.replace(day=day)
    for band, percent in enumerate(percentages.split()):
        while begins < add_months(second_band, band):
            expected[begins], begins = float(percent), begins + timedelta(1)
    members = pd.DataFrame({"member_id": map(str, expected), "beginning_date": list(expected)})
    members = members.assign(date_of_birth="1940-01-01", pension=10000, as_at_date=effective)
    results = batch.calculate(members, "pension-increase")
    assert len(results) > 340
    assert results.total_pension.tolist() == [round(10000 + 100 * percent, 2) for percent in expected.values()]


def test_under_55_shows_what_it_steps_up_to():
    row = member("pension-increase", "date_of_birth=1970-01-01")
    assert (row.total_pension, row.pension_at_55) == (10000.00, 10310.00)


def test_year_on_year_rounds_each_april():
    # 10,310.00 x 1.101 = 11,351.31, where the multiplier 1.1351 gives 11,351.00.
    assert (
        member("pension-increase", "as_at_date=2023-04-10", conventions={"increases": "year_on_year"}).total_pension
        == 11351.31
    )


def test_pcsps_counts_increases_from_a_beginning_date():
    example_3 = "date_of_birth=1963-04-20 retirement_date=2014-12-04 pension=6000 retiring_from=deferred"
    row = member("pcsps-early", f"{example_3} last_day_of_service=2012-01-01 beginning_date=2009-04-12")
    assert (row.pi, row.total_pension) == (1.1384, 4142.03)


def test_five_years_on_ten_thousand_pounds():
    row = member("arrears", f"{LUMP_SUM} interest_basis=lgps")
    assert (row.interest, row.total_due) == (1972.44, 11972.44)


@pytest.mark.parametrize(
    ("basis", "paid", "interest"),
    [
        ("simple", "2020-05-25", 0.27),  # 10 days at 0.1%.
        ("bank_rate", "2020-06-15", 0.00),  # Within the month of grace,
        ("bank_rate", "2020-06-16", 0.88),  # and then from the start: 32 days.
        ("lgps", "2020-06-16", 9.64),
        ("none", "2025-05-15", 0.00),
    ],
)
def test_grace_and_margin(basis, paid, interest):
    assert member("arrears", f"{LUMP_SUM} interest_basis={basis} correction_date={paid}").interest == interest


def test_pension_and_lump_sum_are_judged_apart():
    row = member("arrears", f"{LUMP_SUM} interest_basis=lgps correct_pension=10000 paid_pension=11200")
    assert (row.pension_arrears < -6000, row.interest) == (True, 1972.44)


def test_the_pension_to_pay_from_now_on():
    assert member("arrears", "correction_date=2024-04-08").corrected_pension == 13057.01  # Of 11,200: 9.26%, then 6.7%.


def test_only_the_old_part_of_an_overpayment_is_shown_as_old():
    change = "date_of_birth=1950-01-01 start_date=2016-05-01 correction_date=2022-08-01 paid_pension=12400"
    assert member("arrears", change).old_overpayment == 300.00  # May, June and July 2016.


@pytest.mark.slow
def test_bank_rate_is_doubtful_after_its_date_and_can_be_brought_up_to_date(factor_file):
    late = cells(SOUND["arrears"]) | cells("correction_date=2026-12-01 interest_basis=lgps")
    assert "factors_may_be_superseded" in codes(one("arrears", **late))
    assert codes(one("arrears", **late | {"interest_basis": "none"})) == set()
    edit(factor_file, "BANK_RATE", B7=date(2026, 12, 31))
    assert codes(one("arrears", factor_file, **late)) == set()


def one_member():
    row = {"member_id": "A1", **cells(SOUND["arrears"]), **cells(f"{LUMP_SUM} interest_basis=lgps")}
    return write("arrears.csv", pd.DataFrame([row]).to_csv(index=False))


@pytest.mark.slow
def test_the_schedule_and_the_statement_follow_the_interest_by_the_month():
    cli("run", one_member(), "-o", "results.xlsx")
    lines = sheet_rows("results.xlsx", "arrears schedule")
    assert lines[0]["interest"] == pytest.approx(10000 * 0.011 * 17 / 365)
    assert round(lines[-1]["interest_to_date"], 2) == 1972.44

    said = cli("explain", "arrears.csv", "A1", "--full").stdout
    assert "£10,000.00 × 0.051233% = interest £5.1233" in said
    assert said.count(" = interest £") == 61


def test_too_many_schedules_are_refused_with_a_remedy(monkeypatch):
    monkeypatch.setattr("batch.limits.SCHEDULE_LINES", 50)
    assert "--formulas-for" in refusal("run", one_member(), "-o", "results.xlsx")
