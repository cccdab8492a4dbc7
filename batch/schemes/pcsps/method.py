"""PCSPS (NI) early retirement. Paragraph numbers are those of GAD's note of 20 April 2015."""

from batch.schemes import civil_service, common, increases
from batch.schemes.pcsps.nuvos_factor import nuvos_factor
from batch.workings.vocabulary import (
    BLANK,
    DATE,
    FACTOR,
    NEVER,
    WHOLE,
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
    scheme_year_of,
    ticked,
    total,
)


def define(work: Workings, member: Member) -> None:
    civil_service.choose_factor_set(work, member)
    _pension_ages(work, member)
    _which_method(work, member)
    _increase_multipliers(work, member)
    _from_service_or_over_55(work, member)
    _from_deferment_under_55(work, member)
    _factors_applied(work, member)
    _reduced_benefits(work, member)


def pensions(member: Member) -> list[Expr]:
    return [member.pension, member.premium_pension, member.added_pension, member.linked_pension]


def usual_npa(work: Workings, member: Member) -> Expr:
    credit = ticked(member.pension_credit_member)
    in_nuvos = choose(credit, work.constant("nuvos_credit_npa"), work.constant("nuvos_npa"))
    return choose(is_(member.section, "nuvos"), in_nuvos, work.constant("pcsps_usual_npa"))


def is_old_enough(work: Workings) -> Expr:
    return work.age >= 12 * work["minimum_age_used"]


def has_tables(work: Workings) -> Expr:
    return work["npa_used"].equals(60) | work["npa_used"].equals(65)


def for_npa(work: Workings, table: str) -> Expr:
    """The factor at the member's age, from this table for their NPA."""
    return choose(work["npa_used"].equals(60), *(work.table(f"P1ER{npa}{table}").at(work.age) for npa in (60, 65)))


def before_npa(work: Workings, table: str) -> Expr:
    """1.4: from NPA on, the factor is 1."""
    return choose(work.age < 12 * work["npa_used"], for_npa(work, table), 1)


def has_main_pension(member: Member) -> Expr:
    return any_of(pension > 0 for pension in (member.pension, member.premium_pension, member.added_pension))


def _debit_is_under_55(work: Workings, member: Member) -> Expr:
    """2.11: a debit is always treated as deferred."""
    return work["under_55"] & ((member.pension_debit > 0) | (member.lump_sum_debit > 0))


def needs_multiplier(work: Workings, member: Member) -> Expr:
    own = work["deferred_under_55"] & (has_main_pension(member) | (member.lump_sum > 0))
    for_debit = _debit_is_under_55(work, member) & ~given(member.debit_pi_multiplier)
    return (own | for_debit) & ~given(member.pi_multiplier)


def _pension_ages(work: Workings, member: Member) -> None:
    """2.1, 2.4, 2.10."""
    common.age_at_retirement(work, member, "2.5")
    npa = work.step("npa_used", either(member.npa, usual_npa(work, member)), "NPA used", WHOLE, "2.5, 2.10")
    work.step("npa_birthday", add_years(member.date_of_birth, npa), "NPA date", DATE, "2.1")
    in_nuvos = work.constant("nuvos_minimum_age")
    otherwise = work.constant("pcsps_minimum_age")
    minimum = choose(is_(member.section, "nuvos"), in_nuvos, either(member.minimum_age, otherwise))
    work.step("minimum_age_used", minimum, "Minimum retirement age", WHOLE, "2.4")
    work.condition("covered", is_old_enough(work) & has_tables(work), "The tables cover this age and NPA", "1.11, 2.4")


