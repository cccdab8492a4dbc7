"""Long columns take quicker ways than short ones, and must come to the same figures."""

import numpy as np
import pandas as pd
import pytest

import batch
from batch.workings.masks import MANY_ROWS, where
from tests.helpers import made_up

AWKWARD = [0.0, -0.0, np.nan, np.inf, -np.inf, 5e-324, -1.5, 1234.565]


@pytest.mark.parametrize("then_is_single", [False, True])
@pytest.mark.parametrize("otherwise_is_single", [False, True])
def test_where_gives_the_same_bits_as_numpy(then_is_single, otherwise_is_single):
    random = np.random.default_rng(1)
    condition = random.random(MANY_ROWS) < 0.5
    then = -0.0 if then_is_single else random.choice(AWKWARD, MANY_ROWS)
    otherwise = np.nan if otherwise_is_single else random.choice(AWKWARD, MANY_ROWS)
    assert where(condition, then, otherwise).tobytes() == np.where(condition, then, otherwise).tobytes()


@pytest.mark.parametrize("calculation", ["lgps-late", "teachers-late", "arrears"])
@pytest.mark.slow
def test_a_step_worked_only_for_its_own_rows_has_the_same_values(calculation, monkeypatch):
    members = made_up(calculation, 300)
    worked_for_all = batch.calculate(members, calculation)
    monkeypatch.setattr("batch.workings.scope.MANY_ROWS", 2)
    monkeypatch.setattr("batch.workings.masks.MANY_ROWS", 2)
    pd.testing.assert_frame_equal(batch.calculate(members, calculation), worked_for_all, check_exact=True)
