"""Factors that may be mistyped, or out of date."""

from datetime import date

import openpyxl
import pytest

from tests.factors.editing import add_edition, edit_factors
from tests.helpers import CASES, cli, codes, editing, one, run


def teachers(months_past_65, factors="factors.xlsx"):
    retires = date(2015 + months_past_65 // 12, 1 + months_past_65 % 12, 2)
    return one("teachers-late", factors, dob="1950-01-01", retirement_date=retires, npa65_pension_to_65=1000)


@pytest.mark.slow
def test_only_the_rows_that_read_a_mistyped_cell_are_warned(factor_file):
    extract = CASES / "doubtful" / "teachers-late-factor-typo.csv"
    assert run(extract)[0]["total_pension"] == "12530.00"
    (cell,) = (cell for row in openpyxl.load_workbook(factor_file)["LR1"] for cell in row if cell.value == 1.153)
    edit_factors(factor_file, "LR1", **{cell.coordinate: 1.513})
    assert "doubtful_factor" in codes(run(extract)[0])
    assert "LOOKS MISTYPED" in cli("check", extract).stderr
    assert [run(extract, flag)[0]["status"] for flag in ("--strict", "--strict-factors")] == ["referred"] * 2
    assert ["doubtful_factor" in codes(teachers(months)) for months in (47, 48, 49)] == [False, True, False]


@pytest.mark.slow
def test_a_whole_age_that_is_out_is_doubted_throughout(factor_file):
    with editing(factor_file) as book:
        for cell in book["LR1"][14][1:]:
            cell.value += 0.1
    assert ["doubtful_factor" in codes(teachers(months)) for months in (23, 24, 30, 35, 36)] == [
        False,
        *[True] * 3,
        False,
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("issued", "retires", "is_doubtful"),
    [("2023-06-29", "2026-05-19", False), ("2023-06-29", "2026-05-20", True), ("2026-07-01", "2026-09-01", False)],
)
def test_an_edition_from_before_a_review_is_doubtful_after_it(issued, retires, is_doubtful, factor_file):
    add_edition(factor_file, "LR1", "2024-01-01", lambda sheet: sheet.cell(5, 2, date.fromisoformat(issued)))
    row = one("teachers-late", factor_file, dob="1960-01-01", retirement_date=retires, npa65_pension_to_65=1000)
    assert ("factors_may_be_superseded" in codes(row)) is is_doubtful


def test_an_lgps_retirement_under_the_flat_rates_is_not_before_its_factors():
    row = one("lgps-late", dob="1952-09-01", retirement_date="2018-09-01", pension_pre2009=1000)
    assert (row.total_pension, row.messages) == (1036.50, "")
