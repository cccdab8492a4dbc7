"""Teachers' final salary late retirement."""

from batch.schemes import common, shared_needs
from batch.schemes.commutation.award import with_commutation
from batch.schemes.teachers import checks, inputs, made_up, method, mistakes, statement
from batch.workings.draw import MadeUp
from batch.workings.vocabulary import Answer, Benefits, Calculation, DeclaredTable, Needs, Payment

_OWN_NEEDS = Needs(
    tables=(
        DeclaredTable("LR1"),
        DeclaredTable("LR2"),
        DeclaredTable("LR3"),
        DeclaredTable("TEACHERS_EARLY", supplied_by_user=True, only_for="early reductions"),
    ),
    thresholds=("likely_most_unsplit_days",),
)
_SHARED_NEEDS = (
    shared_needs.PENSION_DOUBTS
    | shared_needs.SMALL_PENSION_DOUBTS
    | shared_needs.ACCRUAL_DOUBTS
    | shared_needs.AUTOMATIC_LUMP_SUM_DOUBTS
    | shared_needs.EARLY_REDUCTION_DOUBTS
)

LATE = with_commutation(
    Calculation(
        id="teachers-late",
        title="Teachers' final salary late retirement",
        guidance="Teachers' Pension Scheme: Late retirements, final salary section, GAD, 24 June 2019",
        basis=f"Additional Pension and debits must already be revalued to retirement. {common.NORMAL_HEALTH}",
        fields=inputs.FIELDS,
        repeating=inputs.DEBITS,
        define=method.define,
        checks=checks.check,
        mistakes=mistakes.declare,
        made_up=MadeUp("TP", made_up.members),
        presentation=statement.PRESENTATION,
        dated_by="retirement_date",
        needs=_OWN_NEEDS | _SHARED_NEEDS,
        main_table="LR1",
        payment=Payment(
            starts_on="retirement_date",
            born_on="date_of_birth",
            before_increases=False,
            deferred_if=Answer("retiring_from", "deferred"),
            early_factors=("early_factor",),
        ),
        benefits=Benefits(pension="total_pension", lump_sum="total_lump_sum"),
    )
)
