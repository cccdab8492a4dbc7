"""Both sides of every check: the last value that passes, and the first that draws the message.

Each is a change to a member of sound_members.py. The limits are the notes', or the packaged thresholds.
"""

from typing import NamedTuple

import pytest

import batch
from batch.workings.editions import DOUBTFUL_FACTOR
from tests.factors.editing import type_lgps_early
from tests.helpers import codes
from tests.schemes.sound_members import DEBIT, LATE_DEBIT, REG_143, UNDER_55, changed_members


class Edge(NamedTuple):
    """`column` draws `code` at the value `caught`, and not at `passes`. `given` is what else the row needs."""

    code: str
    column: str
    passes: object
    caught: object
    given: str = ""

    def change(self, value):
        return f"{self.given} {self.column}={value}"


def at_most(limit, columns, given=""):
    return [Edge("unlikely_amount", column, limit, f"{limit}.01", given) for column in columns.split()]


def forbidden(columns, given=""):
    return [Edge("does_not_apply", column, 0, 0.01, given) for column in columns.split()]


def only_benefit(columns, given):
    """Any one of these is enough to make a row."""
    blank = [Edge("no_benefit", column, 0, "", given) for column in columns.split()]
    return blank + [Edge("nil_benefits", column, 0.01, 0, given) for column in columns.split()]


def in_range(column, least, most, step, given=""):
    return [
        Edge("out_of_range", column, least, round(least - step, 4), given),
        Edge("out_of_range", column, most, round(most + step, 4), given),
    ]


PENSION = 150000
SMALL_PENSION = 30000
ACCRUAL = 10000
LUMP_SUM = 450000

ORDER = "dates_out_of_order"
MISSING = "missing_value"
FRACTION = "percentage_looks_like_fraction"
MULTIPLIER = "factor_looks_like_percentage"
PROPORTION = "amount_out_of_proportion"
LUMP_PROPORTION = "lump_sum_out_of_proportion"

LGPS_EARLY = "retirement_date=2022-05-31 pension_post2015=1000"  # A day before NPA.
LGPS_PENSIONS = "pension_pre2009 pension_2009_2015 pension_pre2015 underpin_pension pension_post2015 credit_pension"
YEAR_EARLY = "retirement_date=2019-06-02"  # 365 days before the teacher's 65th birthday.
NPA60_DEBIT = f"{DEBIT} debit_1_npa=60"
SPLIT_DEBIT = f"{LATE_DEBIT} debit_1_service_to_65=1.5 debit_1_service_after_65=0.5"
TWO_DEBITS = f"{DEBIT} {DEBIT.replace('_1_', '_2_')}"
ACTIVE_AT_54 = "retirement_date=2016-01-01 retiring_from=active"
CHILD = "child_1_date_of_birth=1990-01-01"
AGED_52 = f"{REG_143} date_of_birth=1948-04-15"
NUVOS = [
    Edge("scheme_pays_debit", "scheme_pays_debit", 0, 0.01),
    Edge("debit_after_npa", "pension_debit", 0, 0.01, "debit_date=2016-09-01"),
]

