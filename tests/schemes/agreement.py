"""Holding a calculation against the second model, and the conventions and members to do it with."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

import batch
from tests.helpers import made_up
from tests.schemes.second_model import SecondModel

OTHER_CONVENTIONS = {
    "missing_day": "month_end",
    "afps_post_npa": "numerator",
    "nuvos_part_year": "days",
    "lps_months": "age",
    "lgps_before_2017": "by_period",
    "rounding": "total_only",
    "increases": "year_on_year",
    "commutation_rounding": "pound",
}


def assert_agrees_with_the_second_model(members, calculation, factors, conventions=None):
    conventions = conventions or {}
    results = batch.calculate(members, calculation, factors, conventions)
    model = SecondModel(factors, **conventions)
    ok = results.status == "ok"
    # Samples are made for the default conventions; under month_end a 29 February member can be a day too old.
    assert ok.mean() > 0.99 if conventions else ok.all(), results.messages[~ok].tolist()[:3]
    for cells, row in zip(members[ok].to_dict("records"), results[ok].itertuples(index=False), strict=True):
        expected = [float(figure) for figure in model(calculation, cells)]
        assert list(row[3 : 3 + len(expected)]) == expected, cells
    return results


def in_great_britain(calculation, rows):
    """Every other member. Those under 55 have beginning dates in this financial year and in earlier ones."""
    members = made_up(calculation, rows, seed=2)
    members["factor_set"] = np.resize(["gb", "ni"], rows)
    if calculation == "pcsps-early":
        earlier = pd.Series(np.resize([1, 100, 200, 400, 1500], rows)).map(timedelta)
        members["beginning_date"] = [day - gap for day, gap in zip(members.retirement_date, earlier, strict=True)]
    return members[members.retirement_date < date(2027, 4, 1)]  # While the increases are held.
