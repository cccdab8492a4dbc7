"""Civil Service alpha, early or late."""

from batch.schemes import common
from batch.schemes.alpha import checks, inputs, made_up, method, mistakes
from batch.workings.draw import MadeUp
from batch.workings.vocabulary import Calculation, Payment

ALPHA = Calculation(
    id="alpha",
    title="Civil Service alpha, early or late",
    guidance="GAD's factor guidance hub: late payment supplement from the GB page, early payment from the NI page",
    basis=f"Amounts include revaluation and increases to retirement, and any age additions. {common.NORMAL_HEALTH}",
    fields=inputs.FIELDS,
    define=method.define,
    checks=checks.check,
    mistakes=mistakes.declare,
    made_up=MadeUp("AL", made_up.members),
    dated_by="retirement_date",
    main_table="P2ER67",
    added_later=True,
    payment=Payment(before_increases=False),
)
