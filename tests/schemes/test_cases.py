"""The guidance's worked examples, the computed cases, and a second model."""

import re

import pandas as pd
import pytest

import batch
from batch.schemes import CALCULATIONS
from tests.helpers import CASES, PUBLISHED, made_up, one, run
from tests.schemes.agreement import OTHER_CONVENTIONS, assert_agrees_with_the_second_model

# No case of alpha can be kept, as its figures would be GAD's.
FILES = [*PUBLISHED.values(), *(CASES / f"{name}.csv" for name in CALCULATIONS if name != "alpha")]


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.stem}")
@pytest.mark.slow
def test_cases_agree_to_the_penny(path):
    rows = run(path)
    assert len(rows) == len(path.read_text().splitlines()) - 1
    for position, row in enumerate(rows):
        if row.get("convention"):
            row = run(path, "--convention", row["convention"])[position]
        expected_columns = [name for name in row if name.startswith("expected_")]
        assert any(row[name] for name in expected_columns), row["member_id"]
        for name in expected_columns:
            if row[name] or row["status"] != "ok":
                assert row[name.removeprefix("expected_")] == row[name], (row["member_id"], name)


PRINTED = {
    ("lgps-late", "example-1"): """pre2015_flat_days=671 pre2015_flat_pension_increase_pct=6.71
        pre2015_flat_grant_increase_pct=0.671 pre2015_year_2_days=59 pre2015_year_3_days=122
        pre2015_year_2_pension_rate_pct=0.011 pre2015_year_3_pension_rate_pct=0.012
        pre2015_banded_pension_increase_pct=2.113 pre2015_banded_grant_increase_pct=0.181
        pre2015_pension_increase_pct=8.823 pre2015_grant_increase_pct=0.852 increased_pre2009=14146.99
        increased_2009_2015=10882.30 increased_post2015=6529.38""",
    ("lgps-late", "example-2"): """pre2015_year_1_days=366 pre2015_year_2_days=365 pre2015_year_3_days=145
        pre2015_pension_increase_pct=9.415 post2015_year_1_days=365 post2015_year_2_days=267
        post2015_pension_increase_pct=6.587 pre2015_grant_increase_pct=0.876 increased_pre2015=19694.70
        increased_post2015=3197.61""",
    (
        "lgps-late",
        "example-3",
    ): "post2015_npa_date=2020-01-06 post2015_year_1_days=360 post2015_pension_increase_pct=3.6",
    ("teachers-late", "example-A"): """age_months=772 debit_1_age_months=741 lr3=1.225 debit_1_divisor=1.084
        debit_1_adjusted_pension=1005.77 debit_1_adjusted_lump_sum=3017.30""",
    ("teachers-late", "example-B"): "age_months=842 lr1=1.209 uplifted_pension=4412.85",
    ("teachers-late", "example-C"): "lr1=1.035 lr2=1.058 uplifted_pension=6261.75 debit_1_adjusted_pension=2750.80",
    ("teachers-late", "example-D"): """age_months=820 debit_1_age_months=795 lr1=1.124 lr2=1.208 debit_1_divisor=1.073
        uplifted_pension=13488.00 debit_1_adjusted_pension=5725.98""",  # Printed as 5,153.98 and 572.00.
    ("pcsps-early", "example-1"): "age_months=676 pension_factor=0.838 lump_sum_factor=0.888",
    ("pcsps-early", "example-2"): "age_months=719 pension_factor=0.766",
    ("pcsps-early", "example-3"): "age_months=619 factor_a=0.201 factor_f=1.272 factor_b=0.207 factor_c=1.1 pi=1.1384",
    ("pcsps-early", "example-4"): "age_months=707 months_early=73 nuvos_factor=0.7275",
    ("nuvos-age-addition", "example-5"): """npa_birthday=2015-10-20 opening_balance_2015=8000.00 cpi_used_pct_2015=2.5
        indexation_2015=200.00 age_addition_2015=0.00 accrued_2015=500.00 opening_balance_2016=8700.00
        cpi_used_pct_2016=2 indexation_2016=174.00 age_addition_age_2016=65 age_addition_months_2016=5
        age_addition_pct_2016=2.5 age_addition_2016=200.00 accrued_2016=520.00 opening_balance_2017=9594.00
        cpi_used_pct_2017=1.5 indexation_2017=143.91 age_addition_age_2017=66 age_addition_months_2017=12
        age_addition_pct_2017=6 age_addition_2017=522.00 accrued_2017=270.00 assumed_addition_age=66
        assumed_addition_months=4 assumed_addition_pct=2 assumed_addition=191.88 pension_at_leaving=10721.79""",
    ("nuvos-lps", "example-6"): """age_months=893 lps_band_1_months=60 lps_band_2_months=53 lps_band_3_months=0
        lps_multiplier=1.8043""",
    ("afps-late", "example-3.9"): """factor=1.184 increased_pre_npa_pension=14918.40 mid_point_2015=2016-01-01
        mid_point_2016=2016-10-01 mid_point_2017=2017-10-01 mid_point_2018=2018-10-01 mid_point_2019=2019-10-01
        mid_point_2020=2020-07-01 mid_age_months_2015=723 mid_age_months_2020=777 mid_factor_2015=1.008
        mid_factor_2016=1.031 mid_factor_2017=1.065 mid_factor_2018=1.102 mid_factor_2019=1.141 mid_factor_2020=1.173
        post_npa_accrued=12720.48 average_factor=1.086 post_npa_by_average=13814.44""",
    ("added-years-capital", "example"): "age_next_birthday=61 pension_factor=12.98 spouse_factor=2.99 mva=1.1056",
}


