"""What the shared steps and checks read from the factor file, for the calculations that use them to declare."""

from batch.workings.vocabulary import DeclaredTable, Needs

# For `state_pension.py`.
STATE_PENSION_AGE = Needs(tables=(DeclaredTable("STATE_PENSION_AGE", is_reviewed=False),))

# For proving a correction against payroll, which no calculation does.
PAYROLL_PROOF = Needs(
    constants=("gmp_post88_cap_pct",),
    thresholds=(
        "payroll_within_pct",
        "payroll_within_pounds",
        "payroll_guessed_within_pct",
        "payroll_guessed_within_pounds",
        "payroll_rate_months",
    ),
)

# For the doubts in `unlikely.py`.
PENSION_DOUBTS = Needs(thresholds=("likely_most_pension",))
SMALL_PENSION_DOUBTS = Needs(thresholds=("likely_most_small_pension",))
ACCRUAL_DOUBTS = Needs(thresholds=("likely_most_accrual",))
SHARE_DOUBTS = Needs(thresholds=("likely_least_share",))
LUMP_SUM_DOUBTS = Needs(thresholds=("likely_most_lump_sum",))
AUTOMATIC_LUMP_SUM_DOUBTS = (
    LUMP_SUM_DOUBTS | SHARE_DOUBTS | Needs(thresholds=("likely_least_lump_sum_times", "likely_most_lump_sum_times"))
)
EARLY_REDUCTION_DOUBTS = Needs(
    thresholds=(
        "likely_least_reduction_pct",
        "likely_most_reduction_pct",
        "likely_least_yearly_reduction_pct",
        "likely_most_yearly_reduction_pct",
    )
)
CPI_DOUBTS = Needs(thresholds=("likely_most_cpi_pct",))
MULTIPLIER_DOUBTS = CPI_DOUBTS | Needs(thresholds=("likely_least_multiplier", "likely_most_multiplier"))
