"""Each likely mistake gives the figures that a system making it would give.

Most mistakes come to the same thing as a right calculation for a slightly different member, so the second model
supplies their figures. The rest are worked in the comments.
"""

from typing import NamedTuple

import pytest

from batch.schemes import CALCULATIONS
from batch.workings.calculation import Model
from tests.schemes.second_model import SecondModel
from tests.schemes.sound_members import DEBIT, NUMBERS, REG_143, UNDER_55, as_column, member_with


class Case(NamedTuple):
    """Each way of making the mistake is a further change to the member, or else the headline figures themselves."""

    code: str
    member: str
    ways: list


LGPS = "retirement_date=2023-06-01 retirement_grant=1000 pension_post2015=1000"  # 730 days from 65, 365 from 66.
LGPS_FLAT = "date_of_birth=1953-01-01 retirement_date=2018-01-11"
TWO_DEBITS = """debit_1_type=annual_allowance debit_1_npa=65 debit_1_date=2020-12-01 debit_1_pension=100
    debit_2_type=annual_allowance debit_2_npa=60 debit_2_date=2017-06-01 debit_2_pension=200 debit_2_lump_sum=600
    npa60_lump_sum=30000"""
CLASSIC = "lump_sum=30000 pension_debit=1000 lump_sum_debit=3000"
LPS = "pension_debit=1000 partner_pension=3600"
ACCOUNT = "date_of_birth=1950-04-01 previous_opening_balance=9000 pension_debit=1000"
UNPAID_LUMP_SUM = """start_date=2020-05-15 correct_pension=0 paid_pension=0 correct_lump_sum=10000 paid_lump_sum=0
    interest_basis=bank_rate"""

