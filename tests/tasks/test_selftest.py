"""`selftest` works the guidance's examples with the factors in use."""

import pytest

from tests.factors.editing import edit_factors
from tests.helpers import cli


@pytest.mark.slow
def test_selftest_shows_all_fifteen():
    result = cli("selftest")
    assert result.exit_code == 0
    assert "15 of 15" in result.stdout


@pytest.mark.slow
def test_selftest_fails_on_a_wrong_factor(factor_file):
    edit_factors(factor_file, "LR1", D17=1.21)
    result = cli("selftest", "--factors", factor_file)
    assert result.exit_code == 1
    assert "14 of 15" in result.stdout
