"""The cost of augmenting a member's service."""

from batch.schemes.augmentation import BASIS, GUIDANCE
from batch.schemes.augmentation_member import checks, inputs, made_up, method, mistakes
from batch.workings.draw import MadeUp
from batch.workings.vocabulary import Calculation

MEMBER = Calculation(
    id="augmentation-member",
    title="Augmentation of service: member",
    guidance=GUIDANCE,
    basis=BASIS,
    fields=inputs.FIELDS,
    define=method.define,
    checks=checks.check,
    mistakes=mistakes.declare,
    made_up=MadeUp("AM", made_up.members),
    dated_by="resolution_date",
    main_table="AUG_MEMBER",
)
