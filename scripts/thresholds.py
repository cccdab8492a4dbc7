"""The shipped thresholds. They are our own judgement, set so that sound data stays quiet."""

from datetime import date

from batch.workings.calendar import serial
from batch.workings.tables import Constant
from batch.workings.units import Unit

# Each is a name, a value and its meaning, as the sheet Thresholds shows them.
_LIKELY = [
    ("likely_most_pension", 150_000, "A year's pension, in any one column"),
    ("likely_most_small_pension", 30_000, "Added pension, a GMP, or a pension for added or augmented years"),
    ("likely_most_accrual", 10_000, "Pension earned in one year"),
    ("likely_most_lump_sum", 450_000, "A lump sum or transfer value"),
    ("likely_least_lump_sum_times", 0.8, "An automatic lump sum, as a multiple of the pension that earned it"),
    ("likely_most_lump_sum_times", 9, "The same"),
    ("likely_least_share", 0.04, "A partner's pension, or the like, as a share of the member's"),
    (
        "likely_most_times_usual",
        12,
        "An amount, as a multiple of the one that nine in ten of its column do not pass. It must also look like pence, "
        "or be as many times greater again",
    ),
    ("likely_fewest_amounts", 8, "A column with fewer amounts than this has none that stands out"),
    ("likely_least_reduction_pct", 0.35, "An early reduction: less than a month's is probably a fraction"),
    ("likely_most_reduction_pct", 35, "An early reduction: more is probably what remains"),
    (
        "likely_least_yearly_reduction_pct",
        2,
        "For each year early. Less, if it would make a likely factor, is taken for one",
    ),
    ("likely_most_yearly_reduction_pct", 8, "The same"),
    ("likely_least_partner_pct", 1, "A partner's share"),
    ("likely_most_partner_pct", 70, "The same"),
    ("likely_least_yield_pct", 0.1, "A yield, either side of nil: less is probably a fraction"),
    ("likely_most_cpi_pct", 15, "A year's indexation"),
    ("likely_least_multiplier", 0.95, "A revaluation or pension increase multiplier"),
    ("likely_most_multiplier", 4, "The same"),
    ("likely_most_unsplit_days", 31, "Days in the Teachers' scheme after 65, with no pension for them"),
    ("likely_most_correction_times", 4, "A correct pension or lump sum as a multiple of that paid, or the reverse"),
]
_TOLERANCES = [
    ("commutation_agree_pounds", 12, "Two ways of giving a member's commutation agree if their cash is this close"),
    ("payroll_within_pct", 0.25, "Payroll's rate is reproduced if we come within this percentage of it"),
    ("payroll_within_pounds", 1, "Or within this many pounds a year, if that is more"),
    ("payroll_guessed_within_pct", 0.005, "The percentage, where the commutation or the date of leaving is not known"),
    ("payroll_guessed_within_pounds", 0.5, "The pounds, in the same case"),
    ("payroll_rate_months", 3, "A living member's rate from payroll must be no older than this"),
]
THRESHOLDS = [
    *(Constant(name, value, Unit.NUMBER, meaning, "Ours") for name, value, meaning in (*_LIKELY, *_TOLERANCES)),
    Constant(
        "factor_review_date",
        serial(date(2026, 5, 19)),
        Unit.DATE,
        "GAD's latest review began: an edition issued before it is doubtful after it",
        "GAD",
    ),
]