CASES = {
    "lgps-late": [
        Case("no_adjustment", LGPS, [(11000, 1000)]),
        Case("no_adjustment", "retirement_date=2021-12-01 pension_post2015=1000 early_reduction_pct=3", [(11000, 0)]),
        # The first day earns 0.010%, and 0.001% on the grant. The right figures are 11,803.00 and 1,007.30.
        Case(
            "days_one_out",
            LGPS,
            ["retirement_date=2023-06-02", "retirement_date=2023-05-31", (11804.10, 1007.31), (11801.90, 1007.29)],
        ),
        Case("days_one_out", LGPS_FLAT, [(10011, 0), (10009, 0), (10011, 0), (10009, 0)]),
        Case("flat_rate", LGPS, [(10730 + 1036.50, 1007.30)]),
        Case("wrong_table", LGPS, [(11803, 1076.65)]),
        Case("npa_65_used", LGPS, ["councillor=Y"]),
        Case("gmp_increased", "gmp_in_payment=1000", ["gmp_in_payment=0"]),
    ],
    "teachers-late": [
        Case("no_adjustment", TWO_DEBITS, [(10700, 29400)]),
        Case("no_adjustment", "retirement_date=2019-07-01 early_reduction_pct=4.5", [(11000, 0)]),
        Case("age_one_month_out", TWO_DEBITS, ["retirement_date=2021-07-01", "retirement_date=2021-05-01"]),
        Case("age_last_birthday", "retirement_date=2022-05-01", ["retirement_date=2021-06-01"]),
        Case("debit_ignored", DEBIT, [(11035, 0), (11035, 0), ""]),
        Case(
            "debit_ignored", TWO_DEBITS, [(11035, 30000), "debit_1_pension=0", "debit_2_pension=0 debit_2_lump_sum=0"]
        ),
        Case(
            "debit_not_divided",
            TWO_DEBITS,
            ["debit_1_date=2012-01-01 debit_2_date=2012-01-01", "debit_1_date=2012-01-01", "debit_2_date=2012-01-01"],
        ),
    ],
    "pcsps-early": [
        Case("no_adjustment", CLASSIC, [(9000, 27000)]),
        Case("no_adjustment", "section=nuvos linked_pension=1000", [(11000, 0)]),
        Case("age_one_month_out", CLASSIC, ["retirement_date=2018-02-01", "retirement_date=2017-12-01"] * 2),
        Case("age_last_birthday", "retirement_date=2018-12-01", ["retirement_date=2018-01-01"] * 2),
        Case("debit_ignored", CLASSIC, ["pension_debit=0 lump_sum_debit=0"]),
        Case("npa_65_used", CLASSIC, ["npa=65"]),
        # The pension's factor is 0.825 for NPA 60, and 0.635 for NPA 65. The nuvos factor is 0.64.
        Case("wrong_table", CLASSIC, ["npa=65", (7425, 22275), (7425, 22275), ""]),
        Case("wrong_table", f"{CLASSIC} npa=65", ["npa=60", (5715, 17145), (5715, 17145), ""]),
        Case("wrong_table", "section=nuvos linked_pension=1000", ["npa=60", "", "", (7040, 0)]),
        Case("deferred_formula_missed", f"{UNDER_55} pi_multiplier=1.5", ["retiring_from=active"]),
    ],
    "nuvos-lps": [
        Case("no_adjustment", LPS, [(9000, 3600)]),
        Case("debit_ignored", LPS, ["pension_debit=0"]),
        # Five years at 6% and a month at 7% is 1.305833, or 1.3058 to 4 places.
        Case("simple_interest", f"{LPS} retirement_date=2020-02-01", [(11752.20, 4700.88), (11752.50, 4701.00)]),
        Case("age_one_month_out", LPS, ["retirement_date=2017-02-01", "retirement_date=2016-12-01"]),
        Case(
            "age_one_month_out",
            "last_day_of_service=2015-06-14",
            ["retirement_date=2017-02-01", "retirement_date=2016-12-01"],
        ),
        Case("age_last_birthday", "retirement_date=2017-12-01", ["retirement_date=2017-01-01"]),
        Case(
            "age_last_birthday",
            "retirement_date=2017-12-01 last_day_of_service=2015-06-14",
            ["retirement_date=2017-01-01"],
        ),
        Case("leaving_date_ignored", "last_day_of_service=2015-12-31", ["last_day_of_service=2010-01-01"]),
    ],
    "nuvos-age-addition": [
        Case("no_adjustment", f"{ACCOUNT} last_day_of_service=2016-09-30 retirement_date=2017-10-01", [(9200, 0)]),
        Case("debit_ignored", ACCOUNT, ["pension_debit=0"]),
        Case("assumed_addition_missed", "", [(10200, 0)]),
        # The assumed addition is 50 a month. Its months may be out, or else the age at retirement.
        Case(
            "age_one_month_out",
            "",
            [(10550, 0), (10450, 0), "retirement_date=2016-11-01", "retirement_date=2016-09-01"],
        ),
    ],
    "afps-late": [
        Case("no_adjustment", "", [(11000,)]),
        Case("revaluation_missed", "revaluation_factor=1.2", ["revaluation_factor=1"]),
        Case(
            "age_one_month_out",
            "accrued_2020=0",
            ["date_of_birth=1960-03-01 accrued_2019=0", "date_of_birth=1960-05-01"],
        ),
    ],
    "alpha": [
        Case("no_adjustment", "self_only_pension=1000", [(11000,)]),
        Case("age_one_month_out", "", ["retirement_date=2023-02-01", "retirement_date=2022-12-01"]),
        Case("npa_65_used", "retirement_date=2022-01-01", [(9640,)]),  # 12 months early, not 24.
        Case(
            "leaving_date_ignored",
            "retirement_date=2026-01-01 last_day_of_service=2024-12-31",
            ["last_day_of_service=2020-01-01"],
        ),
    ],
    "added-years-capital": [
        Case("no_adjustment", "yield_pct=2", [(12980,)]),
        Case("age_last_birthday", "", ["date_of_birth=1941-04-15"]),
        Case("mva_floor_ignored", "yield_pct=1", [(15576,)]),  # 1.04, 1.12, and so 1.20.
    ],
    "augmentation-member": [
        Case("age_last_birthday", "", ["date_of_birth=1941-04-15"]),
        Case("spouse_ignored", "", [(12980,)]),
        # 1,100 x 15.31 + 550 x 2.59.
        Case("deduction_missed", f"{REG_143} date_of_birth=1947-09-15 pension_increase_at_55=1100", [(18265.50,)]),
    ],
    "augmentation-survivor": [
        Case(
            "age_last_birthday",
            "child_1_date_of_birth=1990-01-01 child_1_pension_increase=100",
            ["spouse_date_of_birth=1941-04-15 child_1_date_of_birth=1991-01-01"],
        ),
        Case("wrong_table", "", ["spouse_sex=M"]),
        Case("wrong_table", "spouse_sex=M", ["spouse_sex=F"]),
    ],
    "pension-increase": [
        Case("no_adjustment", "", [(10000,)]),
        Case("first_increase_in_full", "beginning_date=2021-10-11", [(10310,)]),
        Case("last_increase_missed", "as_at_date=2024-04-08", ["as_at_date=2024-04-07"]),
        Case("increases_paid_under_55", "date_of_birth=1970-01-01", [(10310,)]),
    ],
    "arrears": [
        Case("no_adjustment", "correction_date=2023-05-01", [(1200, 0, 0, 1200)]),
        # Bank Rate was 0.1% throughout, so it is 10,000 at 0.1% for a year, and for ten days.
        *(
            Case(code, f"{UNPAID_LUMP_SUM} correction_date={paid}", [(0, 10000, interest, 10000 + interest)])
            for code, paid, interest in (("simple_interest", "2021-05-15", 10), ("grace_ignored", "2020-05-25", 0.27))
        ),
    ],
}


