"""How another system may go wrong, for reconciliation."""

from batch.workings.vocabulary import NEVER, Member, Workings, nil


def declare(work: Workings, member: Member) -> None:
    """Writes each likely mistake as the steps that it would change."""
    last = work["last_increase_year"]
    work.mistake("no_adjustment", "No factor was applied.", {work["increased_pension"]: nil(member.pension)})
    work.mistake(
        "first_increase_in_full", "The first increase was not cut for a part year.", {work["first_increase_months"]: 12}
    )
    work.mistake("last_increase_missed", "The latest increase was not applied.", {last: last - 1})
    work.mistake("increases_paid_under_55", "Increases were paid before 55.", {work["increases_wait"]: NEVER})
    if work.convention("increases") == "multiplier":
        work.main_factor("total_pension", work["multiplier"])
