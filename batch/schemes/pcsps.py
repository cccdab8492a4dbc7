"""PCSPS (NI) early retirement. Paragraph numbers are those of GAD's note of 20 April 2015."""

from batch.schemes import civil_service, common
from batch.schemes.civil_service import BEFORE
from batch.schemes.nuvos_reduction import early_retirement_factor
from batch.schemes.pension_increases import derived_multiplier
from batch.workings.units import Unit
from batch.workings.vocabulary import (
    AGE_MONTHS,
    ALWAYS,
    DATE,
    FACTOR,
    NEVER,
    WHOLE,
    Calculation,
    Expr,
    Field,
    Member,
    Workings,
    add_years,
    any_of,
    choice,
    choose,
    complete_months,
    either,
    given,
    is_,
    money,
    nil,
    ticked,
    total,
)

FIELDS = (
    choice(
        "section",
        "Section",
        "The section of the scheme.",
        {"classic": (), "classic_plus": ("classic+",), "premium": (), "nuvos": ()},
        required=True,
        aliases=("scheme section",),
    ),
    common.DATE_OF_BIRTH,
    common.RETIREMENT_DATE,
    Field(
        "npa",
        "NPA",
        WHOLE,
        "Blank means 60; in nuvos 65, or 60 for a pension credit member.",
        minimum=40,
        maximum=80,
        aliases=("normal pension age", "nra", "normal retirement age"),
        look_alikes=("pension age",),
    ),
    common.retiring_from("Needed under 55."),
    money(
        "pension", "Pension", f"A year; in classic plus, the classic tranche. {BEFORE}", aliases=("unreduced pension",)
    ),
    money("premium_pension", "Premium tranche", f"A year; classic plus only. {BEFORE}"),
    civil_service.ADDED_PENSION,
    money("linked_pension", "Linked service pension", f"A year; nuvos only. {BEFORE}"),
    money(
        "lump_sum",
        "Lump sum",
        f"Automatic, in classic and classic plus only. {BEFORE}",
        aliases=("unreduced lump sum",),
    ),
    civil_service.PENSION_DEBIT,
    money("lump_sum_debit", "Lump sum debit", f"On divorce only. {BEFORE}"),
    Field(
        "pi_multiplier",
        "Pension increase multiplier",
        Unit.FACTOR,
        "From HM Treasury's table, for a deferred member under 55.",
        minimum=1,
        maximum=30,
    ),
    Field(
        "debit_pi_multiplier",
        "Debit's multiplier",
        Unit.FACTOR,
        "For a debit under 55. Blank means the member's.",
        minimum=1,
        maximum=30,
    ),
    common.last_day_of_service("Used to derive pi_multiplier where that is needed and blank."),
    Field("minimum_age", "Minimum age", WHOLE, "Blank means 50. In nuvos it is always 55.", allowed=(50, 55)),
    civil_service.PENSION_CREDIT_MEMBER,
    money("gmp", "GMP", "Any GMP makes the figure provisional (2.14)."),
    civil_service.SCHEME_PAYS_DEBIT,
)


