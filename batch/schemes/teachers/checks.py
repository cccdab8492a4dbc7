"""The rows that are rejected, referred or warned of."""

from itertools import pairwise

from batch.schemes import circumstances, common, unlikely
from batch.schemes.commutation.checks import doubt_cash_in_lump_sum
from batch.schemes.teachers.debits import can_be_split, exists, must_be_split, pro_rata
from batch.schemes.teachers.inputs import DEBITS
from batch.schemes.teachers.method import EARLY_TABLE, early_table_applies, has_npa65_debit, is_early
from batch.workings.vocabulary import (
    ALWAYS,
    Expr,
    Inputs,
    Member,
    Workings,
    any_of,
    choose,
    given,
    greater,
    is_,
    nil,
    total,
)

_SLACK_DAYS = 31  # Years of service are often rounded, so they may overrun a debit's date by a month.
_SLACK_POUNDS = 0.015  # A stated split may be a penny from ours, but not two.


def check(work: Workings, member: Member) -> None:
    """Writes down every check on a row, once the steps of the method are known."""
    for debit in member.each(DEBITS):
        _reject_debit(work, member, debit)
        _doubt_debit(work, member, debit)
    _reject(work, member)
    _refer(work, member)
    _warn(work, member)
    _doubt(work, member)
    work.is_deferred = is_(member.retiring_from, "deferred")
    is_uplifted = any_of(work[factor] > 1 for factor in ("lr1", "lr2", "lr3"))
    work.uplift_assumes_active = is_uplifted & ~given(member.retiring_from)


def _reject(work: Workings, member: Member) -> None:
    retires = member.retirement_date
    after_65 = member.npa65_pension_after_65
    common.check_birth(work, member.date_of_birth, retires, about=retires)
    amounts = (member.npa65_pension_to_65, member.npa60_lump_sum, member.npa60_pension, after_65)
    common.require_a_benefit(work, (*amounts, member.additional_pension), when=ALWAYS)
    common.forbid(work, after_65, retires < work["birthday_65"], "The member is not yet 65.")
    common.check_early_reduction(work, member.early_reduction_pct, early=is_early(work, member))


def _has_debit(work: Workings) -> Expr:
    return any_of(work.all_like("debit_*_exists"))


def _refer(work: Workings, member: Member) -> None:
    """1.2, 2.15: early retirement, and debits on retirement from deferment, are outside this note."""
    under_65 = member.retirement_date < work["birthday_65"]
    work.refer(
        (member.retirement_date < work["birthday_60"]) | (under_65 & ~(member.npa60_pension > 0)),
        "before_npa",
        "Retirement is before the member's NPA. Use the early retirement guidance.",
    )
    work.refer(
        is_early(work, member) & ~given(member.early_reduction_pct) & ~early_table_applies(work, member),
        "early_reduction_needed",
        "NPA 65 pension is taken before 65 (2.15). Give early_reduction_pct from the early retirement guidance; "
        f"or, for active members, load its factors as table {EARLY_TABLE}.",
    )
    work.refer(
        under_65 & has_npa65_debit(work, member),
        "debit_before_npa",
        "A debit on NPA 65 pension is taken before 65 (2.15). Use the early retirement guidance.",
    )
    work.refer(
        is_(member.retiring_from, "deferred") & _has_debit(work),
        "deferred_with_debit",
        "The guidance covers debits only on retirement from active service (1.2). Ask the scheme actuary.",
    )


def _warn(work: Workings, member: Member) -> None:
    retires = member.retirement_date
    at_65 = work["birthday_65"]
    deferred = is_(member.retiring_from, "deferred")
    work.doubt(
        retires.equals(at_65) & (member.npa65_pension_after_65 > 0),
        "no_service_after_65",
        "Pension for service after 65 was counted, but retirement is on the birthday. Check both.",
    )
    has_debit = _has_debit(work)
    work.warn(deferred & ~has_debit, "deferred_no_uplift", "No uplift is given on retirement from deferment (2.1).")
    work.warn(
        (retires < at_65) & (member.additional_pension > 0),
        "additional_pension_not_reduced",
        "Any early reduction of the Additional Pension is still to be made.",
        is_our_reading=True,
    )


