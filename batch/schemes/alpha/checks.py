"""The rows that are rejected, referred or warned of."""

from batch.schemes import circumstances, common, unlikely
from batch.schemes.alpha.method import TRANCHES, is_late, pensions
from batch.workings.vocabulary import ALWAYS, Member, Workings, any_of


def check(work: Workings, member: Member) -> None:
    """Writes down every check on a row, once the steps of the method are known."""
    _reject(work, member)
    _refer(work)
    _warn(work, member)
    _doubt(work, member)


def _reject(work: Workings, member: Member) -> None:
    born = member.date_of_birth
    retires = member.retirement_date
    last_day = member.last_day_of_service
    any_late = any_of(is_late(work, member, tranche) for tranche in TRANCHES)
    common.check_birth(work, born, retires, about=retires)
    common.check_event(work, last_day, born, retires - 1)
    common.require_a_benefit(work, pensions(member), when=ALWAYS)
    common.require(work, last_day, "last_day_of_service", any_late, "for pension that is taken late")


def _refer(work: Workings) -> None:
    minimum_age = work.constant("alpha_minimum_age")
    work.refer(
        work.age < 12 * minimum_age, "below_minimum_age", f"Retirement is below age {minimum_age}. Check the dates."
    )
    work.refer(
        work["npa_months"] > 12 * 68, "npa_without_table", "There are tables only up to NPA 68. Ask the scheme actuary."
    )


def _warn(work: Workings, member: Member) -> None:
    """The row cannot show a protected minimum age, or whether its amounts hold their age additions."""
    minimum_age = work.constant("alpha_minimum_age")
    raised_age = work.constant("alpha_later_minimum_age")
    raised_on = work.constant("alpha_later_minimum_date")
    work.warn(
        (member.retirement_date >= raised_on) & (work.age >= 12 * minimum_age) & (work.age < 12 * raised_age),
        "minimum_age_rises",
        f"From {raised_on} the minimum pension age is {raised_age}. Check that the member may retire before it.",
        check_before_signing=True,
    )
    left_after_a_pension_age = any_of(
        is_late(work, member, tranche) & (work["leaving_age_months"] > work[tranche.pension_age_step])
        for tranche in TRANCHES
    )
    work.warn(
        left_after_a_pension_age,
        "age_additions_assumed",
        "The member left after a pension age. Age additions up to leaving must already be in the amount.",
    )


def _doubt(work: Workings, member: Member) -> None:
    circumstances.on_any_retirement(work)
    work.circumstances[circumstances.CREDIT_MEMBER] = ALWAYS
    unlikely.too_large(work, "pension", *pensions(member))