def define(work: Workings, member: Member) -> None:
    born, retires = member.date_of_birth, member.retirement_date
    nuvos, credit = is_(member.section, "nuvos"), ticked(member.pension_credit_member)
    pensions = (member.pension, member.premium_pension, member.added_pension)
    has_pension, has_lump_sum = any_of(pension > 0 for pension in pensions), member.lump_sum > 0
    has_debit, has_lump_debit = member.pension_debit > 0, member.lump_sum_debit > 0

    age = work.age = work.step("age_months", complete_months(born, retires), "Age at retirement", AGE_MONTHS, "2.5")
    nuvos_npa = choose(credit, work.constant("nuvos_credit_npa"), work.constant("nuvos_npa"))
    usual_npa = choose(nuvos, nuvos_npa, work.constant("pcsps_usual_npa"))
    npa = work.step("npa_used", either(member.npa, usual_npa), "NPA used", WHOLE, "2.5, 2.10")
    npa_date = work.step("npa_birthday", add_years(born, npa), "NPA date", DATE, "2.1")
    minimum = choose(
        nuvos, work.constant("nuvos_minimum_age"), either(member.minimum_age, work.constant("pcsps_minimum_age"))
    )
    minimum_age = work.step("minimum_age_used", minimum, "Minimum retirement age", WHOLE, "2.4")
    old_enough, has_tables = age >= 12 * minimum_age, npa.equals(60) | npa.equals(65)
    covered = work.condition("covered", old_enough & has_tables, "The tables cover this age and NPA", "1.11, 2.4")
    early = age < 12 * npa

    # 2.2: deferred and under 55 has formulas of its own. 2.11: a debit is always treated as deferred.
    young = covered & ~nuvos & (age < 12 * work.constant("pcsps_increases_age"))
    under_55 = work.condition("under_55", young, "Under 55", "2.2")
    by_formula = work.condition(
        "deferred_under_55", under_55 & is_(member.retiring_from, "deferred"), "Deferred and under 55", "2.2"
    )
    debit_by_formula = under_55 & (has_debit | has_lump_debit)
    needs_multiplier = (
        (by_formula & (has_pension | has_lump_sum)) | (debit_by_formula & ~given(member.debit_pi_multiplier))
    ) & ~given(member.pi_multiplier)
    derived = derived_multiplier(work, member.last_day_of_service, retires, needed=needs_multiplier)
    known = either(member.pi_multiplier, derived)
    has_multiplier = given(member.pi_multiplier) | given(derived)
    pi = work.step("pi", known, "Pension increase multiplier PI", FACTOR, "2.7", when=by_formula & has_multiplier)
    debit_pi = work.step(
        "debit_pi",
        either(member.debit_pi_multiplier, known),
        "PI for the debit",
        FACTOR,
        "2.11",
        when=debit_by_formula & (given(member.debit_pi_multiplier) | has_multiplier),
    )

    def for_npa(table: str) -> Expr:
        return choose(npa.equals(60), *(work.table(table.format(each)).at(age) for each in (60, 65)))

    # 2.5, 2.6, 1.4: one factor from a table; 1 from NPA on.
    def plain(name: str, table: str, label: str, paragraph: str, own: Expr, debit: Expr) -> Expr:
        when = covered & ~nuvos & ((own & ~by_formula) | (debit & ~under_55))
        return work.step(name, choose(early, for_npa(table), 1), label, FACTOR, paragraph, when=when)

    pen1 = plain("pension_table_factor", "P1ER{}PEN1", "Pension factor", "2.5", has_pension, has_debit)
    ls1 = plain("lump_sum_table_factor", "P1ER{}LS1", "Lump sum factor", "2.6", has_lump_sum, has_lump_debit)
    nuvos_factor = early_retirement_factor(work, retires, age, npa, npa_date, when=covered & nuvos)
    linked = work.step(
        "linked_factor",
        choose(age < 12 * 65, work.table("P1ER65PEN1").at(age), 1),
        "Linked service factor",
        FACTOR,
        "2.5",
        when=covered & (member.linked_pension > 0),
    )

    # 2.7, 2.8: 1 ÷ (A ÷ PI + F) and 1 ÷ (B ÷ PI + C), unrounded.
    on_pension = (by_formula & has_pension) | (under_55 & has_debit)
    on_lump_sum = (by_formula & has_lump_sum) | (under_55 & has_lump_debit)
    a = work.step("factor_a", for_npa("P1ER{}PEN2"), "Factor A", FACTOR, "2.7", when=on_pension)
    f = work.step("factor_f", work.table("P1ER_F").at(npa), "Factor F", FACTOR, "2.7", when=on_pension)
    b = work.step("factor_b", for_npa("P1ER{}LS2_B"), "Factor B", FACTOR, "2.8", when=on_lump_sum)
    c = work.step("factor_c", for_npa("P1ER{}LS2_C"), "Factor C", FACTOR, "2.8", when=on_lump_sum)

    def applied(name: str, label: str, paragraph: str, has: Expr, formula: Expr, by: Expr, usual: Expr) -> Expr:
        """`by` is the multiplier, which is given only where the formula applies."""
        return work.step(name, choose(given(by), formula, usual), label, FACTOR, paragraph, when=has)

    plain_pension, has_plain = choose(nuvos, nuvos_factor, pen1), given(nuvos_factor) | given(pen1)
    pension_factor = applied(
        "pension_factor",
        "Factor applied to pension",
        "2.5, 2.7",
        has_pension & (given(pi) | (has_plain & ~by_formula)),
        1 / (a / pi + f),
        pi,
        plain_pension,
    )
    lump_factor = applied(
        "lump_sum_factor",
        "Factor applied to lump sum",
        "2.6, 2.8",
        has_lump_sum & (given(pi) | (given(ls1) & ~by_formula)),
        1 / (b / pi + c),
        pi,
        ls1,
    )
    debit_factor = applied(
        "pension_debit_factor",
        "Factor applied to pension debit",
        "2.11",
        has_debit & (given(debit_pi) | (has_plain & ~under_55)),
        1 / (a / debit_pi + f),
        debit_pi,
        plain_pension,
    )
    lump_debit_factor = applied(
        "lump_sum_debit_factor",
        "Factor applied to lump sum debit",
        "2.11",
        has_lump_debit & (given(debit_pi) | (given(ls1) & ~under_55)),
        1 / (b / debit_pi + c),
        debit_pi,
        ls1,
    )

    def reduced(column: str, factor: Expr, paragraph: str) -> Expr:
        amount, label = getattr(member, column), f"Reduced {column.replace('_', ' ')}"
        return work.part(f"reduced_{column}", amount * factor, label, paragraph, when=(amount > 0) & given(factor))

    parts = [
        reduced("pension", pension_factor, "2.5, 2.7"),
        reduced("premium_pension", pension_factor, "1.3"),
        reduced("added_pension", pension_factor, "2.12"),
        reduced("linked_pension", linked, "2.5"),
    ]
    work.headline(
        "total_pension",
        total(parts) - nil(reduced("pension_debit", debit_factor, "2.11")),
        "Total pension",
        "2.5, 2.7",
        before=total([*pensions, member.linked_pension]) - nil(member.pension_debit),
    )
    lump_sum = nil(reduced("lump_sum", lump_factor, "2.6, 2.8")) - nil(
        reduced("lump_sum_debit", lump_debit_factor, "2.11")
    )
    work.headline(
        "total_lump_sum",
        lump_sum,
        "Total lump sum",
        "2.6, 2.8",
        before=nil(member.lump_sum) - nil(member.lump_sum_debit),
    )

    common.require(work, member.retiring_from, "retiring_from", under_55, "under 55 (2.2)")
    work.warn(
        under_55 & is_(member.retiring_from, "active") & (credit | (member.last_day_of_service + 31 < retires)),
        "may_be_deferred",
        "The member was taken as active, but left earlier or has a pension credit. Check retiring_from (2.2).",
    )
    common.require(
        work,
        member.pi_multiplier,
        "pi_multiplier (or last_day_of_service)",
        needs_multiplier & ~given(member.last_day_of_service),
        "for a deferred pension or a debit under 55 (2.7)",
    )
    work.refer(~old_enough, "below_minimum_age", "Retirement is below the minimum age (2.4). Check the dates.")
    work.refer(
        ~has_tables, "npa_without_table", "There are tables only for NPA 60 and 65 (1.11). Ask the scheme actuary."
    )
    work.warn(
        nuvos & ~npa.equals(usual_npa) & has_tables,
        "unusual_npa",
        "The NPA given was used, but is not the usual one in nuvos.",
    )
    _check_the_rest(work, member, late=retires > npa_date)

    common.no_adjustment(work, pension_factor, lump_factor, debit_factor, lump_debit_factor, linked)
    common.age_in_months_mistakes(work, age, keeping=[covered])
    common.age_in_months_mistakes(work, age, keeping=[covered, under_55])
    common.debit_ignored(work, (member.pension_debit, member.lump_sum_debit))
    work.mistake("npa_65_used", "NPA 65 was used in place of the member's own.", {npa: 65})
    work.mistake(
        "wrong_table",
        "The factor came from the other NPA's table, or the pension's was used on the lump sum.",
        {npa: choose(npa.equals(60), 65, 60)},
        {lump_factor: pension_factor, lump_debit_factor: debit_factor},
        {ls1: choose(early, for_npa("P1ER{}PEN1"), 1)},
        {linked: nuvos_factor},
    )
    work.mistake("deferred_formula_missed", "A deferred member under 55 was treated as active.", {by_formula: NEVER})
    work.main_factor("total_pension", pension_factor, debit_factor, age=age)
    work.main_factor("total_lump_sum", lump_factor, lump_debit_factor, age=age)


