"""What holds for every amount: nil is as good as blank, a penny counts, and the unadjusted totals add up."""

import re

import pandas as pd
import pytest

import batch
from batch.reports.templates.extract_book import template_numbers
from batch.schemes import CALCULATIONS
from batch.workings.calculation import all_fields
from tests.helpers import made_up
from tests.schemes.agreement import assert_agrees_with_the_second_model
from tests.schemes.sound_members import DEBIT, changed_members

# For these a blank is not nil: it asks for a default, or is refused or doubted.
BLANK_MEANS_MORE = (
    r"spouse_pension_increase|accrued_\d+|debit_\d_pension_after_65|(child_\d|children)_pension_increase|cetv"
    r"|pension_commuted|extra_lump_sum|lump_sum_allowance|minimum_pension"
)


def amounts_in(members, calculation):
    numbers = [*template_numbers(CALCULATIONS[calculation]), *range(2016, 2027)]
    money = {field.name for field in all_fields(CALCULATIONS[calculation], numbers) if field.unit.is_money}
    return [name for name in members if name in money]


def some_members(calculation):
    return made_up(calculation, 25 if calculation == "arrears" else 200, seed=5)


@pytest.mark.parametrize("calculation", CALCULATIONS)
@pytest.mark.slow
def test_a_nil_amount_is_worked_as_a_blank_one(calculation, loaded):
    """No factor is looked up for a benefit of nil, so none can be missing and refer the row."""
    members = some_members(calculation)
    amounts = [name for name in amounts_in(members, calculation) if not re.fullmatch(BLANK_MEANS_MORE, name)]
    with_noughts = members.fillna(dict.fromkeys(amounts, 0))
    if calculation == "augmentation-member":  # Only a figure that is given needs the 55th birthday.
        amounts.append("birthday_55")
    as_blank, as_nil = (
        batch.calculate(each, calculation, loaded).drop(columns=amounts) for each in (members, with_noughts)
    )
    pd.testing.assert_frame_equal(as_nil, as_blank)


@pytest.mark.parametrize("calculation", CALCULATIONS)
@pytest.mark.slow
def test_amounts_of_under_a_pound_are_not_lost(calculation, loaded):
    members = some_members(calculation)
    amounts = amounts_in(members, calculation)
    # Each row is scaled by itself, so that its debits stay below its benefits.
    largest = members[amounts].max(axis="columns")
    members[amounts] = (members[amounts].div(largest, axis="index") * 0.9).round(2)
    assert_agrees_with_the_second_model(members, calculation, loaded)


# Each total before adjustment: the inputs that it adds, and those that it takes off.
UNADJUSTED = {
    "lgps-late": {
        "pension": (
            "pension_pre2009 pension_2009_2015 pension_pre2015 underpin_pension pension_post2015 credit_pension",
            "",
        ),
        "lump_sum": ("retirement_grant", ""),
    },
    "teachers-late": {
        "pension": (
            "npa60_pension npa65_pension_to_65 npa65_pension_after_65 additional_pension",
            "debit_1_pension debit_2_pension",
        ),
        "lump_sum": ("npa60_lump_sum", "debit_1_lump_sum debit_2_lump_sum"),
    },
    "pcsps-early": {
        "pension": ("pension premium_pension added_pension linked_pension", "pension_debit"),
        "lump_sum": ("lump_sum", "lump_sum_debit"),
    },
    "nuvos-lps": {"pension": ("pension added_pension", "pension_debit"), "partner_pension": ("partner_pension", "")},
    "alpha": {"pension": ("pension self_only_pension epa_1_pension epa_2_pension epa_3_pension", "")},
    "pension-increase": {"pension": ("pension", "")},
}


@pytest.mark.parametrize("calculation", UNADJUSTED)
def test_a_total_before_adjustment_is_the_benefits_less_the_debits(calculation, loaded):
    members = some_members(calculation)
    results = batch.calculate(members, calculation, loaded)
    for total, (benefits, debits) in UNADJUSTED[calculation].items():
        expected = members[benefits.split()].sum(axis="columns") - members[debits.split()].sum(axis="columns")
        assert results[f"{total}_before_adjustment"].tolist() == expected.round(2).tolist()


@pytest.mark.parametrize(
    ("calculation", "change", "expected"),
    [
        ("afps-late", "revaluation_factor=1.2", {"pension_before_adjustment": 13000}),  # 10,000 x 1.2 + 1,000.
        # 10,000, with 100 of indexation and 100 accrued, and without its age addition of 300.
        (
            "nuvos-age-addition",
            "pension_debit=1000 partner_pct=37.5",
            {"pension_before_adjustment": 9200, "partner_pension_before_adjustment": 3825, "age_additions": 300},
        ),
        ("added-years-capital", "spouse_pension=500.10 yield_pct=2", {"capital_value_before_adjustment": 14475}),
    ],
)
def test_the_other_totals_before_adjustment(calculation, change, expected, factors):
    row = batch.calculate(changed_members(calculation, change), calculation, factors).iloc[0]
    assert {name: row[name] for name in expected} == expected


