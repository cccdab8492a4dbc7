"""Each referral, rejection and warning, and the branches that the cases miss. Figures are worked in the comments."""

import pandas as pd
import pytest

import batch
from batch.reports.templates.extract_book import template_numbers
from batch.schemes import CALCULATIONS
from batch.workings.calculation import Model
from tests.factors.editing import edit_factors
from tests.helpers import FACTOR_WARNINGS, PUBLISHED, codes, run
from tests.schemes.sound_members import DEBIT, LATE_DEBIT, REG_143, UNDER_55, cells, changed_members, member

# For each calculation: the change to its sound member, the status and code that follow, and the first headline if ok.
RULES = {
    "commutation": [
        ("", "ok", 7000.00),
        ("pension=0 lump_sum=", "ok nil_benefits", 0.00),
        ("extra_lump_sum=21000.06", "ok", 7000.00),
        ("extra_lump_sum=21000.07", "ok above_maximum_lump_sum", 7000.00),
        ("avc_cash=40000", "ok above_maximum_lump_sum", 7000.00),
        ("pension_commuted=7000", "ok above_maximum_lump_sum", 7000.00),
        ("pension_commuted=7000.01", "rejected commutation_exceeds_pension"),
        ("extra_lump_sum=84000", "ok above_maximum_lump_sum", 7000.00),
        ("extra_lump_sum=84000.01", "rejected commutation_exceeds_pension"),
        ("pension_commuted=100 extra_lump_sum=1212", "ok", 7000.00),
        ("pension_commuted=1749 maximum_commutation=Y", "ok", 7000.00),
        ("retirement_date=2006-04-06 maximum_commutation=Y", "ok", 7000.00),
        ("retirement_date=2006-04-05 maximum_commutation=Y", "ok lump_sum_limit_not_held", 7000.00),
    ],
    "pension-increase": [
        ("", "ok", 10310.00),  # A whole year of 3.1%.
        ("as_at_date=2022-04-10", "ok", 10000.00),
        ("as_at_date=2023-04-10", "ok", 11351.00),  # 1.031 x 1.101 = 1.135131, to 4 places.
        ("beginning_date= last_day_of_service=2021-10-10", "ok", 10155.00),  # Six months.
        ("last_day_of_service=2021-10-10", "ok", 10310.00),  # The beginning date wins.
        ("date_of_birth=1967-04-11", "ok", 10310.00),
        ("date_of_birth=1967-04-12", "ok increases_wait_until_55", 10000.00),
        ("date_of_birth=1967-04-12 increases_at_any_age=Y", "ok", 10310.00),
        ("pension=0", "ok nil_benefits", 0.00),
        ("as_at_date=2027-04-11 beginning_date=2026-04-06", "ok", 10000.00),
        ("as_at_date=2027-04-12", "referred increases_not_held"),
        ("beginning_date=1997-04-06", "referred increases_not_held"),
        ("gmp=1000", "ok", 10310.00),
        ("gmp=1000 date_of_birth=1951-04-05", "referred gmp_increased_by_state"),
        ("gmp=1000 date_of_birth=1951-04-06 sex=M", "ok", 10310.00),
        ("gmp=1000 date_of_birth=1953-04-05 sex=F", "referred gmp_increased_by_state"),
        ("gmp=1000 date_of_birth=1953-04-05", "rejected missing_value"),
        ("beginning_date=", "rejected missing_value"),
        ("beginning_date=2022-04-12", "rejected dates_out_of_order"),
        ("pension=", "rejected no_benefit"),
        ("date_of_birth=1901-01-01", "rejected implausible_age"),
    ],
    "arrears": [
        ("", "ok", 600.00),  # 100 a month.
        ("correction_date=2022-11-16", "ok", 650.00),
        ("date_of_birth=1911-01-01", "ok unlikely_age", 600.00),
        ("correct_pension=12000 correct_lump_sum=4000 paid_lump_sum=4000", "ok lump_sum_out_of_proportion", 1000.00),
        ("retiring_from=deferred before_increases=Y", "rejected missing_value"),
        ("correct_career_average=11200.01 paid_career_average=0", "rejected part_exceeds_whole"),
        ("last_day_of_service=2020-01-01", "ok last_day_not_used", 600.00),
        ("correction_date=2022-05-01", "ok", 0.00),
        ("end_date=2022-08-01", "ok", 300.00),
        ("paid_pension=12400", "ok", -600.00),
        ("beginning_date=2021-04-12", "ok", 600.00),
        ("beginning_date=2021-04-12 before_increases=Y", "ok", 618.60),  # 3.1% more.
        # West Yorkshire Pension Fund's April 2022: 200 a month, and 3.1% from the 11th.
        (
            "start_date=2022-04-01 correction_date=2022-05-01 beginning_date=2020-01-01 correct_pension=12400",
            "ok",
            204.13,
        ),
        (
            "date_of_birth=1950-01-01 start_date=2015-05-01 end_date=2015-08-01 paid_pension=12400",
            "ok overpayment_is_old",
            -300.00,
        ),
        ("correct_pension=0 paid_pension=0", "ok nil_benefits", 0.00),
        ("date_of_birth=1967-05-02", "referred under_55_at_start"),
        ("date_of_birth=1967-05-02 increases_at_any_age=Y", "ok", 600.00),
        ("correction_date=2027-04-12", "referred increases_not_held"),
        (
            "date_of_birth=1937-01-01 start_date=1997-04-07 interest_basis=simple",
            "referred outside_table",
        ),  # Bank Rate is held from May.
        ("correction_date=2022-04-30", "rejected dates_out_of_order"),
        ("beginning_date=2022-05-02", "rejected dates_out_of_order"),
        ("correct_pension= paid_pension=", "rejected no_benefit"),
        ("date_of_birth=1901-01-01", "rejected implausible_age"),
    ],
    "alpha": [
        ("", "ok", 9640.00),  # NPA 66, so 12 months early.
        ("factor_set=ni", "ok", 9620.00),  # 0.0032 a month, to 3 places.
        ("epa_1_pension=1000 epa_3_pension=1000", "ok", 11640.00),  # Both are due at 65.
        ("retirement_date=2024-01-01", "ok", 10000.00),
        # NPA 66 years 7 months, at 62: 5/12 of 0.856 and 7/12 of 0.820.
        ("date_of_birth=1960-10-20 retirement_date=2022-10-20", "ok", 8350.00),
        ("date_of_birth=1960-10-20 retirement_date=2026-11-20", "referred outside_table"),
        # 1.0033^84 and 1.0033^72 are 1.319 and 1.268.
        ("retirement_date=2025-01-01 last_day_of_service=2020-01-01", "ok", 10402.21),
        ("retirement_date=2025-01-01 last_day_of_service=2024-12-31", "ok age_additions_assumed", 10000.00),
        ("date_of_birth=1972-01-01 retirement_date=2028-04-06", "ok minimum_age_rises", 6130.00),  # 129 months.
        ("pension=0", "ok nil_benefits", 0.00),
        ("date_of_birth=1968-01-02", "referred below_minimum_age"),
        ("retirement_date=2025-01-01", "rejected missing_value"),
        ("last_day_of_service=2023-01-01", "rejected dates_out_of_order"),
        ("pension=", "rejected no_benefit"),
        ("date_of_birth=1901-01-01", "rejected implausible_age"),
    ],
    "lgps-late": [
        ("", "ok", 10365.00),  # 365 days at 0.010%.
        ("retirement_date=2021-06-01", "ok", 10000.00),
        ("retirement_date=2021-05-31", "referred before_npa"),
        ("date_of_birth=1947-06-01 retirement_date=2022-06-02", "referred after_latest_age"),
        ("date_of_birth=1949-06-01 retirement_date=2015-03-31", "referred before_flat_rates"),
        ("retirement_date=2022-05-31 pension_post2015=1000", "referred early_reduction_needed"),
        ("retirement_date=2022-05-31 pension_post2015=1000 early_reduction_pct=0.5", "ok", 11359.00),  # 10,364 + 995.
        (
            "retirement_date=2022-05-31 pension_post2015=1000 early_reduction_pct=0.05",
            "ok percentage_looks_like_fraction",
            11363.50,
        ),
        ("retirement_date=2022-05-31 credit_pension=1000", "referred credit_before_npa"),
        ("credit_pension=1000 credit_npa_date=2022-05-22", "ok", 11366.00),  # 10 days at 0.010%.
        ("pension_post2015=1000 councillor=Y", "ok", 11401.50),
        ("pension_post2015=1000 npa_date=2022-05-22", "ok npa_not_statutory", 11366.00),
        ("gmp_in_payment=1000", "ok", 10328.50),  # 9,000 x 1.0365 + 1,000.
        ("date_of_birth=1952-07-22 retirement_date=2017-08-11", "ok lower_rate_before_2017", 10020.00),
        ("pension_pre2009=0", "ok nil_benefits", 0.00),
        ("pension_pre2009=", "rejected no_benefit"),
        ("pension_pre2009=-1", "rejected out_of_range"),
        ("pension_pre2015=5", "rejected does_not_apply"),
        ("early_reduction_pct=5", "rejected does_not_apply"),
        ("gmp_in_payment=10000.01", "rejected gmp_exceeds_pension"),
        ("pension_post2015=1 npa_date=2021-05-31", "rejected npa_too_early"),
        ("retirement_date=1950-01-01", "rejected dates_out_of_order"),
        ("date_of_birth=1901-01-01", "rejected implausible_age"),
    ],
    "teachers-late": [
        ("", "ok", 11035.00),
        ("retirement_date=2020-06-01", "ok", 11000.00),  # On the birthday the factor is 1,
        ("retirement_date=2020-06-02", "ok", 11001.00),  # and a day later 1.001.
        ("retirement_date=2015-05-31 npa65_pension_to_65=", "referred before_npa"),
        ("retirement_date=2020-05-31 npa60_pension= early_reduction_pct=1", "referred before_npa"),
        ("retirement_date=2020-05-31", "referred early_reduction_needed"),
        ("retirement_date=2019-07-01 early_reduction_pct=4.5", "ok", 10955.00),
        (
            "retirement_date=2019-07-01 early_reduction_pct=0 additional_pension=5",
            "ok additional_pension_not_reduced",
            11005.00,
        ),
        (f"retirement_date=2019-07-01 early_reduction_pct=4.5 {DEBIT}", "referred debit_before_npa"),
        ("retiring_from=deferred", "ok deferred_no_uplift", 11000.00),
        (f"retiring_from=deferred {DEBIT}", "referred deferred_with_debit"),
        ("retirement_date=2030-07-01", "referred outside_table"),
        ("retirement_date=2030-07-01 npa65_pension_to_65=", "ok", 10000.00),  # No factor is needed.
        (f"{DEBIT} debit_1_pension=20000", "referred negative_total"),
        (f"{DEBIT} npa65_pension_to_65=", "ok debit_exceeds_pension", 9894.20),
        (f"{DEBIT} debit_1_date=2020-06-01", "ok", 10929.20),  # On the birthday the divisor is 1.
        # A quarter is for service after 65: 75 x 1.058 / 1.030 = 77.04, and 25.
        (f"{LATE_DEBIT} debit_1_service_to_65=1.5 debit_1_service_after_65=0.5", "ok", 10932.96),
        (f"{LATE_DEBIT} debit_1_service_to_65=3 debit_1_service_after_65=1", "ok debit_split_doubtful", 10932.96),
        (
            f"{LATE_DEBIT} debit_1_service_to_65=9 debit_1_service_after_65=0.5 debit_1_pension_after_65=25",
            "ok debit_split_doubtful",
            10932.96,
        ),
        (f"{LATE_DEBIT} debit_1_pension=0 retirement_date=2031-01-01 npa65_pension_to_65=", "ok", 10000.00),
        ("retirement_date=2020-06-01 npa65_pension_after_65=5", "ok no_service_after_65", 11005.00),
        ("retirement_date=2019-07-01 early_reduction_pct=0.05", "ok percentage_looks_like_fraction", 10999.50),
        ("debit_1_pension=0 debit_1_lump_sum=0", "ok", 11035.00),
        (LATE_DEBIT, "rejected missing_value"),
        ("debit_1_pension=100", "rejected missing_value"),
        (f"{LATE_DEBIT} debit_1_pension_after_65=101", "rejected part_exceeds_debit"),
        (f"{DEBIT} debit_1_lump_sum=1", "rejected does_not_apply"),
        (f"{DEBIT} debit_1_pension_after_65=1", "rejected does_not_apply"),
        ("retirement_date=2020-05-31 early_reduction_pct=1 npa65_pension_after_65=1", "rejected does_not_apply"),
        (f"{DEBIT} debit_1_date=2021-06-02", "rejected dates_out_of_order"),
        (f"{DEBIT} debit_1_npa=62", "rejected out_of_range"),
        ("npa60_pension= npa65_pension_to_65= npa65_pension_after_65=", "rejected no_benefit"),
        ("npa60_pension=0 npa65_pension_to_65=", "ok nil_benefits", 0.00),
        ("date_of_birth=1901-01-01", "rejected implausible_age"),
    ],
    "pcsps-early": [
        # Nine years early the nuvos factor is 0.64, and P1ER65PEN1's 0.635.
        ("section=nuvos linked_pension=1000 pension_debit=100", "ok debit_on_both_pensions", 6971.00),
        ("", "ok", 8250.00),
        ("retirement_date=2023-01-01", "ok", 10000.00),
        ("retirement_date=2011-12-31", "referred below_minimum_age"),
        (f"{UNDER_55} pi_multiplier=1.1 minimum_age=55", "referred below_minimum_age"),
        ("section=nuvos retirement_date=2016-12-31", "referred below_minimum_age"),
        ("npa=62", "referred npa_without_table"),
        ("npa=65.9", "rejected unreadable_value"),
        ("section=nuvos npa=60", "ok unusual_npa", 8100.00),
        ("section=nuvos pension_credit_member=Y", "ok", 8100.00),  # 2.10: four years early is 19%.
        ("section=nuvos retirement_date=2027-01-02", "referred late_in_nuvos"),
        ("retirement_date=2022-01-02 added_pension=1", "referred late_with_added_pension"),
        ("section=nuvos retirement_date=2022-01-02 pension_credit_member=Y", "ok credit_backdating", 10000.00),
        (
            "retirement_date=2016-01-01 retiring_from=active last_day_of_service=2005-01-01",
            "ok may_be_deferred",
            7530.00,
        ),
        (f"{UNDER_55} pension=0", "ok nil_benefits", 0.00),
        ("gmp=100", "ok gmp_test_needed", 8250.00),
        ("scheme_pays_debit=1", "referred scheme_pays_debit"),
        ("pension_debit=10001", "referred negative_total"),
        # Leaving on 20 September 2013 is 6 months 18 days before 7 April 2014: 2.7% x 7/12 = 1.58%. Then 1.2%.
        # 1.0158 x 1.012 = 1.0280, and 10,000 / (0.057 / 1.0280 + 1.272) = 7,533.25.
        (f"{UNDER_55} last_day_of_service=2013-09-19", "ok pi_multiplier_derived", 7533.25),
        (f"{UNDER_55} last_day_of_service=2015-06-30", "ok pi_multiplier_derived", 7524.45),  # No increase: 1 / 1.329.
        (f"{UNDER_55} last_day_of_service=1997-03-30", "rejected increases_not_held"),
        (
            f"{UNDER_55} date_of_birth=1974-01-01 retirement_date=2027-04-12 last_day_of_service=2020-01-01",
            "rejected increases_not_held",
        ),
        (UNDER_55, "rejected missing_value"),
        ("retirement_date=2016-01-01", "rejected missing_value"),
        ("retirement_date=2016-01-01 retiring_from=active pension_debit=100", "rejected missing_value"),
        ("section=premium lump_sum=1", "rejected does_not_apply"),
        ("premium_pension=1", "rejected does_not_apply"),
        ("linked_pension=1", "rejected does_not_apply"),
        ("last_day_of_service=2018-01-01", "rejected dates_out_of_order"),
        ("pension=", "rejected no_benefit"),
        ("pension=0", "ok nil_benefits", 0.00),
        ("date_of_birth=1901-01-01 retirement_date=2022-01-01", "rejected implausible_age"),
    ],
    "nuvos-lps": [
        ("", "ok", 11236.00),
        ("last_day_of_service=2015-12-31", "ok", 10600.00),
        ("last_day_of_service=2015-12-31 pension_debit=1000", "ok", 9476.40),  # The debit still runs from 65.
        ("pension_debit=1000 debit_date=2016-01-01", "ok debit_after_npa", 10176.00),
        ("pension_credit_member=Y retirement_date=2010-01-01", "ok credit_backdating", 10000.00),
        ("pension_credit_member=Y retirement_date=2009-12-31", "referred before_npa"),
        ("retirement_date=2014-12-31", "referred before_npa"),
        ("scheme_pays_debit=1", "referred scheme_pays_debit"),
        ("pension_debit=10001", "referred negative_total"),
        ("last_day_of_service=2017-01-01", "rejected dates_out_of_order"),
        ("pension_debit=1 debit_date=1949-01-01", "rejected dates_out_of_order"),
        ("pension=", "rejected no_benefit"),
        ("pension=0", "ok nil_benefits", 0.00),
        ("date_of_birth=1901-01-01 retirement_date=2022-01-01", "rejected implausible_age"),
    ],
    "nuvos-age-addition": [
        ("factor_set=gb", "referred factor_set_not_covered"),
        ("", "ok", 10500.00),  # 100 indexation, 100 accrued, and 6/12 of 6%.
        ("cpi_pct_2016=-1", "ok", 10300.00),
        ("cpi_pct_2016=", "ok cpi_assumed", 10400.00),  # April 2016's increase was nil.
        ("retirement_date=2017-10-01 last_day_of_service=2016-09-30", "ok", 11130.00),
        ("pension_debit=1000 debit_date=2016-10-01", "ok debit_after_npa", 9500.00),
        ("accrued_2015=50", "ok accrual_before_opening_year", 10500.00),
        ("partner_pct=0.375", "ok percentage_looks_like_fraction", 10500.00),
        ("date_of_birth=1952-01-01", "referred before_npa"),
        ("pension_credit_member=Y", "referred credit_gets_no_addition"),
        ("scheme_pays_debit=1", "referred scheme_pays_debit"),
        ("pension_debit=20000", "referred negative_total"),
        ("date_of_birth=1951-03-01", "rejected missing_value"),
        ("accrued_2016=", "rejected missing_value"),
        (
            "retirement_date=2027-10-01 opening_year=2027 accrued_2027=1 accrued_2016= previous_opening_balance=1",
            "rejected missing_value",
        ),
        ("retirement_date=2017-04-02", "rejected missing_year"),
        ("opening_year=2015", "rejected missing_year"),
        ("opening_year=1015", "rejected out_of_range"),
        ("opening_year=2017", "rejected dates_out_of_order"),
        ("accrued_2017=1", "rejected does_not_apply"),
        ("date_of_birth=1901-01-01 retirement_date=2022-01-01", "rejected implausible_age"),
    ],
    "afps-late": [
        ("", "ok", 11325.00),  # 10,310, and 1,000 x 1.031 / 1.016 to 3 places.
        # The block of 6 months from 1 October has its mid-point at 60 years 9 months: 1.031 / 1.024 = 1.007.
        ("pre_npa_pension= service_start_date=2020-10-01", "ok", 1007.00),
        ("service_start_date=2020-10-01", "referred gap_after_npa"),
        ("retirement_date=2020-03-31 accrued_2020=", "referred before_npa"),
        ("retiring_from=deferred", "referred not_in_service"),
        ("date_of_birth=1946-03-01 pre_npa_pension= service_start_date=2020-04-01", "referred outside_table"),
        ("revaluation_factor=", "rejected missing_value"),
        ("accrued_2020=", "rejected missing_value"),
        ("accrued_2019=1", "rejected does_not_apply"),
        ("retirement_date=2021-04-02", "rejected missing_year"),
        ("service_start_date=2021-04-02", "rejected dates_out_of_order"),
        ("pre_npa_pension= accrued_2020=", "rejected no_benefit"),
        ("pre_npa_pension= accrued_2020=0", "ok nil_benefits", 0.00),
        ("date_of_birth=1901-01-01", "rejected implausible_age"),
    ],
    "added-years-capital": [
        ("", "ok", 12980.00),
        ("yield_pct=-0.5", "ok mva_floor_applied", 14538.00),  # 12,980 x 1.12 = 14,537.60.
        ("yield_pct=5", "ok", 11942.00),
        ("yield_pct=5.01", "referred outside_table"),
        ("calculation_date=2010-04-15", "referred outside_table"),
        ("sex=", "rejected missing_value"),
        ("pension=", "rejected no_benefit"),
        ("pension=0", "ok nil_benefits", 0.00),
        ("calculation_date=1930-01-01", "rejected dates_out_of_order"),
        ("calculation_date=2090-01-01", "rejected implausible_age"),
    ],
    "augmentation-member": [
        ("", "ok", 14475.00),  # 1,000 x 12.98 + 500 x 2.99.
        ("late_entrant=Y grant_increase=3000 arrears=40", "ok", 17141.25),
        ("resolution_date=2000-07-31", "ok", 14475.00),
        ("resolution_date=2000-07-31 arrears=1", "ok arrears_before_leaving", 14476.00),
        ("resolution_date=2000-07-30", "referred resolution_out_of_time"),
        ("resolution_date=2001-03-01", "ok", 14475.00),
        ("resolution_date=2001-03-02", "referred resolution_out_of_time"),
        ("date_of_birth=1950-09-01", "referred left_too_young"),
        ("date_of_birth=1930-01-01", "referred outside_table"),
        ("deferred=Y pension_increase= cetv=1234.56", "ok", 1234.56),
        ("deferred=Y cetv=1234.56", "ok amounts_not_valued", 1234.56),
        ("deferred=Y pension_increase=", "referred cetv_needed"),
        # 1,100 x 15.31 + 550 x 2.59, less 100 x 1.85 for two years to 55.
        (f"{REG_143} date_of_birth=1947-09-15 pension_increase_at_55=1100", "ok", 18080.50),
        (f"{REG_143} pension_increase_at_55=1100", "ok already_55", 14475.00),
        ("last_day_of_service=", "rejected missing_value"),
        (f"{REG_143} arrears=1", "rejected does_not_apply"),
        (f"{REG_143} deferred=Y cetv=1", "rejected does_not_apply"),
        ("pension_increase_at_55=1", "rejected does_not_apply"),
        ("cetv=1", "rejected does_not_apply"),
        ("regulation=80", "rejected out_of_range"),
        ("pension_increase=", "rejected no_benefit"),
        ("pension_increase=0", "ok nil_benefits", 0.00),
        ("last_day_of_service=1930-01-01", "rejected dates_out_of_order"),
        ("resolution_date=2090-01-01", "rejected implausible_age"),
    ],
    "augmentation-survivor": [
        ("", "ok", 14500.00),
        ("child_1_date_of_birth=1983-01-01 children_pension_increase=100", "ok", 14783.00),  # 2.83 at 18.
        # Twins tie for second youngest, and only one shares: 50 x 13.20 + 50 x 7.30. The eldest needs no factor.
        (
            """children_pension_increase=100 child_1_date_of_birth=1990-01-01 child_2_date_of_birth=2000-01-01
            child_3_date_of_birth=1990-01-01 child_140_date_of_birth=1970-01-01""",
            "ok",
            15525.00,
        ),
        ("child_1_date_of_birth=1990-01-01", "ok child_without_pension", 14500.00),
        ("child_1_date_of_birth=1978-09-15 child_1_pension_increase=1", "referred outside_table"),
        ("spouse_sex=", "rejected missing_value"),
        ("child_1_pension_increase=1", "rejected missing_value"),
        ("children_pension_increase=1", "rejected missing_value"),
        (
            "child_1_date_of_birth=1990-01-01 child_1_pension_increase=1 children_pension_increase=1",
            "rejected does_not_apply",
        ),
        ("regulation=143 grant_increase=1", "rejected does_not_apply"),
        ("child_1_date_of_birth=2000-09-16 child_1_pension_increase=1", "rejected dates_out_of_order"),
        ("spouse_pension_increase=", "rejected no_benefit"),
        ("spouse_pension_increase=0", "ok nil_benefits", 0.00),
        ("resolution_date=2090-01-01", "rejected implausible_age"),
    ],
}


