"""How another system may go wrong, for reconciliation."""

from batch.schemes import common
from batch.schemes.alpha.method import TRANCHES
from batch.workings.vocabulary import Member, Workings


def declare(work: Workings, member: Member) -> None:
    """Lists the likely mistakes, each as the steps or inputs that it replaces, and the factor behind each total."""
    factors = [work[f"{tranche.name}_factor"] for tranche in TRANCHES]
    common.no_adjustment(work, *factors)
    common.age_in_months_mistakes(work, work.age)
    work.mistake("npa_65_used", "NPA 65 was used in place of the member's own.", {work["npa_months"]: 12 * 65})
    sentence = "The supplement ran from NPA, though the member left later."
    work.mistake("leaving_date_ignored", sentence, {work["leaving_age_months"]: 0})
    work.main_factor("total_pension", *factors, age=work.age)
