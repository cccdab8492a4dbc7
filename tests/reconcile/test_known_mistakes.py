"""Each known mistake is named. Every wrong figure is worked by hand from the printed tables, or by the second model."""

import random
from datetime import timedelta
from fractions import Fraction

import pandas as pd
import pytest

from batch.reconcile.causes import LEARNED_CAUSES, input_names, sentences, their_input
from batch.reports.templates.extract_book import template_numbers
from batch.schemes import CALCULATIONS
from batch.workings.calculation import Model
from tests.factors.editing import add_edition, scaled
from tests.helpers import made_up, run
from tests.reconcile.mistaken_models import FlatRate, LastMonth, WrongTable, without
from tests.schemes.second_model import SecondModel
from tests.schemes.sound_members import DEBIT, REG_143, SOUND, UNDER_55, cells
from tests.schemes.test_corrections import LUMP_SUM

AA_DEBIT = "debit_1_type=annual_allowance debit_1_npa=65 debit_1_date=2020-12-01 debit_1_pension=100"
TWO_YEARS = "retirement_date=2023-06-01"  # 365 days at 0.010% and 365 at 0.011%: 10,766.50.


# The cause, the calculation, the change to its sound member, and their figure.
MISTAKES = [
    ("no_adjustment", "lgps-late", "", "total_pension=10000"),
    ("days_one_out", "lgps-late", TWO_YEARS, "total_pension=10765.40"),
    ("days_one_out", "lgps-late", TWO_YEARS, "total_pension=10767.50"),
    ("flat_rate", "lgps-late", TWO_YEARS, "total_pension=10730"),
    ("npa_65_used", "lgps-late", "pension_post2015=1000", "total_pension=11401.50"),
    ("wrong_table", "lgps-late", "retirement_grant=1000", "total_lump_sum=1036.50"),
    ("gmp_increased", "lgps-late", "gmp_in_payment=1000", "total_pension=10365"),
    ("day_month_swapped", "lgps-late", "retirement_date=2022-03-04", "total_pension=10306"),  # 306 days to 3 April.
    ("rounded_to_pound", "lgps-late", TWO_YEARS, "total_pension=10767"),
    ("missing_day", "lgps-late", "date_of_birth=1956-02-29 retirement_date=2021-03-02", "total_pension=10002"),
    ("lgps_before_2017", "lgps-late", "date_of_birth=1952-07-22 retirement_date=2017-08-11", "total_pension=10024"),
    ("rounding", "lgps-late", "pension_pre2009=10 pension_2009_2015=10", "total_pension=20.73"),
    # 120 x 10,365 / 28 buys out 3,701.79 of pension, which they round down.
    ("commutation_rounding", "lgps-late", "maximum_commutation=Y", "pension_after_commutation=6664"),
    ("no_adjustment", "teachers-late", DEBIT, "total_pension=10900"),
    ("age_one_month_out", "teachers-late", "", "total_pension=11032"),
    ("age_one_month_out", "teachers-late", "", "total_pension=11038"),
    ("age_last_birthday", "teachers-late", "retirement_date=2021-12-01", "total_pension=11035"),
    ("wrong_table", "teachers-late", "", "total_pension=11058"),
    ("debit_not_divided", "teachers-late", AA_DEBIT, "total_pension=10929.20"),
    ("debit_ignored", "teachers-late", DEBIT, "total_pension=11035"),
    ("no_adjustment", "pcsps-early", "", "total_pension=10000"),
    ("age_one_month_out", "pcsps-early", "", "total_pension=8220"),
    ("wrong_table", "pcsps-early", "", "total_pension=6350"),
    ("wrong_table", "pcsps-early", "npa=65", "total_pension=8250"),
    ("wrong_table", "pcsps-early", "lump_sum=1000", "total_lump_sum=825"),
    ("npa_65_used", "pcsps-early", "", "total_pension=6350"),
    ("debit_ignored", "pcsps-early", "pension_debit=100", "total_pension=8250"),
    ("deferred_formula_missed", "pcsps-early", f"{UNDER_55} pi_multiplier=1.5", "total_pension=7530"),
    ("nuvos_part_year", "pcsps-early", "section=nuvos retirement_date=2026-12-22", "total_pension=9986"),
    ("simple_interest", "nuvos-lps", "", "total_pension=11200"),
    ("age_one_month_out", "nuvos-lps", "retirement_date=2017-02-01", "total_pension=11236"),
    ("leaving_date_ignored", "nuvos-lps", "last_day_of_service=2015-12-31", "total_pension=11236"),
    ("lps_months", "nuvos-lps", "last_day_of_service=2016-01-14", "total_pension=10600"),
    ("assumed_addition_missed", "nuvos-age-addition", "", "total_pension=10200"),
    ("no_adjustment", "nuvos-age-addition", "", "total_pension=10200"),
    ("age_one_month_out", "nuvos-age-addition", "", "total_pension=10450"),
    ("afps_post_npa", "afps-late", "", "total_pension=11324.76"),  # 1,000 x 1.031 / 1.016.
    ("no_adjustment", "afps-late", "", "total_pension=11000"),
    ("revaluation_missed", "afps-late", "revaluation_factor=1.2", "total_pension=11325"),
    ("mva_floor_ignored", "added-years-capital", "yield_pct=1.125", "capital_value=15446"),  # The circular's 1.19.
    ("age_last_birthday", "added-years-capital", "", "capital_value=13330"),
    ("age_last_birthday", "augmentation-member", "", "appropriate_sum=14800"),
    ("spouse_ignored", "augmentation-member", "", "appropriate_sum=12980"),
    (
        "deduction_missed",
        "augmentation-member",
        f"{REG_143} date_of_birth=1947-09-15 pension_increase_at_55=1100",
        "appropriate_sum=18265.50",
    ),
    ("wrong_table", "augmentation-survivor", "", "appropriate_sum=13110"),
    ("no_adjustment", "pension-increase", "", "total_pension=10000"),
    ("first_increase_in_full", "pension-increase", "beginning_date=2021-10-11", "total_pension=10310"),
    ("last_increase_missed", "pension-increase", "as_at_date=2023-04-10", "total_pension=10310"),
    ("increases_paid_under_55", "pension-increase", "date_of_birth=1970-01-01", "total_pension=10310"),
    ("increases", "pension-increase", "as_at_date=2023-04-10", "total_pension=11351.31"),
    ("no_adjustment", "arrears", "correction_date=2023-05-01", "pension_arrears=1200"),
    # 10,000 at 1.1%, for a year and for ten days.
    ("simple_interest", "arrears", f"{LUMP_SUM} interest_basis=lgps correction_date=2021-05-15", "interest=110"),
    ("grace_ignored", "arrears", f"{LUMP_SUM} interest_basis=lgps correction_date=2020-05-25", "interest=3.01"),
]