# The same for figures that are possible but unlikely: the change, and the one code that --strict refers it with.
UNLIKELY = {
    "lgps-late": [
        ("pension_pre2009=1000000", "unlikely_amount"),
        ("retirement_grant=42000 pension_commuted=1000", "lump_sum_includes_cash"),
        ("retirement_grant=42012 extra_lump_sum=12000", "lump_sum_includes_cash"),
        ("retirement_grant=42012.01 extra_lump_sum=12000", ""),
        ("retirement_grant=30000 pension_commuted=1", ""),
        ("retirement_grant=3000000 pension_pre2009=140000", "unlikely_amount lump_sum_out_of_proportion"),
        ("pension_pre2009= pension_2009_2015=1000 retirement_grant=3000", "lump_sum_without_pension"),
        ("pension_pre2009= pension_pre2015=10000 retirement_grant=3000", ""),  # Little of it was before 2009.
        ("retirement_date=2021-12-01 pension_post2015=1000 early_reduction_pct=97.5", "unlikely_percentage"),
        ("retirement_date=2022-04-01 pension_post2015=1000 early_reduction_pct=0.9", ""),
    ],
    "teachers-late": [
        ("npa65_pension_after_65=", "pension_not_split"),
        ("npa65_pension_after_65=50000", "unlikely_amount"),
        ("npa60_lump_sum=42000 pension_commuted=1000", "lump_sum_includes_cash"),
        ("npa60_lump_sum=360000", "lump_sum_out_of_proportion"),
        ("npa60_pension= npa60_lump_sum=30000", "lump_sum_without_pension"),
        ("retirement_date=2017-06-01 early_reduction_pct=0.86", "percentage_looks_like_fraction"),
        ("retirement_date=2017-06-01 early_reduction_pct=86", "unlikely_percentage"),
        (f"{DEBIT} {DEBIT.replace('_1_', '_2_')}", "repeated_detail"),
    ],
    "pcsps-early": [
        ("added_pension=120000", "unlikely_amount"),
        ("lump_sum=36000 pension_commuted=500 retiring_from=active", "lump_sum_includes_cash"),
        ("lump_sum=3333.33", "lump_sum_out_of_proportion"),
        ("lump_sum=30000 lump_sum_debit=300", "lump_sum_without_pension"),
        ("gmp=12000", "amount_out_of_proportion"),
        (f"{UNDER_55} pi_multiplier=13.84", "factor_looks_like_percentage"),
        (f"{UNDER_55} pi_multiplier=2.5 last_day_of_service=2015-01-01", "factor_looks_like_percentage"),
    ],
    "nuvos-lps": [
        ("pension=1000000", "unlikely_amount"),
        ("partner_pension=312.50", "amount_out_of_proportion"),
        ("partner_pension=26000", "amount_out_of_proportion"),
    ],
    "nuvos-age-addition": [
        ("accrued_2016=50000", "unlikely_amount"),
        ("previous_opening_balance=90000", "amount_out_of_proportion"),
        ("cpi_pct_2016=1.025", "percentage_looks_like_fraction"),
        ("cpi_pct_2016=0.101", "percentage_looks_like_fraction"),
        ("cpi_pct_2016=-0.1", ""),
        ("cpi_pct_2016=25", "unlikely_percentage"),
    ],
    "afps-late": [
        ("accrued_2020=100000", "unlikely_amount"),
        ("revaluation_factor=0.5", "factor_looks_like_percentage"),
    ],
    "added-years-capital": [
        ("pension=100000", "unlikely_amount"),
        ("spouse_pension=2000", "amount_out_of_proportion"),
        ("yield_pct=0.0218", "percentage_looks_like_fraction"),
    ],
    "augmentation-member": [
        ("pension_increase=100000", "unlikely_amount"),
        ("grant_increase=36000", "lump_sum_out_of_proportion"),
        ("pension_increase= grant_increase=3000", "lump_sum_without_pension"),
        ("arrears=5000", "amount_out_of_proportion"),
        (f"{REG_143} date_of_birth=1948-04-15", "pension_at_55_doubtful"),
    ],
    "augmentation-survivor": [("spouse_pension_increase=100000", "unlikely_amount")],
    "pension-increase": [("pension=1000000", "unlikely_amount"), ("gmp=12000", "amount_out_of_proportion")],
    "arrears": [
        ("correct_pension=1120000 paid_pension=1000000", "unlikely_amount"),
        ("paid_pension=833.33", "amount_out_of_proportion"),
        ("paid_pension=", "amount_out_of_proportion"),
        ("paid_pension=0", ""),
    ],
    "alpha": [("pension=1000000", "unlikely_amount")],
    "commutation": [
        ("pension=700000 lump_sum=", "unlikely_amount"),
        ("pension_commuted=100 extra_lump_sum=1212.01", "commutation_disagrees"),
        ("pension_commuted=100 extra_lump_sum=1187.99", "commutation_disagrees"),
        ("pension_commuted=1748.99 maximum_commutation=Y", "commutation_disagrees"),
        ("extra_lump_sum=0 maximum_commutation=Y", "commutation_disagrees"),
        ("pension_commuted=100 maximum_commutation=N", ""),
    ],
}


