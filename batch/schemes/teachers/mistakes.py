"""How another system may go wrong, for reconciliation."""

from batch.schemes import common
from batch.schemes.teachers.inputs import DEBITS
from batch.workings.vocabulary import Expr, Member, Workings, either, nil, pence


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
    _another_pension_age(work, member)
    work.main_factor("total_pension", lr1, age=work.age)


def _another_pension_age(work: Workings, member: Member) -> None:
    """NPA 60 pension takes no factor, but is given NPA 65's: added to that pension first, or else apart from it."""
    npa60 = member.npa60_pension
    npa65 = member.npa65_pension_to_65
    together: dict[Expr, Expr | float] = {npa65: nil(npa65) + nil(npa60), npa60: 0}
    apart = {npa60: pence(npa60 * either(work["lr1"], either(work["early_factor"], 1)))}
    work.mistake(
        "wrong_table", "NPA 60 pension was given the factor for NPA 65 pension.", together, apart, is_rare=True
    )
