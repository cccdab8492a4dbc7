"""The steps of commutation, from a pension and an automatic lump sum as they are payable at retirement."""

from typing import NamedTuple

from batch.workings.vocabulary import (
    BLANK,
    MONEY,
    Convention,
    DeclaredTable,
    Expr,
    Member,
    Needs,
    Workings,
    any_of,
    choose,
    either,
    given,
    greater,
    lesser,
    nil,
    pence,
    ticked,
    total,
    whole_part,
)

LIMITS = "LUMP_SUM_LIMITS"
RATE = "commutation_rate"
AGREE_WITHIN = "commutation_agree_pounds"
ROUNDING = Convention(
    "commutation_rounding",
    "Pension given up for the maximum cash",
    {
        "penny": "The cash and the pension given up are each rounded to the penny.",
        "pound": "Whole pounds of pension are given up, rounded down, and the cash is what they buy.",
    },
)
NEEDS = Needs(
    tables=(DeclaredTable(LIMITS, is_reviewed=False),),
    constants=(RATE, "commutation_valuation_times", "commutation_most_pct"),
    thresholds=(AGREE_WITHIN,),
    conventions=(ROUNDING,),
)
_TAX_RULE = "Finance Act 2004"
_SCHEME_RULE = "Scheme regulations"


class Award(NamedTuple):
    """The benefits on their first day, before commutation. Both amounts are steps, or the lump sum is blank."""

    day: Expr
    pension: Expr
    lump_sum: Expr
    is_known: Expr  # The rows that have both amounts.
    adds_increases: bool = False  # The amounts include increases that the totals leave out.


def define(work: Workings, member: Member, award: Award) -> None:
    """Finds the most cash allowed, then what the member took, and then what is left."""
    is_readable = ~ticked(member.commutation_unreadable)
    work.condition("commutation_is_worked", award.is_known & is_readable, "Commutation can be worked", _SCHEME_RULE)
    _limit(work, member, award)
    _at_the_maximum(work, member, award)
    _cash_taken(work, member)
    _results(work, member, award)


def _limit(work: Workings, member: Member, award: Award) -> None:
    """All cash may be at most a quarter of 20 × the pension left plus that cash, and at most the member's allowance.

    With £12 for each £1 given up, the first comes to (120 × pension + 10 × other cash) ÷ 28.
    """
    limits = work.table(LIMITS)
    has_allowance = given(member.lump_sum_allowance) | (award.day >= limits.first_key())
    allowance = work.step(
        "allowance_used",
        either(member.lump_sum_allowance, limits.at(award.day)),
        "Lump sum allowance used",
        MONEY,
        _TAX_RULE,
        when=work["commutation_is_worked"] & has_allowance,
    )
    applies = given(allowance)

    rate = work.constant(RATE)
    valuation = work.constant("commutation_valuation_times")
    share = work.constant("commutation_most_pct")
    all_as_cash = rate * award.pension + other_cash(member, award)
    by_value = work.step(
        "cash_limit_by_value",
        pence(all_as_cash * share * valuation / (share * valuation + (100 - share) * rate)),
        "Most cash that the benefits' value allows",
        MONEY,
        _TAX_RULE,
        when=applies,
    )
    by_floor = work.step(
        "cash_limit_by_minimum_pension",
        _cash_down_to_the_floor(work, member, award),
        "Most cash that leaves the minimum pension",
        MONEY,
        "Ours",
        when=applies & given(member.minimum_pension),
    )
    by_tax_rules = lesser(by_value, allowance)
    limit = choose(given(by_floor), lesser(by_tax_rules, by_floor), by_tax_rules)
    work.step("cash_limit", pence(limit), "Limit on all cash", MONEY, _TAX_RULE, when=applies)


def other_cash(member: Member, award: Award) -> Expr:
    """The cash that the member has without giving up any pension: the automatic lump sum, and AVCs."""
    return total([award.lump_sum, member.avc_cash])


def _cash_down_to_the_floor(work: Workings, member: Member, award: Award) -> Expr:
    spare_pension = greater(award.pension - member.minimum_pension, 0)
    return pence(work.constant(RATE) * spare_pension + other_cash(member, award))


def _at_the_maximum(work: Workings, member: Member, award: Award) -> None:
    """For a member who asks for the maximum, pension buys whatever room the other cash leaves, which may be none."""
    limit = work["cash_limit"]
    asks = ticked(member.maximum_commutation) & given(limit)
    room = pence(greater(limit - other_cash(member, award), 0))
    room = work.step("room_for_cash", room, "Room for extra cash", MONEY, _TAX_RULE, when=asks)
    cash = room
    # Results record the conventions that were read, so this one is read only where it can matter.
    if room is not BLANK and work.convention(ROUNDING.name) == "pound":
        rate = work.constant(RATE)
        cash = pence(whole_part(room / rate) * rate)
    work.step("cash_at_maximum", cash, "Extra cash at the maximum", MONEY, _SCHEME_RULE, when=asks)


def _cash_taken(work: Workings, member: Member) -> None:
    """The row may give the cash, the pension given up or the maximum. They must agree, and the first given is used."""
    is_worked = work["commutation_is_worked"]
    stated_cash = member.extra_lump_sum
    for_pension = work.step(
        "cash_for_pension_commuted",
        pence(work.constant(RATE) * member.pension_commuted),
        "Cash for the pension commuted",
        MONEY,
        _SCHEME_RULE,
        when=is_worked & given(member.pension_commuted),
    )
    at_maximum = work["cash_at_maximum"]

    pairs = [(stated_cash, for_pension), (stated_cash, at_maximum), (for_pension, at_maximum)]
    disagree = is_worked & any_of(_are_far_apart(work, first, second) for first, second in pairs)
    disagree = work.condition("commutation_disagrees", disagree, "The commutation columns disagree", "Ours")

    is_stated = any_of(map(given, (stated_cash, for_pension, at_maximum)))
    cash = either(stated_cash, either(for_pension, at_maximum))
    work.step("cash_taken", cash, "Extra cash taken", MONEY, _SCHEME_RULE, when=is_worked & is_stated & ~disagree)


def _are_far_apart(work: Workings, first: Expr, second: Expr) -> Expr:
    gap = pence(greater(first - second, second - first))
    return gap > work.constant(AGREE_WITHIN)


def _results(work: Workings, member: Member, award: Award) -> None:
    """A row that does not say what was taken still has its maximum."""
    limit = work["cash_limit"]
    has_limit = given(limit) & ~work["commutation_disagrees"]
    work.further_result(
        "maximum_lump_sum", limit, "Maximum lump sum, with any AVCs", _TAX_RULE, when=has_limit, is_paid=False
    )

    cash = work["cash_taken"]
    is_known = given(cash)
    after = "after increases and commutation" if award.adds_increases else "after commutation"
    given_up = pence(either(member.pension_commuted, cash / work.constant(RATE)))
    given_up = work.further_result(
        "pension_given_up", given_up, "Pension given up", _SCHEME_RULE, when=is_known, is_paid=False
    )
    pension_left = pence(award.pension - given_up)
    work.further_result("pension_after_commutation", pension_left, f"Pension {after}", _SCHEME_RULE, when=is_known)
    all_scheme_cash = pence(nil(award.lump_sum) + cash)
    work.further_result("lump_sum_after_commutation", all_scheme_cash, f"Lump sum {after}", _SCHEME_RULE, when=is_known)
