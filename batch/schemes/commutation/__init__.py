"""Giving up pension for cash. `award.py` adds the same steps to every calculation that gives a pension."""

from batch.schemes import shared_needs
from batch.schemes.commutation import alone, inputs, made_up, method, statement
from batch.workings.draw import MadeUp
from batch.workings.vocabulary import Benefits, Calculation

COMMUTATION = Calculation(
    id="commutation",
    title="Commutation of pension for cash",
    guidance="Finance Act 2004, Schedule 29, and the schemes' regulations. No note covers this",
    basis=(
        "Amounts in are those payable at retirement, after any early or late factor and any increases. "
        "The total pension and total lump sum are before commutation."
    ),
    fields=(*alone.FIELDS, *inputs.FIELDS),
    define=alone.define,
    checks=alone.check,
    after_award=alone.commute,
    made_up=MadeUp("CM", made_up.members),
    presentation=statement.PRESENTATION,
    dated_by="retirement_date",
    needs=method.NEEDS | shared_needs.PENSION_DOUBTS | shared_needs.LUMP_SUM_DOUBTS,
    benefits=Benefits(pension="total_pension", lump_sum="total_lump_sum"),
)
