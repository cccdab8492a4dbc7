"""What moved between two runs. Figures are worked in the comments: LGPS gives 0.010% a day in the first year."""

from collections import Counter
from datetime import timedelta
from pathlib import Path
from zipfile import ZipFile

import pandas as pd
import pytest

from tests.factors.editing import add_edition, scaled
from tests.helpers import cli, made_up, page, read_csv, refusal, run, sheet_rows, write

HEADER = "member_id,date_of_birth,retirement_date,pension_pre2009\n"
BEFORE = """same,1956-06-01,2021-09-09,10000
raised,1956-06-01,2021-09-09,10000
both,1956-06-01,2021-09-09,10000
lost,1956-06-01,2021-09-09,10000
left,1956-06-01,2021-09-09,500
"""
AFTER = """both,1956-06-01,2021-12-18,20000
same,1956-06-01,2021-09-09,10000
raised,1956-06-01,2021-09-09,11000
lost,1956-06-01,2021-09-09,tbc
joined,1956-06-01,2021-09-09,700
"""
MOVEMENTS = [
    ("both", "retirement_date", "100.00", "2021-09-09", "2021-12-18"),  # From 100 days late to 200.
    ("both", "pension_pre2009", "10200.00", "10000.00", "20000.00"),
    ("raised", "pension_pre2009", "1010.00", "10000.00", "11000.00"),
    ("lost", "status", "-10100.00", "ok", "rejected"),
    ("joined", "joined", "707.00", "", "707.00"),
    ("left", "left", "-505.00", "505.00", ""),
]


def results(rows, target, *options):
    cli("run", write("lgps-late.csv", HEADER + rows), "-o", target, *options)
    return target


def compare(*arguments):
    return run(*arguments, command="compare")


def brief(lines):
    return [tuple(line[name] for name in ("member_id", "cause", "movement", "was", "now")) for line in lines]


@pytest.mark.slow
@pytest.mark.parametrize(("before", "after"), [("xlsx", "csv"), ("csv", "parquet"), ("parquet", "xlsx")])
def test_each_cause_from_any_format(before, after):
    assert brief(compare(results(BEFORE, f"before.{before}"), results(AFTER, f"after.{after}"))) == MOVEMENTS


@pytest.mark.slow
def test_the_workbook_bridges_one_total_to_the_other():
    assert cli("compare", results(BEFORE, "a.xlsx"), results(AFTER, "b.xlsx"), "-o", "out.xlsx").exit_code == 1
    bridge = page("out.xlsx", "Bridge")
    labels = [row[0] for row in bridge]
    steps = {row[0]: row[-1] for row in bridge[labels.index("Before") : labels.index("After") + 1]}
    assert steps == {
        "Before": 40905, "Pension before April 2009": 11210, "Retirement date": 100,
        "Joined": 707, "Left": -505, "Gained or lost a figure": -10100, "After": 42317,
    }  # fmt: skip
    assert [row[0] for row in page("out.xlsx", "Largest")[3:]] == ["both", "raised"]
    assert len(sheet_rows("out.xlsx", "Movements")) == len(MOVEMENTS)
    assert "xl/charts/chart1.xml" in ZipFile("out.xlsx").namelist()


@pytest.mark.slow
def test_the_basis_is_worked_first(factor_file):
    results(BEFORE, "a.csv")
    add_edition(factor_file, "LGPS_402", "2020-01-01", scaled(2))
    lines = [line for line in compare("a.csv", results(AFTER, "b.csv")) if line["member_id"] in ("same", "raised")]
    assert [line[:3] for line in brief(lines)] == [
        ("same", "basis", "100.00"),
        ("raised", "basis", "100.00"),
        ("raised", "pension_pre2009", "1020.00"),
    ]


@pytest.mark.slow
def test_results_of_other_factors_are_not_given_a_change_of_basis(factor_file):
    add_edition(factor_file, "LGPS_402", "2020-01-01", scaled(2))
    results(BEFORE, "a.csv")
    results(AFTER, "b.csv")
    factor_file.unlink()
    result = cli("compare", "a.csv", "b.csv", "-o", "out.csv")
    assert [line[:3] for line in brief(read_csv("out.csv")) if line[0] == "raised"] == [
        ("raised", "pension_pre2009", "1020.00")
    ]
    assert "--factors" in result.stderr


@pytest.mark.slow
def test_repeated_keys_are_paired_only_with_exact_copies():
    twins = "twin,1956-06-01,2021-06-01,100\ntwin,1956-06-01,2021-06-01,{}\n"
    lines = compare(results(twins.format(200), "a.csv"), results(twins.format(300), "b.csv"))
    assert [line[1:3] for line in brief(lines)] == [("joined", "300.00"), ("left", "-200.00")]
    assert all("record_id" in line["note"] for line in lines)


def made_up_with_changes(calculation):
    """Returns 300 members, and the same again with many amounts and some dates of birth changed."""
    before = made_up(calculation, 300)
    others = made_up(calculation, 300, seed=2)
    after = before.copy()
    # Each column changes at its own interval, so that members have many different mixtures of changes.
    for interval, name in enumerate(after.columns[1:], 2):
        if after[name].dtype == float:
            after.loc[::interval, name] = others[name]
    after.loc[::3, "date_of_birth"] -= timedelta(40)
    return before, after


def pence_by_member(members, calculation, headline, target, rounding):
    """Runs the members into `target`, and reads one headline back."""
    members.to_csv(f"{calculation}.csv", index=False)
    cli("run", f"{calculation}.csv", "-o", target, "--convention", f"rounding={rounding}")
    return {row["member_id"]: round(float(row[headline] or 0) * 100) for row in read_csv(target)}


@pytest.mark.slow
@pytest.mark.parametrize("calculation", ["lgps-late", "teachers-late", "nuvos-age-addition", "arrears"])
@pytest.mark.sampled
def test_the_causes_add_up_for_every_member(calculation):
    headline = "total_due" if calculation == "arrears" else "total_pension"
    before, after = made_up_with_changes(calculation)
    earlier = pence_by_member(before[:280], calculation, headline, "a.csv", "each_part")
    changes = Counter(pence_by_member(after[10:], calculation, headline, "b.csv", "total_only"))
    changes.subtract(earlier)

    lines = pd.DataFrame(compare("a.csv", "b.csv")).query("field == @headline")
    assert lines.cause.nunique() > 4
    moved = (lines.movement.astype(float) * 100).round().groupby(lines.member_id).sum()
    assert moved[moved != 0].to_dict() == {member: pence for member, pence in changes.items() if pence}


@pytest.mark.slow
def test_as_a_job_and_with_the_wrong_files():
    results(BEFORE, "a.xlsx")
    results(AFTER, "b.xlsx")
    write("jobs.csv", "name,command,extract,against\nmoved,compare,b.xlsx,a.xlsx\n")
    assert "£707.00" in next(line for line in cli("jobs", "jobs.csv").stderr.splitlines() if line.startswith("Joined"))
    assert "pension-batch run" in refusal("compare", "lgps-late.csv", "b.xlsx")
    write("edited.csv", Path(results(AFTER, "b.csv")).read_text().replace("707.00", "lots", 1))
    assert "cell D6 (total_pension)" in refusal("compare", "a.xlsx", "edited.csv")