@pytest.mark.parametrize(
    ("calculation", "rule"), [(name, rule) for name, rules in RULES.items() for rule in rules], ids=str
)
@pytest.mark.slow
def test_rule(calculation, rule, loaded):
    change, outcome, *figure = rule
    row = member(calculation, change, factors=loaded)
    (status, *expected) = outcome.split()
    assert row.status == status, row.messages
    if status == "ok":
        assert codes(row) - FACTOR_WARNINGS == set(expected)
        assert [row.iloc[3]] == figure
    else:
        assert set(expected) <= codes(row), row.messages
        assert pd.isna(row.iloc[3])


@pytest.mark.parametrize(
    ("calculation", "rule"), [(name, rule) for name, rules in UNLIKELY.items() for rule in rules], ids=str
)
@pytest.mark.slow
def test_an_unlikely_figure(calculation, rule, loaded):
    change, expected = rule
    frame = changed_members(calculation, change)
    lenient, strict = (batch.calculate(frame, calculation, loaded, strict=each).iloc[0] for each in (False, True))
    assert (lenient.status, strict.status) == ("ok", "referred" if expected else "ok")
    assert codes(lenient) - FACTOR_WARNINGS - {"mva_floor_applied", "gmp_test_needed"} == set(expected.split())


# Every pension shares these checks, which are tested above for `commutation`, or in test_commutation.py.
COMMUTATION_CODES = {
    "above_maximum_lump_sum",
    "commutation_disagrees",
    "commutation_exceeds_pension",
    "commutation_needs_increases",
    "commutation_taken_as_active",
    "lump_sum_limit_not_held",
}