def _check_the_rest(work: Workings, member: Member, *, late: Expr) -> None:
    born, retires, section = member.date_of_birth, member.retirement_date, member.section
    nuvos, credit = is_(section, "nuvos"), ticked(member.pension_credit_member)
    common.check_birth(work, born, retires, about=retires)
    common.check_event(work, member.last_day_of_service, born, retires - 1)
    amounts = (member.pension, member.premium_pension, member.added_pension, member.linked_pension, member.lump_sum)
    common.require_a_benefit(work, amounts, when=ALWAYS)
    for column in (member.lump_sum, member.lump_sum_debit):
        common.forbid(work, column, is_(section, "premium", "nuvos"), "This section has no automatic lump sum (2.3).")
    common.forbid(work, member.premium_pension, ~is_(section, "classic_plus"), "Only classic plus has two tranches.")
    common.forbid(work, member.linked_pension, ~nuvos, "Only nuvos has linked service pension (2.5).")

    civil_service.refer_scheme_pays(work, member, "2.13")
    work.refer(
        late & nuvos & ~credit,
        "late_in_nuvos",
        "Retirement is after NPA. Use nuvos-age-addition from active service, or nuvos-lps from deferment.",
    )
    work.refer(
        late & ~nuvos & ~credit & (member.added_pension > 0),
        "late_with_added_pension",
        "Added pension taken after NPA is treated case by case (3.6). Ask the scheme actuary.",
    )
    civil_service.warn_of_backdating(work, late & credit)
    work.warn(
        member.gmp > 0,
        "gmp_test_needed",
        "The figure is provisional, as the GMP test of 2.14 may forbid the retirement.",
    )


EARLY = Calculation(
    id="pcsps-early",
    title="PCSPS (Northern Ireland) early retirement",
    guidance=civil_service.GUIDANCE,
    basis=civil_service.BASIS,
    fields=FIELDS,
    define=define,
    dated_by="retirement_date",
    main_table="P1ER60PEN1",
)
