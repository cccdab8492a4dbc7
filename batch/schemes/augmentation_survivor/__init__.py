"""The cost of augmenting the service of a member who has died."""

from batch.schemes.augmentation import BASIS, GUIDANCE
from batch.schemes.augmentation_survivor import checks, inputs, made_up, method, mistakes
from batch.workings.draw import MadeUp
from batch.workings.vocabulary import Calculation

SURVIVOR = Calculation(
    id="augmentation-survivor",
    title="Augmentation of service: spouses and children",
    guidance=GUIDANCE,
    basis=BASIS,
    fields=inputs.FIELDS,
    repeating=inputs.CHILDREN,
    define=method.define,
    checks=checks.check,
    mistakes=mistakes.declare,
    made_up=MadeUp("AS", made_up.members),
    dated_by="resolution_date",
    main_table="AUG_SPOUSE",
)
