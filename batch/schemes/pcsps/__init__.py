"""Civil Service early retirement: classic, classic plus, premium and nuvos."""

from batch.schemes import civil_service
from batch.schemes.pcsps import checks, inputs, made_up, method, mistakes
from batch.workings.draw import MadeUp
from batch.workings.vocabulary import Calculation, Payment

EARLY = Calculation(
    id="pcsps-early",
    title="PCSPS (Northern Ireland) early retirement",
    guidance=civil_service.GUIDANCE,
    basis=civil_service.BASIS,
    fields=inputs.FIELDS,
    define=method.define,
    checks=checks.check,
    mistakes=mistakes.declare,
    made_up=MadeUp("CS", made_up.members),
    dated_by="retirement_date",
    main_table="P1ER60PEN1",
    payment=Payment(before_increases=True),
)
