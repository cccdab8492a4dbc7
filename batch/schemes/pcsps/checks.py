"""The rows that are rejected, referred or warned of."""

from batch.schemes import circumstances, civil_service, common, unlikely
from batch.schemes.pcsps.method import (
    has_main_pension,
    has_tables,
    is_old_enough,
    needs_multiplier,
    pensions,
    usual_npa,
)
from batch.workings.vocabulary import ALWAYS, BLANK, Member, Workings, given, is_, ticked, total


def check(work: Workings, member: Member) -> None:
    _reject(work, member)
    _refer(work, member)
    _warn(work, member)
    _doubt(work, member)


def _reject(work: Workings, member: Member) -> None:
    born = member.date_of_birth
    retires = member.retirement_date
    section = member.section
    in_gb = work.in_great_britain
    undated = ~given(member.last_day_of_service) & ~given(member.beginning_date)
    common.require(work, member.retiring_from, "retiring_from", work["under_55"] & (~in_gb | undated), "under 55 (2.2)")
    needed = work["under_55"] & in_gb & undated & is_(member.retiring_from, "deferred")
    why = "to choose the method for a deferred member under 55 in Great Britain"
    common.require(work, member.beginning_date, "beginning_date (or last_day_of_service)", needed, why)
    common.check_event(work, member.beginning_date, born, retires)
    unknown = needs_multiplier(work, member) & undated
    why = "for a deferred pension or a debit under 55 (2.7)"
    common.require(work, member.pi_multiplier, "pi_multiplier (or last_day_of_service)", unknown, why)
    common.check_birth(work, born, retires, about=retires)
    common.check_event(work, member.last_day_of_service, born, retires - 1)
    common.require_a_benefit(work, (*pensions(member), member.lump_sum), when=ALWAYS)
    for column in (member.lump_sum, member.lump_sum_debit):
        common.forbid(work, column, is_(section, "premium", "nuvos"), "This section has no automatic lump sum (2.3).")
    common.forbid(work, member.premium_pension, ~is_(section, "classic_plus"), "Only classic plus has two tranches.")
    common.forbid(work, member.linked_pension, ~is_(section, "nuvos"), "Only nuvos has linked service pension (2.5).")


def _refer(work: Workings, member: Member) -> None:
    work.refer(~is_old_enough(work), "below_minimum_age", "Retirement is below the minimum age (2.4). Check the dates.")
    sentence = "There are tables only for NPA 60 and 65 (1.11). Ask the scheme actuary."
    work.refer(~has_tables(work), "npa_without_table", sentence)
    civil_service.refer_scheme_pays(work, member, "2.13")
    nuvos = is_(member.section, "nuvos")
    late = (member.retirement_date > work["npa_birthday"]) & ~ticked(member.pension_credit_member)
    sentence = "Retirement is after NPA. Use nuvos-age-addition from active service, or nuvos-lps from deferment."
    work.refer(late & nuvos, "late_in_nuvos", sentence)
    sentence = "Added pension taken after NPA is treated case by case (3.6). Ask the scheme actuary."
    work.refer(late & ~nuvos & (member.added_pension > 0), "late_with_added_pension", sentence)


def _warn(work: Workings, member: Member) -> None:
    retires = member.retirement_date
    credit = ticked(member.pension_credit_member)
    active = work["under_55"] & ~work.in_great_britain & is_(member.retiring_from, "active")
    left_earlier = member.last_day_of_service + 31 < retires
    sentence = "The member was taken as active, but left earlier or has a pension credit. Check retiring_from (2.2)."
    work.doubt(active & left_earlier, "may_be_deferred", sentence)
    work.warn(active & credit & ~left_earlier, "may_be_deferred", sentence)
    unusual = is_(member.section, "nuvos") & ~work["npa_used"].equals(usual_npa(work, member)) & has_tables(work)
    work.doubt(unusual, "unusual_npa", "The NPA given was used, but is not the usual one in nuvos.")
    work.warn(
        (member.pension_debit > 0) & (member.linked_pension > 0) & has_main_pension(member),
        "debit_on_both_pensions",
        "The debit took the nuvos factor, though part of it may be on the linked service pension (2.5, 2.11).",
    )
    civil_service.warn_of_backdating(work, (retires > work["npa_birthday"]) & credit)
    sentence = "The figure is provisional, as the GMP test of 2.14 may forbid the retirement."
    work.warn(member.gmp > 0, "gmp_test_needed", sentence)


def _doubt(work: Workings, member: Member) -> None:
    circumstances.on_any_retirement(work, has_debit=(member.pension_debit > 0) | (member.scheme_pays_debit > 0))
    work.circumstances[circumstances.CREDIT_MEMBER] = ~given(member.pension_credit_member) & is_(
        member.section, "nuvos"
    )
    unlikely.too_large(work, "pension", member.pension, member.premium_pension, member.linked_pension)
    unlikely.too_large(work, "small_pension", member.added_pension, member.gmp)
    unlikely.lump_sum(work, member.lump_sum, total([member.pension]))
    unlikely.lump_sum(work, member.lump_sum_debit, member.pension_debit, on_all_of_it=is_(member.section, "classic"))
    unlikely.share_of(work, member.gmp, total(pensions(member)), "the pension", may_be_tiny=True)
    unlikely.multiplier(work, member.pi_multiplier, member.retirement_date - member.last_day_of_service)
    unlikely.multiplier(work, member.debit_pi_multiplier, BLANK)
