"""The nuvos account, with its age additions."""

from batch.schemes import civil_service, common
from batch.schemes.nuvos_age_addition import checks, inputs, made_up, method, mistakes
from batch.workings.draw import MadeUp
from batch.workings.vocabulary import Calculation, Payment

AGE_ADDITION = Calculation(
    id="nuvos-age-addition",
    title="nuvos age addition",
    guidance=civil_service.GUIDANCE,
    basis=(
        "The result leaves out the last part-year's indexation, as Example 5 does, and any pension increases "
        f"after leaving. {common.NORMAL_HEALTH}"
    ),
    fields=inputs.FIELDS,
    repeating=inputs.YEARS,
    define=method.define,
    checks=checks.check,
    mistakes=mistakes.declare,
    made_up=MadeUp("NA", made_up.members),
    dated_by="retirement_date",
    main_table="P1AANUV",
    payment=Payment(before_increases=True),
)
