"""What a wrong pension has cost, with interest."""

from batch.schemes import increases, shared_needs
from batch.schemes.arrears import checks, inputs, made_up, method, mistakes, statement
from batch.workings.draw import MadeUp
from batch.workings.vocabulary import Calculation, DeclaredTable, IncreaseDates, Needs

_OWN_NEEDS = Needs(
    tables=(
        DeclaredTable("BANK_RATE", is_reviewed=False, is_running_series=True),
        DeclaredTable("INTEREST_BASES", is_reviewed=False),
    ),
    constants=("increases_age", "arrears_old_years"),
    thresholds=("likely_most_correction_times",),
)
_SHARED_NEEDS = increases.NEEDS | shared_needs.PENSION_DOUBTS | shared_needs.LUMP_SUM_DOUBTS

ARREARS = Calculation(
    id="arrears",
    title="Arrears and interest",
    guidance="No note covers this. The manual's page on arrears gives the rules, and says which are assumed",
    basis="Amounts are positive when owed to the member. Interest is an estimate: confirm it against the regulations.",
    fields=inputs.FIELDS,
    define=method.define,
    checks=checks.check,
    mistakes=mistakes.declare,
    made_up=MadeUp("AR", made_up.members),
    presentation=statement.PRESENTATION,
    dated_by="correction_date",
    needs=_OWN_NEEDS | _SHARED_NEEDS,
    increase_dates=IncreaseDates(beginning_date="beginning_date"),
)
