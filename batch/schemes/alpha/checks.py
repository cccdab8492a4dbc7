"""The rows that are rejected, referred or warned of."""

from batch.schemes import circumstances, common, unlikely
from batch.schemes.alpha.method import TRANCHES, is_late, pensions
from batch.workings.vocabulary import ALWAYS, Member, Workings, any_of


def check(work: Workings, member: Member) -> None:
    born = member.date_of_birth
    retires = member.retirement_date
    last_day = member.last_day_of_service
    late = [is_late(work, member, tranche) for tranche in TRANCHES]
    common.check_birth(work, born, retires, about=retires)
    common.check_event(work, last_day, born, retires - 1)
    common.require_a_benefit(work, pensions(member), when=ALWAYS)
    common.require(work, last_day, "last_day_of_service", any_of(late), "for pension that is taken late")

    minimum = work.constant("alpha_minimum_age")
    raised = work.constant("alpha_later_minimum_age")
    work.refer(work.age < 12 * minimum, "below_minimum_age", f"Retirement is below age {minimum}. Check the dates.")
    work.refer(
        work["npa_months"] > 12 * 68, "npa_without_table", "There are tables only up to NPA 68. Ask the scheme actuary."
    )
    raised_on = work.constant("alpha_later_minimum_date")
    work.warn(
        (retires >= raised_on) & (work.age >= 12 * minimum) & (work.age < 12 * raised),
        "minimum_age_rises",
        f"From {raised_on} the minimum pension age is {raised}. Check that the member may retire before it.",
    )
    work.warn(
        any_of(
            is_late(work, member, each) & (work["leaving_age_months"] > work[each.pension_age]) for each in TRANCHES
        ),
        "age_additions_assumed",
        "The member left after a pension age. Age additions up to leaving must already be in the amount.",
    )
    circumstances.on_any_retirement(work)
    work.circumstances[circumstances.CREDIT_MEMBER] = ALWAYS
    unlikely.too_large(work, "pension", *pensions(member))
