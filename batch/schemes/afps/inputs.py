"""The columns that afps-late reads."""

from batch.schemes import common
from batch.schemes.scheme_years import ACCRUED_ALIASES
from batch.workings.vocabulary import FACTOR, Field, Repeating, day, money

FIELDS = (
    common.DATE_OF_BIRTH,
    common.RETIREMENT_DATE,
    common.retiring_from(),
    money(
        "pre_npa_pension", "Pension earned before NPA", "A year. Leave out debits, credits and dependants' pensions."
    ),
    Field(
        "revaluation_factor",
        "Revaluation factor",
        FACTOR,
        "In-service revaluation of pre_npa_pension from NPA to leaving; 1 if already revalued.",
        minimum=0.5,
        maximum=10,
    ),
    day("service_start_date", "Service start date", "Needed only if service began after the 60th birthday."),
)


YEARS = Repeating(
    "year",
    (
        money(
            "accrued",
            "Pension accrued",
            "Earned after 60 in the scheme year, revalued to leaving. 0 is fine.",
            aliases=ACCRUED_ALIASES,
        ),
    ),
    by_year=True,
)
