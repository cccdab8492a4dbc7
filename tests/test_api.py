"""`batch.calculate`, as someone calls it from Python."""

import pandas as pd
import pytest

import batch
from tests.helpers import one
from tests.schemes.sound_members import SOUND, cells, changed_members


def test_calculate_neither_prints_nor_changes_its_argument(capsys):
    frame = pd.DataFrame([{"member_id": 123, **cells(SOUND["lgps-late"]), "score": 1.5}, {}], index=["a", "b"])
    before = frame.copy(deep=True)
    results = batch.calculate(frame, "lgps-late")
    pd.testing.assert_frame_equal(frame, before)
    assert capsys.readouterr() == ("", "")
    assert results.status.to_dict() == {"a": "ok", "b": "rejected"}
    assert (results.member_id["a"], results.score["a"]) == ("123", 1.5)
    assert list(batch.calculate(frame[:0], "lgps-late").columns) == list(results.columns)


@pytest.mark.parametrize(
    ("calculation", "conventions", "says"),
    [
        ("lgps", None, "lgps-late"),
        ("lgps-late", {"roundng": "x"}, "Did you mean rounding"),
        ("lgps-late", {"rounding": "x"}, "total_only"),
    ],
)
def test_calculate_names_the_remedy(calculation, conventions, says):
    with pytest.raises(batch.CannotRun, match=says):
        one(calculation, None, conventions, **cells(SOUND["lgps-late"]))


def test_calculate_needs_a_member_id():
    with pytest.raises(batch.CannotRun, match="no column for member_id"):
        batch.calculate(pd.DataFrame([cells(SOUND["lgps-late"])]), "lgps-late")


def test_a_date_order_from_python_that_we_do_not_know_is_not_taken_for_day_first():
    frame = changed_members("teachers-late", "")
    with pytest.raises(batch.CannotRun, match="date_order cannot be 'MDY'"):
        batch.calculate(frame, "teachers-late", date_order="MDY")
