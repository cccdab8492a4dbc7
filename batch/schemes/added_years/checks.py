"""The rows that are rejected, referred or warned of."""

from batch.schemes import common, unlikely
from batch.workings.vocabulary import ALWAYS, Member, Workings


def check(work: Workings, member: Member) -> None:
    """Writes down every check on a row, once the steps of the method are known."""
    common.check_birth(work, member.date_of_birth, member.calculation_date, about=member.calculation_date)
    common.require_a_benefit(work, (member.pension, member.spouse_pension), when=ALWAYS)
    unlikely.too_large(work, "small_pension", member.pension, member.spouse_pension)
    unlikely.share_of(work, member.spouse_pension, member.pension, "pension")
    unlikely.fraction(work, member.yield_pct, "likely_least_yield_pct")
    work.warn(
        member.yield_pct < work.table("MVA").first_key(),
        "mva_floor_applied",
        "The yield is below the table, so the market adjustment stays at the first row's figure, as the circular says.",
    )
