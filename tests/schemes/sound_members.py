"""One sound member for each calculation, whom a test changes by writing `name=value`."""

import re
from datetime import date

import numpy as np
import pandas as pd

from batch.workings.calendar import serial
from tests.helpers import one


def cells(text):
    return {name: value or None for name, value in (pair.split("=") for pair in text.split())}


SOUND = {
    "lgps-late": "date_of_birth=1956-06-01 retirement_date=2022-06-01 pension_pre2009=10000",
    "teachers-late": """date_of_birth=1955-06-01 retirement_date=2021-06-01 npa60_pension=10000 npa65_pension_to_65=1000
        npa65_pension_after_65=0""",
    "pcsps-early": "section=classic date_of_birth=1962-01-01 retirement_date=2018-01-01 pension=10000",
    "nuvos-lps": "date_of_birth=1950-01-01 retirement_date=2017-01-01 pension=10000",
    "nuvos-age-addition": """date_of_birth=1951-04-01 retirement_date=2016-10-01 opening_year=2016 opening_balance=10000
        accrued_2016=100 cpi_pct_2016=1""",
    "afps-late": (
        "date_of_birth=1960-04-01 retirement_date=2021-04-01 pre_npa_pension=10000 revaluation_factor=1 "
        "accrued_2020=1000"
    ),
    "added-years-capital": "date_of_birth=1940-04-15 sex=M calculation_date=2000-09-15 pension=1000 yield_pct=4",
    "augmentation-member": """regulation=52 date_of_birth=1940-04-15 sex=M resolution_date=2000-09-15
        pension_increase=1000 last_day_of_service=2000-08-31""",
    "augmentation-survivor": """regulation=52 resolution_date=2000-09-15 spouse_date_of_birth=1940-04-15 spouse_sex=F
        spouse_pension_increase=1000""",
    "pension-increase": "date_of_birth=1960-01-01 pension=10000 beginning_date=2021-04-12 as_at_date=2022-04-11",
    "arrears": """date_of_birth=1960-01-01 start_date=2022-05-01 correction_date=2022-11-01 correct_pension=11200
        paid_pension=10000 interest_basis=none""",
    "commutation": "retirement_date=2020-06-01 pension=7000 lump_sum=14000",  # Its maximum is 35,000.
    # With the made-up factors of look_alike.py: 0.003 off for each month early.
    "alpha": "factor_set=gb date_of_birth=1958-01-01 retirement_date=2023-01-01 pension=10000",
}
DEBIT = "debit_1_type=divorce debit_1_npa=65 debit_1_date=2019-01-01 debit_1_pension=100"
LATE_DEBIT = f"{DEBIT} debit_1_date=2020-12-01"
UNDER_55 = "retirement_date=2016-01-01 retiring_from=deferred"
REG_143 = "regulation=143 last_day_of_service="


def member(calculation, change="", **more):
    return one(calculation, **more, **cells(SOUND[calculation]) | cells(change))


def typed(text):
    """A cell as the second model takes it."""
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        return pd.Timestamp(text).date()
    return float(text) if text[0].isdigit() else text


NUMBERS = {"teachers-late": [1, 2], "augmentation-survivor": [1], "nuvos-age-addition": [2016], "afps-late": [2020]}


def member_with(calculation, changes):
    return {name: typed(text) for name, text in cells(f"{SOUND[calculation]} {changes}").items() if text}


def as_column(field, value):
    if value is None:
        return np.array([np.nan])
    if field.choices:
        return np.array([float(field.options.index(value))])
    return np.array([float(serial(value) if isinstance(value, date) else value)])


def changed_members(calculation, *changes):
    """An extract that has the sound member once for each change."""
    rows = (cells(f"{SOUND[calculation]} {change}") for change in changes)
    return pd.DataFrame({"member_id": f"M{number}", **row} for number, row in enumerate(rows))
