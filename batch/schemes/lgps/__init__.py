"""LGPS (Northern Ireland) late retirement."""

from batch.schemes import common
from batch.schemes.lgps import checks, inputs, made_up, method, mistakes
from batch.workings.draw import MadeUp
from batch.workings.vocabulary import Calculation, Payment

LATE = Calculation(
    id="lgps-late",
    title="LGPS (Northern Ireland) late retirement",
    guidance="Local Government Pension Scheme (Northern Ireland): Late Retirement, GAD, 29 July 2019",
    basis=f"Amounts in and out are after pension increases (2.6). {common.NORMAL_HEALTH}",
    fields=inputs.FIELDS,
    define=method.define,
    checks=checks.check,
    mistakes=mistakes.declare,
    made_up=MadeUp("LG", made_up.members),
    dated_by="retirement_date",
    main_table="LGPS_402",
    payment=Payment(before_increases=False),
)
