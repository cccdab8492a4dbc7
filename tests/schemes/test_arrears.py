"""The first increase, revaluation, second increases, deaths and tax years, against a day-by-day model."""

import random
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

import batch
from batch.schemes.arrears import ARREARS
from batch.schemes.arrears.growth import growth
from batch.schemes.arrears.tax_years import arrears_by_tax_year
from batch.workings.calculation import Model
from batch.workings.calendar import serial
from tests.helpers import codes
from tests.schemes.arrears_model import DAY, DayByDay, to_hundredths
from tests.schemes.second_model import Row, SecondModel
from tests.schemes.sound_members import member

HEADLINES = ["pension_arrears", "lump_sum_arrears", "interest", "total_due"]
# 100 a month from October 2022, to a month after the increase of 10.1% on 10 April 2023.
OCTOBER = "start_date=2022-10-01 correction_date=2023-05-01"
CAREER_AVERAGE = "correct_career_average=3200 paid_career_average=2000"
LUMP_SUM = f"{OCTOBER} correct_pension= paid_pension= correct_lump_sum=10000 paid_lump_sum=0"


def edge_members(count, seed=1):
    """Members whose dates are nearly all within a few days of the turn of a scheme year, or of its grace."""
    chance = random.Random(seed)

    def edge(year):
        near = chance.choice([date(year, 3, 30), date(year, 3, 30), date(year, 4, 12), date(year, 5, 4)])
        return near + timedelta(chance.randrange(15) if chance.random() < 0.7 else chance.randrange(330))

    for number in range(count):
        year = chance.choice([2018, 2019, 2021, 2022, 2023])
        start = edge(year)
        corrected = max(start, edge(year + chance.choice([0, 1, 1, 2, 2, 2, 7 if year < 2020 else 2])))
        row = {"member_id": f"E{number}", "date_of_birth": date(1950, 1, 1), "start_date": start}
        row |= {"correction_date": min(corrected, date(2026, 10, 1))}
        row["interest_basis"] = chance.choice(["lgps", "bank_rate", "simple"])
        row |= {"correct_pension": 9000, "paid_pension": chance.choice([7321.45, 9876.54, 8990, 9010, 9000])}
        if chance.random() < 0.6:
            row |= {"correct_lump_sum": 27000, "paid_lump_sum": chance.choice([21000.99, 30000.01])}
        if chance.random() < 0.6:
            row |= {"correct_career_average": 4000, "paid_career_average": chance.choice([2500.5, 4000, 5000])}
        if chance.random() < 0.5:
            row["retiring_from"] = chance.choice(["deferred", "deferred", "active"])
        if chance.random() < 0.4:
            row["last_day_of_service"] = min(start - DAY, edge(year - chance.choice([0, 0, 1, 3])))
        if chance.random() < 0.25:
            row["beginning_date"] = min(start, edge(year - chance.choice([0, 1, 4])))
            row["before_increases"] = chance.choice("YN")
        if chance.random() < 0.3:
            row[chance.choice(["date_of_death", "end_date"])] = max(start, edge(year + chance.choice([0, 1, 1, 2])))
        yield row


def worked(rows, factors):
    """The model and the scope for some members, as a run would have them."""
    fields = [each for each in ARREARS.fields if any(each.name in row for row in rows)]

    def number(field, value):
        if isinstance(value, date):
            return serial(value)
        return field.options.index(value) if isinstance(value, str) else value

    values = {each.name: np.array([number(each, row.get(each.name)) for row in rows], float) for each in fields}
    model = Model.build(ARREARS, factors, values)
    return model, model.worked(values, len(rows))


@pytest.mark.slow
@pytest.mark.parametrize("conventions", [{}, {"missing_day": "month_end"}], ids=["default", "month_end"])
def test_edges_agree_with_two_payrolls_run_day_by_day(factors, conventions):
    rows = list(edge_members(200, seed=len(conventions)))
    results = batch.calculate(pd.DataFrame(rows), "arrears", factors, conventions)
    assert set(results.status) == {"ok"}
    model, scope = worked(rows, factors.with_conventions(conventions))
    by_tax_year = arrears_by_tax_year(scope, model)
    for position, row in enumerate(rows):
        expected = DayByDay(SecondModel(factors, **conventions), Row(row))
        ours = results.iloc[position]
        assert ours[HEADLINES].tolist() == [float(each) for each in expected.headlines], row
        for name in ("corrected_pension", "pension_change"):
            figure = getattr(expected, name)
            assert pd.isna(ours[name]) if figure is None else ours[name] == float(figure), (name, row)
        assert (0 if pd.isna(ours.old_overpayment) else ours.old_overpayment) == float(expected.old_overpayment), row

        pence = {year: 100 * to_hundredths(amount) for year, amount in expected.tax_years.items() if amount}
        if pence:
            pence[max(pence)] += 100 * expected.headlines[0] - sum(pence.values())
        assert {year: each[position] for year, each in by_tax_year.items() if each[position]} == {
            year: each for year, each in pence.items() if each
        }, row
    assert min(results[name].notna().sum() for name in ("revaluation_gap", "second_increase_earning")) > 10


def test_growth_is_what_the_payroll_pays(factors):
    rows = [row for row in edge_members(120) if not {"date_of_death", "end_date"} & row.keys()]

    def dates(name):
        return np.array([serial(row[name]) if name in row else np.nan for row in rows])

    grown = growth(
        factors,
        start=dates("start_date"),
        beginning=dates("beginning_date"),
        last_day=dates("last_day_of_service"),
        is_deferred=np.array([row.get("retiring_from") == "deferred" for row in rows]),
        before_increases=np.array([row.get("before_increases") == "Y" for row in rows]),
        on=dates("correction_date"),
    )
    pensions = (5000 + 4000 * grown.revaluation) * grown.to_start * grown.since_start
    for row, pension in zip(rows, pensions, strict=True):
        expected = DayByDay(SecondModel(factors), Row(row | {"correct_career_average": 4000})).corrected_pension
        assert pension == pytest.approx(float(expected), abs=0.0051), row


