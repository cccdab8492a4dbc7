"""Teachers' final salary late retirement. Paragraph numbers are those of GAD's note of 24 June 2019."""

from batch.schemes import common
from batch.schemes.teachers.debits import adjust_debit, exists, is_filled_in
from batch.schemes.teachers.inputs import DEBITS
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
    is_,
    nil,
    total,
)

EARLY_TABLE = "TEACHERS_EARLY"


def define(work: Workings, member: Member) -> None:
    common.age_at_retirement(work, member, "2.5, 2.9")
    work.step("birthday_60", add_years(member.date_of_birth, 60), "60th birthday", DATE, "2.3")
    work.step("birthday_65", add_years(member.date_of_birth, 65), "65th birthday", DATE, "2.8")
    for debit in member.each(DEBITS):
        work.condition(f"debit_{debit.number}_exists", is_filled_in(debit), f"Debit {debit.number}: is given", "2.3")
    _uplift_factors(work, member)
    _npa65_pension(work, member)
    for debit in member.each(DEBITS):
        adjust_debit(work, member, debit)
    _late_retirement_benefits(work, member)


def is_early(work: Workings, member: Member) -> Expr:
    return (member.retirement_date < work["birthday_65"]) & (member.npa65_pension_to_65 > 0)


def early_table_applies(work: Workings, member: Member) -> Expr:
    """The table that the user supplies is for retirement from active service."""
    return ~is_(member.retiring_from, "deferred") if work.has_figures(EARLY_TABLE) else NEVER


def has_npa65_debit(work: Workings, member: Member) -> Expr:
    return any_of(debit.npa.equals(65) & exists(work, debit) for debit in member.each(DEBITS))


def _uplift_factors(work: Workings, member: Member) -> None:
    """2.1 to 2.8: only from active service, and only after the birthday."""
    retires = member.retirement_date
    active = ~is_(member.retiring_from, "deferred")
    has_npa60_allowance_debit = any_of(
        debit.npa.equals(60) & is_(debit.type, "annual_allowance") & exists(work, debit)
        for debit in member.each(DEBITS)
    )
    for table, birthday, needed, paragraph in (
        ("LR1", work["birthday_65"], member.npa65_pension_to_65 > 0, "2.8"),
        ("LR2", work["birthday_65"], has_npa65_debit(work, member), "2.8"),
        ("LR3", work["birthday_60"], has_npa60_allowance_debit, "2.3"),
    ):
        factor = choose(retires > birthday, work.table(table).at(work.age), 1)
        when = needed & active & (retires >= birthday)
        work.step(table.lower(), factor, f"Factor {table} at retirement", FACTOR, paragraph, when=when)


def _npa65_pension(work: Workings, member: Member) -> None:
    """2.8, 2.15: uplifted after 65 and reduced before it. 2.1: deferred pension is not uplifted."""
    pension = member.npa65_pension_to_65
    lr1 = work["lr1"]
    percentage = member.early_reduction_pct
    by_table = is_early(work, member) & ~given(percentage) & early_table_applies(work, member)
    tabled = work.table(EARLY_TABLE).at(work.age)
    tabled = work.step(
        "early_table_factor", tabled, "Early retirement factor, from the table", FACTOR, "2.15", when=by_table
    )
    reduction = either(tabled, 1 - percentage / 100)
    early = (is_early(work, member) & given(percentage)) | by_table
    reduction = work.step("early_factor", reduction, "Early retirement factor", FACTOR, "2.15", when=early)
    work.part("uplifted_pension", pension * lr1, "Uplifted NPA 65 pension", "2.8", when=given(lr1))
    work.part("reduced_pension", pension * reduction, "Reduced NPA 65 pension", "2.15", when=given(reduction))
    deferred = is_(member.retiring_from, "deferred") & ~(member.retirement_date < work["birthday_65"]) & (pension > 0)
    work.part("deferred_pension", pension, "Deferred NPA 65 pension, not uplifted", "2.1", when=deferred)


def _late_retirement_benefits(work: Workings, member: Member) -> None:
    """2.3, 2.4, 2.8: the benefits less the debits."""
    adjusted = (work["uplifted_pension"], work["reduced_pension"], work["deferred_pension"])
    unadjusted = (member.npa60_pension, member.npa65_pension_after_65, member.additional_pension)
    pension = total([*adjusted, *unadjusted]) - total(work.all_like("debit_*_adjusted_pension"))
    before = total([member.npa65_pension_to_65, *unadjusted]) - total(debit.pension for debit in member.each(DEBITS))
    work.headline("total_pension", pension, "Total pension", "2.3, 2.8", before=before)

    lump_sum = nil(member.npa60_lump_sum) - total(work.all_like("debit_*_adjusted_lump_sum"))
    before = nil(member.npa60_lump_sum) - total(debit.lump_sum for debit in member.each(DEBITS))
    work.headline("total_lump_sum", lump_sum, "Total lump sum", "2.4", before=before)
