"""A trial gives a blank only for what may rightly be absent, and never for a misspelt name."""

import numpy as np
import pytest

from batch.reconcile.trials.trial import Trial
from batch.schemes import CALCULATIONS
from batch.workings.calculation import Model
from batch.workings.workings import NoSuchColumn


@pytest.fixture
def trial(factors):
    inputs = {"beginning_date": np.array([40_000.0]), "as_at_date": np.array([45_000.0])}
    return Trial.of(Model.build(CALCULATIONS["pension-increase"], factors, list(inputs)), inputs, 1)


@pytest.mark.parametrize("look_up", [Trial.value, Trial.figure, Trial.addends, Trial.input_or_blank])
def test_a_misspelt_name_fails(trial, look_up):
    with pytest.raises(NoSuchColumn, match="begining_date"):
        look_up(trial, "begining_date")


def test_an_input_that_the_extract_lacks_is_blank_only_on_request(trial):
    assert trial.input_or_blank("beginning_date").tolist() == [40_000]
    assert np.isnan(trial.input_or_blank("last_day_of_service")).all()
    with pytest.raises(NoSuchColumn):
        trial.value("last_day_of_service")
