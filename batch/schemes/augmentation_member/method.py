"""Augmentation of a member's service. Paragraph numbers are those of GAD's note of 28 January 1998."""

from batch.schemes.augmentation import member_factors
from batch.workings.vocabulary import (
    DATE,
    MONEY,
    NUMBER,
    WHOLE,
    Expr,
    Member,
    Workings,
    add_months,
    add_years,
    choose,
    complete_years,
    days_between,
    either,
    given,
    later,
    nil,
    pence,
    ticked,
    total,
)


def define(work: Workings, member: Member) -> None:
    _increases_valued(work, member)
    _cost_of_pensions(work, member)
    _increases_not_paid_before_55(work, member)
    costs = [work["pension_cost"], work["spouse_cost"], member.grant_increase, member.arrears]
    in_payment = total(costs) - nil(work["deduction"])
    appropriate_sum = choose(ticked(member.deferred), nil(member.cetv), in_payment)
    work.headline("appropriate_sum", appropriate_sum, "Appropriate sum", "6, 8, 15, 16")
    _time_allowed_for_the_resolution(work, member)


def _steps_up_at_55(work: Workings, member: Member) -> Expr:
    is_more = member.pension_increase_at_55 > nil(member.pension_increase)
    return (member.resolution_date < work["birthday_55"]) & is_more


def _increases_valued(work: Workings, member: Member) -> None:
    """5, 6, 14: age is taken at the resolution, or on leaving if later. Under 55, the greater pension is valued."""
    resolved = member.resolution_date
    last_day = member.last_day_of_service
    in_payment = ~ticked(member.deferred)
    age_date = choose(member.regulation.equals(52) & given(last_day), later(resolved, last_day), resolved)
    work.step("age_date", age_date, "Date that age is taken at", DATE, "6, 15")

    at_55 = add_years(member.date_of_birth, work.constant("reg143_increases_age"))
    stated = member.regulation.equals(143) & given(member.pension_increase_at_55)
    work.step("birthday_55", at_55, "55th birthday", DATE, "14", when=stated)
    valued = choose(_steps_up_at_55(work, member), member.pension_increase_at_55, nil(member.pension_increase))
    valued = work.step("pension_valued", valued, "Increase in pension valued", MONEY, "6, 15", when=in_payment)

    late_share = work.constant("late_entrant_spouse_share")
    share = choose(ticked(member.late_entrant), late_share, work.constant("spouse_share"))
    spouse = either(member.spouse_pension_increase, pence(valued * share))
    work.step("spouse_pension_valued", spouse, "Increase in spouse's pension valued", MONEY, "5, 14", when=in_payment)


def _cost_of_pensions(work: Workings, member: Member) -> None:
    """6, 15: each increase × its factor from Appendix 1."""
    valued = work["pension_valued"]
    spouse = work["spouse_pension_valued"]
    pension_factor, spouse_factor = member_factors(
        work, member, work["age_date"], "6, 15", pension=valued > 0, spouse=spouse > 0
    )
    work.part("pension_cost", valued * pension_factor, "Cost of pension", "6(a), 15(a)", when=valued > 0)
    work.part("spouse_cost", spouse * spouse_factor, "Cost of spouse's pension", "6(b), 15(b)", when=spouse > 0)


def _increases_not_paid_before_55(work: Workings, member: Member) -> None:
    """17: they are deducted, at Appendix 4's factor for the time to 55."""
    resolved = member.resolution_date
    at_55 = work["birthday_55"]
    when = _steps_up_at_55(work, member)
    years = complete_years(resolved, at_55)
    years = work.step("complete_years_to_55", years, "Complete years to 55", WHOLE, "17", when=when)
    days = days_between(add_years(resolved, years), at_55)
    days = work.step("further_days_to_55", days, "Further days to 55", WHOLE, "17", when=when)
    period = work.step("years_to_55", years + days / 365, "Years to 55", NUMBER, "17", when=when)
    table = work.table("AUG_BEFORE_55")
    factor = work.interpolate("deduction_factor", table, period, "Deduction factor", "Appendix 4", when=when)
    not_paid = work["pension_valued"] - nil(member.pension_increase)
    work.part("deduction", not_paid * factor, "Increases not paid before 55", "17", when=when)


def _time_allowed_for_the_resolution(work: Workings, member: Member) -> None:
    """3: under regulation 52, from shortly before leaving to some months after."""
    last_day = member.last_day_of_service
    when = member.regulation.equals(52) & given(last_day)
    opens = add_months(last_day, 0 - work.constant("reg52_before_months"))
    work.step("window_opens", opens, "Earliest resolution date", DATE, "3", when=when)
    closes = add_months(last_day, work.constant("reg52_after_months"))
    work.step("window_closes", closes, "Latest resolution date", DATE, "3", when=when)
