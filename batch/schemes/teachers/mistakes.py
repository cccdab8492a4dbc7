"""How another system may go wrong, for reconciliation."""

from batch.schemes import common
from batch.schemes.teachers.inputs import DEBITS
from batch.workings.vocabulary import Member, Workings


def declare(work: Workings, member: Member) -> None:
    """Lists the likely mistakes, each as the steps or inputs that it replaces, and the factor behind each total."""
    lr1 = work["lr1"]
    lr2 = work["lr2"]
    lr3 = work["lr3"]
    divisors = work.all_like("debit_*_divisor")
    common.no_adjustment(work, lr1, lr2, lr3, work["early_factor"], *divisors)
    common.age_in_months_mistakes(work, work.age)
    common.debit_ignored(work, *(work.all_like(f"debit_{debit.number}_adjusted_*") for debit in member.each(DEBITS)))
    work.mistake(
        "debit_not_divided",
        "A debit was not divided by the factor at its own date.",
        dict.fromkeys(divisors, 1),
        *({divisor: 1} for divisor in divisors if len(divisors) > 1),
    )
    wrong_tables = [(lr1, "LR2"), (lr1, "LR3"), (lr2, "LR1"), (lr2, "LR3"), (lr3, "LR2")]
    alternatives = [{factor: work.table(wrong_table).at(work.age)} for factor, wrong_table in wrong_tables]
    work.mistake("wrong_table", "The factor came from another of LR1, LR2 and LR3.", *alternatives)
    work.main_factor("total_pension", lr1, age=work.age)
