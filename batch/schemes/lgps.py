"""LGPS (Northern Ireland) late retirement. Paragraph numbers are those of GAD's note of 29 July 2019."""

from batch.schemes import common
from batch.schemes.lgps_increase import Increases
from batch.workings.vocabulary import (
    AGE_MONTHS,
    ALWAYS,
    BLANK,
    DATE,
    FACTOR,
    WHOLE,
    Calculation,
    Expr,
    Member,
    Workings,
    add_months_moving_back,
    add_years,
    any_of,
    choose,
    complete_months,
    day,
    either,
    flag,
    given,
    money,
    nil,
    ticked,
    total,
)

_AFTER = "After pension increases."
FIELDS = (
    common.DATE_OF_BIRTH,
    common.RETIREMENT_DATE,
    money("pension_pre2009", "Pension before April 2009", f"A year, including any GMP. {_AFTER}"),
    money("pension_2009_2015", "Pension April 2009 to March 2015", f"A year. {_AFTER}"),
    money("pension_pre2015", "Pension before April 2015", f"Instead of the two split columns. {_AFTER}"),
    money(
        "retirement_grant",
        "Retirement grant",
        f"The automatic lump sum only. {_AFTER}",
        look_alikes=("lump sum", "automatic lump sum", "auto lump sum"),
    ),
    money(
        "underpin_pension",
        "Underpin pension",
        "Where the underpin bites: post-2015 pension earned to 65 plus the addition. "
        f"Not also in pension_post2015. {_AFTER}",
    ),
    money(
        "pension_post2015",
        "Pension from April 2015",
        f"A year. {_AFTER}",
        look_alikes=("care pension", "post 15 pension"),
    ),
    money("credit_pension", "Pension credit", f"A year, from a pension sharing order. {_AFTER}"),
    money("gmp_in_payment", "GMP in payment", "The part of pension_pre2009 (or pension_pre2015) already being drawn."),
    day("npa_date", "Post-2015 NPA date", "Only to override the later of 65 and State Pension age."),
    day("credit_npa_date", "Pension credit NPA date", "Only if it differs from the post-2015 NPA date."),
    flag("councillor", "Councillor", "A councillor's post-2015 NPA is 65."),
    common.early_reduction_pct("Reduces pension_post2015 taken before its NPA; from the early payment guidance."),
)


