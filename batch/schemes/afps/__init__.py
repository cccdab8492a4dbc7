"""AFPS 15 in-service late retirement."""

from batch.schemes import common
from batch.schemes.afps import checks, inputs, made_up, method, mistakes
from batch.workings.draw import MadeUp
from batch.workings.vocabulary import Calculation, Payment

LATE = Calculation(
    id="afps-late",
    title="AFPS 15 in-service late retirement",
    guidance="Armed Forces Pension Arrangements: In-service late retirement factors, Joanne Rigby (GAD), 23 July 2019",
    basis=f"Debits, credits and dependants' pensions are left out (3.3, 3.4). {common.NORMAL_HEALTH}",
    fields=inputs.FIELDS,
    repeating=inputs.YEARS,
    define=method.define,
    checks=checks.check,
    mistakes=mistakes.declare,
    made_up=MadeUp("AF", made_up.members),
    dated_by="retirement_date",
    main_table="AFPS_402",
    payment=Payment(before_increases=False),
)