def test_growth_is_blank_where_it_cannot_be_known(factors):
    start = np.full(3, float(serial(date(2026, 10, 1))))
    on = np.array([serial(day) for day in (date(2027, 3, 31), date(2027, 4, 1), date(2027, 4, 12))], float)
    undated = {"start": start, "beginning": np.nan, "last_day": np.nan, "on": on}
    grown = growth(factors, **undated, is_deferred=False, before_increases=False)
    np.testing.assert_array_equal(grown.revaluation, [1, np.nan, np.nan])
    np.testing.assert_array_equal(grown.since_start, [1, 1, np.nan])
    assert np.isnan(growth(factors, **undated, is_deferred=True, before_increases=True).to_start).all()


@pytest.mark.parametrize(
    ("change", "pension_change"),
    [
        ("", 1260.60),  # Six months of 10.1%.
        ("retiring_from=active", 1260.60),
        ("retiring_from=deferred", 1321.20),  # The whole of it.
        ("retiring_from=deferred last_day_of_service=2004-06-30", 1321.20),
        ("retiring_from=deferred last_day_of_service=2022-07-09", 1290.96),  # Nine months: 7.58%.
        ("retiring_from=deferred beginning_date=2022-10-01", 1260.60),
        (CAREER_AVERAGE, 1324.26),  # All of the gap is revalued by 5.05% as well.
        (f"{CAREER_AVERAGE} correction_date=2023-03-31", 1200.00),
        (f"{CAREER_AVERAGE} correction_date=2023-04-01", 1260.60),
        (f"{CAREER_AVERAGE} start_date=2023-04-01", 1321.20),  # A whole year's revaluation, and no increase.
        (f"{CAREER_AVERAGE} start_date=2023-04-02 last_day_of_service=2023-03-31", 1200.00),  # The award has it.
        (f"{CAREER_AVERAGE} retiring_from=deferred", 1321.20),
    ],
)
@pytest.mark.slow
def test_the_first_increase(change, pension_change):
    assert member("arrears", f"{OCTOBER} {change}").pension_change == pension_change


@pytest.mark.parametrize(
    ("change", "arrears", "interest"),
    [
        ("", 10000, 0),
        ("retiring_from=deferred", 10505, 0),  # From 11 April 2022: six months of 10.1%.
        ("beginning_date=2022-07-01", 10253, 0),  # Three months: 2.525%, rounded up.
        ("beginning_date=2022-09-16", 10000, 0),  # Fifteen days are no month.
        ("beginning_date=2022-09-15", 10084, 0),
        ("retiring_from=deferred correction_date=2023-04-09", 10000, 0),
        ("retiring_from=deferred correction_date=2023-04-10", 10505, 0),
        # 31 days at 4.25% on 505.00, once its own month of grace is past.
        ("retiring_from=deferred correction_date=2023-05-10 interest_basis=bank_rate", 10505, 0),
        ("retiring_from=deferred correction_date=2023-05-11 interest_basis=bank_rate", 10505, 1.82),
    ],
)
@pytest.mark.slow
def test_a_lump_sums_second_increase(change, arrears, interest):
    row = member("arrears", f"{LUMP_SUM} {change}")
    without_it = member("arrears", f"{LUMP_SUM} {change} retiring_from= beginning_date=")
    assert row.lump_sum_arrears == arrears
    assert row.interest - without_it.interest == pytest.approx(interest, abs=0.011)


def test_the_pension_is_paid_for_the_day_of_death():
    assert member("arrears", "date_of_death=2022-07-31").pension_arrears == 300.00
    assert member("arrears", "date_of_death=2022-07-31 end_date=2022-08-01").pension_arrears == 300.00


@pytest.mark.parametrize(
    ("change", "status", "code"),
    [
        ("date_of_death=2022-07-31 end_date=2022-07-31", "rejected", "dates_out_of_order"),
        ("date_of_death=2022-07-31 end_date=2022-08-02", "rejected", "dates_out_of_order"),
        ("date_of_death=2022-04-30", "rejected", "dates_out_of_order"),
        ("retiring_from=deferred last_day_of_service=2022-05-01", "rejected", "dates_out_of_order"),
        ("retiring_from=deferred last_day_of_service=1922-05-01", "rejected", "dates_out_of_order"),
        ("retiring_from=deferred before_increases=Y", "rejected", "missing_value"),
        ("correct_career_average=100", "rejected", "missing_value"),
        ("paid_career_average=100", "rejected", "missing_value"),
        ("correct_career_average=0 paid_career_average=10000.01", "rejected", "part_exceeds_whole"),
        (f"{CAREER_AVERAGE} start_date=2026-10-01 correction_date=2027-04-01", "referred", "increases_not_held"),
        (
            f"{LUMP_SUM} retiring_from=deferred start_date=2026-10-01 correction_date=2027-04-12",
            "referred",
            "increases_not_held",
        ),
        ("last_day_of_service=2020-01-01", "ok", "last_day_not_used"),
    ],
)
@pytest.mark.slow
def test_what_cannot_be_worked_says_why(change, status, code):
    row = member("arrears", change)
    assert (row.status, codes(row)) == (status, {code})
