"""Teachers' final salary late retirement. Paragraph numbers are those of GAD's note of 24 June 2019."""

from dataclasses import dataclass

from batch.schemes import common
from batch.workings.units import Unit
from batch.workings.vocabulary import (
    AGE_MONTHS,
    ALWAYS,
    DATE,
    FACTOR,
    MONEY,
    Calculation,
    Expr,
    Field,
    Inputs,
    Member,
    Repeating,
    Workings,
    add_years,
    any_of,
    choice,
    choose,
    complete_months,
    day,
    either,
    given,
    is_,
    money,
    nil,
    pence,
    total,
)

FIELDS = (
    common.DATE_OF_BIRTH,
    common.RETIREMENT_DATE,
    common.retiring_from("Blank means active."),
    money("npa60_pension", "NPA 60 pension", "A year, at retirement."),
    money("npa60_lump_sum", "NPA 60 lump sum", "The automatic lump sum, at retirement."),
    money("npa65_pension_to_65", "NPA 65 pension for service to 65", "A year, on final pay at leaving."),
    money("npa65_pension_after_65", "NPA 65 pension for service after 65", "A year. It is not uplifted."),
    money("additional_pension", "Additional Pension", "A year, revalued to retirement. It is not adjusted."),
    common.early_reduction_pct("Reduces NPA 65 pension taken before 65; from the early retirement guidance."),
)
_SERVICE = "Years of service at the pension sharing order; with the other, an alternative to pension_after_65."
DEBITS = Repeating(
    "debit",
    (
        choice(
            "type",
            "Type",
            "What the debit is for.",
            {"divorce": ("pension sharing", "pso"), "annual_allowance": ("aa", "scheme pays")},
        ),
        Field("npa", "NPA", Unit.WHOLE, "The NPA of the pension that it is set against.", allowed=(60, 65)),
        day("date", "Date", "The date of the pension share, or of implementation."),
        money("pension", "Pension", "The whole pension debit, revalued to retirement."),
        money("lump_sum", "Lump sum", "The lump sum debit, revalued to retirement. NPA 60 only."),
        money("pension_after_65", "Part for service after 65", "For a divorce debit on NPA 65 pension dated after 65."),
        Field("service_to_65", "Service to 65", Unit.NUMBER, _SERVICE, minimum=0, maximum=60),
        Field("service_after_65", "Service after 65", Unit.NUMBER, _SERVICE, minimum=0, maximum=60),
    ),
)


@dataclass(frozen=True)
class _Section:
    """The NPA 60 or the NPA 65 benefits: their birthday, and the table and factor at retirement for debits."""

    birthday: Expr
    table: str
    factor: Expr


