"""The calculation `commutation`, for an award that has been worked out elsewhere."""

from batch.schemes import common, unlikely
from batch.schemes.commutation import checks, method
from batch.workings.vocabulary import ALWAYS, MONEY, Member, Workings, given, money, nil, pence

FIELDS = (
    common.RETIREMENT_DATE,
    money("pension", "Pension", "A year, as payable at retirement, before commutation.", required=True),
    money("lump_sum", "Lump sum", "The automatic lump sum only, as payable at retirement."),
)


def define(work: Workings, member: Member) -> None:
    """The award is as the row gives it. It has the same names as in every other calculation."""
    work.headline("total_pension", member.pension, "Total pension before commutation", "As given")
    work.headline("total_lump_sum", nil(member.lump_sum), "Total lump sum before commutation", "As given")


def check(work: Workings, member: Member) -> None:
    """Doubts an award that may be in pence, or is nil."""
    work.doubt(member.pension.equals(0), "nil_benefits", "The pension is nil. Check that this is meant.")
    unlikely.too_large(work, "pension", member.pension)
    unlikely.too_large(work, "lump_sum", member.lump_sum)


def commute(work: Workings, member: Member) -> None:
    """Writes the shared steps and checks. Every row gets its maximum, even with no column about commutation."""
    pension = work.step(
        "pension_before_commutation", pence(member.pension), "Pension before commutation", MONEY, "As given"
    )
    lump_sum = work.step(
        "lump_sum_before_commutation", pence(nil(member.lump_sum)), "Lump sum before commutation", MONEY, "As given"
    )
    award = method.Award(member.retirement_date, pension, lump_sum, is_known=given(member.pension))
    method.define(work, member, award)
    checks.check(work, member, award, is_wanted=ALWAYS)
