"""How another system may go wrong, for reconciliation."""

from batch.workings.vocabulary import Member, Workings


def declare(work: Workings, member: Member) -> None:
    unincreased = dict.fromkeys(work.all_like("gap_[12]*"), work["gap_at_start"])
    work.mistake("no_adjustment", "The arrears were not increased each April.", unincreased)
    work.mistake("simple_interest", "The interest was not compounded.", {work["compound"]: 0})
    work.mistake(
        "grace_ignored",
        "Interest was paid within the months of grace.",
        dict.fromkeys(work.all_like("*_grace_months"), 0),
    )
