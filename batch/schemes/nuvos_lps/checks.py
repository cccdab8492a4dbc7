"""The rows that are rejected, referred or warned of."""

from batch.schemes import civil_service, common
from batch.schemes.nuvos_lps.method import is_payable_credit
from batch.workings.vocabulary import ALWAYS, Member, Workings


def check(work: Workings, member: Member) -> None:
    born, retires, payable_credit = member.date_of_birth, member.retirement_date, is_payable_credit(work, member)
    check_debit(work, member)
    common.check_birth(work, born, retires, about=retires)
    common.check_event(work, member.last_day_of_service, born, retires - 1)
    common.require_a_benefit(work, (member.pension, member.added_pension, member.partner_pension), when=ALWAYS)
    work.refer(~work["supplement_due"] & ~payable_credit, "before_npa", "Retirement is before NPA. Use pcsps-early.")
    civil_service.refer_scheme_pays(work, member, "5.8")
    civil_service.warn_of_backdating(work, payable_credit)


def check_debit(work: Workings, member: Member) -> None:
    common.check_event(work, member.debit_date, member.date_of_birth, member.retirement_date)
    work.warn(
        (member.pension_debit > 0) & work["supplement_due"] & (member.debit_date > work["npa_birthday"]),
        "debit_after_npa",
        "The debit is increased only from its own date. The guidance is silent on this, so confirm it.",
    )
