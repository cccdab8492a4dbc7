"""What a wrong pension has cost, with interest."""

from batch.schemes.arrears import checks, inputs, made_up, method, mistakes
from batch.workings.draw import MadeUp
from batch.workings.vocabulary import Calculation

ARREARS = Calculation(
    id="arrears",
    title="Arrears and interest",
    guidance="No note covers this. The manual's page on correcting pensions says what is law, and what is assumed",
    basis="Amounts are positive when owed to the member. Interest is an estimate: confirm it against the regulations.",
    fields=inputs.FIELDS,
    define=method.define,
    checks=checks.check,
    mistakes=mistakes.declare,
    made_up=MadeUp("AR", made_up.members),
    dated_by="correction_date",
    added_later=True,
)
