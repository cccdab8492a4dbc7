"""The rows that are rejected, referred or warned of."""

from batch.schemes import common
from batch.schemes.teachers.debits import can_be_split, exists, is_split, pro_rata
from batch.schemes.teachers.inputs import DEBITS
from batch.schemes.teachers.method import has_npa65_debit, is_early
from batch.workings.vocabulary import ALWAYS, Inputs, Member, Workings, any_of, choose, given, is_, nil, total


def check(work: Workings, member: Member) -> None:
    for debit in member.each(DEBITS):
        _reject_debit(work, member, debit)
        _warn_of_debit(work, member, debit)
    retires, after_65 = member.retirement_date, member.npa65_pension_after_65
    common.check_birth(work, member.date_of_birth, retires, about=retires)
    amounts = (member.npa65_pension_to_65, member.npa60_lump_sum, member.npa60_pension, after_65)
    common.require_a_benefit(work, (*amounts, member.additional_pension), when=ALWAYS)
    common.forbid(work, after_65, retires < work["birthday_65"], "The member is not yet 65.")
    common.check_early_reduction(work, member.early_reduction_pct, early=is_early(work, member))
    _refer(work, member)
    _warn(work, member)


def _refer(work: Workings, member: Member) -> None:
    under_65 = member.retirement_date < work["birthday_65"]
    work.refer(
        (member.retirement_date < work["birthday_60"]) | (under_65 & ~(member.npa60_pension > 0)),
        "before_npa",
        "Retirement is before the member's NPA. Use the early retirement guidance.",
    )
    work.refer(
        is_early(work, member) & ~given(member.early_reduction_pct),
        "early_reduction_needed",
        "NPA 65 pension is taken before 65 (2.15). Give early_reduction_pct from the early retirement guidance.",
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
    retires, at_65, deferred = member.retirement_date, work["birthday_65"], is_(member.retiring_from, "deferred")
    work.warn(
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


def _reject_debit(work: Workings, member: Member, debit: Inputs) -> None:
    name, is_given, split = f"debit_{debit.number}", exists(work, debit), is_split(work, debit)
    for column in ("type", "npa", "date"):
        common.require(work, getattr(debit, column), f"{name}_{column}", is_given, "for every debit")
    common.require(work, debit.pension, f"{name}_pension", is_given & ~given(debit.lump_sum), "for every debit")
    needed, unsplit = f"{name}_pension_after_65 (or both years of service)", is_given & split & ~can_be_split(debit)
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
    work.warn(
        given(debit.npa) & (debit.pension > choose(debit.npa.equals(60), nil(member.npa60_pension), npa65_pension)),
        "debit_exceeds_pension",
        "A debit is more than the row's pension at its NPA (2.13). Check the debit and its NPA.",
    )
    # A month of slack for rounded years; a penny for the split.
    too_long = debit.service_after_65 > (debit.date - work["birthday_65"] + 31) / 365
    gap, has_service = debit.pension_after_65 - pro_rata(debit), debit.service_to_65 + debit.service_after_65 > 0
    work.warn(
        is_split(work, debit) & (too_long | (has_service & ((gap > 0.015) | (gap < -0.015)))),
        "debit_split_doubtful",
        "A debit's years of service do not fit its date, or its part after 65 (2.10). Check them.",
    )
