"""The columns that nuvos-age-addition reads."""

from batch.schemes import civil_service, common
from batch.schemes.scheme_years import ACCRUED_ALIASES
from batch.workings.units import Unit
from batch.workings.vocabulary import SCHEME_YEAR, Field, Repeating, money, percent

FIELDS = (
    common.DATE_OF_BIRTH,
    common.RETIREMENT_DATE,
    common.last_day_of_service("Blank means the day before retirement."),
    Field(
        "opening_year",
        "Opening year",
        Unit.SCHEME_YEAR,
        f"The first scheme year to work. {SCHEME_YEAR.help}",
        required=True,
        minimum=SCHEME_YEAR.minimum,
        maximum=SCHEME_YEAR.maximum,
    ),
    money(
        "opening_balance",
        "Opening balance",
        "At the 31 March before the opening year, with any added pension.",
        required=True,
    ),
    money(
        "previous_opening_balance",
        "Previous opening balance",
        "A year earlier. Needed if an age addition falls due on the opening year's 1 April.",
    ),
    percent("partner_pct", "Partner's share", "Of the pension after any supplement, before the debit."),
    civil_service.PENSION_DEBIT,
    civil_service.DEBIT_DATE,
    civil_service.PENSION_CREDIT_MEMBER,
    civil_service.SCHEME_PAYS_DEBIT,
    civil_service.factor_set("Blank means ni, and gb is referred."),
)


YEARS = Repeating(
    "year",
    (
        money(
            "accrued",
            "Pension accrued",
            "Earned in the scheme year. Every year of service needs one; 0 is fine.",
            aliases=ACCRUED_ALIASES,
        ),
        percent("cpi_pct", "CPI", "Indexation on its 1 April. Blank takes that April's pension increase.", -20, 30),
    ),
    by_year=True,
)