EDGES = {
    "lgps-late": [
        *at_most(PENSION, LGPS_PENSIONS, "pension_pre2009="),
        *at_most(SMALL_PENSION, "gmp_in_payment", "pension_pre2009=40000"),
        *at_most(LUMP_SUM, "retirement_grant"),
        *only_benefit(f"{LGPS_PENSIONS} retirement_grant", "pension_pre2009="),
        *forbidden("pension_pre2015 early_reduction_pct"),
        *forbidden("pension_pre2009 pension_2009_2015", "pension_pre2009= pension_pre2015=1"),
        Edge("before_npa", "retirement_date", "2021-06-01", "2021-05-31"),
        Edge("after_latest_age", "retirement_date", "2031-06-01", "2031-06-02"),
        Edge(ORDER, "retirement_date", "1956-06-01", "1956-05-31"),
        Edge("implausible_age", "date_of_birth", "1902-06-01", "1902-05-31"),
        Edge("before_flat_rates", "retirement_date", "2015-04-01", "2015-03-31", "date_of_birth=1949-06-01"),
        Edge("before_flat_rates", "retirement_date", "2014-05-31", "2014-06-01", "date_of_birth=1949-06-01"),
        Edge("lower_rate_before_2017", "retirement_date", "2017-07-31", "2017-08-01", "date_of_birth=1952-01-01"),
        Edge("lower_rate_before_2017", "date_of_birth", "1952-08-01", "1952-07-31"),
        Edge("gmp_exceeds_pension", "gmp_in_payment", 10000, 10000.01),
        Edge("gmp_exceeds_pension", "gmp_in_payment", 500, 500.01, "pension_pre2009= pension_pre2015=500"),
        Edge("npa_too_early", "npa_date", "2021-06-01", "2021-05-31", "pension_post2015=1"),
        Edge("npa_too_early", "credit_npa_date", "2021-06-01", "2021-05-31", "credit_pension=1"),
        Edge("npa_not_statutory", "npa_date", "2022-06-01", "2022-05-31", "pension_post2015=1"),
        Edge("npa_not_statutory", "npa_date", "2022-06-01", "2022-06-02", "pension_post2015=1"),
        Edge("early_reduction_needed", "retirement_date", "2022-06-01", "2022-05-31", "pension_post2015=1"),
        Edge("early_reduction_needed", "pension_post2015", 0, 0.01, f"{LGPS_EARLY} credit_pension=1"),
        Edge("credit_before_npa", "retirement_date", "2022-06-01", "2022-05-31", "credit_pension=0.01"),
        Edge(FRACTION, "early_reduction_pct", 0.35, 0.34, LGPS_EARLY),
        Edge(FRACTION, "early_reduction_pct", 0, 0.01, LGPS_EARLY),
        Edge(FRACTION, "early_reduction_pct", 0.91, 0.93, f"{LGPS_EARLY} retirement_date=2021-06-01"),
        Edge("unlikely_percentage", "early_reduction_pct", 35, 35.01, LGPS_EARLY),
        Edge(LUMP_PROPORTION, "retirement_grant", 90000, 90000.01),
        Edge(LUMP_PROPORTION, "retirement_grant", 8000, 7999.99),
        Edge(LUMP_PROPORTION, "retirement_grant", 0, 0.01),
        Edge(LUMP_PROPORTION, "retirement_grant", 400, 399.99, "pension_pre2009=0 pension_pre2015=10000"),
        Edge("lump_sum_without_pension", "pension_pre2009", 0.01, 0, "retirement_grant=0.03"),
        Edge("lump_sum_without_pension", "retirement_grant", 0, 0.01, "pension_pre2009=0"),
    ],
    "teachers-late": [
        *at_most(PENSION, "npa60_pension npa65_pension_to_65"),
        *at_most(PENSION, "debit_1_pension", DEBIT),
        *at_most(SMALL_PENSION, "additional_pension"),
        *at_most(LUMP_SUM, "npa60_lump_sum"),
        *at_most(LUMP_SUM, "debit_1_lump_sum", NPA60_DEBIT),
        *at_most(2 * ACCRUAL, "npa65_pension_after_65"),  # For a year after 65, and a year to spare.
        *only_benefit(
            "npa60_pension npa60_lump_sum npa65_pension_to_65 npa65_pension_after_65 additional_pension",
            "npa60_pension= npa65_pension_to_65= npa65_pension_after_65=",
        ),
        *forbidden("early_reduction_pct"),
        *forbidden("npa65_pension_after_65", YEAR_EARLY),
        *forbidden("debit_1_lump_sum debit_1_pension_after_65 debit_1_service_after_65", DEBIT),
        *in_range("debit_1_service_to_65", 0, 60, 0.01, SPLIT_DEBIT),
        *in_range("debit_1_service_after_65", 0, 60, 0.01, SPLIT_DEBIT),
        Edge("before_npa", "retirement_date", "2015-06-01", "2015-05-31"),
        Edge("before_npa", "retirement_date", "2020-06-01", "2020-05-31", "npa60_pension="),
        Edge("before_npa", "npa60_pension", 0.01, 0, YEAR_EARLY),
        Edge("early_reduction_needed", "retirement_date", "2020-06-01", "2020-05-31"),
        Edge("early_reduction_needed", "npa65_pension_to_65", 0, 0.01, YEAR_EARLY),
        Edge("debit_before_npa", "retirement_date", "2020-06-01", "2020-05-31", DEBIT),
        Edge("debit_before_npa", "debit_1_npa", 60, 65, f"{DEBIT} {YEAR_EARLY}"),
        Edge("deferred_with_debit", "debit_1_pension", 0, 0.01, f"{DEBIT} retiring_from=deferred"),
        Edge(
            "deferred_with_debit", "debit_1_lump_sum", 0, 0.01, f"{NPA60_DEBIT} debit_1_pension= retiring_from=deferred"
        ),
        Edge("deferred_no_uplift", "debit_1_pension", 0.01, 0, f"{DEBIT} retiring_from=deferred"),
        Edge("no_service_after_65", "npa65_pension_after_65", 0, 0.01, "retirement_date=2020-06-01"),
        Edge("additional_pension_not_reduced", "additional_pension", 0, 0.01, YEAR_EARLY),
        Edge("additional_pension_not_reduced", "retirement_date", "2020-06-01", "2020-05-31", "additional_pension=1"),
        Edge("pension_not_split", "retirement_date", "2020-07-02", "2020-07-03", "npa65_pension_after_65="),
        # A year early, the reduction is 2% to 8%, so as a factor it is 0.98 to 0.92.
        Edge(FRACTION, "early_reduction_pct", 0.9801, 0.98, YEAR_EARLY),
        Edge(FRACTION, "early_reduction_pct", 0.9199, 0.9201, YEAR_EARLY),
        Edge(ORDER, "debit_1_date", "1955-06-01", "1955-05-31", DEBIT),
        Edge(ORDER, "debit_1_date", "2021-06-01", "2021-06-02", NPA60_DEBIT),
        Edge(MISSING, "debit_1_type", "divorce", "", DEBIT),
        Edge(MISSING, "debit_1_npa", 65, "", DEBIT),
        Edge(MISSING, "debit_1_date", "2019-01-01", "", DEBIT),
        Edge(MISSING, "debit_1_pension", 0, "", f"{DEBIT} debit_1_type="),
        Edge(MISSING, "debit_1_pension", 0, "", f"{DEBIT} debit_1_date="),
        Edge(MISSING, "debit_1_date", "2020-06-01", "2020-06-02", DEBIT),  # After 65 it must be split.
        Edge(MISSING, "debit_1_pension_after_65", 0, 0.01, "debit_1_pension=0"),
        Edge(MISSING, "debit_1_service_to_65", 0.01, 0, f"{SPLIT_DEBIT} debit_1_service_after_65=0"),
        Edge("part_exceeds_debit", "debit_1_pension_after_65", 100, 100.01, LATE_DEBIT),
        Edge("debit_exceeds_pension", "debit_1_pension", 1200, 1200.01, f"{DEBIT} npa65_pension_after_65=200"),
        Edge("debit_exceeds_pension", "debit_1_pension", 10000, 10000.01, NPA60_DEBIT),
        # The debit is dated 183 days after 65, and (183 + 31) / 365 is 0.5863.
        Edge("debit_split_doubtful", "debit_1_service_after_65", 0.586, 0.587, SPLIT_DEBIT),
        Edge("debit_split_doubtful", "debit_1_pension_after_65", 25.01, 25.02, SPLIT_DEBIT),
        Edge("debit_split_doubtful", "debit_1_pension_after_65", 24.99, 24.98, SPLIT_DEBIT),
        Edge("repeated_detail", "debit_2_date", "2019-01-02", "2019-01-01", TWO_DEBITS),
        Edge("repeated_detail", "debit_2_pension", 101, 100, TWO_DEBITS),
        Edge("repeated_detail", "debit_2_npa", 60, 65, TWO_DEBITS),
        Edge("repeated_detail", "debit_2_pension", 0, 0.01, f"{TWO_DEBITS} debit_1_pension=0.01"),
    ],
    "pcsps-early": [
        *at_most(PENSION, "pension premium_pension", "section=classic_plus"),
        *at_most(PENSION, "linked_pension", "section=nuvos"),
        *at_most(SMALL_PENSION, "added_pension gmp"),
        *at_most(LUMP_SUM, "lump_sum lump_sum_debit"),
        *only_benefit("pension premium_pension added_pension lump_sum", "section=classic_plus pension="),
        *only_benefit("linked_pension", "section=nuvos pension="),
        *forbidden("premium_pension linked_pension"),
        *forbidden("lump_sum lump_sum_debit", "section=premium"),
        *forbidden("lump_sum lump_sum_debit", "section=nuvos"),
        *in_range("npa", 40, 80, 1),
        *in_range("pi_multiplier", 1, 30, 0.0001),
        *in_range("debit_pi_multiplier", 1, 30, 0.0001),
        Edge("below_minimum_age", "retirement_date", "2012-01-01", "2011-12-31", "retiring_from=active"),
        Edge("below_minimum_age", "retirement_date", "2017-01-01", "2016-12-31", "minimum_age=55"),
        Edge("below_minimum_age", "minimum_age", 50, 55, ACTIVE_AT_54),
        Edge("below_minimum_age", "retirement_date", "2017-01-01", "2016-12-31", "section=nuvos"),
        Edge(MISSING, "retirement_date", "2017-01-01", "2016-12-31"),
        Edge(MISSING, "retiring_from", "active", "", f"{ACTIVE_AT_54} last_day_of_service=2015-12-31"),
        Edge(MISSING, "last_day_of_service", "2015-12-31", "", "retirement_date=2016-01-01 factor_set=gb"),
        Edge(MISSING, "retiring_from", "active", "deferred", f"{UNDER_55} factor_set=gb pi_multiplier=1.1"),
        Edge(MISSING, "pension", 0, 0.01, UNDER_55),
        Edge(MISSING, "lump_sum", 0, 0.01, f"{UNDER_55} pension=0"),
        Edge(MISSING, "pension_debit", 0, 0.01, ACTIVE_AT_54),
        Edge(MISSING, "lump_sum_debit", 0, 0.01, ACTIVE_AT_54),
        Edge(MISSING, "debit_pi_multiplier", 1.1, "", f"{ACTIVE_AT_54} pension_debit=1"),
        Edge(ORDER, "last_day_of_service", "2017-12-31", "2018-01-01"),
        Edge(ORDER, "beginning_date", "2018-01-01", "2018-01-02"),
        Edge("increases_not_held", "beginning_date", "1997-04-07", "1997-04-06", UNDER_55),
        Edge("increases_not_held", "last_day_of_service", "1997-04-06", "1997-04-05", UNDER_55),
        Edge("late_in_nuvos", "retirement_date", "2027-01-01", "2027-01-02", "section=nuvos"),
        Edge("late_in_nuvos", "section", "premium", "nuvos", "retirement_date=2027-01-02"),
        Edge("late_with_added_pension", "retirement_date", "2022-01-01", "2022-01-02", "added_pension=0.01"),
        Edge("late_with_added_pension", "added_pension", 0, 0.01, "retirement_date=2022-01-02"),
        Edge("credit_backdating", "retirement_date", "2022-01-01", "2022-01-02", "pension_credit_member=Y"),
        Edge("may_be_deferred", "last_day_of_service", "2015-12-01", "2015-11-30", ACTIVE_AT_54),
        Edge("may_be_deferred", "pension_credit_member", "N", "Y", ACTIVE_AT_54),
        Edge("may_be_deferred", "factor_set", "gb", "ni", f"{ACTIVE_AT_54} last_day_of_service=2015-06-30"),
        Edge("unusual_npa", "npa", 65, 60, "section=nuvos"),
        Edge("unusual_npa", "npa", 62, 60, "section=nuvos"),
        *(
            Edge("debit_on_both_pensions", column, 0, 0.01, "section=nuvos linked_pension=100 pension_debit=1")
            for column in ("pension", "linked_pension", "pension_debit")
        ),
        Edge("gmp_test_needed", "gmp", 0, 0.01),
        Edge("scheme_pays_debit", "scheme_pays_debit", 0, 0.01),
        Edge(PROPORTION, "gmp", 10000, 10000.01),
        Edge(PROPORTION, "gmp", 0.01, 10000.01),
        Edge(PROPORTION, "pension", 0, 0.01, "gmp=0.02"),
        Edge(
            LUMP_PROPORTION,
            "section",
            "classic_plus",
            "classic",
            "lump_sum=30000 pension_debit=1000 lump_sum_debit=100",
        ),
        Edge(MULTIPLIER, "pi_multiplier", 4, 4.0001),
        Edge(MULTIPLIER, "debit_pi_multiplier", 4, 4.0001),
        Edge(MULTIPLIER, "pi_multiplier", 1.5999, 1.6001, "last_day_of_service=2017-01-01"),  # 15% for 1 + 3 years.
    ],
    "nuvos-lps": [
        *NUVOS,
        *at_most(PENSION, "pension partner_pension"),
        *at_most(SMALL_PENSION, "added_pension"),
        *only_benefit("pension added_pension partner_pension", "pension="),
        Edge("before_npa", "retirement_date", "2015-01-01", "2014-12-31"),
        Edge("debit_after_npa", "debit_date", "2015-01-01", "2015-01-02", "pension_debit=1"),
        Edge(ORDER, "last_day_of_service", "2016-12-31", "2017-01-01"),
        Edge(ORDER, "debit_date", "2017-01-01", "2017-01-02"),
        Edge(PROPORTION, "partner_pension", 400, 399.99),
        Edge(PROPORTION, "partner_pension", 0, 0.01),
        Edge(PROPORTION, "partner_pension", 10500, 10500.01, "added_pension=500"),
    ],
    "nuvos-age-addition": [
        *NUVOS,
        *at_most(PENSION, "opening_balance"),
        *at_most(ACCRUAL, "accrued_2016"),
        *forbidden("accrued_2017"),
        *in_range("cpi_pct_2016", -20, 30, 0.1),
        Edge("before_npa", "date_of_birth", "1951-10-01", "1951-10-02"),
        Edge(ORDER, "last_day_of_service", "2016-09-30", "2016-10-01"),
        Edge(ORDER, "last_day_of_service", "2016-04-01", "2016-03-31", "accrued_2016=0"),
        Edge(MISSING, "date_of_birth", "1951-03-02", "1951-03-01"),  # A complete month over NPA by 1 April.
        Edge(MISSING, "retirement_date", "2017-04-01", "2017-04-02"),
        Edge("accrual_before_opening_year", "accrued_2015", 0, 0.01),
        Edge("cpi_assumed", "cpi_pct_2016", 0, ""),
        Edge(PROPORTION, "previous_opening_balance", 10000, 10000.01),
        Edge(FRACTION, "partner_pct", 1, 0.99),
        Edge("unlikely_percentage", "partner_pct", 70, 70.01),
        Edge("unlikely_percentage", "cpi_pct_2016", 15, 15.1),
        Edge("unlikely_percentage", "cpi_pct_2016", -15, -15.1),
        Edge(FRACTION, "cpi_pct_2016", 0.15, 0.149),
        Edge(FRACTION, "cpi_pct_2016", -0.15, -0.149),
        Edge(FRACTION, "cpi_pct_2016", 1.15, 1.149),
        Edge(FRACTION, "cpi_pct_2016", 0.999, 1.001),
        Edge(FRACTION, "cpi_pct_2016", 1.1, 1.099),
    ],
    "afps-late": [
        *at_most(PENSION, "pre_npa_pension"),
        *at_most(ACCRUAL, "accrued_2020"),
        *only_benefit("pre_npa_pension", "pre_npa_pension= accrued_2020= retirement_date=2020-04-01"),
        *forbidden("accrued_2019 accrued_2021"),
        *in_range("revaluation_factor", 0.5, 10, 0.0001),
        Edge("before_npa", "retirement_date", "2020-04-01", "2020-03-31", "accrued_2020="),
        Edge("gap_after_npa", "service_start_date", "2020-04-01", "2020-04-02"),
        Edge("gap_after_npa", "pre_npa_pension", 0, 0.01, "service_start_date=2020-04-02"),
        Edge(MISSING, "pre_npa_pension", 0, 0.01, "revaluation_factor="),
        Edge(MISSING, "retirement_date", "2021-04-01", "2021-04-02"),
        Edge(MISSING, "retiring_from", "deferred", "active", "accrued_2020="),
        Edge("missing_year", "date_of_birth", "1959-04-01", "1959-03-31", "accrued_2019=0"),
        Edge("missing_year", "retirement_date", "2022-04-01", "2022-04-02", "accrued_2021=0"),
        Edge(ORDER, "service_start_date", "2021-04-01", "2021-04-02", "accrued_2020=0"),
        Edge(MULTIPLIER, "revaluation_factor", 0.95, 0.9499),
        Edge(MULTIPLIER, "revaluation_factor", 1.5999, 1.6001),  # 15% for 1 + 3 years.
    ],
    "alpha": [
        *at_most(PENSION, "pension self_only_pension epa_1_pension epa_2_pension epa_3_pension"),
        *only_benefit("pension self_only_pension epa_1_pension epa_2_pension epa_3_pension", "pension="),
        Edge("below_minimum_age", "date_of_birth", "1968-01-01", "1968-01-02"),
        Edge(MISSING, "retirement_date", "2024-01-31", "2024-02-01"),
        Edge(MISSING, "epa_1_pension", 0, 0.01, "retirement_date=2023-02-01"),
        Edge(ORDER, "last_day_of_service", "2022-12-31", "2023-01-01"),
        Edge("minimum_age_rises", "retirement_date", "2028-04-05", "2028-04-06", "date_of_birth=1972-01-01"),
        Edge("minimum_age_rises", "date_of_birth", "1971-04-06", "1971-04-07", "retirement_date=2028-04-06"),
        Edge("minimum_age_rises", "date_of_birth", "1973-04-07", "1973-04-06", "retirement_date=2028-04-06"),
        Edge("age_additions_assumed", "last_day_of_service", "2024-01-30", "2024-01-31", "retirement_date=2025-01-01"),
    ],
    "added-years-capital": [
        *at_most(SMALL_PENSION, "pension spouse_pension"),
        *only_benefit("pension spouse_pension", "pension="),
        *in_range("yield_pct", -20, 30, 0.01),
        Edge("mva_floor_applied", "yield_pct", 2, 1.99),
        Edge(FRACTION, "yield_pct", 0.1, 0.09),
        Edge(FRACTION, "yield_pct", -0.1, -0.09),
        Edge(PROPORTION, "spouse_pension", 1000, 1000.01),
    ],
    "augmentation-member": [
        *at_most(SMALL_PENSION, "pension_increase pension_increase_at_55 spouse_pension_increase", REG_143),
        *at_most(LUMP_SUM, "grant_increase cetv", "deferred=Y"),
        *only_benefit("pension_increase spouse_pension_increase grant_increase arrears", "pension_increase="),
        *only_benefit("pension_increase_at_55", f"{AGED_52} pension_increase="),
        *forbidden("pension_increase_at_55 cetv"),
        *forbidden("arrears", REG_143),
        Edge("does_not_apply", "deferred", "N", "Y", REG_143),
        Edge("left_too_young", "date_of_birth", "1950-08-31", "1950-09-01"),
        Edge("left_too_young", "regulation", 143, 52, "date_of_birth=1950-09-01"),
        Edge("amounts_not_valued", "pension_increase", 0, 0.01, "deferred=Y cetv=1"),
        Edge("amounts_not_valued", "cetv", "", 1, "deferred=Y"),
        Edge("already_55", "date_of_birth", "1945-09-16", "1945-09-15", f"{REG_143} pension_increase_at_55=1100"),
        Edge("already_55", "pension_increase_at_55", 1000, 1000.01, REG_143),
        Edge("arrears_before_leaving", "resolution_date", "2000-09-01", "2000-08-31", "arrears=1"),
        Edge("arrears_before_leaving", "arrears", 0, 0.01, "resolution_date=2000-08-31"),
        Edge(PROPORTION, "spouse_pension_increase", 1000, 1000.01),
        Edge(PROPORTION, "arrears", 1000, 1000.01),
        Edge("pension_at_55_doubtful", "date_of_birth", "1945-09-15", "1945-09-16", REG_143),
        Edge("pension_at_55_doubtful", "pension_increase", 0, 0.01, AGED_52),
        Edge("pension_at_55_doubtful", "pension_increase_at_55", 1000, 999.99, AGED_52),
        Edge("pension_at_55_doubtful", "pension_increase_at_55", 4000, 4000.01, AGED_52),
    ],
    "augmentation-survivor": [
        *at_most(
            SMALL_PENSION, "spouse_pension_increase children_pension_increase child_1_pension_increase arrears", CHILD
        ),
        *at_most(LUMP_SUM, "grant_increase"),
        *only_benefit(
            "spouse_pension_increase children_pension_increase child_1_pension_increase arrears grant_increase",
            f"{CHILD} spouse_pension_increase=",
        ),
        *forbidden("arrears grant_increase", "regulation=143"),
        *forbidden("children_pension_increase", f"{CHILD} child_1_pension_increase=1"),
        Edge(MISSING, "spouse_pension_increase", 0, 0.01, "spouse_sex="),
        Edge(MISSING, "spouse_pension_increase", 0, 0.01, "spouse_date_of_birth="),
        Edge(MISSING, "children_pension_increase", 0, 0.01),
        Edge(MISSING, "child_1_pension_increase", 0, 0.01),
        Edge(ORDER, "spouse_date_of_birth", "2000-09-15", "2000-09-16"),
        Edge(ORDER, "child_1_date_of_birth", "2000-09-15", "2000-09-16"),
        Edge("child_without_pension", "child_1_pension_increase", 0, "", CHILD),
        Edge("child_without_pension", "children_pension_increase", 0, "", CHILD),
    ],
    "pension-increase": [
        *at_most(PENSION, "pension"),
        Edge(ORDER, "beginning_date", "2022-04-11", "2022-04-12"),
        Edge(ORDER, "last_day_of_service", "2022-04-11", "2022-04-12"),
        Edge(ORDER, "last_day_of_service", "1960-01-01", "1959-12-31"),
        Edge(ORDER, "increases_at_any_age", "Y", "N", "date_of_birth=2022-01-01"),
        Edge("increases_not_held", "beginning_date", "1997-04-07", "1997-04-06"),
        Edge("increases_not_held", "as_at_date", "2027-04-11", "2027-04-12"),
        Edge("increases_not_held", "date_of_birth", "1967-04-12", "1967-04-11", "beginning_date=1997-04-06"),
        Edge("gmp_increased_by_state", "gmp", 0, 0.01, "date_of_birth=1951-04-05"),
        Edge("gmp_increased_by_state", "date_of_birth", "1951-04-06", "1951-04-05", "gmp=1 sex=M"),
        Edge("gmp_increased_by_state", "date_of_birth", "1953-04-06", "1953-04-05", "gmp=1 sex=F"),
        Edge(PROPORTION, "gmp", 10000, 10000.01),
    ],
    "arrears": [
        *at_most(PENSION, "correct_pension paid_pension"),
        *at_most(LUMP_SUM, "correct_lump_sum paid_lump_sum"),
        *only_benefit("correct_pension paid_pension correct_lump_sum paid_lump_sum", "correct_pension= paid_pension="),
        Edge(ORDER, "correction_date", "2022-05-01", "2022-04-30"),
        Edge(ORDER, "end_date", "2022-05-01", "2022-04-30"),
        Edge(ORDER, "beginning_date", "2022-05-01", "2022-05-02"),
        Edge("under_55_at_start", "date_of_birth", "1967-05-01", "1967-05-02"),
        Edge("increases_not_held", "correction_date", "2027-04-11", "2027-04-12"),
        Edge("increases_not_held", "end_date", "2027-04-12", "2027-04-13", "correction_date=2027-06-01"),
        Edge("increases_not_held", "paid_pension", 0, 0.01, "correction_date=2027-06-01 correct_pension=0"),
        Edge("increases_not_held", "correct_pension", 0, 0.01, "correction_date=2027-06-01 paid_pension=0"),
        Edge("increases_not_held", "start_date", "1997-04-07", "1997-04-06", "date_of_birth=1937-01-01"),
        Edge("increases_not_held", "beginning_date", "1997-04-07", "1997-04-06", "before_increases=Y"),
        Edge("increases_not_held", "before_increases", "N", "Y", "beginning_date=1997-04-06"),
        Edge("overpayment_is_old", "start_date", "2016-11-01", "2016-10-31", "paid_lump_sum=0.01 correct_lump_sum=0"),
        Edge("overpayment_is_old", "start_date", "2016-11-01", "2016-10-31", "paid_pension=12400"),
        Edge("overpayment_is_old", "paid_pension", 11200, 11200.5, "start_date=2016-10-01"),
        Edge(PROPORTION, "correct_pension", 40000, 40000.01),
        Edge(PROPORTION, "correct_pension", 2500, 2499.99),
        Edge(PROPORTION, "correct_pension", 0, 0.01),
        Edge(PROPORTION, "paid_pension", 0, 0.01),
        Edge(PROPORTION, "correct_lump_sum", 0, 0.01),
        Edge(PROPORTION, "paid_lump_sum", 0, 0.01),
    ],
}


