"""How another system may go wrong, for reconciliation."""

from batch.schemes import common
from batch.schemes.pcsps.method import early_factor
from batch.workings.vocabulary import NEVER, Member, Workings, choose


def declare(work: Workings, member: Member) -> None:
    """Lists the likely mistakes, each as the steps or inputs that it replaces, and the factor behind each total."""
    on_pension = (work["pension_factor"], work["pension_debit_factor"])
    on_lump_sum = (work["lump_sum_factor"], work["lump_sum_debit_factor"])
    npa = work["npa_used"]
    common.no_adjustment(work, *on_pension, *on_lump_sum, work["linked_factor"])
    # A misread age may or may not also carry the member across 55, so both are tried.
    common.age_in_months_mistakes(work, work.age, keeping=[work["covered"]])
    common.age_in_months_mistakes(work, work.age, keeping=[work["covered"], work["under_55"]])
    common.debit_ignored(work, (member.pension_debit, member.lump_sum_debit))
    work.mistake("npa_65_used", "NPA 65 was used in place of the member's own.", {npa: 65})
    work.mistake(
        "wrong_table",
        "The factor came from the other NPA's table, or the pension's was used on the lump sum.",
        {npa: choose(npa.equals(60), 65, 60)},
        {work["lump_sum_factor"]: work["pension_factor"], work["lump_sum_debit_factor"]: work["pension_debit_factor"]},
        {work["lump_sum_table_factor"]: early_factor(work, "PEN1")},
        {work["linked_factor"]: work["nuvos_factor"]},
    )
    as_active = {work["deferred_under_55"]: NEVER}
    work.mistake("deferred_formula_missed", "A deferred member under 55 was treated as active.", as_active)
    work.main_factor("total_pension", *on_pension, age=work.age)
    work.main_factor("total_lump_sum", *on_lump_sum, age=work.age)
