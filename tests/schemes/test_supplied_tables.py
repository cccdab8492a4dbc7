"""The calculations, and parts of them, that wait for the user's own tables. The figures here are made up."""

import pandas as pd
import pytest

import batch
from tests.factors.editing import type_lgps_early, type_teachers_early
from tests.helpers import FACTOR_WARNINGS, codes, made_up
from tests.schemes.agreement import OTHER_CONVENTIONS, assert_agrees_with_the_second_model, in_great_britain
from tests.schemes.sound_members import member

UNDER_55 = "factor_set=gb retirement_date=2016-06-01"  # 54 years 5 months.


@pytest.mark.parametrize("conventions", [{}, OTHER_CONVENTIONS], ids=["default", "other"])
@pytest.mark.parametrize("calculation", ["pcsps-early", "nuvos-lps"])
@pytest.mark.slow
def test_great_britain_agrees_with_the_second_model(calculation, conventions, loaded):
    assert_agrees_with_the_second_model(in_great_britain(calculation, 2000), calculation, loaded, conventions)


@pytest.mark.parametrize("calculation", ["pcsps-early", "nuvos-lps", "nuvos-age-addition"])
@pytest.mark.slow
def test_loading_great_britain_moves_nothing_in_northern_ireland(calculation, factors, loaded):
    members = made_up(calculation, 500)
    pd.testing.assert_frame_equal(*(batch.calculate(members, calculation, each) for each in (factors, loaded)))


@pytest.mark.parametrize(
    ("change", "pension"),
    [
        # 67 months early at 0.003.
        ("retiring_from=active", 7990.00),
        ("retiring_from=deferred last_day_of_service=2016-03-31", 7990.00),
        # 10,000 / (0.042 / 1.2 + 1.25).
        ("retiring_from=active beginning_date=2016-03-31 pi_multiplier=1.2", 7782.10),
        ("retiring_from=deferred last_day_of_service=2016-03-30 pi_multiplier=1.2", 7782.10),
    ],
)
def test_in_great_britain_the_beginning_date_chooses_the_method(change, pension, loaded):
    assert member("pcsps-early", f"{UNDER_55} {change}", factors=loaded).total_pension == pension


def test_a_deferred_member_in_great_britain_needs_a_date(loaded):
    row = member("pcsps-early", f"{UNDER_55} retiring_from=deferred pi_multiplier=1.2", factors=loaded)
    assert (row.status, "beginning_date" in row.messages) == ("rejected", True)


@pytest.mark.parametrize(
    ("calculation", "table"), [("pcsps-early", "GB_P1ER60PEN1"), ("nuvos-lps", "GB_P1LPSNUV"), ("alpha", "GB_P2ER66")]
)
def test_a_table_that_is_not_loaded_refers_the_row(calculation, table):
    row = member(calculation, "factor_set=gb")
    assert (row.status, codes(row) - FACTOR_WARNINGS) == ("referred", {"factors_not_loaded"})
    assert (table in row.messages, row.factor_editions) == (True, "")
    assert "factors import" in row.messages


@pytest.mark.slow
def test_three_rows_of_lgps_early_leave_nobody_referred(factor_file):
    members = made_up("lgps-late", 3000).drop(columns="early_reduction_pct")
    before = batch.calculate(members, "lgps-late")
    assert before.messages.str.contains("early_reduction_needed: .*LGPS_EARLY").sum() > 300
    after = assert_agrees_with_the_second_model(members, "lgps-late", type_lgps_early(factor_file, 4.4, 8.6, 12.3))
    assert after.total_pension[before.status == "ok"].equals(before.total_pension.dropna())


@pytest.mark.parametrize(
    ("change", "pension", "warned"),
    [
        ("retirement_date=2021-06-01 pension_post2015=1000", 10956.00, False),
        ("retirement_date=2021-06-01 credit_pension=1000", 10956.00, False),
        ("retirement_date=2021-06-01 pension_post2015=1000 early_reduction_pct=5", 10950.00, False),
        # A year and 73 days early: 4.4 + 4.2 / 5.
        ("retirement_date=2021-06-01 credit_pension=1000 credit_npa_date=2022-08-13", 10947.60, True),
    ],
)
@pytest.mark.slow
def test_lgps_early(change, pension, warned, factor_file):
    row = member("lgps-late", change, factors=type_lgps_early(factor_file, 4.4, 8.6, 12.3))
    assert (row.total_pension, "early_reduction_interpolated" in codes(row)) == (pension, warned)


@pytest.mark.slow
def test_reductions_typed_as_fractions_are_doubted(factor_file):
    factors = type_lgps_early(factor_file, 0.044, 0.086, 0.123)
    assert "doubtful_factor" in codes(
        member("lgps-late", "retirement_date=2021-06-01 pension_post2015=1000", factors=factors)
    )


@pytest.mark.slow
def test_teachers_early_is_for_active_members(factor_file):
    factors = type_teachers_early(factor_file)
    early = "retirement_date=2019-07-01"
    assert member("teachers-late", early, factors=factors).total_pension == 10956.00  # 11 months early.
    assert member("teachers-late", f"{early} early_reduction_pct=5", factors=factors).total_pension == 10950.00
    assert "early_reduction_needed" in codes(
        member("teachers-late", f"{early} retiring_from=deferred", factors=factors)
    )
    debit = "debit_1_type=divorce debit_1_npa=65 debit_1_date=2019-01-01 debit_1_pension=100"
    assert member("teachers-late", f"{early} {debit}", factors=factors).status == "referred"
