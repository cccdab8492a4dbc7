"""A later edition of Bank Rate, the increases or the bases adds to their history, and never rewrites it unseen."""

from datetime import date

import pandas as pd
import pytest

from batch.factors.load import load_factors
from tests.helpers import cli, codes, one, run, sheet_rows, write
from tests.reports.recalculating import disagreements, recalculated
from tests.schemes.arrears_model import DayByDay
from tests.schemes.second_model import Row, SecondModel
from tests.schemes.test_arrears import edge_members

pytestmark = pytest.mark.slow

LUMP_SUM = {"date_of_birth": date(1950, 1, 1), "correct_lump_sum": 10000, "paid_lump_sum": 0, "interest_basis": "lgps"}
FROM_2020 = LUMP_SUM | {"start_date": date(2020, 5, 15), "correction_date": date(2025, 5, 15)}
TO_2027 = FROM_2020 | {"correction_date": date(2027, 3, 1)}
BASES = "Basis,Margin (%),Pension grace (months),Lump sum grace (months),Compound (1 is yes)"


def imported(factor_file, table, in_force, *lines):
    source = write("new.csv", "\n".join(lines))
    arguments = ("--table", table, "--in-force", in_force, "--factors", factor_file, "--yes", "--accept-doubts")
    result = cli("factors", "import", source, *arguments, "--doubtful-after", "2030-01-01")
    assert result.exit_code in (0, 1), result.output
    assert len(load_factors(factor_file).editions(table)) > 1


def shipped_rates(factors):
    table = factors.editions("BANK_RATE")[0]
    days = pd.to_datetime(table.keys, unit="D", origin="1899-12-30").date
    return dict(zip(days, table.values[0], strict=True))


def interest(factors, row, **own):
    return float(DayByDay(SecondModel(factors), Row(row), **own).headlines[2])


@pytest.mark.parametrize(
    ("in_force", "listed", "taken", "warnings"),
    [
        # Only what is new. It applies from its own date, though the edition was loaded later.
        ("2026-12-01", {"2026-10-01": 3.75, "2026-11-05": 3.5}, {"2026-11-05": 3.5}, set()),
        # The past is not rewritten: a rate from before the edition applies from its date in force.
        ("2026-10-05", {"2018-01-01": 9, "2019-01-01": 4.5}, {"2026-10-05": 4.5}, set()),
        # Nothing says that there was no change between 5 October and its first rate.
        ("2026-10-05", {"2027-02-04": 3.25, "2027-05-06": 3}, {"2027-02-04": 3.25}, {"edition_may_be_missing"}),
    ],
)
def test_later_bank_rates_add_to_the_history(factors, factor_file, in_force, listed, taken, warnings):
    imported(factor_file, "BANK_RATE", in_force, "From date,Rate (%)", *(f"{day},{listed[day]}" for day in listed))
    past = one("arrears", factor_file, **FROM_2020)
    assert (past.interest, codes(past)) == (1972.44, set())

    rates = shipped_rates(factors) | {date.fromisoformat(day): rate for day, rate in taken.items()}
    row = one("arrears", factor_file, **TO_2027)
    assert (row.interest, codes(row)) == (interest(factors, TO_2027, bank_rate=rates), warnings)

    before_any = {"date_of_birth": date(1930, 1, 1), "start_date": date(1997, 4, 20)}
    assert one("arrears", factor_file, **TO_2027 | before_any).status == "referred"


def test_a_later_year_of_increases_adds_to_the_earlier_ones(factor_file):
    imported(factor_file, "PENSION_INCREASES", "2027-06-01", "April of,Increase (%)", "2026,3.8", "2027,2")
    pension = {"date_of_birth": "1950-01-01", "pension": 10000, "beginning_date": "2024-04-08"}
    for as_at in ("2027-05-01", "2027-07-01"):  # 1.017 x 1.038 x 1.02.
        assert one("pension-increase", factor_file, **pension, as_at_date=as_at).total_pension == 10768.00
    dates = {"date_of_birth": "1950-01-01", "start_date": "2024-04-08", "correction_date": "2027-07-01"}
    row = one("arrears", factor_file, **dates, correct_pension=10000, paid_pension=9000, interest_basis="none")
    assert row.corrected_pension == 10767.59


def test_a_year_that_no_edition_has_is_referred(factor_file):
    imported(factor_file, "PENSION_INCREASES", "2028-04-01", "April of,Increase (%)", "2028,2", "2029,2")
    pension = {"date_of_birth": "1950-01-01", "pension": 10000, "beginning_date": "2024-04-08"}
    assert "increases_not_held" in codes(one("pension-increase", factor_file, **pension, as_at_date="2028-07-01"))


def test_each_day_earns_the_margin_of_its_time(factors, factor_file):
    imported(factor_file, "INTEREST_BASES", "2023-02-10", BASES, "1,2,12,1,1", "2,0,1,3,1", "3,0,0,0,0")
    expected = interest(factors, FROM_2020, margin_on=lambda day: 1 if day < date(2023, 2, 10) else 2)
    assert one("arrears", factor_file, **FROM_2020).interest == expected

    other_grace = FROM_2020 | {"interest_basis": "bank_rate"}
    assert codes(one("arrears", factor_file, **other_grace)) == {"interest_terms_changed"}
    assert one("arrears", factor_file, **other_grace | {"start_date": date(2023, 2, 10)}).status == "ok"


def test_the_formulas_agree_across_editions_and_edges(factor_file):
    imported(factor_file, "BANK_RATE", "2023-04-20", "From date,Rate (%)", "2023-03-23,5", "2024-04-15,2")
    imported(factor_file, "INTEREST_BASES", "2024-04-20", BASES, "1,2,12,1,1", "2,0.5,1,1,1", "3,0,0,0,0")
    imported(factor_file, "PENSION_INCREASES", "2024-01-01", "April of,Increase (%)", "2024,6", "2025,2")
    rows = [row for row in edge_members(60, seed=5) if row["start_date"].year > 2020]
    pd.DataFrame(rows).to_csv("arrears.csv", index=False)
    results = run("arrears.csv", "--factors", factor_file)
    for step in ("revaluation_gap", "second_increase_earning", "margin_change_pct_2", "end_date_used"):
        assert any(row[step] for row in results), step

    cli("run", "arrears.csv", "--factors", factor_file, "--formulas", "all", "-o", "out.xlsx")
    for sheet in ("arrears check", "arrears schedule"):
        assert disagreements(recalculated("out.xlsx", sheet), sheet_rows("out.xlsx", sheet)) == []
