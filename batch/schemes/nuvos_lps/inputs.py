"""The columns that nuvos-lps reads."""

from batch.schemes import civil_service, common
from batch.schemes.civil_service import BEFORE
from batch.workings.vocabulary import money

FIELDS = (
    common.DATE_OF_BIRTH,
    common.RETIREMENT_DATE,
    common.last_day_of_service("Blank means that the member left before 65."),
    money("pension", "Pension", f"A year at leaving, with any age additions. {BEFORE}"),
    civil_service.ADDED_PENSION,
    money(
        "partner_pension", "Partner's pension", f"The contingent pension, a year. {BEFORE}", aliases=("spouse pension",)
    ),
    civil_service.PENSION_DEBIT,
    civil_service.DEBIT_DATE,
    civil_service.PENSION_CREDIT_MEMBER,
    civil_service.SCHEME_PAYS_DEBIT,
    civil_service.factor_set(),
)
