"""The columns that alpha reads."""

from batch.schemes import civil_service, common
from batch.workings.vocabulary import money

_AT_RETIREMENT = "A year, with revaluation, increases and any age additions to retirement."
EPA_YEARS = (1, 2, 3)
FIELDS = (
    civil_service.factor_set("Each has its own factors.", required=True),
    common.DATE_OF_BIRTH,
    common.RETIREMENT_DATE,
    common.last_day_of_service("Needed once any of the pension is taken late."),
    money("pension", "Pension", f"Payable at NPA. {_AT_RETIREMENT}"),
    money("self_only_pension", "Self-only added pension", f"It carries no partner's pension. {_AT_RETIREMENT}"),
    *(
        money(f"epa_{years}_pension", f"EPA {years} pension", f"Payable from NPA less {years}, or 65. {_AT_RETIREMENT}")
        for years in EPA_YEARS
    ),
)
