"""Civil Service early retirement: classic, classic plus, premium and nuvos."""

from batch.schemes import civil_service, increases, shared_needs
from batch.schemes.commutation.award import with_commutation
from batch.schemes.pcsps import checks, inputs, made_up, method, mistakes, statement
from batch.workings.draw import MadeUp
from batch.workings.vocabulary import Answer, Benefits, Calculation, Convention, IncreaseDates, Needs, Payment

NUVOS_PART_YEAR = Convention(
    "nuvos_part_year",
    "Part years in the nuvos early retirement factor",
    {
        "months": "NPA in months less the age in complete months.",
        "days": "Complete years to NPA, then days divided by 365.",
    },
)
_TABLES = (
    "P1ER60PEN1",
    "P1ER60LS1",
    "P1ER60PEN2",
    "P1ER60LS2_B",
    "P1ER60LS2_C",
    "P1ER65PEN1",
    "P1ER65LS1",
    "P1ER65PEN2",
    "P1ER65LS2_B",
    "P1ER65LS2_C",
    "P1ER_F",
    "P1ER65NUV",
)
_OWN_NEEDS = Needs(
    tables=tuple(civil_service.table_for_each_nation(name) for name in _TABLES),
    constants=(
        "pcsps_minimum_age",
        "pcsps_usual_npa",
        "pcsps_increases_age",
        "nuvos_minimum_age",
        "nuvos_npa",
        "nuvos_credit_npa",
    ),
    conventions=(NUVOS_PART_YEAR,),
)
_SHARED_NEEDS = (
    increases.NEEDS
    | shared_needs.PENSION_DOUBTS
    | shared_needs.SMALL_PENSION_DOUBTS
    | shared_needs.AUTOMATIC_LUMP_SUM_DOUBTS
    | shared_needs.MULTIPLIER_DOUBTS
)

EARLY = with_commutation(
    Calculation(
        id="pcsps-early",
        title="PCSPS (Northern Ireland) early retirement",
        guidance=civil_service.GUIDANCE,
        basis=civil_service.BASIS,
        fields=inputs.FIELDS,
        define=method.define,
        checks=checks.check,
        mistakes=mistakes.declare,
        made_up=MadeUp("CS", made_up.members),
        presentation=statement.PRESENTATION,
        dated_by="retirement_date",
        needs=_OWN_NEEDS | _SHARED_NEEDS,
        main_table="P1ER60PEN1",
        payment=Payment(
            starts_on="retirement_date",
            born_on="date_of_birth",
            before_increases=True,
            deferred_if=Answer("retiring_from", "deferred"),
            stated_multiplier="pi_multiplier",
            career_average=("reduced_pension", "reduced_added_pension"),
            career_average_if=Answer("section", "nuvos"),
            early_factors=("pension_factor", "lump_sum_factor", "linked_factor"),
        ),
        benefits=Benefits(pension="total_pension", lump_sum="total_lump_sum"),
        increase_dates=IncreaseDates(beginning_date="beginning_date", last_day_of_service="last_day_of_service"),
    )
)
