"""Each calculation agrees with the second model on the days when a rule changes."""

import pytest

import batch
from tests.schemes.second_model import SecondModel
from tests.schemes.sound_members import changed_members, member_with

# Days on which a rule changes, where made-up members seldom fall.
TURNING_POINTS = {
    "lgps-late": [
        f"date_of_birth={born} retirement_date={retires} retirement_grant=30000 pension_post2015=1000"
        for born in ("1952-07-31", "1952-08-01", "1953-09-01")
        for retires in ("2019-08-31", "2019-09-01", "2019-09-02", "2027-07-31")
    ],
    "teachers-late": [
        f"debit_1_type=annual_allowance debit_1_pension=100 debit_1_npa={npa} debit_1_date={year}-{day}"
        for npa, year in ((60, 2015), (65, 2020))
        for day in ("05-31", "06-01", "06-02", "07-01")
    ],
    "pcsps-early": [
        *(
            f"retirement_date={retires} retiring_from=deferred pi_multiplier=1.2 lump_sum=30000 pension_debit=100"
            for retires in ("2012-01-01", "2016-12-31", "2017-01-01", "2021-12-31", "2022-01-01")
        ),
        *(
            f"section=nuvos retirement_date={retires} {pension} linked_pension=1000 pension_debit=100"
            for retires in ("2017-01-01", "2026-12-31", "2027-01-01")
            for pension in ("pension=0", "pension=1")
        ),
    ],
    "nuvos-lps": [
        f"retirement_date=2027-01-31 last_day_of_service={left}"
        for left in ("2014-12-31", "2015-01-01", "2019-12-31", "2020-01-01", "2025-12-31", "2026-01-01")
    ],
    "augmentation-member": [
        f"regulation=143 date_of_birth={born} pension_increase_at_55=1100"
        for born in ("1945-09-15", "1945-09-16", "1946-09-15", "1946-09-16")
    ],
    "arrears": [
        f"start_date={start} correction_date={paid} interest_basis={basis} correct_lump_sum=3000 paid_lump_sum=2000"
        for start in ("2022-03-31", "2022-04-01", "2022-04-11")
        for paid in ("2022-05-11", "2022-05-30", "2022-05-31", "2023-04-01", "2023-04-02", "2023-04-30", "2023-05-01")
        for basis in ("lgps", "bank_rate")
    ],
}


@pytest.mark.parametrize("calculation", TURNING_POINTS)
def test_the_days_on_which_a_rule_changes(calculation, factors):
    changes = TURNING_POINTS[calculation]
    results = batch.calculate(changed_members(calculation, *changes), calculation, factors)
    for change, row in zip(changes, results.itertuples(index=False), strict=True):
        member = member_with(calculation, change)
        expected = [float(figure) for figure in SecondModel(factors)(calculation, member)]
        assert list(row[3 : 3 + len(expected)]) == expected, change
