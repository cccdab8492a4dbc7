"""How another system may go wrong, for reconciliation."""

from batch.schemes import common
from batch.workings.vocabulary import Member, Workings


def declare(work: Workings, member: Member) -> None:
    """Lists the likely mistakes, each as the steps or inputs that it replaces, and the factor behind each total."""
    common.no_adjustment(work, work["factor"], *work.all_like("mid_factor_*"))
    common.age_in_months_mistakes(work, work.age)
    work.mistake("revaluation_missed", "Pre-NPA pension was not revalued.", {member.revaluation_factor: 1})
    work.main_factor("total_pension", work["factor"], age=work.age)
