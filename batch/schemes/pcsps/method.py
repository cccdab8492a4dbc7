"""PCSPS (NI) early retirement. Paragraph numbers are those of GAD's note of 20 April 2015."""

from batch.schemes import civil_service, common
from batch.schemes.pcsps.multiplier import derived_multiplier
from batch.schemes.pcsps.nuvos_factor import nuvos_factor
from batch.workings.vocabulary import (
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
    """Each benefit, less any debit, is reduced by a table's factor or, for some members under 55, by a formula."""
    civil_service.choose_factor_set(work, member)
    _pension_ages(work, member)
    _which_method(work, member)
    _increase_multipliers(work, member)
    _from_service_or_over_55(work, member)
    _from_deferment_under_55(work, member)
    _factors_applied(work, member)
    _reduced_benefits(work, member)


def _pension_ages(work: Workings, member: Member) -> None:
    """2.1, 2.4: the member's NPA and minimum retirement age, and whether the note's tables cover them."""
    common.age_at_retirement(work, member, "2.5")
    npa = work.step("npa_used", either(member.npa, usual_npa(work, member)), "NPA used", WHOLE, "2.5, 2.10")
    work.step("npa_birthday", add_years(member.date_of_birth, npa), "NPA date", DATE, "2.1")
    in_nuvos = work.constant("nuvos_minimum_age")
    in_other_sections = either(member.minimum_age, work.constant("pcsps_minimum_age"))
    minimum_age = choose(is_(member.section, "nuvos"), in_nuvos, in_other_sections)
    work.step("minimum_age_used", minimum_age, "Minimum retirement age", WHOLE, "2.4")
    work.condition("covered", is_old_enough(work) & has_tables(work), "The tables cover this age and NPA", "1.11, 2.4")


def usual_npa(work: Workings, member: Member) -> Expr:
    """2.10: NPA is usually 60. In nuvos it is 65, but 60 for a pension credit member."""
    is_credit_member = ticked(member.pension_credit_member)
    in_nuvos = choose(is_credit_member, work.constant("nuvos_credit_npa"), work.constant("nuvos_npa"))
    return choose(is_(member.section, "nuvos"), in_nuvos, work.constant("pcsps_usual_npa"))


def is_old_enough(work: Workings) -> Expr:
    """2.4: the member has reached the minimum retirement age."""
    return work.age >= 12 * work["minimum_age_used"]


def has_tables(work: Workings) -> Expr:
    """Appendix A has tables for NPA 60 and NPA 65 only."""
    return work["npa_used"].equals(60) | work["npa_used"].equals(65)


def _which_method(work: Workings, member: Member) -> None:
    """2.2: a deferred member under 55 has formulas in place of a table. 2.9: nobody in nuvos can be one.

    In Great Britain the formulas apply instead to anyone under 55 whose pension began, for increases, in an earlier
    financial year than retirement.
    """
    is_young = work.age < 12 * work.constant("pcsps_increases_age")
    under_55 = work.condition("under_55", work["covered"] & ~is_(member.section, "nuvos") & is_young, "Under 55", "2.2")

    in_gb = civil_service.in_great_britain(member)
    retires = member.retirement_date
    leaves = choose(given(member.last_day_of_service), member.last_day_of_service + 1, retires)
    began_earlier = scheme_year_of(either(member.beginning_date, leaves)) < scheme_year_of(retires)
    by_formula = (in_gb & began_earlier) | (~in_gb & is_(member.retiring_from, "deferred"))
    label = "Deferred and under 55" if in_gb is NEVER else "Under 55, and the formulas apply"
    work.condition("deferred_under_55", under_55 & by_formula, label, "2.2")


def _increase_multipliers(work: Workings, member: Member) -> None:
    """2.7: PI is the pension increase multiplier from the beginning date to retirement, as given or else derived.

    2.11: a debit may have a multiplier of its own.
    """
    derived = derived_multiplier(work, member, when=needs_multiplier(work, member))
    multiplier = either(member.pi_multiplier, derived)
    is_known = given(member.pi_multiplier) | given(derived)
    work.step(
        "pi", multiplier, "Pension increase multiplier PI", FACTOR, "2.7", when=work["deferred_under_55"] & is_known
    )
    work.step(
        "debit_pi",
        either(member.debit_pi_multiplier, multiplier),
        "PI for the debit",
        FACTOR,
        "2.11",
        when=_debit_is_under_55(work, member) & (given(member.debit_pi_multiplier) | is_known),
    )


def needs_multiplier(work: Workings, member: Member) -> Expr:
    """A formula applies to the member's benefits or to a debit, and the row gives no PI for it."""
    for_member = work["deferred_under_55"] & (has_main_pension(member) | (member.lump_sum > 0))
    for_debit = _debit_is_under_55(work, member) & ~given(member.debit_pi_multiplier)
    return (for_member | for_debit) & ~given(member.pi_multiplier)


def _debit_is_under_55(work: Workings, member: Member) -> Expr:
    """2.11: a debit is treated as deferred, so under 55 it takes the formulas even if the member is active."""
    return work["under_55"] & ((member.pension_debit > 0) | (member.lump_sum_debit > 0))


def _from_service_or_over_55(work: Workings, member: Member) -> None:
    """2.5, 2.6: one factor from a table, at the age in years and complete months."""
    covered = work["covered"]
    in_nuvos = is_(member.section, "nuvos")

    def needs_table(has_benefit: Expr, debit: Expr) -> Expr:
        for_member = has_benefit & ~work["deferred_under_55"]
        for_debit = (debit > 0) & ~work["under_55"]
        return covered & ~in_nuvos & (for_member | for_debit)

    work.step(
        "pension_table_factor",
        early_factor(work, "PEN1"),
        "Pension factor",
        FACTOR,
        "2.5",
        when=needs_table(has_main_pension(member), member.pension_debit),
    )
    work.step(
        "lump_sum_table_factor",
        early_factor(work, "LS1"),
        "Lump sum factor",
        FACTOR,
        "2.6",
        when=needs_table(member.lump_sum > 0, member.lump_sum_debit),
    )
    nuvos_factor(work, member, when=covered & in_nuvos)
    # A nuvos member's linked service is reduced as classic or premium pension with NPA 65.
    work.step(
        "linked_factor",
        choose(work.age < 12 * 65, work.table("P1ER65PEN1").at(work.age), 1),
        "Linked service factor",
        FACTOR,
        "2.5",
        when=covered & (member.linked_pension > 0),
    )


def early_factor(work: Workings, table_ending: str) -> Expr:
    """The table's factor before NPA. 1.4: from NPA on it is 1, as there is no increase for retiring late."""
    return choose(work.age < 12 * work["npa_used"], _from_table_for_npa(work, table_ending), 1)


def _from_table_for_npa(work: Workings, table_ending: str) -> Expr:
    """The factor at the member's age. For the ending PEN1, it is from P1ER60PEN1 or P1ER65PEN1, by their NPA."""
    for_npa_60 = work.table(f"P1ER60{table_ending}").at(work.age)
    for_npa_65 = work.table(f"P1ER65{table_ending}").at(work.age)
    return choose(work["npa_used"].equals(60), for_npa_60, for_npa_65)


def _from_deferment_under_55(work: Workings, member: Member) -> None:
    """2.7, 2.8: the terms of 1 ÷ (A ÷ PI + F) for a pension, and of 1 ÷ (B ÷ PI + C) for a lump sum."""
    deferred = work["deferred_under_55"]
    under_55 = work["under_55"]
    on_pension = (deferred & has_main_pension(member)) | (under_55 & (member.pension_debit > 0))
    on_lump_sum = (deferred & (member.lump_sum > 0)) | (under_55 & (member.lump_sum_debit > 0))
    work.step("factor_a", _from_table_for_npa(work, "PEN2"), "Factor A", FACTOR, "2.7", when=on_pension)
    work.step("factor_f", work.table("P1ER_F").at(work["npa_used"]), "Factor F", FACTOR, "2.7", when=on_pension)
    work.step("factor_b", _from_table_for_npa(work, "LS2_B"), "Factor B", FACTOR, "2.8", when=on_lump_sum)
    work.step("factor_c", _from_table_for_npa(work, "LS2_C"), "Factor C", FACTOR, "2.8", when=on_lump_sum)


def _factors_applied(work: Workings, member: Member) -> None:
    """2.5 to 2.8, 2.11: the formula, unrounded, where there is a PI; otherwise the table's factor.

    A row that needs the formula and has no PI gets no factor at all.
    """
    a = work["factor_a"]
    f = work["factor_f"]
    b = work["factor_b"]
    c = work["factor_c"]
    pi = work["pi"]
    debit_pi = work["debit_pi"]

    tabled_pension = choose(is_(member.section, "nuvos"), work["nuvos_factor"], work["pension_table_factor"])
    has_tabled_pension = given(work["nuvos_factor"]) | given(work["pension_table_factor"])
    tabled_lump_sum = work["lump_sum_table_factor"]
    # A debit is reduced as the pension that it is set against.
    has_only_linked = given(work["linked_factor"]) & ~has_main_pension(member)
    tabled_debit = choose(has_only_linked, work["linked_factor"], tabled_pension)
    member_by_table = ~work["deferred_under_55"]
    debit_by_table = ~work["under_55"]

    work.step(
        "pension_factor",
        choose(given(pi), 1 / (a / pi + f), tabled_pension),
        "Factor applied to pension",
        FACTOR,
        "2.5, 2.7",
        when=has_main_pension(member) & (given(pi) | (has_tabled_pension & member_by_table)),
    )
    work.step(
        "lump_sum_factor",
        choose(given(pi), 1 / (b / pi + c), tabled_lump_sum),
        "Factor applied to lump sum",
        FACTOR,
        "2.6, 2.8",
        when=(member.lump_sum > 0) & (given(pi) | (given(tabled_lump_sum) & member_by_table)),
    )
    work.step(
        "pension_debit_factor",
        choose(given(debit_pi), 1 / (a / debit_pi + f), tabled_debit),
        "Factor applied to pension debit",
        FACTOR,
        "2.11",
        when=(member.pension_debit > 0) & (given(debit_pi) | (has_tabled_pension & debit_by_table)),
    )
    work.step(
        "lump_sum_debit_factor",
        choose(given(debit_pi), 1 / (b / debit_pi + c), tabled_lump_sum),
        "Factor applied to lump sum debit",
        FACTOR,
        "2.11",
        when=(member.lump_sum_debit > 0) & (given(debit_pi) | (given(tabled_lump_sum) & debit_by_table)),
    )


def _reduced_benefits(work: Workings, member: Member) -> None:
    """2.5 to 2.8, 2.11, 2.12: each amount × its factor, and the reduced debits taken from the reduced benefits."""

    def reduced(column: str, factor: Expr, paragraph: str) -> Expr:
        amount = getattr(member, column)
        label = f"Reduced {column.replace('_', ' ')}"
        return work.part(f"reduced_{column}", amount * factor, label, paragraph, when=(amount > 0) & given(factor))

    reduced_pensions = [
        reduced("pension", work["pension_factor"], "2.5, 2.7"),
        reduced("premium_pension", work["pension_factor"], "1.3"),
        reduced("added_pension", work["pension_factor"], "2.12"),
        reduced("linked_pension", work["linked_factor"], "2.5"),
    ]
    pension_debit = reduced("pension_debit", work["pension_debit_factor"], "2.11")
    work.headline(
        "total_pension",
        total(reduced_pensions) - nil(pension_debit),
        "Total pension",
        "2.5, 2.7",
        before=total(pensions(member)) - nil(member.pension_debit),
    )

    lump_sum = reduced("lump_sum", work["lump_sum_factor"], "2.6, 2.8")
    lump_sum_debit = reduced("lump_sum_debit", work["lump_sum_debit_factor"], "2.11")
    work.headline(
        "total_lump_sum",
        nil(lump_sum) - nil(lump_sum_debit),
        "Total lump sum",
        "2.6, 2.8",
        before=nil(member.lump_sum) - nil(member.lump_sum_debit),
    )


def pensions(member: Member) -> list[Expr]:
    """Every yearly amount that goes into the total pension."""
    return [member.pension, member.premium_pension, member.added_pension, member.linked_pension]


def has_main_pension(member: Member) -> Expr:
    """1.3, 2.12: the row has pension that takes its own section's factor, which is any but linked service."""
    return any_of(pension > 0 for pension in (member.pension, member.premium_pension, member.added_pension))
