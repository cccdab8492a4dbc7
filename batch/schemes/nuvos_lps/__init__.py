"""The nuvos late payment supplement."""

from batch.schemes import civil_service, shared_needs
from batch.schemes.commutation.award import with_commutation
from batch.schemes.nuvos_lps import checks, inputs, made_up, method, mistakes, statement
from batch.workings.draw import MadeUp
from batch.workings.vocabulary import Benefits, Calculation, IncreaseDates, Needs, Payment

_OWN_NEEDS = Needs(constants=("nuvos_credit_npa",))
_SHARED_NEEDS = (
    civil_service.SUPPLEMENT_NEEDS
    | shared_needs.PENSION_DOUBTS
    | shared_needs.SMALL_PENSION_DOUBTS
    | shared_needs.SHARE_DOUBTS
)

LATE_PAYMENT_SUPPLEMENT = with_commutation(
    Calculation(
        id="nuvos-lps",
        title="nuvos late payment supplement",
        guidance=civil_service.GUIDANCE,
        basis=civil_service.BASIS,
        fields=inputs.FIELDS,
        define=method.define,
        checks=checks.check,
        mistakes=mistakes.declare,
        made_up=MadeUp("NL", made_up.members),
        presentation=statement.PRESENTATION,
        dated_by="retirement_date",
        needs=_OWN_NEEDS | _SHARED_NEEDS,
        main_table="P1LPSNUV",
        payment=Payment(
            starts_on="retirement_date",
            born_on="date_of_birth",
            before_increases=True,
            always_deferred=True,
            career_average=("increased_pension", "increased_added_pension"),
        ),
        benefits=Benefits(pension="total_pension"),
        increase_dates=IncreaseDates(last_day_of_service="last_day_of_service"),
    )
)