def _doubt(work: Workings, member: Member) -> None:
    to_65 = member.npa65_pension_to_65
    after_65 = member.npa65_pension_after_65
    debits = list(member.each(DEBITS))
    has_debit = _has_debit(work)
    days_late = member.retirement_date - work["birthday_65"]
    circumstances.on_any_retirement(work, has_debit=has_debit)
    work.circumstances[circumstances.DEFERRED] = ~given(member.retiring_from) & ((to_65 > 0) | has_debit)
    unlikely.too_large(work, "pension", member.npa60_pension, to_65)
    unlikely.too_large(work, "small_pension", member.additional_pension)
    unlikely.lump_sum(work, member.npa60_lump_sum, member.npa60_pension)
    doubt_cash_in_lump_sum(work, member, member.npa60_lump_sum, total([member.npa60_pension]))
    unlikely.early_reduction(work, member.early_reduction_pct, days_early=0 - days_late)
    most_years_served = greater(days_late, 0) / 365 + 1
    work.doubt(
        after_65 > work.constant("likely_most_accrual") * most_years_served,
        "unlikely_amount",
        "npa65_pension_after_65 is very large for the time served. Check that it is not in pence, or swapped.",
    )
    work.doubt(
        given(work["lr1"]) & (days_late > work.constant("likely_most_unsplit_days")) & ~given(after_65),
        "pension_not_split",
        "The member was in service after 65, but has no pension for it. Only pension for service to 65 is uplifted "
        "(2.8): split it, or give 0 for npa65_pension_after_65.",
    )
    for first, second in pairwise(debits):
        is_same = first.date.equals(second.date) & first.pension.equals(second.pension) & first.npa.equals(second.npa)
        work.doubt(
            is_same & (first.pension > 0),
            "repeated_detail",
            "Two debits have the same date and amount, and both were deducted. Check that one is not a copy.",
        )


def _reject_debit(work: Workings, member: Member, debit: Inputs) -> None:
    """A debit must be complete, fall between birth and retirement, and be split if and only if 2.10 says so."""
    name = f"debit_{debit.number}"
    is_given = exists(work, debit)
    is_split = must_be_split(work, debit)
    for column in ("type", "npa", "date"):
        common.require(work, getattr(debit, column), f"{name}_{column}", is_given, "for every debit")
    common.require(work, debit.pension, f"{name}_pension", is_given & ~given(debit.lump_sum), "for every debit")
    common.require(
        work,
        debit.pension_after_65,
        f"{name}_pension_after_65 (or both years of service)",
        is_given & is_split & ~can_be_split(debit),
        "for a divorce after 65 (2.10)",
    )
    common.check_event(work, debit.date, member.date_of_birth, member.retirement_date)
    common.forbid(work, debit.lump_sum, debit.npa.equals(65), "NPA 65 benefits have no automatic lump sum.")
    for part in (debit.pension_after_65, debit.service_after_65):
        common.forbid(work, part, ~is_split, "Only a divorce debit on NPA 65 pension, dated after 65, is split.")
    work.reject(
        debit.pension_after_65 > nil(debit.pension),
        "part_exceeds_debit",
        "That is more than the whole debit that it is part of. Check both.",
        about=debit.pension_after_65,
    )


def _doubt_debit(work: Workings, member: Member, debit: Inputs) -> None:
    """A debit should fit the pension that it is set against (2.13), and its split should fit its date (2.10)."""
    npa65_pension = total([member.npa65_pension_to_65, member.npa65_pension_after_65])
    pension_at_its_npa = choose(debit.npa.equals(60), nil(member.npa60_pension), npa65_pension)
    unlikely.too_large(work, "pension", debit.pension)
    unlikely.lump_sum(work, debit.lump_sum, debit.pension)
    work.doubt(
        given(debit.npa) & (debit.pension > pension_at_its_npa),
        "debit_exceeds_pension",
        "A debit is more than the row's pension at its NPA (2.13). Check the debit and its NPA.",
    )
    service_too_long = debit.service_after_65 > (debit.date - work["birthday_65"] + _SLACK_DAYS) / 365
    gap = debit.pension_after_65 - pro_rata(debit)
    splits_differ = (gap > _SLACK_POUNDS) | (gap < -_SLACK_POUNDS)
    has_service = debit.service_to_65 + debit.service_after_65 > 0
    work.doubt(
        must_be_split(work, debit) & (service_too_long | (has_service & splits_differ)),
        "debit_split_doubtful",
        "A debit's years of service do not fit its date, or its part after 65 (2.10). Check them.",
    )
