"""AFPS 15 in-service late retirement."""

from batch.schemes import common, shared_needs
from batch.schemes.afps import checks, inputs, made_up, method, mistakes, statement
from batch.schemes.commutation.award import with_commutation
from batch.workings.draw import MadeUp
from batch.workings.vocabulary import Answer, Benefits, Calculation, Convention, DeclaredTable, Needs, Payment

POST_NPA = Convention(
    "afps_post_npa",
    "AFPS 15 pension earned after NPA",
    {
        "rounded_average": "The weighted average factor is rounded to 3 places, as in the example in 3.9.",
        "numerator": "The weighted amounts are simply added, as in 3.10.",
    },
)
_OWN_NEEDS = Needs(
    tables=(DeclaredTable("AFPS_402"),), constants=("afps_npa", "afps_start_date"), conventions=(POST_NPA,)
)
_SHARED_NEEDS = shared_needs.PENSION_DOUBTS | shared_needs.ACCRUAL_DOUBTS | shared_needs.MULTIPLIER_DOUBTS

LATE = with_commutation(
    Calculation(
        id="afps-late",
        title="AFPS 15 in-service late retirement",
        guidance=(
            "Armed Forces Pension Arrangements: In-service late retirement factors, Joanne Rigby (GAD), 23 July 2019"
        ),
        basis=f"Debits, credits and dependants' pensions are left out (3.3, 3.4). {common.NORMAL_HEALTH}",
        fields=inputs.FIELDS,
        repeating=inputs.YEARS,
        define=method.define,
        checks=checks.check,
        mistakes=mistakes.declare,
        made_up=MadeUp("AF", made_up.members),
        presentation=statement.PRESENTATION,
        dated_by="retirement_date",
        needs=_OWN_NEEDS | _SHARED_NEEDS,
        main_table="AFPS_402",
        payment=Payment(
            starts_on="retirement_date",
            born_on="date_of_birth",
            before_increases=False,
            deferred_if=Answer("retiring_from", "deferred"),
        ),
        benefits=Benefits(pension="total_pension"),
    )
)
