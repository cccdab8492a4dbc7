"""The cost of augmenting the service of a member who has died."""

from batch.schemes import shared_needs
from batch.schemes.augmentation import BASIS, GUIDANCE
from batch.schemes.augmentation_survivor import checks, inputs, made_up, method, mistakes
from batch.workings.draw import MadeUp
from batch.workings.vocabulary import Calculation, DeclaredTable, Needs

_OWN_NEEDS = Needs(tables=(DeclaredTable("AUG_SPOUSE"), DeclaredTable("AUG_CHILD")))
_SHARED_NEEDS = shared_needs.SMALL_PENSION_DOUBTS | shared_needs.LUMP_SUM_DOUBTS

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
    needs=_OWN_NEEDS | _SHARED_NEEDS,
    main_table="AUG_SPOUSE",
)
