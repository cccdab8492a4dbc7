"""The cost of augmenting a member's service."""

from batch.schemes import shared_needs
from batch.schemes.augmentation import BASIS, GUIDANCE
from batch.schemes.augmentation_member import checks, inputs, made_up, method, mistakes, statement
from batch.workings.draw import MadeUp
from batch.workings.vocabulary import Calculation, DeclaredTable, IncreaseDates, Needs

_OWN_NEEDS = Needs(
    tables=(DeclaredTable("AUG_MEMBER"), DeclaredTable("AUG_BEFORE_55")),
    constants=(
        "reg52_minimum_age",
        "reg52_before_months",
        "reg52_after_months",
        "reg143_increases_age",
        "spouse_share",
        "late_entrant_spouse_share",
    ),
    thresholds=("likely_most_multiplier",),
)
_SHARED_NEEDS = shared_needs.SMALL_PENSION_DOUBTS | shared_needs.AUTOMATIC_LUMP_SUM_DOUBTS

MEMBER = Calculation(
    id="augmentation-member",
    title="Augmentation of service: member",
    guidance=GUIDANCE,
    basis=BASIS,
    fields=inputs.FIELDS,
    define=method.define,
    checks=checks.check,
    mistakes=mistakes.declare,
    made_up=MadeUp("AM", made_up.members),
    presentation=statement.PRESENTATION,
    dated_by="resolution_date",
    needs=_OWN_NEEDS | _SHARED_NEEDS,
    main_table="AUG_MEMBER",
    increase_dates=IncreaseDates(last_day_of_service="last_day_of_service"),
)
