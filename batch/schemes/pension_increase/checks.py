"""The rows that are rejected, referred or warned of."""

from batch.schemes import circumstances, common, increases, unlikely
from batch.workings.vocabulary import ALWAYS, Member, Workings, given, is_, ticked


def check(work: Workings, member: Member) -> None:
    born = member.date_of_birth
    on = member.as_at_date
    waits = work["increases_wait"]
    common.check_birth(work, born, on, about=on)
    common.require_a_benefit(work, [member.pension], when=ALWAYS)
    undated = ~given(member.last_day_of_service)
    common.require(
        work, member.beginning_date, "beginning_date (or last_day_of_service)", undated, "to count increases"
    )
    for date in (member.beginning_date, member.last_day_of_service):
        sentence = "That is after as_at_date, so the pension has not begun. Check both."
        work.reject(date > on, "dates_out_of_order", sentence, about=date)
        # A dependant may have been born after the member's pension began.
        is_own = ~ticked(member.increases_at_any_age)
        work.reject(
            is_own & (date < born), "dates_out_of_order", "That is before the date of birth. Check both.", about=date
        )

    increases.refer_if_not_held(work, given(work["first_increase_year"]) & ~work["increases_held"] & ~waits)
    _check_gmp(work, member)
    sentence = "No increase is paid before 55 (section 3). The column pension_at_55 shows what it will step up to."
    work.warn(waits, "increases_wait_until_55", sentence)
    unlikely.too_large(work, "pension", member.pension)
    unlikely.share_of(work, member.gmp, member.pension, "the pension", may_be_tiny=True)
    work.circumstances |= {
        circumstances.DEBIT: ALWAYS,
        circumstances.FURTHER_PENSION: ALWAYS,
        circumstances.ILL_HEALTH: waits,
    }


def _check_gmp(work: Workings, member: Member) -> None:
    """The State pays part of the increase on a GMP, for those who reached State Pension age before 6 April 2016."""
    born = member.date_of_birth
    has_gmp = member.gmp > 0
    as_man, as_woman = (born < work.constant(f"increases_gmp_{sex}_date") for sex in ("men", "women"))
    common.require(work, member.sex, "sex", has_gmp & as_woman & ~as_man, "to tell when State Pension age was reached")
    work.refer(
        has_gmp & (as_man | (as_woman & is_(member.sex, "F"))),
        "gmp_increased_by_state",
        "State Pension age was reached before 6 April 2016, so the State pays part of the increase on the GMP.",
    )
