"""Augmentation of a member's service. Paragraph numbers are those of GAD's note of 28 January 1998."""

from batch.schemes import common
from batch.workings.vocabulary import (
    DATE,
    FACTOR,
    MONEY,
    NUMBER,
    WHOLE,
    Calculation,
    Expr,
    Field,
    Member,
    Workings,
    add_months,
    add_years,
    age_next_birthday,
    any_of,
    choose,
    complete_years,
    day,
    days_between,
    either,
    flag,
    given,
    is_,
    later,
    money,
    nil,
    pence,
    ticked,
    total,
)

GUIDANCE = "Augmentation of Service: Regulations 52, 80 and 143, GAD, 28 January 1998, in NILGOSC circular 08/2009"
BASIS = "The sum that the employer pays the fund. Amounts are the increases due to the resolution, not whole benefits."
REGULATION = Field(
    "regulation",
    "Regulation",
    WHOLE,
    "Of the LGPS Regulations 1997.",
    required=True,
    allowed=(52, 143),
    aliases=("reg",),
)
RESOLUTION_DATE = day(
    "resolution_date", "Resolution date", "When the employer resolved.", required=True, aliases=("date of resolution",)
)
ARREARS = money("arrears", "Arrears", "Extra pension paid for a time before the resolution. Regulation 52 only.")

FIELDS = (
    REGULATION,
    common.DATE_OF_BIRTH,
    common.SEX,
    RESOLUTION_DATE,
    money("pension_increase", "Increase in pension", "A year, due to the resolution."),
    money("pension_increase_at_55", "Increase in pension from 55", "A year, if more. Regulation 143, under 55 only."),
    money(
        "spouse_pension_increase",
        "Increase in spouse's pension",
        "A year. Blank means half, or 3/8 for a late entrant.",
    ),
    flag("late_entrant", "Late entrant", "Joined over 40 (regulation 52) or over 45 (regulation 143)."),
    money("grant_increase", "Increase in grant", "Due to the resolution."),
    common.last_day_of_service("Needed under regulation 52."),
    ARREARS,
    flag("deferred", "Deferred", "No pension is payable on leaving. Regulation 52 only."),
    money("cetv", "Transfer value", "Of the increase in deferred benefits, for a deferred member."),
)


def member_factors(
    work: Workings, member: Member, on: Expr, paragraph: str, *, pension: Expr, spouse: Expr
) -> tuple[Expr, Expr, Expr]:
    """The age next birthday, and Appendix 1's factors for the rows that have each pension."""
    table, male = work.table("AUG_MEMBER"), is_(member.sex, "M")
    age = work.step(
        "age_next_birthday", age_next_birthday(member.date_of_birth, on), "Age next birthday", WHOLE, paragraph
    )
    work.age = 12 * (age - 1)

    def factor(benefit: str, label: str, when: Expr) -> Expr:
        found = choose(male, table.at(age, f"male_{benefit}"), table.at(age, f"female_{benefit}"))
        return work.step(f"{benefit}_factor", found, label, FACTOR, "Appendix 1", when=when)

    return (
        age,
        factor("pension", "Personal pension factor", pension),
        factor("spouse", "Contingent spouse's factor", spouse),
    )


