"""What `compare` leads with: a review apart from ageing, and real movement apart from rearrangement.

The LGPS members are 65 on 1 June 2021, and gain 0.010% for each day after it.
"""

import shutil
from pathlib import Path

import pytest

from tests.factors.editing import add_edition, replaced_by, scaled
from tests.helpers import cli, page, read_csv, refusal, write
from tests.reconcile.two_runs import LATE_100_DAYS, ON_TIME, PLAIN, movements, results

TRANCHES = f"{PLAIN},pension_2009_2015"


def teacher_on(day, target, pension=10000):
    row = f"T,1955-06-01,{day},{pension}"
    cli("run", write("t.csv", f"member_id,dob,retirement_date,npa65_pension_to_65\n{row}"), "-o", target)
    return target


def grid(**factor_at_age):
    """A table in which each year of age has one factor throughout."""
    return replaced_by(*([int(age[1:]), *[factor] * 12] for age, factor in factor_at_age.items()))


@pytest.mark.slow
def test_a_review_between_the_dates_is_basis_and_not_ageing(factor_file):
    add_edition(factor_file, "LR1", "2020-01-01", grid(a65=1.0, a66=1.04, a67=1.09))
    before = teacher_on("2021-06-01", "a.csv")  # 10,400.
    add_edition(factor_file, "LR1", "2022-01-01", grid(a65=1.0, a66=1.03, a67=1.06, a68=1.1))
    after = teacher_on("2022-06-01", "b.csv", 11000)  # 11,660.
    # A year older on the old table is 10,900. The extra 1,000 adds 1,090. The review takes 0.03 of 11,000.
    expected = [("T", "basis", "-330.00"), ("T", "retirement_date", "500.00"), ("T", "npa65_pension_to_65", "1090.00")]
    assert movements(before, after) == expected
    assert movements(after, before) == [
        ("T", "basis", "330.00"),
        ("T", "retirement_date", "-550.00"),
        ("T", "npa65_pension_to_65", "-1040.00"),
    ]
    # The old table stops short of 68, so there is no figure between the two.
    assert movements(before, teacher_on("2023-06-01", "c.csv")) == [("T", "retirement_date", "600.00")]


@pytest.mark.slow
def test_only_those_whose_dates_cross_the_review_are_given_it(factor_file):
    add_edition(factor_file, "LGPS_402", "2021-10-29", scaled(2))
    before = results("a.csv", PLAIN, f"across,{LATE_100_DAYS},10000", f"short,{ON_TIME},10000")
    after = results("b.csv", PLAIN, "across,1956-06-01,2021-12-18,10000", f"short,{LATE_100_DAYS},10000")
    # Of the further 100 days, the last 50 earn double.
    assert movements(before, after) == [
        ("across", "basis", "50.00"),
        ("across", "retirement_date", "100.00"),
        ("short", "retirement_date", "100.00"),
    ]


@pytest.mark.slow
def test_merged_tranches_show_only_their_net_effect():
    before = results("a.csv", TRANCHES, f"same,{LATE_100_DAYS},6000,4000", f"raised,{LATE_100_DAYS},6000,4000")
    after = results("b.csv", PLAIN, f"same,{LATE_100_DAYS},10000", f"raised,{LATE_100_DAYS},10300")
    assert movements(before, after) == [("raised", "pension_pre2009", "303.00")]
    assert movements(after, before) == [("raised", "pension_2009_2015", "-303.00")]
    cli("compare", before, after, "-o", "out.xlsx")
    bridge = page("out.xlsx", "Bridge")
    assert bridge[1] == ["1 of 2 members moved."]
    merged = "For 2 members, an amount moved from the column pension_2009_2015 to pension_pre"
    assert any(str(row[0]).startswith(merged) for row in bridge[:6])


@pytest.mark.slow
def test_two_real_changes_are_not_taken_for_a_merger():
    before = results("a.csv", TRANCHES, f"moved,{ON_TIME},6000,4000", f"real,{ON_TIME},6000,4000")
    after = results("b.csv", TRANCHES, f"moved,{ON_TIME},7000,3000", f"real,{ON_TIME},6500,3900")
    assert movements(before, after) == [("real", "pension_pre2009", "500.00"), ("real", "pension_2009_2015", "-100.00")]


@pytest.mark.slow
def test_a_change_of_commutation_is_a_movement():
    header = f"{PLAIN},pension_commuted"
    before = results("a.csv", header, f"A,{ON_TIME},10000,1000")
    after = results("b.csv", header, f"A,{ON_TIME},10000,1500")
    moved = dict(movements(before, after, ("field", "movement")))
    assert moved == {
        "pension_given_up": "500.00",
        "pension_after_commutation": "-500.00",
        "lump_sum_after_commutation": "6000.00",  # £12 for each £1.
    }
    without = cli("compare", results("c.csv", PLAIN, f"A,{ON_TIME},10000"), after, "-o", "out.csv")
    assert (read_csv("out.csv"), "so they are not compared" in without.stderr) == ([], True)


@pytest.mark.slow
def test_a_stale_file_is_never_chosen_over_those_that_replaced_it():
    Path("now").mkdir()
    before = results("a.csv", PLAIN, f"A,{ON_TIME},1000")
    shutil.copyfile(before, "now/now.csv")
    results("now/now.lgps-late.csv", PLAIN, f"A,{ON_TIME},1100")
    for name in ("now/now.csv", "now"):
        assert "could mean two runs" in refusal("compare", before, name, "-o", "-")
    assert movements(before, "now/now.*.csv") == [("A", "pension_pre2009", "100.00")]
