"""PI, the pension increase multiplier of 2.7, worked out for a row that needs one and gives none."""

from batch.schemes import increases
from batch.workings.vocabulary import BLANK, FACTOR, Expr, Member, Workings, given


def derived_multiplier(work: Workings, member: Member, *, when: Expr) -> Expr:
    """2.7: the increases from the beginning date to retirement. HM Treasury's table rules, so the row is warned."""
    begins = increases.beginning(work, member, "2.7", when=when)
    too_early, too_late = increases.years_of_increases(work, begins, member.retirement_date, "2.7")
    _reject_if_not_held(work, member, too_early=too_early, too_late=too_late)
    held = work.condition("increases_held", given(begins) & ~too_early & ~too_late, "Increases are held", "2.7")
    source = "last_day_of_service" if member.beginning_date is BLANK else "beginning_date or last_day_of_service"
    work.warn(
        held,
        "pi_multiplier_derived",
        f"The pension increase multiplier was derived from {source}. HM Treasury's table rules, so check it.",
        is_our_reading=True,
    )
    multiplier = increases.multiplier(work, begins, "2.7", held=held)
    return work.step("derived_pi_multiplier", multiplier, "Derived multiplier", FACTOR, "2.7", when=held)


def _reject_if_not_held(work: Workings, member: Member, *, too_early: Expr, too_late: Expr) -> None:
    """The row needs an increase from before those in the factor file, or from after them."""
    is_stated = given(member.beginning_date)
    before_those_held = "That is before the pension increases held. Give pi_multiplier."
    work.reject(too_early & ~is_stated, "increases_not_held", before_those_held, about=member.last_day_of_service)
    work.reject(too_early & is_stated, "increases_not_held", before_those_held, about=member.beginning_date)
    work.reject(
        too_late,
        "increases_not_held",
        "The pension increase for April {} is not held yet. "
        f"Give pi_multiplier, or add it to table {increases.SERIES}.",
        showing=work["last_increase_year"],
    )