def define(work: Workings, member: Member) -> None:
    born, retires = member.date_of_birth, member.retirement_date
    pre2015 = (member.pension_pre2009, member.pension_2009_2015, member.pension_pre2015, member.underpin_pension)
    pensions = (*pre2015, member.pension_post2015, member.credit_pension)
    has_pre2015, has_grant = any_of(pension > 0 for pension in pre2015), member.retirement_grant > 0
    has_post2015, has_credit = member.pension_post2015 > 0, member.credit_pension > 0

    # 2.1, 2.16: normal pension ages, and the last date for payment.
    npa, latest_age = work.constant("lgps_pre2015_npa"), work.constant("lgps_latest_age")
    work.age = work.step("age_months", complete_months(born, retires), "Age at retirement", AGE_MONTHS, "2.1")
    npa_pre2015 = work.step("pre2015_npa_date", add_years(born, npa), "Pre-2015 NPA date", DATE, "2.1")
    latest = work.step("latest_date", add_years(born, latest_age), "Latest retirement date", DATE, "2.16")
    statutory = _statutory_npa(work, member, npa_pre2015, when=has_post2015 | has_credit)
    npa_post2015 = work.step(
        "post2015_npa_date",
        either(member.npa_date, statutory),
        "Post-2015 NPA date used",
        DATE,
        "2.1",
        when=has_post2015 | has_credit,
    )
    npa_credit = work.step(
        "pension_credit_npa_date",
        either(member.credit_npa_date, npa_post2015),
        "Pension credit NPA date used",
        DATE,
        "2.12",
        when=has_credit,
    )

    # 2.3, 2.8 to 2.12: a separate increase for each NPA that has been reached.
    increases = Increases(work, retires, npa_pre2015, latest)
    from_65, on_grant = increases.since(npa_pre2015, "pre2015", "Pre-2015", pension=has_pre2015, grant=has_grant)
    on_post2015, _ = increases.since(npa_post2015, "post2015", "Post-2015", pension=has_post2015)
    on_credit, _ = increases.since(npa_credit, "credit", "Pension credit", pension=has_credit)

    # 2.4: between the two NPAs, post-2015 pension is reduced instead.
    early = has_post2015 & (retires < npa_post2015)
    reduction = work.step(
        "post2015_early_factor",
        1 - member.early_reduction_pct / 100,
        "Post-2015: early retirement factor",
        FACTOR,
        "2.4",
        when=early & given(member.early_reduction_pct),
    )

    def increased(name: str, amount: Expr, factor: Expr, label: str, paragraph: str, drawn: Expr = BLANK) -> Expr:
        benefit = (amount - drawn) * factor + drawn if drawn is not BLANK else amount * factor
        return work.part(name, benefit, label, paragraph, when=(amount > 0) & given(factor))

    gmp = nil(member.gmp_in_payment)  # 2.17: only the excess over a GMP in payment is increased.
    parts = [
        increased("increased_pre2009", member.pension_pre2009, from_65, "Increased pre-2009 pension", "2.6, 2.17", gmp),
        increased("increased_2009_2015", member.pension_2009_2015, from_65, "Increased 2009-2015 pension", "2.6"),
        increased("increased_pre2015", member.pension_pre2015, from_65, "Increased pre-2015 pension", "2.6, 2.17", gmp),
        increased("increased_underpin", member.underpin_pension, from_65, "Increased underpin pension", "2.14"),
        increased("increased_post2015", member.pension_post2015, on_post2015, "Increased post-2015 pension", "2.8"),
        increased("reduced_post2015", member.pension_post2015, reduction, "Reduced post-2015 pension", "2.4"),
        increased("increased_credit", member.credit_pension, on_credit, "Increased pension credit", "2.12"),
    ]
    grant = increased("increased_grant", member.retirement_grant, on_grant, "Increased retirement grant", "2.7")
    work.headline("total_pension", total(parts), "Total pension", "2.10", before=total(pensions))
    work.headline("total_lump_sum", nil(grant), "Total lump sum", "2.7", before=nil(member.retirement_grant))

    common.check_birth(work, born, retires, about=retires)
    common.require_a_benefit(work, (*pensions, member.retirement_grant), when=ALWAYS)
    split = (member.pension_pre2009 > 0) | (member.pension_2009_2015 > 0)
    common.forbid(work, member.pension_pre2015, split, "Pre-2015 pension is given both whole and split.")
    work.reject(
        member.gmp_in_payment > total([member.pension_pre2009, member.pension_pre2015]),
        "gmp_exceeds_pension",
        "That is more than the pension_pre2009 (or pension_pre2015) that it is part of. Check both.",
        about=member.gmp_in_payment,
    )
    common.check_early_reduction(work, member.early_reduction_pct, early=early)
    for stated in (member.npa_date, member.credit_npa_date):
        sentence = f"No NPA is below {npa} (2.1). Check it and the date of birth."
        work.reject(stated < npa_pre2015, "npa_too_early", sentence, about=stated)

    work.refer(retires < npa_pre2015, "before_npa", f"Retirement is before age {npa}. Use the early payment guidance.")
    work.refer(retires > latest, "after_latest_age", f"Payment must start by age {latest_age} (2.16). Check the dates.")
    work.refer(
        early & ~given(member.early_reduction_pct),
        "early_reduction_needed",
        "Post-2015 pension is taken before its NPA (2.4). Give early_reduction_pct from the early payment guidance.",
    )
    work.refer(
        retires < npa_credit,
        "credit_before_npa",
        "The pension credit is taken before its NPA. Use the early payment guidance for it.",
    )
    work.warn(
        (member.npa_date < statutory) | (member.npa_date > statutory),
        "npa_not_statutory",
        "npa_date was used, but is not the statutory NPA for this date of birth. Check it.",
    )

    common.no_adjustment(work, from_65, on_grant, on_post2015, on_credit, reduction)
    increases.declare_mistakes()
    work.mistake("npa_65_used", "NPA 65 was used in place of the member's own.", {npa_post2015: npa_pre2015})
    work.mistake("gmp_increased", "The GMP in payment was increased too.", {member.gmp_in_payment: 0})
    work.main_factor("total_pension", from_65, on_post2015, on_credit)
    work.main_factor("total_lump_sum", on_grant)


def _statutory_npa(work: Workings, member: Member, npa_pre2015: Expr, *, when: Expr) -> Expr:
    born, timetable, councillor = member.date_of_birth, work.table("STATE_PENSION_AGE"), ticked(member.councillor)
    fixed, needed = timetable.at(born, "fixed_date"), when & ~councillor
    fixed = work.step(
        "state_pension_date", fixed, "State Pension date, where fixed", DATE, "2.2", when=needed & (fixed > 0)
    )
    years, months = (
        work.step(
            f"state_pension_{part}",
            timetable.at(born, part),
            f"State Pension age, at least 65: {part}",
            WHOLE,
            "2.2",
            when=needed & ~given(fixed),
        )
        for part in ("years", "months")
    )
    # Only in the bands that add months does a missing day move back.
    by_age = choose(months > 0, add_months_moving_back(born, 12 * years + months), add_years(born, years))
    date = choose(councillor, npa_pre2015, either(fixed, by_age))
    return work.step("statutory_npa_date", date, "Statutory post-2015 NPA date", DATE, "2.1, 2.2", when=when)


LATE = Calculation(
    id="lgps-late",
    title="LGPS (Northern Ireland) late retirement",
    guidance="Local Government Pension Scheme (Northern Ireland): Late Retirement, GAD, 29 July 2019",
    basis=f"Amounts in and out are after pension increases (2.6). {common.NORMAL_HEALTH}",
    fields=FIELDS,
    define=define,
    dated_by="retirement_date",
    main_table="LGPS_402",
)