def figures_under_each_way(model, case):
    """The product's headline figures for the member, under each of the mistakes that have this code."""
    calculation = model.calculation
    member = member_with(calculation.id, case.member)
    fields = [each.field for each in model.work.inputs]
    right = model.worked({field.name: as_column(field, member.get(field.name)) for field in fields}, 1)
    figures = []
    for mistake in model.work.mistakes:
        if mistake.code == case.code and not mistake.is_rare:
            wrong = right.replacing({named: right.column(new) for named, new in mistake.replacements.items()})
            figures.append(tuple(float(wrong.column(headline.step)[0]) for headline in model.work.headlines))
    return figures


@pytest.mark.parametrize("calculation", CASES)
def test_each_way_of_making_each_mistake(calculation, loaded):
    model = Model.complete(CALCULATIONS[calculation], loaded, NUMBERS.get(calculation, []))
    for case in CASES[calculation]:
        expected = []
        for way in case.ways:
            if isinstance(way, str):
                way = SecondModel(loaded)(calculation, member_with(calculation, f"{case.member} {way}"))
            expected.append(tuple(float(figure) for figure in way))
        assert figures_under_each_way(model, case) == expected, case


def test_a_teachers_factor_may_come_from_a_neighbouring_table(factors):
    model = Model.complete(CALCULATIONS["teachers-late"], factors, NUMBERS["teachers-late"])
    lr1, lr2, lr3 = (float(SecondModel(factors).factor(table, 66 * 12)) for table in ("LR1", "LR2", "LR3"))
    debits = f"""{DEBIT} debit_1_pension=2000
        debit_2_type=annual_allowance debit_2_npa=60 debit_2_date=2012-01-01 debit_2_pension=3000"""
    factors_used = [(lr2, lr2, lr3), (lr3, lr2, lr3), (lr1, lr1, lr3), (lr1, lr3, lr3), (lr1, lr2, lr2)]
    expected = [
        (round(10000 + 1000 * on_pension - 2000 * on_first - 3000 * on_second, 2), 0)
        for on_pension, on_first, on_second in factors_used
    ]
    assert figures_under_each_way(model, Case("wrong_table", debits, [])) == expected


# For each headline: the factors that reconciliation may hold to account for a difference, and the age they are read at.
MAIN_FACTORS = {
    "lgps-late": {
        "total_pension": "pre2015_pension_multiplier post2015_pension_multiplier credit_pension_multiplier",
        "total_lump_sum": "pre2015_grant_multiplier",
    },
    "teachers-late": {"total_pension": "lr1 age_months"},
    "pcsps-early": {
        "total_pension": "pension_factor pension_debit_factor age_months",
        "total_lump_sum": "lump_sum_factor lump_sum_debit_factor age_months",
    },
    "nuvos-lps": {
        "total_pension": "lps_multiplier debit_multiplier age_months",
        "total_partner_pension": "lps_multiplier age_months",
    },
    "nuvos-age-addition": {"total_pension": "lps_multiplier"},
    "afps-late": {"total_pension": "factor age_months"},
    "alpha": {"total_pension": "main_factor self_only_factor epa_1_factor epa_2_factor epa_3_factor age_months"},
    "added-years-capital": {"capital_value": "pension_factor age_next_birthday"},
    "augmentation-member": {"appropriate_sum": "pension_factor age_next_birthday"},
    "augmentation-survivor": {"appropriate_sum": "spouse_factor spouse_age_next_birthday"},
    "pension-increase": {"total_pension": "multiplier"},
}


@pytest.mark.parametrize("calculation", MAIN_FACTORS)
def test_each_headline_names_its_main_factor(calculation, factors):
    model = Model.complete(CALCULATIONS[calculation], factors, NUMBERS.get(calculation, []))
    named = {
        main.headline: " ".join(step.name for step in (*main.steps, main.age) if step is not None)
        for main in model.work.main_factors
    }
    assert named == MAIN_FACTORS[calculation]
