"""The rows that are rejected, referred or warned of."""

from batch.schemes import circumstances, common, increases, unlikely
from batch.workings.vocabulary import ALWAYS, Member, Workings, given, is_, ticked


def check(work: Workings, member: Member) -> None:
    """Writes the checks, in the order that a row's messages are given."""
    waits = work["increases_wait"]
    common.check_birth(work, member.date_of_birth, member.as_at_date, about=member.as_at_date)
    common.require_a_benefit(work, [member.pension], when=ALWAYS)
    _check_beginning(work, member)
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
    circumstances.on_increases(work, member)


def _check_beginning(work: Workings, member: Member) -> None:
    """The pension must have begun between birth and the date that it is brought up to."""
    undated = ~given(member.last_day_of_service)
    common.require(
        work, member.beginning_date, "beginning_date (or last_day_of_service)", undated, "to count increases"
    )
    # A dependant may have been born after the member's pension began.
    is_own_pension = ~ticked(member.increases_at_any_age)
    for date in (member.beginning_date, member.last_day_of_service):
        sentence = "That is after as_at_date, so the pension has not begun. Check both."
        work.reject(date > member.as_at_date, "dates_out_of_order", sentence, about=date)
        sentence = "That is before the date of birth. Check both."
        work.reject(is_own_pension & (date < member.date_of_birth), "dates_out_of_order", sentence, about=date)


def _check_gmp(work: Workings, member: Member) -> None:
    """The State pays part of the increase on a GMP, for those who reached State Pension age before 6 April 2016."""
    has_gmp = member.gmp > 0
    reached_if_man = member.date_of_birth < work.constant("increases_gmp_men_date")
    reached_if_woman = member.date_of_birth < work.constant("increases_gmp_women_date")
    sex_decides = has_gmp & reached_if_woman & ~reached_if_man
    common.require(work, member.sex, "sex", sex_decides, "to tell when State Pension age was reached")
    # Women reached it sooner, so anyone who would have reached it as a man has reached it.
    has_reached = reached_if_man | (reached_if_woman & is_(member.sex, "F"))
    work.refer(
        has_gmp & has_reached,
        "gmp_increased_by_state",
        "State Pension age was reached before 6 April 2016, so the State pays part of the increase on the GMP.",
    )