@pytest.mark.parametrize(("calculation", "example"), PRINTED)
@pytest.mark.slow
def test_printed_intermediate_values(calculation, example):
    (row,) = (row for row in run(PUBLISHED[calculation]) if row["member_id"] == example)
    printed = dict(pair.split("=") for pair in PRINTED[calculation, example].split())
    assert {name: row[name] for name in printed} == printed


@pytest.mark.parametrize(
    ("born", "retires", "pension", "grant", "expected"),
    [
        ("1951-06-01", "2017-06-01", 11000, 25000, (11562.10, 25638.75)),  # Hertfordshire's example.
        ("1953-05-30", "2018-09-30", 5500, 15500, (5567.65, 15519.07)),  # Cornwall's, which prints 19.06 for 19.065.
    ],
)
def test_english_funds_flat_rate_examples(born, retires, pension, grant, expected):
    row = one("lgps-late", date_of_birth=born, retirement_date=retires, pension_pre2015=pension, retirement_grant=grant)
    assert (row.total_pension, row.total_lump_sum) == expected


@pytest.mark.parametrize("conventions", [{}, OTHER_CONVENTIONS], ids=["default", "other"])
@pytest.mark.parametrize("calculation", CALCULATIONS)
@pytest.mark.slow
def test_agrees_with_the_second_model(calculation, conventions, loaded):
    members = made_up(calculation, 120 if calculation == "arrears" else 3000)  # Arrears are worked day by day.
    assert_agrees_with_the_second_model(members, calculation, loaded, conventions)


@pytest.mark.parametrize("calculation", CALCULATIONS)
@pytest.mark.slow
def test_samples_reach_every_step(calculation, loaded):
    results = batch.calculate(made_up(calculation, 3000), calculation, loaded)
    # Samples of arrears span twenty years; and an EPA of two years or three is a whole number of years, so far.
    assert [
        name
        for name in results
        if results[name].isna().all() and not re.search(r"_(199.|200[0-5]|2027|[23]_early_upper|unreadable)$", name)
    ] == []


@pytest.mark.parametrize("calculation", CALCULATIONS)
def test_samples_are_repeatable(calculation):
    pd.testing.assert_frame_equal(made_up(calculation, 20, seed=3), made_up(calculation, 20, seed=3))
    assert not made_up(calculation, 20, seed=3).equals(made_up(calculation, 20, seed=4))


@pytest.mark.parametrize("calculation", CALCULATIONS)
@pytest.mark.slow
@pytest.mark.sampled
def test_a_column_that_is_absent_means_the_same_as_one_that_is_blank(calculation, loaded):
    members = made_up(calculation, 20)
    together = batch.calculate(members, calculation, loaded)
    for row in range(len(members)):
        alone = batch.calculate(members[row : row + 1].dropna(axis="columns"), calculation, loaded)
        assert alone.iloc[0, :4].tolist() == together.iloc[row, :4].tolist()
