"""The capital cost of compensatory added years, by the method attached to NILGOSC circular 08/2009."""

from batch.schemes.augmentation import member_factors
from batch.workings.vocabulary import (
    ALWAYS,
    PERCENT,
    UNROUNDED_MONEY,
    Expr,
    Member,
    Table,
    Workings,
    greater,
    nil,
    rounded,
)


def define(work: Workings, member: Member) -> None:
    """Value = (pension × its factor + spouse's pension × its factor) × the market adjustment.

    The factors are those for augmentation under regulation 143. The value is in whole pounds, as in the example.
    """
    mva_table = work.table("MVA")
    factors = member_factors(
        work,
        member,
        member.calculation_date,
        "Method",
        has_pension=member.pension > 0,
        has_spouse_pension=member.spouse_pension > 0,
    )
    market_adjustment = _market_adjustment(work, member, mva_table)
    pensions_valued = nil(member.pension) * nil(factors.pension) + nil(member.spouse_pension) * nil(factors.spouse)
    unadjusted = work.step(
        "value_before_mva", pensions_valued, "Value before market adjustment", UNROUNDED_MONEY, "Method"
    )
    value = work.step(
        "unrounded_value", unadjusted * market_adjustment, "Capital value, unrounded", UNROUNDED_MONEY, "Method"
    )
    work.headline("capital_value", rounded(value, 0), "Capital value", "Example", before=rounded(unadjusted, 0))


def _market_adjustment(work: Workings, member: Member, table: Table) -> Expr:
    """The adjustment is interpolated on the yield, which the circular's 2% underpin keeps from going below the table.

    This is the one place where a key outside a table takes the nearest row.
    """
    floored = greater(member.yield_pct, table.first_key())
    yield_used = work.step("yield_used_pct", floored, "Yield, with its floor", PERCENT, "Circular")
    return work.interpolate("mva", table, yield_used, "Market adjustment", "Method", when=ALWAYS)
