"""The small parts that corrections are built from, against plain Python."""

from itertools import product

import numpy as np
import pyarrow as pa
import pytest

from batch.reconcile.corrections.blame import blame
from batch.reconcile.corrections.groups import Groups
from batch.reconcile.corrections.nearest import nearest
from batch.reconcile.corrections.payroll import monthly
from batch.reconcile.corrections.records import by_number
from batch.reconcile.corrections.texts import listed_by_group, printed_pounds
from batch.reconcile.diagnosis.labels import Words
from batch.schemes import CALCULATIONS
from batch.workings.calculation import Model


def test_the_nearest_combination_is_the_one_that_trying_each_in_turn_finds():
    random = np.random.default_rng(1)
    groups = Groups.by(random.integers(0, 40, 90))
    counts = random.integers(1, 4, 90)
    candidates = random.uniform(0, 10, (90, 3))
    targets = random.uniform(0, 20, len(groups))
    found = nearest(candidates, counts, groups, targets)
    for group, target in enumerate(targets):
        rows = np.flatnonzero(groups.of_row == group)
        misses = {each: abs(candidates[rows, each].sum() - target) for each in product(*map(range, counts[rows]))}
        best = min(misses, key=misses.get)
        assert tuple(found.choices[rows]) == best
        as_near = {pair for each in misses if misses[each] <= misses[best] + 0.25 for pair in enumerate(each)}
        assert set(zip(*np.nonzero(found.fits_as_well[rows]), strict=True)) == as_near


def test_too_many_combinations_prove_nothing():
    groups = Groups(np.repeat([0, 1], [13, 14]))
    found = nearest(np.ones((27, 2)), np.full(27, 2), groups, np.array([13.0, 14.0]))
    assert found.has_too_many.tolist() == [False, True]


def test_a_payroll_number_joins_rows_only_if_the_date_of_birth_agrees():
    numbers = pa.array(["A", "A", "A", None, None])
    records = by_number(numbers, np.array([1.0, 1, 2, 1, 1])).of_row
    assert (records[0] == records[1], len(set(records))) == (True, 4)


def test_amounts_are_printed_as_python_prints_them():
    amounts = [0, 0.07, 999.99, 1000, 123456.7, 1234567.89, 100000000.01]
    assert printed_pounds(np.array(amounts)).to_pylist() == [f"£{each:,.2f}" for each in amounts]
    assert printed_pounds(np.array([-1234.5, np.nan])).to_pylist() == ["-£1,234.50", None]


def test_half_a_penny_of_a_monthly_rate_rounds_up():
    assert monthly(np.array([1200.05, 1200.06, 1200.17])).tolist() == [100.00, 100.01, 100.01]


def test_a_groups_texts_are_each_listed_once():
    texts = pa.array(["b", None, "a", "b", None, "c"])
    assert listed_by_group(texts, Groups(np.array([0, 1, 0, 0, 2, 2]))).to_pylist() == ["b, a", None, "c"]


@pytest.mark.parametrize(
    ("cause", "elsewhere", "is_known"),
    [
        ("no_adjustment", "", True),
        ("flat_rate + commuted", "", True),
        ("age_one_month_out; day_month_swapped", "", True),
        ("age_one_month_out; day_month_swapped", "day_month_swapped", False),
        ("day_month_swapped; age_one_month_out", "", False),
        ("days_one_out; their_date_of_birth", "", False),
        ("days_one_out; lgps_before_2017", "", False),
        ("days_one_out; uniform_ratio", "", False),
        ("days_one_out; commuted", "", False),
        ("flat_rate + age_one_year_out", "", False),
        ("unexplained", "", False),
    ],
)
def test_which_causes_show_that_theirs_is_wrong(cause, elsewhere, is_known, factors):
    model = Model.complete(CALCULATIONS["lgps-late"], factors, ())
    of_pension = Words(np.array([0, 1]), (cause, elsewhere or "flat_rate"))
    of_lump_sum = Words(np.array([0, 1]), ("no_adjustment", "unexplained"))
    found = blame(model, [of_pension, of_lump_sum], np.arange(2))
    assert found.is_known.tolist() == [is_known, False]
