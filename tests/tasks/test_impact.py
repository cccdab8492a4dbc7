"""What another factor file would do to each member."""

import shutil
from zipfile import ZipFile

import pytest

from tests.factors.editing import add_edition, edit_factors, scaled
from tests.helpers import cli, page, run, sheet_rows, write
from tests.reconcile.two_runs import LATE_100_DAYS, ON_TIME, PLAIN


@pytest.mark.slow
def test_impact(factor_file):
    other = shutil.copyfile(factor_file, "other.xlsx")
    edit_factors(other, "LR1", B13=1.045, B14=1.061)  # 66 and 67 years: 1.035 and 1.071 before.
    lines = [f"m{year},1955-06-01,{year}-06-01,1000" for year in (2021, 2022, 2023, 2031)]
    write("teachers-late.csv", "\n".join(["member_id,dob,retirement_date,npa65_pension_to_65", *lines]))
    pensions = run("teachers-late.csv", "--against", other, command="impact")[::2]
    assert [(row["change"], row["outcome"]) for row in pensions] == [
        ("10.00", "gains"),
        ("-10.00", "loses"),
        ("0.00", "unchanged"),
        ("", "not_calculated"),
    ]
    assert cli("impact", "teachers-late.csv", "--against", other, "-o", "out.xlsx").exit_code == 1
    assert ["teachers-late", "Total pension", 3216, 3216, 10, -10, 0] in page("out.xlsx", "Summary")
    assert len(sheet_rows("out.xlsx", "Members")) == 8
    assert "xl/charts/chart1.xml" in ZipFile("out.xlsx").namelist()


@pytest.mark.slow
def test_impact_says_which_way_round_it_is_and_counts_people(factor_file):
    shutil.copyfile(factor_file, "old.xlsx")
    add_edition(factor_file, "LGPS_402", "2020-01-01", scaled(0.5))
    rows = [f"A,{LATE_100_DAYS},10000,1", f"A,{LATE_100_DAYS},2000,2", f"B,{ON_TIME},500,1"]
    extract = write("lgps-late.csv", "\n".join([f"{PLAIN},record_id", *rows]))

    cut = cli("impact", extract, "--factors", "old.xlsx", "--against", "factors.xlsx", "-o", "cut.xlsx")
    summary = page("cut.xlsx", "Summary")
    assert summary[1][0].startswith("Before is old.xlsx. After is factors.xlsx.")
    assert ["lgps-late", "Total pension", 0, 1, 1, 0] in summary
    assert ["lgps-late", "Total pension", 12620, 12560, 0, -60, -60] in summary
    assert "OLDER" not in cut.stderr
    assert "a cut appears as a gain" in cli("impact", extract, "--against", "old.xlsx", "-o", "undone.csv").stderr
