"""Augmentation after a member's death. Paragraph numbers are those of GAD's note of 28 January 1998."""

from functools import reduce
from operator import add

from batch.schemes import augmentation, common
from batch.workings.vocabulary import (
    ALWAYS,
    FACTOR,
    UNROUNDED_MONEY,
    WHOLE,
    Calculation,
    Expr,
    Inputs,
    Member,
    Repeating,
    Workings,
    age_next_birthday,
    any_of,
    choice,
    choose,
    day,
    given,
    is_,
    lesser,
    money,
    total,
)

FIELDS = (
    augmentation.REGULATION,
    augmentation.RESOLUTION_DATE,
    day(
        "spouse_date_of_birth",
        "Spouse's date of birth",
        "Needed with a spouse's pension.",
        aliases=("spouse dob",),
        century_from=1910,
    ),
    choice(
        "spouse_sex",
        "Spouse's sex",
        "The survivor's: M is a widower.",
        {"M": ("male", "widower"), "F": ("female", "widow")},
        aliases=("spouse gender",),
    ),
    money("spouse_pension_increase", "Increase in spouse's pension", "The long-term pension, a year."),
    money("children_pension_increase", "Increase in children's pension", "A year, where it has not been apportioned."),
    augmentation.ARREARS,
    money("grant_increase", "Increase in grant", "Due to the resolution. Regulation 52 only."),
)
CHILDREN = Repeating(
    "child",
    (
        day("date_of_birth", "Date of birth", "List eligible children only.", aliases=("dob", "birth date")),
        money("pension_increase", "Increase in pension", "This child's share, a year, where it has been apportioned."),
    ),
)


def define(work: Workings, member: Member) -> None:
    resolved, born, children = member.resolution_date, member.spouse_date_of_birth, list(member.each(CHILDREN))
    spouse, shared = member.spouse_pension_increase, member.children_pension_increase

    age = work.step(
        "spouse_age_next_birthday",
        age_next_birthday(born, resolved),
        "Spouse's age next birthday",
        WHOLE,
        "10(a), 19(a)",
        when=(spouse > 0) & given(born),
    )
    work.age, table = 12 * (age - 1), work.table("AUG_SPOUSE")
    found = choose(is_(member.spouse_sex, "M"), table.at(age, "widower"), table.at(age, "widow"))
    factor = work.step("spouse_factor", found, "Spouse's factor", FACTOR, "Appendix 2", when=given(age))
    costs = [work.part("spouse_cost", spouse * factor, "Cost of spouse's pension", "10(a), 19(a)", when=given(age))]

    listed = [given(child.date_of_birth) for child in children]
    sharers = work.step(
        "children_sharing",
        lesser(_count(listed), 2),
        "Children who share the pension",
        WHOLE,
        "9, 18",
        when=(shared > 0) & any_of(listed),
    )
    ages = []
    for child in children:
        name, label, birth = f"child_{child.number}", f"Child {child.number}", child.date_of_birth
        rank = work.step(
            f"{name}_rank",
            _rank(child, children),
            f"{label}: place from youngest",
            WHOLE,
            "9, 18",
            when=given(sharers) & given(birth),
        )
        has_share = given(birth) & ((rank <= 2) | (child.pension_increase > 0))
        share = work.step(
            f"{name}_share",
            choose(given(rank), shared / sharers, child.pension_increase),
            f"{label}: pension valued",
            UNROUNDED_MONEY,
            "9, 18",
            when=has_share,
        )
        when = given(share)
        ages.append(
            work.step(
                f"{name}_age_next_birthday",
                age_next_birthday(birth, resolved),
                f"{label}: age next birthday",
                WHOLE,
                "10(b), 19(b)",
                when=when,
            )
        )
        child_factor = work.step(
            f"{name}_factor", work.table("AUG_CHILD").at(ages[-1]), f"{label}: factor", FACTOR, "Appendix 3", when=when
        )
        costs.append(work.part(f"{name}_cost", share * child_factor, f"{label}: cost", "10(b), 19(b)", when=when))

        common.check_birth(work, birth, resolved, about=birth)
        common.require(work, birth, f"{name}_date_of_birth", child.pension_increase > 0, "to value the child's pension")
        common.forbid(
            work, child.pension_increase, shared > 0, "Children's pension is given both whole and apportioned."
        )
        work.warn(
            given(birth) & ~given(shared) & ~given(child.pension_increase),
            "child_without_pension",
            "A child is listed with no pension, and was valued at nil. Check that this is meant.",
        )

    extras = (member.arrears, member.grant_increase)
    work.headline("appropriate_sum", total([*costs, *extras]), "Appropriate sum", "10, 19")

    common.check_birth(work, born, resolved, about=born)
    common.require_a_benefit(
        work, (spouse, shared, *extras, *(child.pension_increase for child in children)), when=ALWAYS
    )
    for column in ("spouse_date_of_birth", "spouse_sex"):
        common.require(work, getattr(member, column), column, spouse > 0, "to value the spouse's pension")
    work.reject(
        (shared > 0) & ~any_of(listed),
        "missing_value",
        "No child is listed to receive it. Give child_1_date_of_birth.",
        about=shared,
    )
    for extra in extras:
        common.forbid(
            work, extra, member.regulation.equals(143), "Regulation 143 adds nothing else for survivors (19)."
        )

    common.age_next_birthday_mistake(work, age, *ages)
    other_sex = choose(is_(member.spouse_sex, "M"), table.at(age, "widow"), table.at(age, "widower"))
    work.mistake("wrong_table", "The widow's factor was used for a widower, or the reverse.", {factor: other_sex})
    work.main_factor("appropriate_sum", factor, age=age)


def _count(conditions: list[Expr]) -> Expr:
    return reduce(add, (choose(condition, 1, 0) for condition in conditions), total([]))


def _rank(child: Inputs, children: list[Inputs]) -> Expr:
    """1 for the youngest. Of twins, the one listed first counts as the younger."""
    birth = child.date_of_birth
    listed_before = [other.date_of_birth >= birth for other in children if other.number < child.number]
    listed_after = [other.date_of_birth > birth for other in children if other.number > child.number]
    return 1 + _count([*listed_before, *listed_after])


SURVIVOR = Calculation(
    id="augmentation-survivor",
    title="Augmentation of service: spouses and children",
    guidance=augmentation.GUIDANCE,
    basis=augmentation.BASIS,
    fields=FIELDS,
    repeating=CHILDREN,
    define=define,
    dated_by="resolution_date",
    main_table="AUG_SPOUSE",
)
