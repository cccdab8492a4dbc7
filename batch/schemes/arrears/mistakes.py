"""How another system may go wrong, for reconciliation."""

from batch.workings.vocabulary import Member, Workings


def declare(work: Workings, member: Member) -> None:
    """Writes each likely mistake as the steps that it would change."""
    unincreased = dict.fromkeys(work.all_like("gap_[12]*"), work["gap_at_start"])
    work.mistake("no_adjustment", "The arrears were not increased each April.", unincreased)
    work.mistake("simple_interest", "The interest was not compounded.", {work["compound"]: 0})
    no_grace = {work["pension_grace_months"]: 0, work["lump_sum_grace_months"]: 0}
    work.mistake("grace_ignored", "Interest was paid within the months of grace.", no_grace)
