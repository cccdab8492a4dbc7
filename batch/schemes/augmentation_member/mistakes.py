"""How another system may go wrong, for reconciliation."""

from batch.schemes import common
from batch.workings.vocabulary import Member, Workings


def declare(work: Workings, member: Member) -> None:
    """Lists the likely mistakes, each as the steps or inputs that it replaces, and the factor behind each total."""
    common.age_next_birthday_mistake(work, work["age_next_birthday"])
    work.mistake("deduction_missed", "The increases not paid before 55 were not deducted.", {work["deduction"]: 0})
    work.mistake("spouse_ignored", "The contingent spouse's pension was left out.", {work["spouse_pension_valued"]: 0})
    work.main_factor("appropriate_sum", work["pension_factor"], age=work["age_next_birthday"])
