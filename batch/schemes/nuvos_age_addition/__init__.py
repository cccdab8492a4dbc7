"""The nuvos account, with its age additions."""

from batch.schemes import civil_service, common, increases, shared_needs
from batch.schemes.commutation.award import with_commutation
from batch.schemes.nuvos_age_addition import checks, inputs, made_up, method, mistakes, statement
from batch.workings.draw import MadeUp
from batch.workings.vocabulary import Benefits, Calculation, DeclaredTable, IncreaseDates, Needs, Payment

_OWN_NEEDS = Needs(
    tables=(DeclaredTable("P1AANUV"),), thresholds=("likely_least_partner_pct", "likely_most_partner_pct")
)
_SHARED_NEEDS = (
    civil_service.SUPPLEMENT_NEEDS
    | increases.NEEDS
    | shared_needs.PENSION_DOUBTS
    | shared_needs.SHARE_DOUBTS
    | shared_needs.ACCRUAL_DOUBTS
    | shared_needs.CPI_DOUBTS
)

AGE_ADDITION = with_commutation(
    Calculation(
        id="nuvos-age-addition",
        title="nuvos age addition",
        guidance=civil_service.GUIDANCE,
        basis=(
            "The result leaves out the last part-year's indexation, as Example 5 does, and any pension increases "
            f"after leaving. {common.NORMAL_HEALTH}"
        ),
        fields=inputs.FIELDS,
        repeating=inputs.YEARS,
        define=method.define,
        checks=checks.check,
        mistakes=mistakes.declare,
        made_up=MadeUp("NA", made_up.members),
        presentation=statement.PRESENTATION,
        dated_by="retirement_date",
        needs=_OWN_NEEDS | _SHARED_NEEDS,
        main_table="P1AANUV",
        payment=Payment(
            starts_on="retirement_date",
            born_on="date_of_birth",
            before_increases=True,
            career_average=("pension_with_supplement",),
        ),
        benefits=Benefits(pension="total_pension"),
        increase_dates=IncreaseDates(last_day_of_service="last_day_of_service"),
    )
)