@pytest.mark.parametrize("calculation", CALCULATIONS)
def test_every_code_has_a_rule_above(calculation, loaded):
    model = Model.complete(CALCULATIONS[calculation], loaded, template_numbers(CALCULATIONS[calculation]))
    tested = {code for _, outcome, *_ in RULES[calculation] for code in outcome.split()}
    tested |= {code for _, outcome in UNLIKELY[calculation] for code in outcome.split()}
    tested.add("unlikely_age")  # Shared by all, and tested in tests/extracts/test_spoilt_values.py.
    if CALCULATIONS[calculation].payment:
        tested |= COMMUTATION_CODES
    # These need other tables (see test_editions.py), or cannot arise from sums of positive amounts.
    untested = {check.code for check in model.work.checks} - tested - FACTOR_WARNINGS
    assert untested <= {"outside_table", "negative_total", "npa_without_table"}


def test_a_row_has_all_its_reasons_and_rejection_wins():
    row = member("teachers-late", "retirement_date=2030-07-01 npa60_lump_sum=-1 additional_pension=tbc")
    assert row.status == "rejected"
    assert codes(row) == {"out_of_range", "unreadable_value", "outside_table"}


def test_an_unreadable_cell_brings_no_misleading_second_reason():
    assert codes(member("lgps-late", "pension_pre2009=tbc")) == {"unreadable_value"}


