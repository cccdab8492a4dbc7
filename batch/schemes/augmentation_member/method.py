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
    months_before,
    nil,
    pence,
    ticked,
    total,
)


def define(work: Workings, member: Member) -> None:
    """The employer pays the value of the increases that its resolution makes to the member's benefits."""
    _date_for_age(work, member)
    _increases_valued(work, member)
    _cost_of_pensions(work, member)
    _increases_not_paid_before_55(work, member)
    _appropriate_sum(work, member)
    _time_allowed_for_the_resolution(work, member)


def _date_for_age(work: Workings, member: Member) -> None:
    """6(a), 15: age is taken at the resolution; or, under regulation 52, on leaving if that is later."""
    resolved = member.resolution_date
    last_day = member.last_day_of_service
    age_date = choose(member.regulation.equals(52) & given(last_day), later(resolved, last_day), resolved)
    work.step("age_date", age_date, "Date that age is taken at", DATE, "6, 15")


def _increases_valued(work: Workings, member: Member) -> None:
    """14, 15: under 55, the greater pension that is due from 55 is the one valued.

    5, 14: unless it is given, the increase in the spouse's pension is half of the member's, or 3/8 for a late entrant.
    """
    in_payment = ~ticked(member.deferred)
    work.step(
        "birthday_55",
        add_years(member.date_of_birth, work.constant("reg143_increases_age")),
        "55th birthday",
        DATE,
        "14",
        when=member.regulation.equals(143) & given(member.pension_increase_at_55),
    )
    pension = choose(_steps_up_at_55(work, member), member.pension_increase_at_55, nil(member.pension_increase))
    valued = work.step("pension_valued", pension, "Increase in pension valued", MONEY, "6, 15", when=in_payment)

    late_entrant_share = work.constant("late_entrant_spouse_share")
    share = choose(ticked(member.late_entrant), late_entrant_share, work.constant("spouse_share"))
    spouse = either(member.spouse_pension_increase, pence(valued * share))
    work.step("spouse_pension_valued", spouse, "Increase in spouse's pension valued", MONEY, "5, 14", when=in_payment)


def _steps_up_at_55(work: Workings, member: Member) -> Expr:
    """14: the member is under 55, and the pension will be greater from 55."""
    is_greater = member.pension_increase_at_55 > nil(member.pension_increase)
    return (member.resolution_date < work["birthday_55"]) & is_greater


def _cost_of_pensions(work: Workings, member: Member) -> None:
    """6, 15: each increase × its factor from Appendix 1, whether or not the member is married."""
    pension = work["pension_valued"]
    spouse = work["spouse_pension_valued"]
    factors = member_factors(
        work, member, work["age_date"], "6, 15", has_pension=pension > 0, has_spouse_pension=spouse > 0
    )
    work.part("pension_cost", pension * factors.pension, "Cost of pension", "6(a), 15(a)", when=pension > 0)
    work.part("spouse_cost", spouse * factors.spouse, "Cost of spouse's pension", "6(b), 15(b)", when=spouse > 0)


def _increases_not_paid_before_55(work: Workings, member: Member) -> None:
    """17: the part that waits until 55 is deducted, at Appendix 4's factor interpolated for the time to 55."""
    resolved = member.resolution_date
    birthday_55 = work["birthday_55"]
    steps_up = _steps_up_at_55(work, member)
    years = work.step(
        "complete_years_to_55",
        complete_years(resolved, birthday_55),
        "Complete years to 55",
        WHOLE,
        "17",
        when=steps_up,
    )
    days = work.step(
        "further_days_to_55",
        days_between(add_years(resolved, years), birthday_55),
        "Further days to 55",
        WHOLE,
        "17",
        when=steps_up,
    )
    period = work.step("years_to_55", years + days / 365, "Years to 55", NUMBER, "17", when=steps_up)
    table = work.table("AUG_BEFORE_55")
    factor = work.interpolate("deduction_factor", table, period, "Deduction factor", "Appendix 4", when=steps_up)
    not_paid = work["pension_valued"] - nil(member.pension_increase)
    work.part("deduction", not_paid * factor, "Increases not paid before 55", "17", when=steps_up)


def _appropriate_sum(work: Workings, member: Member) -> None:
    """6, 15, 16: the costs, with any grant and arrears, less the deduction. 8: if deferred, the transfer value."""
    costs = [work["pension_cost"], work["spouse_cost"], member.grant_increase, member.arrears]
    if_in_payment = total(costs) - nil(work["deduction"])
    appropriate_sum = choose(ticked(member.deferred), nil(member.cetv), if_in_payment)
    work.headline("appropriate_sum", appropriate_sum, "Appropriate sum", "6, 8, 15, 16")


def _time_allowed_for_the_resolution(work: Workings, member: Member) -> None:
    """3: under regulation 52, the employer may resolve from a month before leaving to six months after."""
    last_day = member.last_day_of_service
    has_window = member.regulation.equals(52) & given(last_day)
    opens = months_before(last_day, work.constant("reg52_before_months"))
    closes = add_months(last_day, work.constant("reg52_after_months"))
    work.step("window_opens", opens, "Earliest resolution date", DATE, "3", when=has_window)
    work.step("window_closes", closes, "Latest resolution date", DATE, "3", when=has_window)