def _which_method(work: Workings, member: Member) -> None:
    """2.2: deferred and under 55 has formulas of its own. In Great Britain, the beginning date decides instead."""
    young = work["covered"] & ~is_(member.section, "nuvos") & (work.age < 12 * work.constant("pcsps_increases_age"))
    under_55 = work.condition("under_55", young, "Under 55", "2.2")
    in_gb = work.in_great_britain
    retires = member.retirement_date
    leaves = choose(given(member.last_day_of_service), member.last_day_of_service + 1, retires)
    began_earlier = scheme_year_of(either(member.beginning_date, leaves)) < scheme_year_of(retires)
    by_formula = (in_gb & began_earlier) | (~in_gb & is_(member.retiring_from, "deferred"))
    label = "Deferred and under 55" if in_gb is NEVER else "Under 55, and the formulas apply"
    work.condition("deferred_under_55", under_55 & by_formula, label, "2.2")


def _increase_multipliers(work: Workings, member: Member) -> None:
    """2.7, 2.11: PI, as given or else derived."""
    derived = _derived_multiplier(work, member)
    known = either(member.pi_multiplier, derived)
    is_known = given(member.pi_multiplier) | given(derived)
    work.step("pi", known, "Pension increase multiplier PI", FACTOR, "2.7", when=work["deferred_under_55"] & is_known)
    for_debit = _debit_is_under_55(work, member) & (given(member.debit_pi_multiplier) | is_known)
    work.step("debit_pi", either(member.debit_pi_multiplier, known), "PI for the debit", FACTOR, "2.11", when=for_debit)


def _derived_multiplier(work: Workings, member: Member) -> Expr:
    begins = increases.beginning(work, member, "2.7", when=needs_multiplier(work, member))
    too_early, too_late = increases.years_of_increases(work, begins, member.retirement_date, "2.7")
    sentence = "That is before the pension increases held. Give pi_multiplier."
    work.reject(
        too_early & ~given(member.beginning_date), "increases_not_held", sentence, about=member.last_day_of_service
    )
    work.reject(too_early & given(member.beginning_date), "increases_not_held", sentence, about=member.beginning_date)
    sentence = "The pension increase for April {} is not held yet. Give pi_multiplier, or add it to table "
    work.reject(too_late, "increases_not_held", f"{sentence}{increases.SERIES}.", showing=work["last_increase_year"])
    held = work.condition("increases_held", given(begins) & ~too_early & ~too_late, "Increases are held", "2.7")
    source = "last_day_of_service" if member.beginning_date is BLANK else "beginning_date or last_day_of_service"
    sentence = f"The pension increase multiplier was derived from {source}. HM Treasury's table rules, so check it."
    work.warn(held, "pi_multiplier_derived", sentence)
    multiplier = increases.multiplier(work, begins, "2.7", held=held)
    return work.step("derived_pi_multiplier", multiplier, "Derived multiplier", FACTOR, "2.7", when=held)


def _from_service_or_over_55(work: Workings, member: Member) -> None:
    """2.5, 2.6: one factor from a table."""
    covered = work["covered"]
    nuvos = is_(member.section, "nuvos")
    age = work.age

    def needed(own: Expr, debit: Expr) -> Expr:
        return covered & ~nuvos & ((own & ~work["deferred_under_55"]) | ((debit > 0) & ~work["under_55"]))

    when = needed(has_main_pension(member), member.pension_debit)
    work.step("pension_table_factor", before_npa(work, "PEN1"), "Pension factor", FACTOR, "2.5", when=when)
    when = needed(member.lump_sum > 0, member.lump_sum_debit)
    work.step("lump_sum_table_factor", before_npa(work, "LS1"), "Lump sum factor", FACTOR, "2.6", when=when)
    nuvos_factor(work, member, when=covered & nuvos)
    linked = choose(age < 12 * 65, work.table("P1ER65PEN1").at(age), 1)
    when = covered & (member.linked_pension > 0)
    work.step("linked_factor", linked, "Linked service factor", FACTOR, "2.5", when=when)


