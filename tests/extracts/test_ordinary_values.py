"""Values that are ordinary in an administrator's export must not hold a member up, nor hide a real fault."""

from datetime import date

import pandas as pd
import pyarrow as pa
import pytest

import batch
from batch.extracts.cells.spellings import NO_DATE, NOUGHT
from batch.extracts.cells.values import ENDING_DATES
from batch.extracts.formats.sheet import matches
from batch.schemes import CALCULATIONS
from tests.helpers import codes


def lgps(**columns):
    frame = pd.DataFrame(columns).assign(date_of_birth="1955-05-04", retirement_date="2022-05-24")
    return batch.calculate(frame.assign(member_id=frame.index), "lgps-late", strict=True)


def doubted(results, code):
    return [index for index, row in results.iterrows() if code in codes(row)]


@pytest.mark.parametrize(
    ("pensions", "expected"),
    [
        ([8200.445331, 612.125, 45.33333], []),
        ([8200.125, 612.125], []),
        ([8200.5, 6.239], [1]),
        ([8.2005, 12.45, 1.31075], [0, 2]),
    ],
)
@pytest.mark.slow
def test_a_fraction_of_a_penny_is_doubted_only_if_it_may_be_thousands(pensions, expected):
    assert doubted(lgps(pension_pre2015=pensions), "fraction_of_penny") == expected


def test_senior_staff_among_part_timers_are_told_from_pence():
    part_timers = [400.25 + 10 * n for n in range(100)]
    results = lgps(pension_pre2015=[48_000, 61_234.56, 95_000.55, 112_525, 240_000.10, *part_timers])
    assert doubted(results, "amount_stands_out") == [3, 4]


def test_ways_of_saying_none_in_an_optional_column():
    nothing = [".", "(blank)", "<NA>", "NA", "None", "#EMPTY", "Not applicable", "NIL"]
    unclear = ["n/a", "NaN", "unknown", "Not available", "?"]
    results = lgps(pension_pre2015="1000", retirement_grant=[*nothing, *unclear])
    assert list(results.status) == ["ok"] * len(nothing) + ["rejected"] * len(unclear)
    assert set(results.total_lump_sum[: len(nothing)]) == {0}


def test_an_open_end_is_no_end_but_a_mistyped_year_is_not():
    open_ends = ["31-DEC-4712", "9999-12-31 23:59:59.997", "99991231", "31/12/2099", "01/01/3000", 2958465]
    open_ends += [date(9999, 12, 31), "0001-01-01T00:00:00", "01/01/1900", "30/12/1899", "N/A", "0"]
    member = {"date_of_birth": "1955-03-14", "start_date": "2020-04-01", "correction_date": "2023-10-01"}
    member |= {"correct_pension": 8200, "paid_pension": 7900, "interest_basis": "none"}
    frame = pd.DataFrame({"end_date": [None, *open_ends, "14/03/2202"], **member})
    results = batch.calculate(frame.assign(member_id=frame.index), "arrears", strict=True)
    assert list(results.status) == ["ok"] * (1 + len(open_ends)) + ["rejected"]
    assert results.total_due[:-1].nunique() == 1


@pytest.mark.slow
def test_no_amount_is_taken_for_a_nought_or_a_missing_date():
    amounts = pa.array([f"{n}" for n in range(1, 1_000_000)] + ["1,000", "1 000", "1.000", "0.01", "0.10", "10.00"])
    assert not matches(amounts, f"{NOUGHT}|{NO_DATE}").any()


def test_each_ending_date_is_an_input():
    assert set(ENDING_DATES) <= {field.name for each in CALCULATIONS.values() for field in each.fields}
