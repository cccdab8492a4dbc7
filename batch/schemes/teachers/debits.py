"""Each debit, adjusted for late retirement."""

from batch.workings.vocabulary import (
    AGE_MONTHS,
    BLANK,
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
)


def adjust_debit(work: Workings, member: Member, debit: Inputs) -> None:
    """2.3 to 2.11: the debit × the factor at retirement ÷ the factor at its own date.

    2.3, 2.4: a divorce debit on NPA 60 benefits is deducted as it stands.
    """
    factor = _factor_at_retirement(work, debit)
    divisor = _factor_at_its_date(work, member, debit, when=given(factor))
    part_after_65 = _part_for_service_after_65(work, debit)
    stands = debit.npa.equals(60) & is_(debit.type, "divorce")

    def deducted(benefit: str, amount: Expr, paragraph: str, *, not_uplifted: Expr) -> None:
        work.part(
            f"debit_{debit.number}_adjusted_{benefit}",
            choose(stands, amount, (amount - not_uplifted) * factor / divisor + not_uplifted),
            f"Debit {debit.number}: {benefit.replace('_', ' ')} deducted",
            paragraph,
            when=(amount > 0) & (stands | given(factor)),
        )

    deducted("pension", debit.pension, "2.3, 2.8", not_uplifted=nil(part_after_65))
    deducted("lump_sum", debit.lump_sum, "2.4", not_uplifted=nil(BLANK))


def _factor_at_retirement(work: Workings, debit: Inputs) -> Expr:
    """2.3, 2.8: LR3 for an annual allowance debit on NPA 60 benefits, and LR2 for any debit on NPA 65 pension."""
    on_npa60 = debit.npa.equals(60)
    takes_lr3 = on_npa60 & ~is_(debit.type, "divorce") & given(work["lr3"])
    takes_lr2 = debit.npa.equals(65) & given(work["lr2"])
    return work.step(
        f"debit_{debit.number}_factor",
        choose(on_npa60, work["lr3"], work["lr2"]),
        f"Debit {debit.number}: factor at retirement",
        FACTOR,
        "2.3, 2.8",
        when=exists(work, debit) & given(debit.date) & (takes_lr3 | takes_lr2),
    )


def _factor_at_its_date(work: Workings, member: Member, debit: Inputs, *, when: Expr) -> Expr:
    """2.6, 2.10, 2.11: a debit made after NPA is uplifted only from its own date. An earlier one is divided by 1."""
    name = f"debit_{debit.number}"
    label = f"Debit {debit.number}"
    made_after_npa = _is_made_after(work, debit, npa=60) | _is_made_after(work, debit, npa=65)
    age = work.step(
        f"{name}_age_months",
        complete_months(member.date_of_birth, debit.date),
        f"{label}: age at its date",
        AGE_MONTHS,
        "2.6, 2.11",
        when=when & made_after_npa,
    )
    tabled = choose(debit.npa.equals(60), work.table("LR3").at(age), work.table("LR2").at(age))
    divisor = choose(given(age), tabled, 1)
    return work.step(f"{name}_divisor", divisor, f"{label}: factor at its date", FACTOR, "2.6, 2.10, 2.11", when=when)


def _part_for_service_after_65(work: Workings, debit: Inputs) -> Expr:
    """2.10: on a divorce after 65, this part of the debit is not uplifted. It is given, or else worked pro rata."""
    return work.step(
        f"debit_{debit.number}_after_65_part",
        either(debit.pension_after_65, pro_rata(debit)),
        f"Debit {debit.number}: part for service after 65",
        MONEY,
        "2.10",
        when=must_be_split(work, debit) & can_be_split(debit) & given(debit.pension),
    )


def must_be_split(work: Workings, debit: Inputs) -> Expr:
    """2.10: the debit is on NPA 65 pension, for a divorce after 65."""
    return is_(debit.type, "divorce") & _is_made_after(work, debit, npa=65)


def can_be_split(debit: Inputs) -> Expr:
    """The row gives the part for service after 65, or the years of service to work it from."""
    return given(debit.pension_after_65) | (debit.service_to_65 + debit.service_after_65 > 0)


def pro_rata(debit: Inputs) -> Expr:
    """2.10: the part for service after 65, in proportion to service at the date of the order."""
    return pence(debit.pension * debit.service_after_65 / (debit.service_to_65 + debit.service_after_65))


def _is_made_after(work: Workings, debit: Inputs, *, npa: int) -> Expr:
    """The debit is on benefits with this NPA, and is dated after that birthday."""
    return debit.npa.equals(npa) & (debit.date > work[f"birthday_{npa}"])


def is_filled_in(debit: Inputs) -> Expr:
    """A debit of nought is no debit. One with a type or a date and no amount counts, so that it is rejected."""
    lacks_amount = (given(debit.type) | given(debit.date)) & ~given(debit.pension) & ~given(debit.lump_sum)
    return any_of([lacks_amount, debit.pension > 0, debit.lump_sum > 0, debit.pension_after_65 > 0])


def exists(work: Workings, debit: Inputs) -> Expr:
    """The column that records `is_filled_in` for this debit."""
    return work[f"debit_{debit.number}_exists"]
