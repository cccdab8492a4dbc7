"""The rows that are rejected, referred or warned of."""

from itertools import pairwise

from batch.schemes import circumstances, common, unlikely
from batch.schemes.teachers.debits import can_be_split, exists, is_split, pro_rata
from batch.schemes.teachers.inputs import DEBITS
from batch.schemes.teachers.method import EARLY_TABLE, early_table_applies, has_npa65_debit, is_early
from batch.workings.vocabulary import ALWAYS, Inputs, Member, Workings, any_of, choose, given, greater, is_, nil, total


def check(work: Workings, member: Member) -> None:
    for debit in member.each(DEBITS):
        _reject_debit(work, member, debit)
        _warn_of_debit(work, member, debit)
    retires = member.retirement_date
    after_65 = member.npa65_pension_after_65
    common.check_birth(work, member.date_of_birth, retires, about=retires)
    amounts = (member.npa65_pension_to_65, member.npa60_lump_sum, member.npa60_pension, after_65)
    common.require_a_benefit(work, (*amounts, member.additional_pension), when=ALWAYS)
    common.forbid(work, after_65, retires < work["birthday_65"], "The member is not yet 65.")
    common.check_early_reduction(work, member.early_reduction_pct, early=is_early(work, member))
    _refer(work, member)
    _warn(work, member)
    _doubt(work, member)


def _refer(work: Workings, member: Member) -> None:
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
        is_(member.retiring_from, "deferred") & any_of(work.all_like("debit_*_exists")),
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
    has_debit = any_of(work.all_like("debit_*_exists"))
    work.warn(deferred & ~has_debit, "deferred_no_uplift", "No uplift is given on retirement from deferment (2.1).")
    work.warn(
        (retires < at_65) & (member.additional_pension > 0),
        "additional_pension_not_reduced",
        "Any early reduction of the Additional Pension is still to be made.",
    )


def _doubt(work: Workings, member: Member) -> None:
    to_65 = member.npa65_pension_to_65
    after_65 = member.npa65_pension_after_65
    debits = list(member.each(DEBITS))
    has_debit = any_of(work.all_like("debit_*_exists"))
    days_late = member.retirement_date - work["birthday_65"]
    circumstances.on_any_retirement(work, has_debit=has_debit)
    work.circumstances[circumstances.DEFERRED] = ~given(member.retiring_from) & ((to_65 > 0) | has_debit)
    unlikely.too_large(work, "pension", member.npa60_pension, to_65)
    unlikely.too_large(work, "small_pension", member.additional_pension)
    unlikely.lump_sum(work, member.npa60_lump_sum, member.npa60_pension)
    unlikely.early_reduction(work, member.early_reduction_pct, 0 - days_late)
    work.doubt(
        after_65 > work.constant("likely_most_accrual") * (greater(days_late, 0) / 365 + 1),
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
        sentence = "Two debits have the same date and amount, and both were deducted. Check that one is not a copy."
        work.doubt(is_same & (first.pension > 0), "repeated_detail", sentence)


def _reject_debit(work: Workings, member: Member, debit: Inputs) -> None:
    name = f"debit_{debit.number}"
    is_given = exists(work, debit)
    split = is_split(work, debit)
    for column in ("type", "npa", "date"):
        common.require(work, getattr(debit, column), f"{name}_{column}", is_given, "for every debit")
    common.require(work, debit.pension, f"{name}_pension", is_given & ~given(debit.lump_sum), "for every debit")
    needed = f"{name}_pension_after_65 (or both years of service)"
    unsplit = is_given & split & ~can_be_split(debit)
    common.require(work, debit.pension_after_65, needed, unsplit, "for a divorce after 65 (2.10)")
    common.check_event(work, debit.date, member.date_of_birth, member.retirement_date)
    common.forbid(work, debit.lump_sum, debit.npa.equals(65), "NPA 65 benefits have no automatic lump sum.")
    for part in (debit.pension_after_65, debit.service_after_65):
        common.forbid(work, part, ~split, "Only a divorce debit on NPA 65 pension, dated after 65, is split.")
    work.reject(
        debit.pension_after_65 > nil(debit.pension),
        "part_exceeds_debit",
        "That is more than the whole debit that it is part of. Check both.",
        about=debit.pension_after_65,
    )


def _warn_of_debit(work: Workings, member: Member, debit: Inputs) -> None:
    npa65_pension = total([member.npa65_pension_to_65, member.npa65_pension_after_65])
    unlikely.too_large(work, "pension", debit.pension)
    unlikely.lump_sum(work, debit.lump_sum, debit.pension)
    work.doubt(
        given(debit.npa) & (debit.pension > choose(debit.npa.equals(60), nil(member.npa60_pension), npa65_pension)),
        "debit_exceeds_pension",
        "A debit is more than the row's pension at its NPA (2.13). Check the debit and its NPA.",
    )
    # A month of slack for rounded years; a penny for the split.
    too_long = debit.service_after_65 > (debit.date - work["birthday_65"] + 31) / 365
    gap = debit.pension_after_65 - pro_rata(debit)
    has_service = debit.service_to_65 + debit.service_after_65 > 0
    work.doubt(
        is_split(work, debit) & (too_long | (has_service & ((gap > 0.015) | (gap < -0.015)))),
        "debit_split_doubtful",
        "A debit's years of service do not fit its date, or its part after 65 (2.10). Check them.",
    )
