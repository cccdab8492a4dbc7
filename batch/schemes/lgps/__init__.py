"""LGPS (Northern Ireland) late retirement."""

from batch.schemes import common, shared_needs
from batch.schemes.commutation.award import with_commutation
from batch.schemes.lgps import checks, inputs, made_up, method, mistakes, statement
from batch.workings.draw import MadeUp
from batch.workings.vocabulary import Benefits, Calculation, Convention, DeclaredTable, Needs, Payment

BEFORE_2017 = Convention(
    "lgps_before_2017",
    "LGPS days before August 2017",
    {
        "by_retirement_date": "The retirement date chooses one flat rate for all days before September 2019.",
        "by_period": "Days before August 2017 keep the higher rates.",
    },
)
_OWN_NEEDS = Needs(
    tables=(
        DeclaredTable("LGPS_402"),
        DeclaredTable("LGPS_FLAT", is_reviewed=False),
        DeclaredTable("LGPS_EARLY", supplied_by_user=True, only_for="early reductions"),
    ),
    constants=("lgps_pre2015_npa", "lgps_latest_age", "lgps_banded_date"),
    conventions=(BEFORE_2017,),
)
_SHARED_NEEDS = (
    shared_needs.STATE_PENSION_AGE
    | shared_needs.PENSION_DOUBTS
    | shared_needs.SMALL_PENSION_DOUBTS
    | shared_needs.AUTOMATIC_LUMP_SUM_DOUBTS
    | shared_needs.EARLY_REDUCTION_DOUBTS
)

LATE = with_commutation(
    Calculation(
        id="lgps-late",
        title="LGPS (Northern Ireland) late retirement",
        guidance="Local Government Pension Scheme (Northern Ireland): Late Retirement, GAD, 29 July 2019",
        basis=f"Amounts in and out are after pension increases (2.6). {common.NORMAL_HEALTH}",
        fields=inputs.FIELDS,
        define=method.define,
        checks=checks.check,
        mistakes=mistakes.declare,
        made_up=MadeUp("LG", made_up.members),
        presentation=statement.PRESENTATION,
        dated_by="retirement_date",
        needs=_OWN_NEEDS | _SHARED_NEEDS,
        main_table="LGPS_402",
        payment=Payment(
            starts_on="retirement_date",
            born_on="date_of_birth",
            before_increases=False,
            career_average=("increased_post2015", "reduced_post2015"),
            early_factors=("post2015_early_factor", "credit_early_factor"),
        ),
        benefits=Benefits(pension="total_pension", lump_sum="total_lump_sum"),
    )
)
