"""The rows that are rejected, referred or warned of."""

from batch.schemes import circumstances, civil_service, common, unlikely
from batch.schemes.nuvos_lps.method import is_payable_credit
from batch.workings.vocabulary import ALWAYS, Member, Workings, given, total


def check(work: Workings, member: Member) -> None:
    """Writes down every check on a row, once the steps of the method are known."""
    born = member.date_of_birth
    retires = member.retirement_date
    payable_credit = is_payable_credit(work, member)
    work.is_deferred = ALWAYS
    check_debit(work, member)
    common.check_birth(work, born, retires, about=retires)
    common.check_event(work, member.last_day_of_service, born, retires - 1)
    common.require_a_benefit(work, (member.pension, member.added_pension, member.partner_pension), when=ALWAYS)
    work.refer(~work["supplement_due"] & ~payable_credit, "before_npa", "Retirement is before NPA. Use pcsps-early.")
    civil_service.refer_scheme_pays(work, member, "5.8")
    civil_service.warn_of_backdating(work, payable_credit)
    unlikely.too_large(work, "pension", member.pension, member.partner_pension)
    unlikely.too_large(work, "small_pension", member.added_pension)
    unlikely.share_of(work, member.partner_pension, total([member.pension, member.added_pension]), "the member's")


def check_debit(work: Workings, member: Member) -> None:
    """The checks on a nuvos debit and on stray columns, which the age addition shares."""
    circumstances.on_any_retirement(work, has_debit=(member.pension_debit > 0) | (member.scheme_pays_debit > 0))
    work.circumstances[circumstances.CREDIT_MEMBER] = ~given(member.pension_credit_member)
    common.check_event(work, member.debit_date, member.date_of_birth, member.retirement_date)
    work.warn(
        (member.pension_debit > 0) & work["supplement_due"] & (member.debit_date > work["npa_birthday"]),
        "debit_after_npa",
        "The debit is increased only from its own date. The guidance is silent on this, so ask the scheme actuary.",
        is_our_reading=True,
    )
    circumstances.on_leaving(work, member)