def define(work: Workings, member: Member) -> None:
    born, retires, to_65 = member.date_of_birth, member.retirement_date, member.npa65_pension_to_65
    deferred, debits = is_(member.retiring_from, "deferred"), list(member.each(DEBITS))
    age = work.age = work.step(
        "age_months", complete_months(born, retires), "Age at retirement", AGE_MONTHS, "2.5, 2.9"
    )
    at_60 = work.step("birthday_60", add_years(born, 60), "60th birthday", DATE, "2.3")
    at_65 = work.step("birthday_65", add_years(born, 65), "65th birthday", DATE, "2.8")
    under_65 = retires < at_65
    exists = [
        work.condition(f"debit_{debit.number}_exists", _is_filled_in(debit), f"Debit {debit.number}: is given", "2.3")
        for debit in debits
    ]

    def factor(table: str, birthday: Expr, needed: Expr, paragraph: str) -> Expr:
        found = choose(retires > birthday, work.table(table).at(age), 1)  # Late means after the birthday.
        when = needed & ~deferred & (retires >= birthday)
        return work.step(table.lower(), found, f"Factor {table} at retirement", FACTOR, paragraph, when=when)

    lr1 = factor("LR1", at_65, to_65 > 0, "2.8")
    any_npa65_debit = any_of(debit.npa.equals(65) & there for debit, there in zip(debits, exists, strict=True))
    lr2 = factor("LR2", at_65, any_npa65_debit, "2.8")
    lr3 = factor(
        "LR3",
        at_60,
        any_of(
            debit.npa.equals(60) & is_(debit.type, "annual_allowance") & there
            for debit, there in zip(debits, exists, strict=True)
        ),
        "2.3",
    )

    # 2.8, 2.15: NPA 65 pension is uplifted after 65 and reduced before it. 2.1: deferred pension is not uplifted.
    early = under_65 & (to_65 > 0)
    reduction = work.step(
        "early_factor",
        1 - member.early_reduction_pct / 100,
        "Early retirement factor",
        FACTOR,
        "2.15",
        when=early & given(member.early_reduction_pct),
    )
    uplifted = work.part("uplifted_pension", to_65 * lr1, "Uplifted NPA 65 pension", "2.8", when=given(lr1))
    reduced = work.part("reduced_pension", to_65 * reduction, "Reduced NPA 65 pension", "2.15", when=given(reduction))
    unchanged = work.part(
        "deferred_pension",
        to_65,
        "Deferred NPA 65 pension, not uplifted",
        "2.1",
        when=deferred & ~under_65 & (to_65 > 0),
    )

    sections = {60: _Section(at_60, "LR3", lr3), 65: _Section(at_65, "LR2", lr2)}
    adjusted = [_adjust_debit(work, member, *pair, sections) for pair in zip(debits, exists, strict=True)]
    unadjusted = (member.npa60_pension, member.npa65_pension_after_65, member.additional_pension)
    work.headline(
        "total_pension",
        total([uplifted, reduced, unchanged, *unadjusted]) - total(each.pension for each in adjusted),
        "Total pension",
        "2.3, 2.8",
        before=total([to_65, *unadjusted]) - total(debit.pension for debit in debits),
    )
    work.headline(
        "total_lump_sum",
        nil(member.npa60_lump_sum) - total(each.lump_sum for each in adjusted),
        "Total lump sum",
        "2.4",
        before=nil(member.npa60_lump_sum) - total(debit.lump_sum for debit in debits),
    )

    common.check_birth(work, born, retires, about=retires)
    common.require_a_benefit(work, (to_65, member.npa60_lump_sum, *unadjusted), when=ALWAYS)
    common.forbid(work, member.npa65_pension_after_65, under_65, "The member is not yet 65.")
    common.check_early_reduction(work, member.early_reduction_pct, early=early)
    work.warn(
        retires.equals(at_65) & (member.npa65_pension_after_65 > 0),
        "no_service_after_65",
        "Pension for service after 65 was counted, but retirement is on the birthday. Check both.",
    )
    work.refer(
        (retires < at_60) | (under_65 & ~(member.npa60_pension > 0)),
        "before_npa",
        "Retirement is before the member's NPA. Use the early retirement guidance.",
    )
    work.refer(
        early & ~given(member.early_reduction_pct),
        "early_reduction_needed",
        "NPA 65 pension is taken before 65 (2.15). Give early_reduction_pct from the early retirement guidance.",
    )
    work.refer(
        under_65 & any_npa65_debit,
        "debit_before_npa",
        "A debit on NPA 65 pension is taken before 65 (2.15). Use the early retirement guidance.",
    )
    has_debit = any_of(exists)
    work.refer(
        deferred & has_debit,
        "deferred_with_debit",
        "The guidance covers debits only on retirement from active service (1.2). Ask the scheme actuary.",
    )
    work.warn(deferred & ~has_debit, "deferred_no_uplift", "No uplift is given on retirement from deferment (2.1).")
    work.warn(
        under_65 & (member.additional_pension > 0),
        "additional_pension_not_reduced",
        "Any early reduction of the Additional Pension is still to be made.",
    )

    divisors = [each.divisor for each in adjusted]
    common.no_adjustment(work, lr1, lr2, lr3, reduction, *divisors)
    common.age_in_months_mistakes(work, age)
    common.debit_ignored(work, *((each.pension, each.lump_sum) for each in adjusted))
    work.mistake(
        "debit_not_divided",
        "A debit was not divided by the factor at its own date.",
        dict.fromkeys(divisors, 1),
        *({divisor: 1} for divisor in divisors if len(divisors) > 1),
    )
    for right, wrong in ((lr1, "LR2"), (lr1, "LR3"), (lr2, "LR1"), (lr2, "LR3"), (lr3, "LR2")):
        work.mistake(
            "wrong_table", "The factor came from another of LR1, LR2 and LR3.", {right: work.table(wrong).at(age)}
        )
    work.main_factor("total_pension", lr1, age=age)


def _is_filled_in(debit: Inputs) -> Expr:
    """A debit of nought is no debit."""
    described = (given(debit.type) | given(debit.date)) & ~given(debit.pension) & ~given(debit.lump_sum)
    return any_of([described, debit.pension > 0, debit.lump_sum > 0, debit.pension_after_65 > 0])


@dataclass(frozen=True)
class _AdjustedDebit:
    pension: Expr
    lump_sum: Expr
    divisor: Expr


