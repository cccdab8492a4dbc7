"""The rows that are rejected, referred or warned of."""

from batch.schemes import common
from batch.workings.vocabulary import ALWAYS, Member, Workings


def check(work: Workings, member: Member) -> None:
    common.check_birth(work, member.date_of_birth, member.calculation_date, about=member.calculation_date)
    common.require_a_benefit(work, (member.pension, member.spouse_pension), when=ALWAYS)
    work.warn(
        member.yield_pct < work.table("MVA").first_key(),
        "mva_floor_applied",
        "The yield is below the table, so the market adjustment stays at the first row's figure, as the circular says.",
    )
