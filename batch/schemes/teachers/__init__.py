"""Teachers' final salary late retirement."""

from batch.schemes import common
from batch.schemes.teachers import checks, inputs, made_up, method, mistakes
from batch.workings.draw import MadeUp
from batch.workings.vocabulary import Calculation, Payment

LATE = Calculation(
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
    dated_by="retirement_date",
    main_table="LR1",
    payment=Payment(before_increases=False),
)
