"""Each debit, adjusted for late retirement."""

from batch.workings.vocabulary import (
    AGE_MONTHS,
    FACTOR,
    MONEY,
    Expr,
    Inputs,
    Member,
    Workings,
    any_of,
    choose,
    complete_months,
    either,
    given,
    is_,
    nil,
    pence,
    total,
)


def is_filled_in(debit: Inputs) -> Expr:
    """A debit of nought is no debit."""
    described = (given(debit.type) | given(debit.date)) & ~given(debit.pension) & ~given(debit.lump_sum)
    return any_of([described, debit.pension > 0, debit.lump_sum > 0, debit.pension_after_65 > 0])


def exists(work: Workings, debit: Inputs) -> Expr:
    return work[f"debit_{debit.number}_exists"]


def is_split(work: Workings, debit: Inputs) -> Expr:
    return is_(debit.type, "divorce") & _is_after(work, debit, 65)


def can_be_split(debit: Inputs) -> Expr:
    return given(debit.pension_after_65) | (debit.service_to_65 + debit.service_after_65 > 0)


def pro_rata(debit: Inputs) -> Expr:
    return pence(debit.pension * debit.service_after_65 / (debit.service_to_65 + debit.service_after_65))


def _is_after(work: Workings, debit: Inputs, npa: int) -> Expr:
    return debit.npa.equals(npa) & (debit.date > work[f"birthday_{npa}"])


def adjust_debit(work: Workings, member: Member, debit: Inputs) -> None:
    name = f"debit_{debit.number}"
    label = f"Debit {debit.number}"
    factor = _factor_at_retirement(work, debit, name, label)
    divisor = _factor_at_its_date(work, member, debit, name, label)

    # 2.10: on a divorce after 65, the part for service after 65 is not uplifted.
    part = either(debit.pension_after_65, pro_rata(debit))
    split = is_split(work, debit) & can_be_split(debit) & given(debit.pension)
    part = work.step(f"{name}_after_65_part", part, f"{label}: part for service after 65", MONEY, "2.10", when=split)

    at_face_value = debit.npa.equals(60) & is_(debit.type, "divorce")  # 2.3
    for benefit, not_uplifted, paragraph in (("pension", nil(part), "2.3, 2.8"), ("lump_sum", total([]), "2.4")):
        amount = getattr(debit, benefit)
        work.part(
            f"{name}_adjusted_{benefit}",
            choose(at_face_value, amount, (amount - not_uplifted) * factor / divisor + not_uplifted),
            f"{label}: {benefit.replace('_', ' ')} deducted",
            paragraph,
            when=(amount > 0) & (at_face_value | given(factor)),
        )


def _factor_at_retirement(work: Workings, debit: Inputs, name: str, label: str) -> Expr:
    """2.3, 2.8: LR3 for an annual allowance debit on NPA 60 benefits, and LR2 for any on NPA 65 pension."""
    npa60 = debit.npa.equals(60)
    lr2 = work["lr2"]
    lr3 = work["lr3"]
    uplifted = (npa60 & ~is_(debit.type, "divorce") & given(lr3)) | (debit.npa.equals(65) & given(lr2))
    factor = choose(npa60, lr3, lr2)
    when = exists(work, debit) & given(debit.date) & uplifted
    return work.step(f"{name}_factor", factor, f"{label}: factor at retirement", FACTOR, "2.3, 2.8", when=when)


def _factor_at_its_date(work: Workings, member: Member, debit: Inputs, name: str, label: str) -> Expr:
    """2.6, 2.10, 2.11: a debit made after NPA is uplifted only from its own date."""
    uplifted = given(work[f"{name}_factor"])
    after_npa = uplifted & (_is_after(work, debit, 60) | _is_after(work, debit, 65))
    age = complete_months(member.date_of_birth, debit.date)
    age = work.step(f"{name}_age_months", age, f"{label}: age at its date", AGE_MONTHS, "2.6, 2.11", when=after_npa)
    at_date = choose(debit.npa.equals(60), work.table("LR3").at(age), work.table("LR2").at(age))
    divisor = choose(given(age), at_date, 1)
    label = f"{label}: factor at its date"
    return work.step(f"{name}_divisor", divisor, label, FACTOR, "2.6, 2.10, 2.11", when=uplifted)
