"""Dates and rounding against plain `datetime` and `Fraction` arithmetic."""

from datetime import date
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import batch
from batch.schemes import CALCULATIONS
from batch.workings import vocabulary as words
from batch.workings.calendar import serial
from batch.workings.member import Input
from batch.workings.scope import Scope
from tests.helpers import made_up
from tests.schemes import second_model

A, B, C = (Input(words.money(name, name, "")) for name in "abc")
month_ends = st.builds(
    lambda y, m, back: date.fromordinal(date(y, m, 1).toordinal() - back),
    st.integers(1902, 2090),
    st.integers(1, 12),
    st.integers(0, 3),
)
leap_days = st.integers(476, 520).map(lambda n: date(4 * n, 2, 29))
days = st.dates(date(1901, 1, 1), date(2099, 1, 1)) | month_ends | leap_days
pennies = st.integers(0, 10**9).map(lambda n: Fraction(n, 100)) | st.integers(0, 10**5).map(lambda n: Fraction(n, 2))
thousandths = st.integers(1, 3000).map(lambda n: Fraction(n, 1000))


def value(expr, *inputs, month_end=False):
    columns = {
        name: np.array([serial(x) if isinstance(x, date) else float(x)]) for name, x in zip("abc", inputs, strict=False)
    }
    return Scope(columns, 1, month_end=month_end).column(expr)[0]


@settings(max_examples=500)
@given(days, st.integers(-6, 1500), st.booleans())
@pytest.mark.slow
def test_adding_months(day, count, month_end):
    assert value(words.add_months(A, B), day, count, month_end=month_end) == serial(
        second_model.add_months(day, count, month_end)
    )


@settings(max_examples=500)
@given(days, days, st.booleans())
@example(date(2021, 1, 31), date(2021, 2, 28), True)
@example(date(1960, 2, 29), date(2025, 2, 28), False)
@pytest.mark.slow
def test_complete_months(start, end, month_end):
    assert value(words.complete_months(A, B), start, end, month_end=month_end) == second_model.complete_months(
        start, end, month_end
    )


@given(days)
def test_scheme_years_and_mondays(day):
    assert value(words.scheme_year_of(A), day) == day.year - (day.month < 4)
    assert value(words.monday_on_or_after(A), day) == serial(day) + -day.weekday() % 7


@settings(max_examples=500)
@given(pennies, pennies, thousandths)
@example(Fraction(15500), Fraction(0), Fraction("1.00123"))
@example(Fraction("12345.67"), Fraction("12345.17"), Fraction("1.01"))
@pytest.mark.slow
def test_pence_of_a_product_is_exact_either_side_of_nil(amount, less, factor):
    assert value(words.pence((A - B) * C), amount, less, factor) == float(
        second_model.round_to((amount - less) * factor, 2)
    )


@settings(max_examples=500)
@given(pennies, thousandths, thousandths | st.just(Fraction(1)))
@pytest.mark.slow
def test_pence_of_a_quotient_is_exact(amount, factor, divisor):
    assert value(words.pence(A * B / C), amount, factor, divisor) == float(
        second_model.round_to(amount * factor / divisor, 2)
    )


@given(st.integers(1, 10**7), st.sampled_from([-1, 0, 1]))
def test_a_hair_from_half_a_penny_is_not_taken_for_it(whole_pence, side):
    hair = Fraction(side, 10**13)
    amount = Fraction(2 * whole_pence + 1, 200)
    assert value(words.pence(A + B), amount, hair) == (whole_pence + (side >= 0)) / 100


def test_a_blank_date_stays_blank():
    assert np.isnan(value(words.add_months(A, 1), np.nan))
    assert np.isnan(value(words.complete_months(A, B), date(1960, 1, 1), np.nan))


def test_python_logic_on_a_column_is_refused():
    with pytest.raises(TypeError, match="whole column"):
        bool(A > 0)


@pytest.mark.parametrize("calculation", CALCULATIONS)
@settings(max_examples=5)
@given(st.lists(st.integers(0, 59), min_size=1, max_size=12, unique=True))
@pytest.mark.slow
@pytest.mark.sampled
def test_a_rows_result_does_not_depend_on_the_rows_around_it(calculation, rows):
    members = made_up(calculation, 60).astype(object)
    members.iloc[::7, 2] = "nonsense"
    whole, some = (batch.calculate(frame, calculation) for frame in (members, members.iloc[rows]))
    for results in (whole, some):
        results["messages"] = results.pop("messages").str.replace(r"row \d+", "row", regex=True)
        # This doubt is about the shape of a whole column, so it is the one message that should depend on other rows.
        results["messages"] = results["messages"].str.replace(
            r"( \| )?not_filled_down: [^|]*?(?= \||$)", "", regex=True
        )
    pd.testing.assert_frame_equal(
        whole.iloc[rows].drop(columns="source_row"), some.drop(columns="source_row"), check_dtype=False
    )
