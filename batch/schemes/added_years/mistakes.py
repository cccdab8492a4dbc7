"""How another system may go wrong, for reconciliation."""

from batch.schemes import common
from batch.workings.vocabulary import KEY, Member, Workings


def declare(work: Workings, member: Member) -> None:
    """Lists the likely mistakes, each as the steps or inputs that it replaces, and the factor behind each total."""
    mva = work["mva"]
    age = work["age_next_birthday"]
    table = work.table("MVA")
    common.no_adjustment(work, mva)
    common.age_next_birthday_mistake(work, age)
    slope = (table.in_row(2) - table.in_row(1)) / (table.in_row(2, KEY) - table.first_key())
    extended = mva + slope * (member.yield_pct - work["yield_used_pct"])
    work.mistake("mva_floor_ignored", "The market adjustment was extended below its floor.", {mva: extended})
    work.main_factor("capital_value", work["pension_factor"], age=age)