def reconcile_one(calculation, change, theirs):
    theirs = {f"admin_{name}": value for name, value in cells(theirs).items()}
    pd.DataFrame([{"member_id": "a", **cells(SOUND[calculation]), **cells(change), **theirs}]).to_csv(
        "a.csv", index=False
    )
    return run("a.csv", "--calculation", calculation, "--tolerance", "0", command="reconcile")


@pytest.mark.parametrize(("cause", "calculation", "change", "theirs"), MISTAKES)
@pytest.mark.slow
def test_each_cause(cause, calculation, change, theirs):
    (line,) = reconcile_one(calculation, change, theirs)
    assert line["outcome"] == "different"
    assert cause in line["cause"].split("; ")


def test_every_cause_is_tested(factors):
    models = [Model.complete(each, factors, template_numbers(each)) for each in CALCULATIONS.values()]
    their_inputs = {their_input(name) for model in models for name in input_names(model)}
    in_test_causes = {"age_one_year_out", "factor_applied_twice", "amount_left_out", "commuted"}
    tested = {"other_edition", *LEARNED_CAUSES, *in_test_causes, *(cause for cause, *_ in MISTAKES)}
    assert set(sentences(models)) - their_inputs == tested


@pytest.mark.slow
def test_other_edition(factor_file):
    add_edition(factor_file, "LR1", "2021-01-01", scaled(2))
    add_edition(factor_file, "LGPS_402", "2022-01-01", scaled(2))
    assert reconcile_one("teachers-late", "", "total_pension=11035")[0]["cause"] == "other_edition"
    assert "other_edition" in reconcile_one("lgps-late", TWO_YEARS, "total_pension=10766.50")[0]["cause"]