def wrong_sides(calculation, edges, factors):
    """The edges that fall elsewhere. Every row is calculated in one call."""
    changes = [edge.change(value) for edge in edges for value in (edge.passes, edge.caught)]
    members = changed_members(calculation, *changes)
    results = iter(batch.calculate(members, calculation, factors).to_dict("records"))
    faults = []
    for edge in edges:
        passed = next(results)
        caught = next(results)
        # A rejected row shows no warnings, so it would prove nothing about them.
        if edge.code in codes(passed) or passed["status"] == "rejected":
            faults.append(f"{edge} did not pass: {passed['messages']}")
        if edge.code not in codes(caught):
            faults.append(f"{edge} was not caught: {caught['messages']}")
    return faults


@pytest.mark.parametrize("calculation", EDGES)
@pytest.mark.slow
def test_each_check_starts_exactly_at_its_limit(calculation, loaded):
    faults = wrong_sides(calculation, EDGES[calculation], loaded)
    assert not faults, "\n".join(faults)


@pytest.mark.slow
def test_the_checks_on_a_users_table_of_early_reductions(factor_file):
    # The third year's figure is what remains, and the first year's is a fraction.
    factors = type_lgps_early(factor_file, 0.05, 10, 86)
    aged_65 = "date_of_birth=1980-01-01 retirement_date=2045-01-01"  # Three years before NPA.
    edges = []
    for pension in ("pension_post2015", "credit_pension"):
        given = f"{aged_65} {pension}=1000"
        edges += [
            Edge("early_reduction_interpolated", "retirement_date", "2046-01-01", "2046-01-02", given),
            Edge("early_reduction_interpolated", "retirement_date", "2046-01-01", "2045-12-31", given),
            Edge(DOUBTFUL_FACTOR, "retirement_date", "2046-01-01", "2045-12-31", given),
            Edge(DOUBTFUL_FACTOR, "retirement_date", "2046-01-01", "2046-01-02", given),
        ]
    faults = wrong_sides("lgps-late", edges, factors)
    assert not faults, "\n".join(faults)
