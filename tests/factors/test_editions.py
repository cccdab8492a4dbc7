"""Each row uses the edition in force on its own date, and old factors never pass for current ones."""

import csv
from datetime import date, timedelta
from fractions import Fraction

import pytest

import batch
from tests.factors.editing import add_edition, edit_factors, replaced_by, scaled
from tests.helpers import CASES, FACTOR_WARNINGS, cli, codes, made_up, page, run, write
from tests.schemes.second_model import add_months, round_to
from tests.schemes.sound_members import DEBIT, member


@pytest.mark.parametrize(
    ("calculation", "change", "in_force", "doubtful_after"),
    [
        ("lgps-late", "date_of_birth=1953-06-01 retirement_date=", date(2019, 9, 1), date(2023, 3, 30)),
        ("teachers-late", "date_of_birth=1953-06-01 retirement_date=", date(2019, 6, 24), date(2023, 3, 30)),
        ("pcsps-early", "date_of_birth=1960-01-01 retirement_date=", date(2015, 4, 20), date(2018, 10, 29)),
        ("nuvos-lps", "retirement_date=", date(2015, 4, 20), date(2018, 10, 29)),
        ("added-years-capital", "calculation_date=", date(2000, 8, 16), date(2008, 10, 1)),
        ("augmentation-survivor", "resolution_date=", date(1998, 1, 28), date(2008, 10, 1)),
    ],
)
@pytest.mark.slow
def test_shipped_dates(calculation, change, in_force, doubtful_after):
    days = (in_force - timedelta(1), in_force, doubtful_after, doubtful_after + timedelta(1))
    found = [codes(member(calculation, f"{change}{day}")) & FACTOR_WARNINGS for day in days]
    too_early = set() if calculation == "lgps-late" else {"before_factors_in_force"}  # LGPS has its flat rates.
    assert found == [too_early, set(), set(), {"factors_may_be_superseded"}]


@pytest.mark.slow
def test_old_factors_are_announced_once_and_strictness_refers():
    lines = [
        f"m{n},1953-06-01,{day},100" for n, day in enumerate(["2019-01-01", "2020-01-01", "2024-01-01", "2025-01-01"])
    ]
    write("lgps-late.csv", "\n".join(["member_id,dob,retirement_date,pension_pre2009", *lines]))
    result = cli("run", "lgps-late.csv", "-o", "out.xlsx")
    assert (result.exit_code, result.stderr.count("factor guidance hub")) == (0, 1)
    assert sum("factor guidance hub" in row[0] for row in page("out.xlsx", "Summary")) == 1
    assert [row["status"] for row in run("lgps-late.csv", "--strict-factors")] == ["ok", "ok", "referred", "referred"]


@pytest.mark.slow
def test_each_row_uses_and_shows_its_edition(factor_file):
    add_edition(factor_file, "LR1", "2023-06-02", scaled(2))
    before, after = (member("teachers-late", f"retirement_date=2023-06-0{day}") for day in (1, 2))
    assert (before.lr1, before.factor_editions, codes(before)) == (
        1.110,
        "LR1 2019-06-24",
        {"factors_may_be_superseded"},
    )
    assert (after.lr1, after.factor_editions, codes(after)) == (2.220, "LR1 2023-06-02", set())
    assert codes(member("teachers-late", f"retirement_date=2023-06-02 {DEBIT}")) == {
        "factors_may_be_superseded"
    }  # LR2 is old.


@pytest.mark.slow
def test_age_additions_use_the_edition_at_each_award(factor_file):
    add_edition(factor_file, "P1AANUV", "2017-05-01", replaced_by((65, None, 12)))
    row = member("nuvos-age-addition", "retirement_date=2017-10-01 accrued_2017=0 cpi_pct_2017=0")
    assert (row.age_addition_2017, row.assumed_addition) == (600.00, 612.00)  # 6% of 10,000; half of 12% of 10,200.


@pytest.mark.slow
def test_new_bands(factor_file):
    add_edition(factor_file, "P1LPSNUV", "2016-01-01", replaced_by((60, 65, 10), (66, 67, 20)))
    assert member("nuvos-lps").total_pension == 13200.00
    assert codes(member("nuvos-lps", "retirement_date=2018-02-01")) == {"outside_table"}
    row = member("nuvos-lps", "date_of_birth=1939-12-01 retirement_date=2015-12-01")
    assert row.lps_multiplier == 2.0083  # 1.06^5 x 1.07^6.
    add_edition(factor_file, "P1LPSNUV", "2017-01-01", replaced_by((66, None, 10)))
    assert member("nuvos-lps").status == "referred"
    add_edition(factor_file, "P1ER65NUV", "2017-01-01", replaced_by((1, 2, 10), (3, 9, 1)))
    assert member("pcsps-early", "section=nuvos").nuvos_factor == 0.73
    assert member("pcsps-early", "section=nuvos retirement_date=2017-12-31").status == "referred"


@pytest.mark.slow
def test_a_period_that_spans_a_change_matches_a_day_by_day_count(factor_file, factors):
    trial = CASES / "lgps-england-wales-late-2019.csv"
    change = date(2022, 2, 14)
    cli("factors", "import", trial, "--table", "LGPS_402", "--in-force", change, "--yes")
    new = [Fraction(row["pension_pct_per_day"]) for row in csv.DictReader(trial.read_text().splitlines())]
    old = [Fraction(n, 1000) for n in (10, 11, 12, 13, 14, 16, 17, 19, 21, 23)]
    members = made_up("lgps-late", 150)[["member_id", "date_of_birth", "retirement_date"]].assign(
        pension_pre2015=12345.67
    )
    results = batch.calculate(members[members.retirement_date > date(2017, 8, 1)], "lgps-late")
    assert results.factor_editions.str.contains(";").sum() > 20
    for row in results.itertuples():
        day = npa = add_months(row.date_of_birth.date(), 780)
        percent = Fraction(0)
        year = 0
        while day < row.retirement_date.date():
            year += day == add_months(npa, 12 * year + 12)
            percent += Fraction(1, 100) if day < date(2019, 9, 1) else (old if day < change else new)[year]
            day += timedelta(1)
        assert row.total_pension == float(round_to(Fraction("12345.67") * (1 + percent / 100), 2))


@pytest.mark.slow
def test_a_skipped_edition_is_pointed_out_until_the_user_says_there_was_none(factor_file):
    add_edition(factor_file, "LGPS_402", "2026-06-01")
    assert codes(member("lgps-late", "retirement_date=2027-01-01")) == {"edition_may_be_missing"}
    edit_factors(factor_file, "LGPS_402", B7=None)
    assert codes(member("lgps-late", "retirement_date=2027-01-01")) == set()


@pytest.mark.slow
def test_days_before_the_first_edition_held_are_referred(factor_file):
    edit_factors(factor_file, "LGPS_402", B6=date(2022, 1, 1))
    assert member("lgps-late").status == "referred"
