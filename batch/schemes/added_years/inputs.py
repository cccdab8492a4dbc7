"""The columns that added-years-capital reads."""

from batch.schemes import common
from batch.workings.vocabulary import day, money, percent

FIELDS = (
    common.DATE_OF_BIRTH,
    common.SEX,
    day(
        "calculation_date",
        "Calculation date",
        "The date of the valuation.",
        required=True,
        aliases=("date of calculation",),
    ),
    money("pension", "Pension", "The added years pension in payment at the calculation date, a year."),
    money(
        "spouse_pension",
        "Spouse's pension",
        "Payable if the member died on the calculation date, a year.",
        aliases=("spouses pension",),
    ),
    percent(
        "yield_pct",
        "Yield",
        "On index-linked gilts over 5 years (0% inflation), on the month's first working day.",
        -20,
        30,
        required=True,
    ),
)
