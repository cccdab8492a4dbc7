"""How another system may go wrong, for reconciliation."""

from batch.schemes import common
from batch.schemes.nuvos_age_addition.method import age_additions
from batch.schemes.nuvos_lps.mistakes import supplement_mistakes
from batch.workings.vocabulary import Member, Workings


def declare(work: Workings, member: Member) -> None:
    """Lists the likely mistakes, each as the steps or inputs that it replaces, and the factor behind each total."""
    common.debit_ignored(work, [member.pension_debit])
    nothing_added = {**dict.fromkeys(age_additions(work), 0), work["lps_multiplier"]: 1, work["debit_multiplier"]: 1}
    work.mistake("no_adjustment", "No factor was applied.", nothing_added)
    sentence = "The assumed age addition on leaving was left out."
    work.mistake("assumed_addition_missed", sentence, {work["assumed_addition"]: 0})
    months = work["assumed_addition_months"]
    a_month_out = [{months: months + error} for error in (1, -1)]
    work.mistake("age_one_month_out", "The factor is for an age one month out.", *a_month_out)
    supplement_mistakes(work, member)
    work.main_factor("total_pension", work["lps_multiplier"])
