"""The nuvos late payment supplement."""

from batch.schemes import civil_service
from batch.schemes.nuvos_lps import checks, inputs, made_up, method, mistakes
from batch.workings.draw import MadeUp
from batch.workings.vocabulary import Calculation, Payment

LATE_PAYMENT_SUPPLEMENT = Calculation(
    id="nuvos-lps",
    title="nuvos late payment supplement",
    guidance=civil_service.GUIDANCE,
    basis=civil_service.BASIS,
    fields=inputs.FIELDS,
    define=method.define,
    checks=checks.check,
    mistakes=mistakes.declare,
    made_up=MadeUp("NL", made_up.members),
    dated_by="retirement_date",
    main_table="P1LPSNUV",
    payment=Payment(before_increases=True, always_deferred=True),
)