def _adjust_debit(
    work: Workings, member: Member, debit: Inputs, exists: Expr, sections: dict[int, _Section]
) -> _AdjustedDebit:
    name, label = f"debit_{debit.number}", f"Debit {debit.number}"
    born, npa60, npa65 = member.date_of_birth, debit.npa.equals(60), debit.npa.equals(65)
    divorce = is_(debit.type, "divorce")
    at_face_value = npa60 & divorce  # 2.3
    factor = work.step(
        f"{name}_factor",
        choose(npa60, sections[60].factor, sections[65].factor),
        f"{label}: factor at retirement",
        FACTOR,
        "2.3, 2.8",
        when=exists
        & given(debit.date)
        & ((npa60 & ~divorce & given(sections[60].factor)) | (npa65 & given(sections[65].factor))),
    )

    # 2.6, 2.10, 2.11: a debit made after NPA is uplifted only from its own date.
    after_65 = npa65 & (debit.date > sections[65].birthday)
    after_npa = given(factor) & ((npa60 & (debit.date > sections[60].birthday)) | after_65)
    age = work.step(
        f"{name}_age_months",
        complete_months(born, debit.date),
        f"{label}: age at its date",
        AGE_MONTHS,
        "2.6, 2.11",
        when=after_npa,
    )
    at_date = choose(npa60, *(work.table(section.table).at(age) for section in sections.values()))
    divisor = work.step(
        f"{name}_divisor",
        choose(given(age), at_date, 1),
        f"{label}: factor at its date",
        FACTOR,
        "2.6, 2.10, 2.11",
        when=given(factor),
    )

    # 2.10: on a divorce after 65, the part for service after 65 is not uplifted.
    split, service = divorce & after_65, debit.service_to_65 + debit.service_after_65
    pro_rata = pence(debit.pension * debit.service_after_65 / service)
    can_split = given(debit.pension_after_65) | (service > 0)
    late_part = work.step(
        f"{name}_after_65_part",
        either(debit.pension_after_65, pro_rata),
        f"{label}: part for service after 65",
        MONEY,
        "2.10",
        when=split & can_split & given(debit.pension),
    )

    def adjusted(benefit: str, amount: Expr, not_uplifted: Expr, paragraph: str) -> Expr:
        uplifted = (amount - not_uplifted) * factor / divisor + not_uplifted
        return work.part(
            f"{name}_adjusted_{benefit}",
            choose(at_face_value, amount, uplifted),
            f"{label}: {benefit.replace('_', ' ')} deducted",
            paragraph,
            when=(amount > 0) & (at_face_value | given(factor)),
        )

    pension = adjusted("pension", debit.pension, nil(late_part), "2.3, 2.8")
    lump_sum = adjusted("lump_sum", debit.lump_sum, total([]), "2.4")

    for column in ("type", "npa", "date"):
        common.require(work, getattr(debit, column), f"{name}_{column}", exists, "for every debit")
    common.require(work, debit.pension, f"{name}_pension", exists & ~given(debit.lump_sum), "for every debit")
    common.require(
        work,
        debit.pension_after_65,
        f"{name}_pension_after_65 (or both years of service)",
        exists & split & ~can_split,
        "for a divorce after 65 (2.10)",
    )
    common.check_event(work, debit.date, born, member.retirement_date)
    common.forbid(work, debit.lump_sum, npa65, "NPA 65 benefits have no automatic lump sum.")
    for part in (debit.pension_after_65, debit.service_after_65):
        common.forbid(work, part, ~split, "Only a divorce debit on NPA 65 pension, dated after 65, is split.")
    work.reject(
        debit.pension_after_65 > nil(debit.pension),
        "part_exceeds_debit",
        "That is more than the whole debit that it is part of. Check both.",
        about=debit.pension_after_65,
    )
    own_pension = choose(
        npa60, nil(member.npa60_pension), total([member.npa65_pension_to_65, member.npa65_pension_after_65])
    )
    work.warn(
        given(debit.npa) & (debit.pension > own_pension),
        "debit_exceeds_pension",
        "A debit is more than the row's pension at its NPA (2.13). Check the debit and its NPA.",
    )
    # A month of slack for rounded years; a penny for the split.
    too_long = debit.service_after_65 > (debit.date - sections[65].birthday + 31) / 365
    gap = debit.pension_after_65 - pro_rata
    work.warn(
        split & (too_long | ((service > 0) & ((gap > 0.015) | (gap < -0.015)))),
        "debit_split_doubtful",
        "A debit's years of service do not fit its date, or its part after 65 (2.10). Check them.",
    )
    return _AdjustedDebit(pension, lump_sum, divisor)


LATE = Calculation(
    id="teachers-late",
    title="Teachers' final salary late retirement",
    guidance="Teachers' Pension Scheme: Late retirements, final salary section, GAD, 24 June 2019",
    basis=f"Additional Pension and debits must already be revalued to retirement. {common.NORMAL_HEALTH}",
    fields=FIELDS,
    repeating=DEBITS,
    define=define,
    dated_by="retirement_date",
    main_table="LR1",
)
