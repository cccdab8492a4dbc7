"""Any pension, brought up to a date."""

from batch.schemes.pension_increase import checks, inputs, made_up, method, mistakes
from batch.workings.draw import MadeUp
from batch.workings.vocabulary import Calculation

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
    dated_by="as_at_date",
    added_later=True,
)
