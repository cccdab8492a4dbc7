"""The capital cost of compensatory added years."""

from batch.schemes import shared_needs
from batch.schemes.added_years import checks, inputs, made_up, method, mistakes, statement
from batch.workings.draw import MadeUp
from batch.workings.vocabulary import Calculation, DeclaredTable, Needs

_OWN_NEEDS = Needs(tables=(DeclaredTable("MVA"), DeclaredTable("AUG_MEMBER")), thresholds=("likely_least_yield_pct",))
_SHARED_NEEDS = shared_needs.SMALL_PENSION_DOUBTS | shared_needs.SHARE_DOUBTS

CAPITAL = Calculation(
    id="added-years-capital",
    title="Capital cost of compensatory added years",
    guidance=(
        "Compensatory Added Years pensions, T N Lunn (Bacon & Woodrow), 16 August 2000, in NILGOSC circular 08/2009"
    ),
    basis=(
        "A value for an employer's accounts, in whole pounds, by an interim method that the circular calls out of date."
    ),
    fields=inputs.FIELDS,
    define=method.define,
    checks=checks.check,
    mistakes=mistakes.declare,
    made_up=MadeUp("AY", made_up.members),
    presentation=statement.PRESENTATION,
    dated_by="calculation_date",
    needs=_OWN_NEEDS | _SHARED_NEEDS,
    main_table="MVA",
)