def define(work: Workings, member: Member) -> None:
    born, resolved, last_day = member.date_of_birth, member.resolution_date, member.last_day_of_service
    under_52, under_143 = member.regulation.equals(52), member.regulation.equals(143)
    deferred, increase = ticked(member.deferred), nil(member.pension_increase)

    # 6: age is taken at the resolution, or on leaving if that is later.
    age_date = choose(under_52 & given(last_day), later(resolved, last_day), resolved)
    age_date = work.step("age_date", age_date, "Date that age is taken at", DATE, "6, 15")

    # 14, 15: under 55, the pension from 55 is valued if it is the greater.
    at_55 = work.step(
        "birthday_55",
        add_years(born, work.constant("reg143_increases_age")),
        "55th birthday",
        DATE,
        "14",
        when=under_143 & given(member.pension_increase_at_55),
    )
    steps_up = (resolved < at_55) & (member.pension_increase_at_55 > increase)
    valued = work.step(
        "pension_valued",
        choose(steps_up, member.pension_increase_at_55, increase),
        "Increase in pension valued",
        MONEY,
        "6, 15",
        when=~deferred,
    )
    share = choose(
        ticked(member.late_entrant), work.constant("late_entrant_spouse_share"), work.constant("spouse_share")
    )
    spouse = work.step(
        "spouse_pension_valued",
        either(member.spouse_pension_increase, pence(valued * share)),
        "Increase in spouse's pension valued",
        MONEY,
        "5, 14",
        when=~deferred,
    )
    age, pension_factor, spouse_factor = member_factors(
        work, member, age_date, "6, 15", pension=valued > 0, spouse=spouse > 0
    )
    costs = [
        work.part("pension_cost", valued * pension_factor, "Cost of pension", "6(a), 15(a)", when=valued > 0),
        work.part("spouse_cost", spouse * spouse_factor, "Cost of spouse's pension", "6(b), 15(b)", when=spouse > 0),
    ]

    # 17: less the pension increases that are not paid until 55.
    years = work.step(
        "complete_years_to_55", complete_years(resolved, at_55), "Complete years to 55", WHOLE, "17", when=steps_up
    )
    days = work.step(
        "further_days_to_55",
        days_between(add_years(resolved, years), at_55),
        "Further days to 55",
        WHOLE,
        "17",
        when=steps_up,
    )
    period = work.step("years_to_55", years + days / 365, "Years to 55", NUMBER, "17", when=steps_up)
    waiting = work.interpolate(
        "deduction_factor", work.table("AUG_BEFORE_55"), period, "Deduction factor", "Appendix 4", when=steps_up
    )
    deduction = work.part(
        "deduction", (valued - increase) * waiting, "Increases not paid before 55", "17", when=steps_up
    )

    in_payment = total([*costs, member.grant_increase, member.arrears]) - nil(deduction)
    work.headline("appropriate_sum", choose(deferred, nil(member.cetv), in_payment), "Appropriate sum", "6, 8, 15, 16")

    amounts = (
        member.pension_increase,
        member.pension_increase_at_55,
        member.spouse_pension_increase,
        member.grant_increase,
        member.arrears,
    )
    common.check_birth(work, born, resolved, about=resolved)
    common.check_event(work, last_day, born)
    common.require_a_benefit(work, amounts, when=~deferred)
    common.require(work, last_day, "last_day_of_service", under_52, "under regulation 52 (3)")
    common.forbid(work, member.arrears, under_143, "Regulation 143 has no arrears.")
    common.forbid(work, member.pension_increase_at_55, under_52, "It belongs to regulation 143.")
    common.forbid(work, member.cetv, ~deferred, "A transfer value is used only for a deferred member (8).")
    work.reject(
        under_143 & deferred,
        "does_not_apply",
        "Regulation 143 is for pensions in payment (13). Check both.",
        about=member.deferred,
    )
    _check_regulation_52(work, member, when=under_52 & given(last_day))
    work.refer(
        deferred & ~given(member.cetv), "cetv_needed", "A deferred member's sum is the transfer value (8). Give cetv."
    )
    work.warn(
        deferred & given(member.cetv) & any_of(amount > 0 for amount in amounts),
        "amounts_not_valued",
        "The sum is the transfer value given (8). The row's other amounts were not added to it.",
    )
    work.warn(
        (resolved >= at_55) & (member.pension_increase_at_55 > increase),
        "already_55",
        "The member is 55 or over, so pension_increase was valued and pension_increase_at_55 was not.",
    )

    work.warn(
        under_52 & ~deferred & (resolved <= last_day) & (member.arrears > 0),
        "arrears_before_leaving",
        "Arrears were counted, but the resolution is not after leaving (6(d)). Check them.",
    )

    common.age_next_birthday_mistake(work, age)
    work.mistake("deduction_missed", "The increases not paid before 55 were not deducted.", {deduction: 0})
    work.mistake("spouse_ignored", "The contingent spouse's pension was left out.", {spouse: 0})
    work.main_factor("appropriate_sum", pension_factor, age=age)


def _check_regulation_52(work: Workings, member: Member, *, when: Expr) -> None:
    """3: who may be augmented, and when."""
    last_day, resolved = member.last_day_of_service, member.resolution_date
    age, before, after = (work.constant(f"reg52_{name}") for name in ("minimum_age", "before_months", "after_months"))
    opens = work.step(
        "window_opens", add_months(last_day, 0 - before), "Earliest resolution date", DATE, "3", when=when
    )
    closes = work.step("window_closes", add_months(last_day, after), "Latest resolution date", DATE, "3", when=when)
    work.refer(
        when & (last_day < add_years(member.date_of_birth, age)),
        "left_too_young",
        f"Regulation 52 is for members who leave at {age} or over (3). Check the dates.",
    )
    work.refer(
        (resolved < opens) | (resolved > closes),
        "resolution_out_of_time",
        f"The resolution must lie from {before} month before leaving to {after} months after (3). Check the dates.",
    )


MEMBER = Calculation(
    id="augmentation-member",
    title="Augmentation of service: member",
    guidance=GUIDANCE,
    basis=BASIS,
    fields=FIELDS,
    define=define,
    dated_by="resolution_date",
    main_table="AUG_MEMBER",
)