CHILD = "child_1_date_of_birth=1990-01-01"
# A change to the sound member that leaves some steps with nothing to do, and those steps.
NOT_NEEDED = {
    "teachers-late": {DEBIT: "lr3 debit_1_age_months", f"{DEBIT} debit_1_npa=60": "lr2 lr3"},
    "lgps-late": {"retirement_date=2022-06-01": "pre2015_flat_pension_rate_pct pre2015_anniversary_2"},
    "pcsps-early": {"section=nuvos retirement_date=2024-01-01": "band_2_rate_pct band_3_rate_pct"},
    "nuvos-lps": {"retirement_date=2020-01-01": "lps_band_2_rate_pct lps_band_3_rate_pct"},
    "nuvos-age-addition": {"retirement_date=2016-10-01": "age_addition_rate_pct_2016 lps_multiplier"},
    "afps-late": {"accrued_2020=0": "mid_factor_2020 average_factor"},
    "alpha": {"retirement_date=2023-01-01": "main_early_upper", "retirement_date=2024-01-01": "main_early_lower"},
    "added-years-capital": {"pension=0 spouse_pension=0": "pension_factor spouse_factor"},
    "augmentation-member": {
        "pension_increase=0 spouse_pension_increase=0": "pension_factor spouse_factor pension_cost spouse_cost"
    },
    "augmentation-survivor": {
        f"spouse_pension_increase=0 {CHILD} child_1_pension_increase=0": "spouse_factor child_1_factor",
        f"children_pension_increase=0 {CHILD}": "children_sharing child_1_factor",
    },
}


@pytest.mark.parametrize("calculation", NOT_NEEDED)
def test_no_factor_is_looked_up_that_would_multiply_nothing(calculation, loaded):
    """If it were, a table that lacked it would refer a row that has a sound figure."""
    changes = NOT_NEEDED[calculation]
    results = batch.calculate(changed_members(calculation, *changes), calculation, loaded)
    for change, row in zip(changes, results.to_dict("records"), strict=True):
        assert row["status"] == "ok", change
        assert [step for step in changes[change].split() if pd.notna(row[step])] == [], change


def test_only_the_older_civil_service_figures_are_before_increases():
    """PCSPS 1.9 leaves them out, and LGPS 2.6 has them in. A correction that mistook this would miss or repeat them."""
    payments = {name: calculation.payment for name, calculation in CALCULATIONS.items() if calculation.payment}
    assert {name: payment.before_increases for name, payment in payments.items()} == {
        "pcsps-early": True,
        "nuvos-lps": True,
        "nuvos-age-addition": True,
        "lgps-late": False,
        "teachers-late": False,
        "afps-late": False,
        "alpha": False,
    }
    assert [name for name, payment in payments.items() if payment.always_deferred] == ["nuvos-lps"]  # PCSPS 5.1.


def test_the_corrected_pension_has_every_increase_and_stops_at_death(factors):
    """11,200 from May 2022. The increases are 3.1% in April 2022, 10.1% in 2023 and 6.7% in 2024."""
    began_2021 = "beginning_date=2021-04-12"
    expected = {
        "": 11200.00,
        began_2021: 11200.00,  # The amount already has the increases to the start.
        f"{began_2021} before_increases=Y": 11547.20,  # x 1.031.
        f"{began_2021} correction_date=2023-04-09": 11200.00,
        f"{began_2021} correction_date=2023-04-10": 12331.20,  # x 1.101.
        f"{began_2021} before_increases=Y correction_date=2023-04-10": 12713.47,  # x 1.031 x 1.101.
        f"{began_2021} before_increases=Y correction_date=2024-04-08": 13565.27,  # x 1.031 x 1.101 x 1.067.
        "beginning_date=2021-10-11 before_increases=Y": 11373.60,  # Six months of 3.1%.
        "end_date=2022-11-02": 11200.00,  # The pension is still due on the correction date.
        "end_date=2022-11-01": None,
        "end_date=2022-08-01": None,
        "correct_pension=0": 0.00,
        "correct_pension= paid_pension= correct_lump_sum=1 paid_lump_sum=0": None,
    }
    results = batch.calculate(changed_members("arrears", *expected), "arrears", factors)
    assert set(results.status) == {"ok"}
    shown = [None if pd.isna(pension) else pension for pension in results.corrected_pension]
    assert dict(zip(expected, shown, strict=True)) == expected


def test_an_old_overpayment_adds_pension_and_lump_sum(factors):
    """May, June and July 2016 are over six years before August 2022, at 100 a month."""
    old = "date_of_birth=1950-01-01 start_date=2016-05-01 correction_date=2022-08-01"
    expected = {
        f"{old} paid_pension=12400 correct_lump_sum=1000 paid_lump_sum=1500": 800,
        f"{old} paid_pension=12400 correct_lump_sum=1500 paid_lump_sum=1000": 300,
        f"{old} correct_lump_sum=1000 paid_lump_sum=1500": 500,
        f"{old} paid_pension=12400 correction_date=2022-07-31": 200,
        f"{old} paid_pension=12400 correction_date=2022-08-31": 300,
    }
    assert batch.calculate(changed_members("arrears", *expected), "arrears", factors).old_overpayment.tolist() == list(
        expected.values()
    )