def test_a_referred_row_shows_the_tranches_that_could_be_worked():
    row = member("lgps-late", "retirement_date=2022-05-31 pension_post2015=1000")
    assert row.increased_pre2009 == 10364.00
    assert pd.isna(row.increased_post2015)


def test_example_3_with_its_multiplier_derived():
    row = member(
        "pcsps-early",
        "date_of_birth=1963-04-20 retirement_date=2014-12-04 pension=6000 retiring_from=deferred "
        "last_day_of_service=2009-04-11",
    )
    assert (row.pi, row.total_pension) == (1.1384, 4142.03)


@pytest.mark.parametrize(("last_day", "months"), [("2013-09-21", 7), ("2013-09-22", 6)])
def test_sixteen_days_count_as_a_month(last_day, months):
    assert member("pcsps-early", f"{UNDER_55} last_day_of_service={last_day}").first_increase_months == months


@pytest.mark.parametrize(
    ("born", "reached"),
    [
        ("1953-12-05", "2018-12-05"),
        ("1953-12-06", "2019-03-06"),
        ("1954-10-05", "2020-09-06"),
        ("1954-10-06", "2020-10-06"),
        ("1960-02-29", "2026-03-01"),
        ("1960-04-06", "2026-05-06"),
        ("1960-07-31", "2026-11-30"),
        ("1961-03-05", "2028-02-05"),
        ("1961-03-06", "2028-03-06"),
        ("1977-04-06", "2044-05-06"),
        ("1978-04-05", "2046-03-06"),
        ("1978-04-06", "2046-04-06"),
    ],
)
def test_state_pension_timetable(born, reached):
    row = member("lgps-late", f"date_of_birth={born} retirement_date={reached} pension_post2015=1")
    assert row.post2015_npa_date == pd.Timestamp(reached)


