"""LGPS (Northern Ireland) late retirement. Paragraph numbers are those of GAD's note of 29 July 2019."""

from batch.schemes import common
from batch.schemes.lgps.increase import CREDIT, POST_2015, PRE_2015, increase
from batch.schemes.lgps.reduction import EARLY_TABLE, tabled_reduction
from batch.schemes.state_pension import state_pension_date
from batch.workings.vocabulary import (
    DATE,
    FACTOR,
    NEVER,
    Expr,
    Member,
    Workings,
    add_years,
    any_of,
    choose,
    either,
    given,
    nil,
    ticked,
    total,
)


def define(work: Workings, member: Member) -> None:
    """Each tranche is increased for the days since its own NPA, or reduced if that is still to come."""
    _normal_pension_ages(work, member)
    _late_retirement_increases(work, member)
    _early_payment(work, member)
    _increased_benefits(work, member)


def _normal_pension_ages(work: Workings, member: Member) -> None:
    """2.1, 2.12: NPA is 65 for service before April 2015, and the statutory one after, unless the row gives its own.

    2.16: payment must start by 75.
    """
    born = member.date_of_birth
    common.age_at_retirement(work, member, "2.1")
    work.step("pre2015_npa_date", add_years(born, work.constant("lgps_pre2015_npa")), "Pre-2015 NPA date", DATE, "2.1")
    work.step("latest_date", add_years(born, work.constant("lgps_latest_age")), "Latest retirement date", DATE, "2.16")

    has_credit = member.credit_pension > 0
    needs_post2015_npa = (member.pension_post2015 > 0) | has_credit
    statutory_npa = _statutory_npa(work, member, when=needs_post2015_npa)
    post2015_npa = work.step(
        "post2015_npa_date",
        either(member.npa_date, statutory_npa),
        "Post-2015 NPA date used",
        DATE,
        "2.1",
        when=needs_post2015_npa,
    )
    credit_npa = either(member.credit_npa_date, post2015_npa)
    work.step("pension_credit_npa_date", credit_npa, "Pension credit NPA date used", DATE, "2.12", when=has_credit)


def _statutory_npa(work: Workings, member: Member, *, when: Expr) -> Expr:
    """2.1, 2.2: the later of 65 and State Pension age, but 65 for a councillor."""
    is_councillor = ticked(member.councillor)
    by_timetable = state_pension_date(work, member.date_of_birth, "2.2", when=when & ~is_councillor)
    npa = choose(is_councillor, work["pre2015_npa_date"], by_timetable)
    return work.step("statutory_npa_date", npa, "Statutory post-2015 NPA date", DATE, "2.1, 2.2", when=when)


def _late_retirement_increases(work: Workings, member: Member) -> None:
    """2.3, 2.12: there is a separate increase for each NPA that has been reached. See increase.py for its sum."""
    has_pre2015_pension = any_of(pension > 0 for pension in _pensions_due_at_65(member))
    increase(work, member, PRE_2015, has_pension=has_pre2015_pension, has_grant=member.retirement_grant > 0)
    increase(work, member, POST_2015, has_pension=member.pension_post2015 > 0)
    increase(work, member, CREDIT, has_pension=member.credit_pension > 0)


def _early_payment(work: Workings, member: Member) -> None:
    """2.4: between the two NPAs, a tranche is reduced instead: by the row's percentage, or else by the user's table."""
    retires = member.retirement_date
    table_applies = retires >= work["pre2015_npa_date"] if work.has_figures(EARLY_TABLE) else NEVER

    stated_pct = member.early_reduction_pct
    post2015_is_early = is_early(work, member)
    tabled_pct = tabled_reduction(work, retires, POST_2015, when=table_applies & post2015_is_early & ~given(stated_pct))
    work.step(
        "post2015_early_factor",
        1 - either(stated_pct, tabled_pct) / 100,
        "Post-2015: early retirement factor",
        FACTOR,
        "2.4",
        when=post2015_is_early & (given(stated_pct) | table_applies),
    )

    credit_is_reduced = table_applies & (retires < work[CREDIT.npa_step])
    credit_pct = tabled_reduction(work, retires, CREDIT, when=credit_is_reduced)
    work.step(
        "credit_early_factor",
        1 - credit_pct / 100,
        "Pension credit: early retirement factor",
        FACTOR,
        "2.4",
        when=credit_is_reduced,
    )


def _increased_benefits(work: Workings, member: Member) -> None:
    """2.6, 2.7: each benefit × its tranche's multiplier, or × its early retirement factor."""

    def adjusted(name: str, amount: Expr, factor: Expr, label: str, paragraph: str) -> Expr:
        return work.part(name, amount * factor, label, paragraph, when=(amount > 0) & given(factor))

    def adjusted_above_gmp(name: str, amount: Expr, factor: Expr, label: str) -> Expr:
        """2.17: only the excess over a GMP in payment is increased."""
        gmp = nil(member.gmp_in_payment)
        return work.part(name, (amount - gmp) * factor + gmp, label, "2.6, 2.17", when=(amount > 0) & given(factor))

    from_65 = work["pre2015_pension_multiplier"]
    post2015 = member.pension_post2015
    credit = member.credit_pension
    parts = [
        adjusted_above_gmp("increased_pre2009", member.pension_pre2009, from_65, "Increased pre-2009 pension"),
        adjusted("increased_2009_2015", member.pension_2009_2015, from_65, "Increased 2009-2015 pension", "2.6"),
        adjusted_above_gmp("increased_pre2015", member.pension_pre2015, from_65, "Increased pre-2015 pension"),
        adjusted("increased_underpin", member.underpin_pension, from_65, "Increased underpin pension", "2.14"),
        adjusted(
            "increased_post2015", post2015, work["post2015_pension_multiplier"], "Increased post-2015 pension", "2.8"
        ),
        adjusted("reduced_post2015", post2015, work["post2015_early_factor"], "Reduced post-2015 pension", "2.4"),
        adjusted("increased_credit", credit, work["credit_pension_multiplier"], "Increased pension credit", "2.12"),
        adjusted("reduced_credit", credit, work["credit_early_factor"], "Reduced pension credit", "2.4"),
    ]
    on_grant = work["pre2015_grant_multiplier"]
    grant = adjusted("increased_grant", member.retirement_grant, on_grant, "Increased retirement grant", "2.7")
    work.headline("total_pension", total(parts), "Total pension", "2.10", before=total(pensions(member)))
    work.headline("total_lump_sum", nil(grant), "Total lump sum", "2.7", before=nil(member.retirement_grant))


def _pensions_due_at_65(member: Member) -> list[Expr]:
    """2.1, 2.14: the pensions for service before April 2015, and an underpin pension too."""
    return [member.pension_pre2009, member.pension_2009_2015, member.pension_pre2015, member.underpin_pension]


def pensions(member: Member) -> list[Expr]:
    """Every yearly amount that goes into the total pension."""
    return [*_pensions_due_at_65(member), member.pension_post2015, member.credit_pension]


def is_early(work: Workings, member: Member) -> Expr:
    """2.4: the row has post-2015 pension that is taken before its NPA."""
    return (member.pension_post2015 > 0) & (member.retirement_date < work["post2015_npa_date"])
