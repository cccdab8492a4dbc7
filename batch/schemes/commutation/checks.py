"""The checks on commutation. Only giving up more than the whole pension changes a row's status."""

from batch.schemes.commutation.method import AGREE_WITHIN, LIMITS, RATE, Award, other_cash
from batch.workings.vocabulary import NEVER, Expr, Member, Workings, either, given, nil, pence

DISAGREES = "commutation_disagrees"
INCLUDES_CASH = "lump_sum_includes_cash"
_HALF_A_PENNY = 0.005


def check(work: Workings, member: Member, award: Award, *, is_wanted: Expr) -> None:
    """Writes the checks. `is_wanted` is the rows that should be told why they lack a result."""
    _reject_more_than_the_pension(work, member, award)
    work.doubt(
        work["commutation_disagrees"],
        DISAGREES,
        "There is no commutation result, because pension_commuted, extra_lump_sum and maximum_commutation do not "
        "agree. Keep the one that is right, and clear the others.",
    )
    work.warn(
        is_wanted & work["commutation_is_worked"] & ~given(work["allowance_used"]),
        "lump_sum_limit_not_held",
        f"The maximum lump sum is not known, because retirement is before the limits held (table {LIMITS}). "
        "Use the rules of the time.",
    )
    _warn_of_more_than_the_maximum(work, member, award, is_wanted=is_wanted)


def doubt_cash_in_lump_sum(work: Workings, member: Member, lump_sum: Expr, pension: Expr) -> None:
    """Doubts an automatic lump sum that is three times the pension which earns it, plus the cash that was taken.

    Exports often give the whole lump sum that was paid, and the cash would then be added to it a second time.
    """
    is_stated = given(member.extra_lump_sum) | given(member.pension_commuted)
    if is_stated is NEVER:  # An extract without these columns must not come to need their constants.
        return
    cash = either(member.extra_lump_sum, nil(member.pension_commuted) * work.constant(RATE))
    gap = lump_sum - pension * 3 - cash
    slack = work.constant(AGREE_WITHIN)
    work.doubt(
        is_stated & (lump_sum > 0) & (cash > slack * 2) & (gap <= slack) & (gap >= 0 - slack),
        INCLUDES_CASH,
        "This lump sum seems to include the cash for the pension given up, which would then be counted twice. "
        "Give only the automatic lump sum.",
        about=lump_sum,
    )


def _reject_more_than_the_pension(work: Workings, member: Member, award: Award) -> None:
    is_worked = work["commutation_is_worked"]
    work.reject(
        is_worked & (member.pension_commuted > award.pension),
        "commutation_exceeds_pension",
        "That is more than the whole pension ({}). Give the yearly pension given up, and not the cash.",
        about=member.pension_commuted,
        showing=award.pension,
    )
    work.reject(
        is_worked & (member.extra_lump_sum > pence(work.constant(RATE) * award.pension)),
        "commutation_exceeds_pension",
        "That would take more than the whole pension ({}). Check both.",
        about=member.extra_lump_sum,
        showing=award.pension,
    )


def _warn_of_more_than_the_maximum(work: Workings, member: Member, award: Award, *, is_wanted: Expr) -> None:
    """It may be what happened, so the figures stand."""
    excess = pence(other_cash(member, award) + nil(work["cash_taken"]) - work["cash_limit"])
    # The pension given up at the maximum is rounded to the penny, so the cash for it may be a few pence over.
    from_rounding = pence(work.constant(RATE) * _HALF_A_PENNY)
    work.warn(
        is_wanted & (excess > from_rounding),
        "above_maximum_lump_sum",
        "The member's cash, with any AVCs, is more than the maximum lump sum. It was used as given, so check it.",
        check_before_signing=True,
    )