def test_a_penny_off_a_known_mistake_is_unexplained():
    assert reconcile_one("teachers-late", "", "total_pension=11032.01")[0]["cause"] == "unexplained"


@pytest.mark.slow
def test_the_factor_and_age_that_an_unexplained_figure_implies():
    (line,) = reconcile_one("teachers-late", "", "total_pension=11209")
    assert (line["cause"], line["implied_factor"], line["implied_age"]) == ("unexplained", "1.209", "70 years 2 months")
    (line,) = reconcile_one("teachers-late", "", "total_pension=11207")
    assert (line["implied_factor"], line["implied_age"]) == ("1.207", "")


def test_one_cause_for_all_and_the_first_step_that_departs():
    lines = reconcile_one(
        "pcsps-early", "lump_sum=1000", "total_pension=8220 total_lump_sum=877 pension_factor=0.822 age_months=671"
    )
    assert {(line["one_cause"], line["first_departure"]) for line in lines} == {("age_one_month_out", "age_months")}
    lines = reconcile_one("pcsps-early", "lump_sum=1000", "total_pension=8220 total_lump_sum=1000")
    assert {line["one_cause"] for line in lines} == {"none"}


def test_dates_are_compared_and_shown_as_dates():
    (line,) = reconcile_one("pcsps-early", "", "npa_birthday=01/01/2027")
    assert (line["ours"], line["theirs"], line["difference"]) == ("2022-01-01", "2027-01-01", "1826")


PLANTED = [
    ("lgps-late", "flat_rate", FlatRate, lambda cells: cells),
    (
        "lgps-late",
        "days_one_out",
        SecondModel,
        lambda cells: cells | {"retirement_date": cells["retirement_date"] + timedelta(1)},
    ),
    ("teachers-late", "wrong_table", WrongTable, lambda cells: cells),
    ("teachers-late", "debit_ignored", SecondModel, without("debit")),
    ("pcsps-early", "age_one_month_out", LastMonth, lambda cells: cells),
    ("nuvos-lps", "debit_ignored", SecondModel, without("pension_debit")),
]


@pytest.mark.parametrize(("calculation", "cause", "model", "change"), PLANTED)
@pytest.mark.slow
@pytest.mark.sampled
def test_planted_mistakes_are_named_and_random_ones_are_not(calculation, cause, model, change, factors):
    members = made_up(calculation, 3000)
    chance = random.Random(1)
    planted = model(factors)
    members.to_csv(f"{calculation}.csv", index=False)
    theirs = []
    for number, row in enumerate(members.to_dict("records")):
        noisy = SecondModel(factors)(calculation, row)[0] + Fraction(
            chance.choice([-1, 1]) * chance.randint(2, 50_000), 100
        )
        try:
            theirs.append(float(planted(calculation, change(row))[0] if number % 2 else noisy))
        except (ValueError, TypeError):  # The mistake goes outside the table, or needs a multiplier.
            theirs.append(None)
    pd.DataFrame({"member_id": members.member_id, "total_pension": theirs}).to_csv("theirs.csv", index=False)
    lines = run(f"{calculation}.csv", "theirs.csv", command="reconcile")
    named = [cause in line["cause"] for line in lines[1::2] if line["outcome"] == "different"]
    unexplained = [line["cause"] == "unexplained" for line in lines[::2]]
    assert len(named) > 200
    assert sum(named) >= 0.99 * len(named)
    assert sum(unexplained) >= 0.99 * len(unexplained)
