"""The other headings and spellings that users' extracts rely on are read as the inputs that they stand for."""

import pytest

import batch
from tests.schemes.sound_members import DEBIT, UNDER_55, changed_members

# A calculation, a change to its sound member, and one of its inputs, with each heading that may stand for that input.
HEADINGS = [
    ("nuvos-lps", "", "date_of_birth", "DOB, Birth date, Born, Member DOB, Member date of birth"),
    ("nuvos-lps", "", "retirement_date", "Date of retirement, DOR, Date retired, Ret date"),
    ("nuvos-lps", "last_day_of_service=2015-12-31", "last_day_of_service", "Last day of employment, LDOS"),
    ("nuvos-lps", "partner_pension=3750", "partner_pension", "Spouse pension"),
    ("nuvos-lps", "pension_debit=100", "pension_debit", "Divorce debit"),
    ("pcsps-early", "", "section", "Scheme section"),
    ("pcsps-early", "npa=65", "npa", "Normal pension age, NRA, Normal retirement age"),
    ("pcsps-early", "", "pension", "Unreduced pension"),
    ("pcsps-early", "lump_sum=30000", "lump_sum", "Unreduced lump sum"),
    ("afps-late", "", "accrued_2020", "Accrued pension 2020, Pension accrued 2020, Accrual 2020"),
    ("added-years-capital", "", "sex", "Gender"),
    ("added-years-capital", "", "calculation_date", "Date of calculation"),
    ("added-years-capital", "spouse_pension=500", "spouse_pension", "Spouses pension"),
    ("augmentation-survivor", "", "regulation", "Reg"),
    ("augmentation-survivor", "", "resolution_date", "Date of resolution"),
    ("augmentation-survivor", "", "spouse_date_of_birth", "Spouse DOB"),
    ("augmentation-survivor", "", "spouse_sex", "Spouse gender"),
]

# The same for the cells of a choice: each value, with its other spellings.
SPELLINGS = [
    ("added-years-capital", "", "sex", {"M": "Male, Man", "F": "Female, Woman"}),
    ("augmentation-survivor", "", "spouse_sex", {"M": "Male, Widower", "F": "Female, Widow"}),
    ("pcsps-early", "premium_pension=100", "section", {"classic_plus": "Classic+"}),
    (
        "pcsps-early",
        f"{UNDER_55} pi_multiplier=1.5",
        "retiring_from",
        {"active": "Active service, In service", "deferred": "Deferment, Preserved"},
    ),
    (
        "teachers-late",
        f"{DEBIT} debit_1_npa=60",
        "debit_1_type",
        {"divorce": "Pension sharing, PSO", "annual_allowance": "AA, Scheme pays"},
    ),
]

REQUIRED = {
    "lgps-late": "date_of_birth retirement_date",
    "pcsps-early": "section",
    "nuvos-age-addition": "opening_year opening_balance",
    "added-years-capital": "sex calculation_date yield_pct",
    "augmentation-member": "regulation resolution_date",
    "pension-increase": "as_at_date",
    "arrears": "start_date correction_date interest_basis",
    "alpha": "factor_set",
}


def outcome(members, calculation, factors):
    """The id, status, messages and first headline."""
    return batch.calculate(members, calculation, factors).iloc[0, :4].tolist()


@pytest.mark.parametrize(("calculation", "change", "column", "headings"), HEADINGS)
@pytest.mark.slow
def test_another_heading_gives_the_same_result(calculation, change, column, headings, factors):
    members = changed_members(calculation, change)
    expected = outcome(members, calculation, factors)
    assert expected[1] == "ok"
    for heading in headings.split(", "):
        assert outcome(members.rename(columns={column: heading}), calculation, factors) == expected, heading


@pytest.mark.parametrize(("calculation", "change", "column", "spellings"), SPELLINGS)
@pytest.mark.slow
def test_another_spelling_gives_the_same_result(calculation, change, column, spellings, factors):
    members = changed_members(calculation, change)
    for value, others in spellings.items():
        expected = outcome(members.assign(**{column: value}), calculation, factors)
        assert expected[1] == "ok"
        for other in others.split(", "):
            assert outcome(members.assign(**{column: other}), calculation, factors) == expected, other


@pytest.mark.parametrize("calculation", REQUIRED)
def test_nothing_is_calculated_without_a_required_column(calculation, factors):
    for column in REQUIRED[calculation].split():
        with pytest.raises(batch.CannotRun, match=f"no column for {column}"):
            batch.calculate(changed_members(calculation, "").drop(columns=column), calculation, factors)
