"""LGPS (Northern Ireland) late retirement. Paragraph numbers are those of GAD's note of 29 July 2019."""

from batch.schemes import common
from batch.schemes.lgps.increase import TRANCHES, increase
from batch.schemes.lgps.reduction import EARLY_TABLE, tabled_reduction
from batch.schemes.state_pension import state_pension_date
from batch.workings.vocabulary import (
    BLANK,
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
    _normal_pension_ages(work, member)
    _late_retirement_increases(work, member)
    _early_payment(work, member)
    _increased_benefits(work, member)


def pre2015_pensions(member: Member) -> list[Expr]:
    """2.14: an underpin pension is increased from 65 as well."""
    return [member.pension_pre2009, member.pension_2009_2015, member.pension_pre2015, member.underpin_pension]


def pensions(member: Member) -> list[Expr]:
    return [*pre2015_pensions(member), member.pension_post2015, member.credit_pension]


def is_early(work: Workings, member: Member) -> Expr:
    return (member.pension_post2015 > 0) & (member.retirement_date < work["post2015_npa_date"])


def _normal_pension_ages(work: Workings, member: Member) -> None:
    """2.1, 2.12, 2.16: each tranche's NPA, and the last date for payment."""
    born = member.date_of_birth
    has_credit = member.credit_pension > 0
    common.age_at_retirement(work, member, "2.1")
    work.step("pre2015_npa_date", add_years(born, work.constant("lgps_pre2015_npa")), "Pre-2015 NPA date", DATE, "2.1")
    work.step("latest_date", add_years(born, work.constant("lgps_latest_age")), "Latest retirement date", DATE, "2.16")
    needed = (member.pension_post2015 > 0) | has_credit
    npa = either(member.npa_date, _statutory_npa(work, member, when=needed))
    npa = work.step("post2015_npa_date", npa, "Post-2015 NPA date used", DATE, "2.1", when=needed)
    credit_npa = either(member.credit_npa_date, npa)
    work.step("pension_credit_npa_date", credit_npa, "Pension credit NPA date used", DATE, "2.12", when=has_credit)


def _statutory_npa(work: Workings, member: Member, *, when: Expr) -> Expr:
    """2.1, 2.2: State Pension age, or 65 for a councillor."""
    councillor = ticked(member.councillor)
    by_timetable = state_pension_date(work, member.date_of_birth, "2.2", when=when & ~councillor)
    date = choose(councillor, work["pre2015_npa_date"], by_timetable)
    return work.step("statutory_npa_date", date, "Statutory post-2015 NPA date", DATE, "2.1, 2.2", when=when)


def _late_retirement_increases(work: Workings, member: Member) -> None:
    """2.3, 2.12: a separate increase for each NPA that has been reached."""
    has_pre2015 = any_of(pension > 0 for pension in pre2015_pensions(member))
    pre2015, post2015, credit = TRANCHES
    increase(work, member, pre2015, pension=has_pre2015, grant=member.retirement_grant > 0)
    increase(work, member, post2015, pension=member.pension_post2015 > 0)
    increase(work, member, credit, pension=member.credit_pension > 0)


def _early_payment(work: Workings, member: Member) -> None:
    """2.4: between the two NPAs, a tranche is reduced instead: by the row's percentage, or else by the user's table."""
    retires = member.retirement_date
    stated = member.early_reduction_pct
    early = is_early(work, member)
    by_table = retires >= work["pre2015_npa_date"] if work.has_figures(EARLY_TABLE) else NEVER
    _, post2015, credit = TRANCHES
    reduction = either(stated, tabled_reduction(work, retires, post2015, when=by_table & early & ~given(stated)))
    label = "Post-2015: early retirement factor"
    when = early & (given(stated) | by_table)
    work.step("post2015_early_factor", 1 - reduction / 100, label, FACTOR, "2.4", when=when)
    when = by_table & (retires < work[credit.npa])
    factor = 1 - tabled_reduction(work, retires, credit, when=when) / 100
    work.step("credit_early_factor", factor, "Pension credit: early retirement factor", FACTOR, "2.4", when=when)


def _increased_benefits(work: Workings, member: Member) -> None:
    """2.6, 2.7: each benefit × its multiplier. 2.17: only the excess over a GMP in payment is increased."""

    def increased(name: str, amount: Expr, factor: Expr, label: str, paragraph: str, drawn: Expr = BLANK) -> Expr:
        benefit = (amount - drawn) * factor + drawn if drawn is not BLANK else amount * factor
        return work.part(name, benefit, label, paragraph, when=(amount > 0) & given(factor))

    from_65, on_post2015, on_credit = work.all_like("*_pension_multiplier")
    gmp = nil(member.gmp_in_payment)
    reduction = work["post2015_early_factor"]
    parts = [
        increased("increased_pre2009", member.pension_pre2009, from_65, "Increased pre-2009 pension", "2.6, 2.17", gmp),
        increased("increased_2009_2015", member.pension_2009_2015, from_65, "Increased 2009-2015 pension", "2.6"),
        increased("increased_pre2015", member.pension_pre2015, from_65, "Increased pre-2015 pension", "2.6, 2.17", gmp),
        increased("increased_underpin", member.underpin_pension, from_65, "Increased underpin pension", "2.14"),
        increased("increased_post2015", member.pension_post2015, on_post2015, "Increased post-2015 pension", "2.8"),
        increased("reduced_post2015", member.pension_post2015, reduction, "Reduced post-2015 pension", "2.4"),
        increased("increased_credit", member.credit_pension, on_credit, "Increased pension credit", "2.12"),
        increased(
            "reduced_credit", member.credit_pension, work["credit_early_factor"], "Reduced pension credit", "2.4"
        ),
    ]
    on_grant = work["pre2015_grant_multiplier"]
    grant = increased("increased_grant", member.retirement_grant, on_grant, "Increased retirement grant", "2.7")
    work.headline("total_pension", total(parts), "Total pension", "2.10", before=total(pensions(member)))
    work.headline("total_lump_sum", nil(grant), "Total lump sum", "2.7", before=nil(member.retirement_grant))