def _from_deferment_under_55(work: Workings, member: Member) -> None:
    """2.7, 2.8: the parts of 1 ÷ (A ÷ PI + F) and 1 ÷ (B ÷ PI + C)."""
    deferred = work["deferred_under_55"]
    under_55 = work["under_55"]
    on_pension = (deferred & has_main_pension(member)) | (under_55 & (member.pension_debit > 0))
    on_lump_sum = (deferred & (member.lump_sum > 0)) | (under_55 & (member.lump_sum_debit > 0))
    work.step("factor_a", for_npa(work, "PEN2"), "Factor A", FACTOR, "2.7", when=on_pension)
    work.step("factor_f", work.table("P1ER_F").at(work["npa_used"]), "Factor F", FACTOR, "2.7", when=on_pension)
    work.step("factor_b", for_npa(work, "LS2_B"), "Factor B", FACTOR, "2.8", when=on_lump_sum)
    work.step("factor_c", for_npa(work, "LS2_C"), "Factor C", FACTOR, "2.8", when=on_lump_sum)


def _factors_applied(work: Workings, member: Member) -> None:
    """2.5 to 2.8, 2.11: the formula, unrounded, where there is a multiplier; else the table's factor."""
    in_nuvos = work["nuvos_factor"]
    pen1 = work["pension_table_factor"]
    ls1 = work["lump_sum_table_factor"]
    for_pension = choose(is_(member.section, "nuvos"), in_nuvos, pen1)
    pension = (for_pension, given(in_nuvos) | given(pen1), work["factor_a"], work["factor_f"])
    lump_sum = (ls1, given(ls1), work["factor_b"], work["factor_c"])
    # A debit is reduced as the pension that it is set against.
    only_linked = given(work["linked_factor"]) & ~has_main_pension(member)
    pension_debit = (choose(only_linked, work["linked_factor"], for_pension), *pension[1:])
    own = (work["pi"], work["deferred_under_55"])
    debit = (work["debit_pi"], work["under_55"])
    for benefit, has, (tabled, has_tabled, divided, added), (pi, by_formula), paragraph in (
        ("pension", has_main_pension(member), pension, own, "2.5, 2.7"),
        ("lump_sum", member.lump_sum > 0, lump_sum, own, "2.6, 2.8"),
        ("pension_debit", member.pension_debit > 0, pension_debit, debit, "2.11"),
        ("lump_sum_debit", member.lump_sum_debit > 0, lump_sum, debit, "2.11"),
    ):
        factor = choose(given(pi), 1 / (divided / pi + added), tabled)
        label = f"Factor applied to {benefit.replace('_', ' ')}"
        when = has & (given(pi) | (has_tabled & ~by_formula))
        work.step(f"{benefit}_factor", factor, label, FACTOR, paragraph, when=when)


def _reduced_benefits(work: Workings, member: Member) -> None:
    def reduced(column: str, factor: str, paragraph: str) -> Expr:
        amount = getattr(member, column)
        label = f"Reduced {column.replace('_', ' ')}"
        when = (amount > 0) & given(work[factor])
        return work.part(f"reduced_{column}", amount * work[factor], label, paragraph, when=when)

    parts = [
        reduced("pension", "pension_factor", "2.5, 2.7"),
        reduced("premium_pension", "pension_factor", "1.3"),
        reduced("added_pension", "pension_factor", "2.12"),
        reduced("linked_pension", "linked_factor", "2.5"),
    ]
    pension = total(parts) - nil(reduced("pension_debit", "pension_debit_factor", "2.11"))
    before = total(pensions(member)) - nil(member.pension_debit)
    work.headline("total_pension", pension, "Total pension", "2.5, 2.7", before=before)

    lump_sum = nil(reduced("lump_sum", "lump_sum_factor", "2.6, 2.8"))
    lump_sum -= nil(reduced("lump_sum_debit", "lump_sum_debit_factor", "2.11"))
    before = nil(member.lump_sum) - nil(member.lump_sum_debit)
    work.headline("total_lump_sum", lump_sum, "Total lump sum", "2.6, 2.8", before=before)
