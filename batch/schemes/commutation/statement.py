"""How the steps of commutation are put to a reader, in every calculation that has them."""

from collections.abc import Iterator

from batch.schemes import increases_statement as increases
from batch.workings.presentation import Figures, Passage, Presentation, Words

_PREFIX = "commutation_"


def _increases_to_retirement(figures: Figures) -> Iterator[Passage]:
    """Only an award that leaves out its increases has these steps."""
    result = f"{_PREFIX}derived_multiplier"
    if result in figures.work.by_name:
        yield increases.multiplier_passage(figures, begins=f"{_PREFIX}beginning_date", result=result, prefix=_PREFIX)


PRESENTATION = Presentation(
    (_increases_to_retirement,),
    {
        **increases.words(_PREFIX),
        "award_is_whole": Words("None of the calculation's own referrals applies to the row"),
        "allowance_used": Words(applies_when="Commutation is worked, and an allowance is given or is in the table"),
        "cash_limit": Words("The least of cash_limit_by_value, allowance_used and any cash_limit_by_minimum_pension"),
        "commutation_disagrees": Words(
            "Two of extra_lump_sum, cash_for_pension_commuted and cash_at_maximum are further apart than the cash for "
            "£1 of pension"
        ),
        "commutation_increases_accrued": Words(
            applies_when="A multiplier is given or derived, or the member has no dates and is not deferred"
        ),
        "commutation_multiplier": Words(applies_when="The increases are known, and none of them waits until 55"),
    },
)
