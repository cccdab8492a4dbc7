"""`reconcile --arrears-to`. Arrears are checked against the second model."""

from datetime import date
from pathlib import Path

import pytest

from tests.helpers import cli, page, read_csv, refusal, run, sheet_rows, write
from tests.schemes.second_model import SecondModel

TERMS = ("--arrears-to", "2026-10-01", "--interest", "lgps")
# Ours is 10,365.00 and 30,109.50: a year late, at 0.010% and 0.001% a day.
LGPS = """member_id,name,dob,retirement_date,pension_pre2009,retirement_grant,admin_total_pension,admin_total_lump_sum
low,Ash,1956-06-01,2022-06-01,10000,30000,10000,30000
high,Birch,1956-06-01,2022-06-01,10000,30000,10500,30109.5
right,Cedar,1956-06-01,2022-06-01,10000,30000,10365,30109.5
doubtful,Elm,1956-06-01,2022-06-01,1000000,30000,10000,30000
superseded,Fir,1958-06-01,2024-06-01,10000,30000,10000,30000
""" + "".join(
    f"monthly{n},Oak,1956-06-01,2022-06-01,{2400 * n + 6000},30000,{round((200 * n + 500) * 1.0365, 2)},30109.5\n"
    for n in range(1, 5)
)


def expected(factors, **inputs):
    cells = {"start_date": date(2022, 6, 1), "correction_date": date(2026, 10, 1), "interest_basis": "lgps", **inputs}
    return [float(figure) for figure in SecondModel(factors)("arrears", cells)]


def figures(row):
    return [float(row[name]) for name in ("pension_arrears", "lump_sum_arrears", "interest", "total_due")]


@pytest.mark.slow
def test_arrears_with_interest_and_who_is_left_out(factors):
    said = cli("reconcile", write("lgps-late.csv", LGPS), *TERMS, "-o", "out.xlsx").stderr
    low, high = sheet_rows("out.xlsx", "Corrections")
    assert [(row["name"], row["cause"]) for row in (low, high)] == [("Ash", "no_adjustment"), ("Birch", "unexplained")]
    owed = expected(factors, correct_pension=10365, paid_pension=10000, correct_lump_sum=30109.5, paid_lump_sum=30000)
    overpaid = expected(factors, correct_pension=10365, paid_pension=10500)
    assert (figures(low), figures(high)) == (owed, overpaid)
    assert low["corrected_pension"] == round(10365 * 1.0842 * 1.067 * 1.017 * 1.038, 2)  # Ten months of 10.1% first.
    verdict = {row[0]: row[2:] for row in page("out.xlsx", "Verdict")}
    assert verdict["On hold (estimates only)"] == [2, owed[3], -overpaid[3]]
    assert "Ready to pay" not in verdict
    left_out = [row["left_out_because"] for row in sheet_rows("out.xlsx", "Left out")]
    assert left_out == ["doubtful_input", "factors_in_doubt", *["monthly"] * 4]
    assert "(monthly)" in said
    doubts = {row["member_id"]: row["doubtful_input"] for row in sheet_rows("out.xlsx", "Differences")}
    assert (doubts["low"], "unlikely_amount" in doubts["doubtful"]) == (None, True)


@pytest.mark.slow
def test_a_figure_before_increases_is_brought_up_from_leaving(factors):
    extract = """member_id,section,dob,retirement_date,retiring_from,last_day_of_service,pension,admin_total_pension
dated,classic,1962-01-01,2018-01-01,deferred,2010-06-30,10000,8000
undated,classic,1962-01-01,2018-01-01,deferred,,10000,8000
"""
    cli("reconcile", write("pcsps-early.csv", extract), *TERMS, "-o", "out.csv")
    (row,) = read_csv("out.corrections.csv")
    inputs = {"start_date": date(2018, 1, 1), "beginning_date": date(2010, 7, 1), "before_increases": "Y"}
    assert figures(row) == expected(factors, correct_pension=8250, paid_pension=8000, **inputs)
    released = Path("out.corrections.csv").read_text(encoding="utf-8").replace(row["held_because"], "")
    assert figures(run(write("released.csv", released))[0]) == figures(row)


@pytest.mark.slow
def test_as_a_job():
    write("lgps-late.csv", LGPS)
    write("jobs.csv", "name,command,extract,arrears-to,interest\nput right,reconcile,lgps-late.csv,01/10/2026,lgps\n")
    assert "Corrections on 1 Oct 2026" in cli("jobs", "jobs.csv").stderr


@pytest.mark.parametrize(
    ("options", "says"),
    [
        (TERMS[:2], "--interest with one of"),
        (TERMS[2:], "Add --arrears-to"),
        (("--arrears-to", "soon", *TERMS[2:]), "is not a date"),
        ((*TERMS, "--minimum", "a little"), "minimum"),
        ((*TERMS, "-o", "-"), "second table"),
    ],
)
def test_terms_that_are_incomplete(options, says):
    assert says in refusal("reconcile", write("lgps-late.csv", LGPS), *options)
