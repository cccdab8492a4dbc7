"""The capital cost of compensatory added years, by the method attached to NILGOSC circular 08/2009."""

from batch.schemes.augmentation import member_factors
from batch.workings.vocabulary import ALWAYS, PERCENT, UNROUNDED_MONEY, Member, Workings, greater, nil, rounded


def define(work: Workings, member: Member) -> None:
    on = member.calculation_date
    table = work.table("MVA")
    pension_factor, spouse_factor = member_factors(
        work, member, on, "Method", pension=member.pension > 0, spouse=member.spouse_pension > 0
    )
    # The circular's 2% underpin: the one place where a key outside a table takes the nearest row.
    floored = greater(member.yield_pct, table.first_key())
    yield_used = work.step("yield_used_pct", floored, "Yield, with its floor", PERCENT, "Circular")
    mva = work.interpolate("mva", table, yield_used, "Market adjustment", "Method", when=ALWAYS)
    unadjusted = nil(member.pension) * nil(pension_factor) + nil(member.spouse_pension) * nil(spouse_factor)
    unadjusted = work.step("value_before_mva", unadjusted, "Value before market adjustment", UNROUNDED_MONEY, "Method")
    value = work.step("unrounded_value", unadjusted * mva, "Capital value, unrounded", UNROUNDED_MONEY, "Method")
    work.headline("capital_value", rounded(value, 0), "Capital value", "Example", before=rounded(unadjusted, 0))