@pytest.mark.parametrize(
    ("convention", "calculation", "change", "usual", "other"),
    [
        # 65 on 1 March or on 28 February 2021: 1 day or 2 at 0.010%.
        (
            "missing_day=month_end",
            "lgps-late",
            "date_of_birth=1956-02-29 retirement_date=2021-03-02",
            10001.00,
            10002.00,
        ),
        # 10 days either side of 1 August 2017: 20 x 0.010%, or 10 x 0.014% + 10 x 0.010%.
        (
            "lgps_before_2017=by_period",
            "lgps-late",
            "date_of_birth=1952-07-22 retirement_date=2017-08-11",
            10020.00,
            10024.00,
        ),
        # 1 month early is 5% / 12; 10 days is 5% x 10 / 365.
        ("nuvos_part_year=days", "pcsps-early", "section=nuvos retirement_date=2026-12-22", 9958.00, 9986.00),
        # Leaving at 66 years 0 months and a half: 11 complete months, or 12 of age.
        ("lps_months=age", "nuvos-lps", "last_day_of_service=2016-01-14", 10549.00, 10600.00),
        # Two parts of 10 x 1.0365 = 10.365.
        ("rounding=total_only", "lgps-late", "pension_pre2009=10 pension_2009_2015=10", 20.74, 20.73),
    ],
)
def test_each_conventions_other_value(convention, calculation, change, usual, other):
    assert member(calculation, change).total_pension == usual
    row = member(calculation, change, conventions=cells(convention))
    assert row.total_pension == other
    assert convention in row.conventions


@pytest.mark.slow
def test_afps_numerator_by_option_and_by_factor_file(factor_file):
    example = PUBLISHED["afps-late"]
    (row,) = run(example, "--convention", "afps_post_npa=numerator")
    assert (row["post_npa_by_numerator"], row["total_pension"]) == ("13820.77", "28739.17")
    edit_factors(factor_file, "Conventions", B5="numerator")
    assert run(example)[0]["total_pension"] == "28739.17"


def test_columns_of_absent_benefits_are_left_out():
    assert not [name for name in member("lgps-late").index if "post2015" in name or "credit" in name or "grant" in name]
    assert not [name for name in member("teachers-late").index if "debit" in name]
