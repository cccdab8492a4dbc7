"""The capital cost of compensatory added years, by the method attached to NILGOSC circular 08/2009."""

from batch.schemes import common
from batch.schemes.augmentation import member_factors
from batch.workings.vocabulary import (
    ALWAYS,
    KEY,
    PERCENT,
    UNROUNDED_MONEY,
    Calculation,
    Member,
    Workings,
    day,
    greater,
    money,
    nil,
    percent,
    rounded,
)

FIELDS = (
    common.DATE_OF_BIRTH,
    common.SEX,
    day(
        "calculation_date",
        "Calculation date",
        "The date of the valuation.",
        required=True,
        aliases=("date of calculation",),
    ),
    money("pension", "Pension", "The added years pension in payment at the calculation date, a year."),
    money(
        "spouse_pension",
        "Spouse's pension",
        "Payable if the member died on the calculation date, a year.",
        aliases=("spouses pension",),
    ),
    percent(
        "yield_pct",
        "Yield",
        "On index-linked gilts over 5 years (0% inflation), on the month's first working day.",
        -20,
        30,
        required=True,
    ),
)


def define(work: Workings, member: Member) -> None:
    born, on, table = member.date_of_birth, member.calculation_date, work.table("MVA")
    age, pension_factor, spouse_factor = member_factors(
        work, member, on, "Method", pension=member.pension > 0, spouse=member.spouse_pension > 0
    )
    # The circular's 2% underpin: the one place where a key outside a table takes the nearest row.
    floor = table.first_key()
    yield_used = work.step(
        "yield_used_pct", greater(member.yield_pct, floor), "Yield, with its floor", PERCENT, "Circular"
    )
    mva = work.interpolate("mva", table, yield_used, "Market adjustment", "Method", when=ALWAYS)
    unadjusted = nil(member.pension) * nil(pension_factor) + nil(member.spouse_pension) * nil(spouse_factor)
    unadjusted = work.step("value_before_mva", unadjusted, "Value before market adjustment", UNROUNDED_MONEY, "Method")
    value = work.step("unrounded_value", unadjusted * mva, "Capital value, unrounded", UNROUNDED_MONEY, "Method")
    work.headline("capital_value", rounded(value, 0), "Capital value", "Example", before=rounded(unadjusted, 0))

    common.check_birth(work, born, on, about=on)
    common.require_a_benefit(work, (member.pension, member.spouse_pension), when=ALWAYS)
    work.warn(
        member.yield_pct < floor,
        "mva_floor_applied",
        "The yield is below the table, so the market adjustment stays at the first row's figure, as the circular says.",
    )

    common.no_adjustment(work, mva)
    common.age_next_birthday_mistake(work, age)
    slope = (table.in_row(2) - table.in_row(1)) / (table.in_row(2, KEY) - floor)
    extended = mva + slope * (member.yield_pct - yield_used)
    work.mistake("mva_floor_ignored", "The market adjustment was extended below its floor.", {mva: extended})
    work.main_factor("capital_value", pension_factor, age=age)


CAPITAL = Calculation(
    id="added-years-capital",
    title="Capital cost of compensatory added years",
    guidance=(
        "Compensatory Added Years pensions, T N Lunn (Bacon & Woodrow), 16 August 2000, in NILGOSC circular 08/2009"
    ),
    basis=(
        "A value for an employer's accounts, in whole pounds, by an interim method that the circular calls out of date."
    ),
    fields=FIELDS,
    define=define,
    dated_by="calculation_date",
    main_table="MVA",
)
