"""Civil Service alpha, early or late."""

from batch.schemes import civil_service, common, shared_needs
from batch.schemes.alpha import checks, inputs, made_up, method, mistakes, statement
from batch.schemes.commutation.award import with_commutation
from batch.workings.draw import MadeUp
from batch.workings.vocabulary import Benefits, Calculation, IncreaseDates, Needs, Payment

_TABLES = ("P2ER65", "P2ER66", "P2ER67", "P2ER68", "P2LPS1", "P2LPS2")
_OWN_NEEDS = Needs(
    tables=tuple(civil_service.table_for_each_nation(name, supplied_by_user=True) for name in _TABLES),
    constants=("alpha_lowest_npa", "alpha_minimum_age", "alpha_later_minimum_age", "alpha_later_minimum_date"),
)
_SHARED_NEEDS = shared_needs.STATE_PENSION_AGE | shared_needs.PENSION_DOUBTS

ALPHA = with_commutation(
    Calculation(
        id="alpha",
        title="Civil Service alpha, early or late",
        guidance="GAD's factor guidance hub: late payment supplement from the GB page, early payment from the NI page",
        basis=f"Amounts include revaluation and increases to retirement, and any age additions. {common.NORMAL_HEALTH}",
        fields=inputs.FIELDS,
        define=method.define,
        checks=checks.check,
        mistakes=mistakes.declare,
        made_up=MadeUp("AL", made_up.members),
        presentation=statement.PRESENTATION,
        dated_by="retirement_date",
        needs=_OWN_NEEDS | _SHARED_NEEDS,
        main_table="P2ER67",
        payment=Payment(
            starts_on="retirement_date",
            born_on="date_of_birth",
            before_increases=False,
            early_factors=tuple(f"{tranche.name}_early_factor" for tranche in method.TRANCHES),
        ),
        benefits=Benefits(pension="total_pension"),
        increase_dates=IncreaseDates(last_day_of_service="last_day_of_service"),
    )
)
