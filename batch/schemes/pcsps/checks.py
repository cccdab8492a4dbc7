"""The rows that are rejected, referred or warned of."""

from batch.schemes import circumstances, civil_service, common, unlikely
from batch.schemes.commutation.checks import doubt_cash_in_lump_sum
from batch.schemes.pcsps.method import (
    has_main_pension,
    has_tables,
    is_old_enough,
    needs_multiplier,
    pensions,
    usual_npa,
)
from batch.workings.vocabulary import ALWAYS, BLANK, Expr, Member, Workings, given, is_, ticked, total

_LONGEST_GAP_DAYS = 31  # A pension that starts more than a month after service ends looks deferred.


def check(work: Workings, member: Member) -> None:
    """Writes down every check on a row, once the steps of the method are known."""
    _require_for_under_55(work, member)
    _reject(work, member)
    _refer(work, member)
    _warn(work, member)
    _doubt(work, member)
    work.is_deferred = _is_deferred(member)


def _is_deferred(member: Member) -> Expr:
    """The row says so, or has increases from before its first day. A pension credit is never taken from service."""
    return is_(member.retiring_from, "deferred") | (member.pi_multiplier > 1) | ticked(member.pension_credit_member)


def _require_for_under_55(work: Workings, member: Member) -> None:
    """2.2, 2.7: under 55, the row must show whether the formulas apply, and give their PI or a date to derive it."""
    under_55 = work["under_55"]
    in_gb = civil_service.in_great_britain(member)
    undated = ~given(member.last_day_of_service) & ~given(member.beginning_date)
    common.require(work, member.retiring_from, "retiring_from", under_55 & (~in_gb | undated), "under 55 (2.2)")
    common.require(
        work,
        member.beginning_date,
        "beginning_date (or last_day_of_service)",
        under_55 & in_gb & undated & is_(member.retiring_from, "deferred"),
        "to choose the method for a deferred member under 55 in Great Britain",
    )
    common.check_event(work, member.beginning_date, member.date_of_birth, member.retirement_date)
    common.require(
        work,
        member.pi_multiplier,
        "pi_multiplier (or last_day_of_service)",
        needs_multiplier(work, member) & undated,
        "for a deferred pension or a debit under 55 (2.7)",
    )


def _reject(work: Workings, member: Member) -> None:
    """The dates must be in order, and the benefits must be ones that the section has."""
    born = member.date_of_birth
    retires = member.retirement_date
    section = member.section
    common.check_birth(work, born, retires, about=retires)
    common.check_event(work, member.last_day_of_service, born, retires - 1)
    common.require_a_benefit(work, (*pensions(member), member.lump_sum), when=ALWAYS)
    for column in (member.lump_sum, member.lump_sum_debit):
        common.forbid(work, column, is_(section, "premium", "nuvos"), "This section has no automatic lump sum (2.3).")
    common.forbid(work, member.premium_pension, ~is_(section, "classic_plus"), "Only classic plus has two tranches.")
    common.forbid(work, member.linked_pension, ~is_(section, "nuvos"), "Only nuvos has linked service pension (2.5).")


def _refer(work: Workings, member: Member) -> None:
    """The note treats some members case by case, and sections 4 and 5 cover late retirement in nuvos."""
    work.refer(~is_old_enough(work), "below_minimum_age", "Retirement is below the minimum age (2.4). Check the dates.")
    work.refer(
        ~has_tables(work),
        "npa_without_table",
        "There are tables only for NPA 60 and 65 (1.11). Ask the scheme actuary.",
    )
    civil_service.refer_scheme_pays(work, member, "2.13")
    in_nuvos = is_(member.section, "nuvos")
    is_late = (member.retirement_date > work["npa_birthday"]) & ~ticked(member.pension_credit_member)
    work.refer(
        is_late & in_nuvos,
        "late_in_nuvos",
        "Retirement is after NPA. Use nuvos-age-addition from active service, or nuvos-lps from deferment.",
    )
    work.refer(
        is_late & ~in_nuvos & (member.added_pension > 0),
        "late_with_added_pension",
        "Added pension taken after NPA is treated case by case (3.6). Ask the scheme actuary.",
    )


def _warn(work: Workings, member: Member) -> None:
    """The figure stands, but rests on something that the user should confirm."""
    retires = member.retirement_date
    is_credit_member = ticked(member.pension_credit_member)
    taken_as_active = work["under_55"] & ~civil_service.in_great_britain(member) & is_(member.retiring_from, "active")
    left_earlier = member.last_day_of_service + _LONGEST_GAP_DAYS < retires
    may_be_deferred = (
        "The member was taken as active, but left earlier or has a pension credit. Check retiring_from (2.2)."
    )
    work.doubt(taken_as_active & left_earlier, "may_be_deferred", may_be_deferred)
    work.warn(taken_as_active & is_credit_member & ~left_earlier, "may_be_deferred", may_be_deferred)
    work.doubt(
        is_(member.section, "nuvos") & ~work["npa_used"].equals(usual_npa(work, member)) & has_tables(work),
        "unusual_npa",
        "The NPA given was used, but is not the usual one in nuvos.",
    )
    work.warn(
        (member.pension_debit > 0) & (member.linked_pension > 0) & has_main_pension(member),
        "debit_on_both_pensions",
        "The debit took the nuvos factor, though part of it may be on the linked service pension (2.5, 2.11).",
        is_our_reading=True,
    )
    civil_service.warn_of_backdating(work, (retires > work["npa_birthday"]) & is_credit_member)
    work.warn(
        member.gmp > 0,
        "gmp_test_needed",
        "The figure is provisional, as the GMP test of 2.14 may forbid the retirement.",
        check_before_signing=True,
    )


def _doubt(work: Workings, member: Member) -> None:
    circumstances.on_any_retirement(work, has_debit=(member.pension_debit > 0) | (member.scheme_pays_debit > 0))
    in_nuvos = is_(member.section, "nuvos")  # Only there does a pension credit change the NPA (2.10).
    work.circumstances[circumstances.CREDIT_MEMBER] = ~given(member.pension_credit_member) & in_nuvos
    unlikely.too_large(work, "pension", member.pension, member.premium_pension, member.linked_pension)
    unlikely.too_large(work, "small_pension", member.added_pension, member.gmp)
    unlikely.lump_sum(work, member.lump_sum, total([member.pension]))
    doubt_cash_in_lump_sum(work, member, member.lump_sum, total([member.pension]))
    unlikely.lump_sum(work, member.lump_sum_debit, member.pension_debit, on_all_of_it=is_(member.section, "classic"))
    unlikely.share_of(work, member.gmp, total(pensions(member)), "the pension", may_be_tiny=True)
    unlikely.multiplier(work, member.pi_multiplier, member.retirement_date - member.last_day_of_service)
    unlikely.multiplier(work, member.debit_pi_multiplier, days=BLANK)
