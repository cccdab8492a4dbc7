"""The nuvos late payment supplement. Paragraph numbers are those of GAD's PCSPS (NI) note of 20 April 2015."""

from batch.schemes import civil_service
from batch.schemes.nuvos_lps.supplement import age_bands, supplement, supplement_on_debit
from batch.workings.vocabulary import ALWAYS, DATE, Expr, Member, Workings, add_years, either, given, nil, ticked, total


def define(work: Workings, member: Member) -> None:
    """5.1 to 5.4: a deferred pension is increased for the months from NPA, or from later leaving, to retirement."""
    civil_service.choose_factor_set(work, member)
    last_day = member.last_day_of_service
    leaves = work.step("leaving_date", last_day + 1, "Leaving date", DATE, "3.4", when=given(last_day))
    age_bands(work, member, when=~ticked(member.pension_credit_member))
    supplement(work, member, leaves, name="lps", label="Supplement", paragraph="5.4", when=ALWAYS)
    supplement_on_debit(work, member)
    _increased_pensions(work, member)


def is_payable_credit(work: Workings, member: Member) -> Expr:
    """2.10, 3.5: a pension credit is payable in full from 60, and gets no supplement after it."""
    npa_date = add_years(member.date_of_birth, work.constant("nuvos_credit_npa"))
    return ticked(member.pension_credit_member) & (member.retirement_date >= npa_date)


def _increased_pensions(work: Workings, member: Member) -> None:
    """5.4, 5.5, 5.7, 5.9: the pension, added pension, debit and partner's pension each × its multiplier.

    5.6: a pension credit has no multiplier, and is paid as it stands.
    """
    multiplier = work["lps_multiplier"]
    payable_credit = is_payable_credit(work, member)

    def increased(column: str, factor: Expr, label: str, paragraph: str) -> Expr:
        amount = getattr(member, column)
        is_paid = (amount > 0) & (given(factor) | payable_credit)
        return work.part(f"increased_{column}", amount * either(factor, 1), label, paragraph, when=is_paid)

    pension = increased("pension", multiplier, "Pension with supplement", "5.4")
    added = increased("added_pension", multiplier, "Added pension with supplement", "5.9")
    debit = increased("pension_debit", work["debit_multiplier"], "Debit with supplement", "5.7")
    partner = increased("partner_pension", multiplier, "Partner's pension with supplement", "5.5")
    before = total([member.pension, member.added_pension]) - nil(member.pension_debit)
    work.headline("total_pension", total([pension, added]) - nil(debit), "Total pension", "5.4", before=before)
    work.headline("total_partner_pension", nil(partner), "Partner's pension", "5.5", before=nil(member.partner_pension))
