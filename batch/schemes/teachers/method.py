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
    """NPA 65 pension for service to 65 is uplifted, and so are most debits. Nothing else is (2.1)."""
    _ages(work, member)
    for debit in member.each(DEBITS):
        work.condition(f"debit_{debit.number}_exists", is_filled_in(debit), f"Debit {debit.number}: is given", "2.3")
    _uplift_factors(work, member)
    _early_factor(work, member)
    _npa65_pension(work, member)
    for debit in member.each(DEBITS):
        adjust_debit(work, member, debit)
    _late_retirement_benefits(work, member)


def _ages(work: Workings, member: Member) -> None:
    """2.5, 2.9: factors go by the age at retirement, in years and complete months. There are two NPAs."""
    common.age_at_retirement(work, member, "2.5, 2.9")
    work.step("birthday_60", add_years(member.date_of_birth, 60), "60th birthday", DATE, "2.3")
    work.step("birthday_65", add_years(member.date_of_birth, 65), "65th birthday", DATE, "2.8")


def _uplift_factors(work: Workings, member: Member) -> None:
    """2.8: LR1 is for NPA 65 pension, and LR2 for a debit on it. 2.3: LR3 is for an NPA 60 annual allowance debit.

    2.1: there is an uplift only on retirement from active service. On the birthday itself, the factor is 1.
    """
    retires = member.retirement_date
    is_active = ~is_(member.retiring_from, "deferred")

    def factor_from(table: str, npa_date: Expr, paragraph: str, *, needed: Expr) -> None:
        factor = choose(retires > npa_date, work.table(table).at(work.age), 1)
        applies = needed & is_active & (retires >= npa_date)
        work.step(table.lower(), factor, f"Factor {table} at retirement", FACTOR, paragraph, when=applies)

    factor_from("LR1", work["birthday_65"], "2.8", needed=member.npa65_pension_to_65 > 0)
    factor_from("LR2", work["birthday_65"], "2.8", needed=has_npa65_debit(work, member))
    factor_from("LR3", work["birthday_60"], "2.3", needed=_has_npa60_allowance_debit(work, member))


def has_npa65_debit(work: Workings, member: Member) -> Expr:
    """The row has a debit, of either type, on its NPA 65 pension."""
    return any_of(debit.npa.equals(65) & exists(work, debit) for debit in member.each(DEBITS))


def _has_npa60_allowance_debit(work: Workings, member: Member) -> Expr:
    return any_of(
        debit.npa.equals(60) & is_(debit.type, "annual_allowance") & exists(work, debit)
        for debit in member.each(DEBITS)
    )


def _early_factor(work: Workings, member: Member) -> None:
    """2.15: NPA 65 pension taken before 65 is reduced, by the row's percentage or else by the user's table."""
    stated_pct = member.early_reduction_pct
    by_percentage = is_early(work, member) & given(stated_pct)
    by_table = is_early(work, member) & ~given(stated_pct) & early_table_applies(work, member)
    tabled = work.step(
        "early_table_factor",
        work.table(EARLY_TABLE).at(work.age),
        "Early retirement factor, from the table",
        FACTOR,
        "2.15",
        when=by_table,
    )
    factor = either(tabled, 1 - stated_pct / 100)
    work.step("early_factor", factor, "Early retirement factor", FACTOR, "2.15", when=by_percentage | by_table)


def is_early(work: Workings, member: Member) -> Expr:
    """2.15: the row has NPA 65 pension that is taken before 65."""
    return (member.retirement_date < work["birthday_65"]) & (member.npa65_pension_to_65 > 0)


def early_table_applies(work: Workings, member: Member) -> Expr:
    """The user has supplied the table, and the member retires from active service, which is what it is for."""
    return ~is_(member.retiring_from, "deferred") if work.has_figures(EARLY_TABLE) else NEVER


def _npa65_pension(work: Workings, member: Member) -> None:
    """Pension for service to 65 is uplifted (2.8), reduced (2.15), or paid as it stands from deferment (2.1)."""
    pension = member.npa65_pension_to_65
    lr1 = work["lr1"]
    early_factor = work["early_factor"]
    is_deferred = is_(member.retiring_from, "deferred")
    stands = is_deferred & ~(member.retirement_date < work["birthday_65"]) & (pension > 0)
    work.part("uplifted_pension", pension * lr1, "Uplifted NPA 65 pension", "2.8", when=given(lr1))
    work.part("reduced_pension", pension * early_factor, "Reduced NPA 65 pension", "2.15", when=given(early_factor))
    work.part("deferred_pension", pension, "Deferred NPA 65 pension, not uplifted", "2.1", when=stands)


def _late_retirement_benefits(work: Workings, member: Member) -> None:
    """2.3, 2.4, 2.8: the benefits are added up, and the adjusted debits are taken from them."""
    debits = list(member.each(DEBITS))
    adjusted = (work["uplifted_pension"], work["reduced_pension"], work["deferred_pension"])
    never_adjusted = (member.npa60_pension, member.npa65_pension_after_65, member.additional_pension)
    pension = total([*adjusted, *never_adjusted]) - total(work.all_like("debit_*_adjusted_pension"))
    pension_before = total([member.npa65_pension_to_65, *never_adjusted]) - total(debit.pension for debit in debits)
    work.headline("total_pension", pension, "Total pension", "2.3, 2.8", before=pension_before)

    lump_sum = nil(member.npa60_lump_sum) - total(work.all_like("debit_*_adjusted_lump_sum"))
    lump_sum_before = nil(member.npa60_lump_sum) - total(debit.lump_sum for debit in debits)
    work.headline("total_lump_sum", lump_sum, "Total lump sum", "2.4", before=lump_sum_before)
