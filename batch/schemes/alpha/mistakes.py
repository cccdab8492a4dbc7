"""How another system may go wrong, for reconciliation."""

from batch.schemes import common
from batch.schemes.alpha.inputs import EPA_YEARS
from batch.schemes.alpha.method import TRANCHES
from batch.workings.vocabulary import BLANK, Member, Workings, either


def declare(work: Workings, member: Member) -> None:
    """Lists the likely mistakes, each as the steps or inputs that it replaces, and the factor behind each total."""
    factors = [work[f"{tranche.name}_factor"] for tranche in TRANCHES]
    common.no_adjustment(work, *factors)
    common.age_in_months_mistakes(work, work.age)
    work.mistake("npa_65_used", "NPA 65 was used in place of the member's own.", {work["npa_months"]: 12 * 65})
    sentence = "The supplement ran from NPA, though the member left later."
    work.mistake("leaving_date_ignored", sentence, {work["leaving_age_months"]: 0})
    _another_pension_age(work)
    work.main_factor("total_pension", *factors, age=work.age)


def _another_pension_age(work: Workings) -> None:
    """The system holds one pension age for the member, where each tranche should have its own."""
    npa = work["npa_months"]
    epas = [work[f"epa_{years}_age_months"] for years in EPA_YEARS]
    work.mistake(
        "wrong_table",
        "EPA pension was adjusted from NPA, not from its own age.",
        dict.fromkeys(epas, npa),
        is_rare=True,
    )
    all_at_one_epa = [{age: either(epa, age) for age in (npa, *epas)} for epa in epas if epa is not BLANK]
    work.mistake("wrong_table", "The whole pension was adjusted from one tranche's EPA.", *all_at_one_epa, is_rare=True)
