"""Any pension, brought up to a date."""

from batch.schemes import increases, shared_needs
from batch.schemes.pension_increase import checks, inputs, made_up, method, mistakes, statement
from batch.workings.draw import MadeUp
from batch.workings.vocabulary import Benefits, Calculation, Convention, IncreaseDates, Needs

COMPOUNDING = Convention(
    "increases",
    "Pension increases over several years",
    {
        "multiplier": "They are compounded into one multiplier, which is rounded to 4 places.",
        "year_on_year": "The pension is rounded to the penny each April, as a payroll does.",
    },
)
_OWN_NEEDS = Needs(
    constants=("increases_age", "increases_gmp_men_date", "increases_gmp_women_date"), conventions=(COMPOUNDING,)
)
_SHARED_NEEDS = increases.NEEDS | shared_needs.PENSION_DOUBTS

PENSION_INCREASE = Calculation(
    id="pension-increase",
    title="Pension increases to a date",
    guidance="Pensions (Increase) Act 1971, sections 3 and 8, and the Review Orders. HM Treasury's table rules",
    basis=(
        "The pension in is before any increase. "
        "Career average pension must already hold its revaluation for the year of leaving."
    ),
    fields=inputs.FIELDS,
    define=method.define,
    checks=checks.check,
    mistakes=mistakes.declare,
    made_up=MadeUp("PI", made_up.members),
    presentation=statement.PRESENTATION,
    dated_by="as_at_date",
    needs=_OWN_NEEDS | _SHARED_NEEDS,
    benefits=Benefits(pension="total_pension"),
    increase_dates=IncreaseDates(
        beginning_date="beginning_date", last_day_of_service="last_day_of_service", as_at="as_at_date"
    ),
)
