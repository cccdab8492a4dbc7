"""Augmentation after a member's death. Paragraph numbers are those of GAD's note of 28 January 1998."""

from functools import reduce
from operator import add

from batch.schemes.augmentation_survivor.inputs import CHILDREN
from batch.workings.vocabulary import (
    FACTOR,
    UNROUNDED_MONEY,
    WHOLE,
    Expr,
    Inputs,
    Member,
    Workings,
    age_next_birthday,
    any_of,
    choose,
    given,
    is_,
    lesser,
    total,
)

_MOST_SHARERS = 2  # 9, 18: a pension that has not been apportioned goes to the two youngest children.


def define(work: Workings, member: Member) -> None:
    """10, 19: the sum is the cost of the spouse's and the children's pensions, with any arrears and grant."""
    children = list(member.each(CHILDREN))
    costs = [_cost_of_spouse(work, member)]
    _children_sharing(work, member, children)
    for child in children:
        share = _share_of_child(work, member, child, children)
        costs.append(_cost_of_child(work, member, child, share))
    appropriate_sum = total([*costs, member.arrears, member.grant_increase])
    work.headline("appropriate_sum", appropriate_sum, "Appropriate sum", "10, 19")


def _cost_of_spouse(work: Workings, member: Member) -> Expr:
    """10(a), 19(a): the increase × Appendix 2's factor for a widower or a widow, at the age next birthday."""
    born = member.spouse_date_of_birth
    pension = member.spouse_pension_increase
    table = work.table("AUG_SPOUSE")
    age = work.step(
        "spouse_age_next_birthday",
        age_next_birthday(born, member.resolution_date),
        "Spouse's age next birthday",
        WHOLE,
        "10(a), 19(a)",
        when=(pension > 0) & given(born),
    )
    work.age = 12 * (age - 1)
    tabled = choose(is_(member.spouse_sex, "M"), table.at(age, "widower"), table.at(age, "widow"))
    factor = work.step("spouse_factor", tabled, "Spouse's factor", FACTOR, "Appendix 2", when=given(age))
    return work.part("spouse_cost", pension * factor, "Cost of spouse's pension", "10(a), 19(a)", when=given(age))


def _children_sharing(work: Workings, member: Member, children: list[Inputs]) -> None:
    """9, 18: how many children share a pension that has not been apportioned."""
    listed = [given(child.date_of_birth) for child in children]
    is_shared = (member.children_pension_increase > 0) & any_of(listed)
    sharers = lesser(_count(listed), _MOST_SHARERS)
    work.step("children_sharing", sharers, "Children who share the pension", WHOLE, "9, 18", when=is_shared)


def _share_of_child(work: Workings, member: Member, child: Inputs, children: list[Inputs]) -> Expr:
    """9, 18: a child's pension is as apportioned, or else an equal share for each of the two youngest."""
    name = f"child_{child.number}"
    label = f"Child {child.number}"
    sharers = work["children_sharing"]
    is_listed = given(child.date_of_birth)
    place = work.step(
        f"{name}_rank",
        _place_from_youngest(child, children),
        f"{label}: place from youngest",
        WHOLE,
        "9, 18",
        when=given(sharers) & is_listed,
    )
    share = choose(given(place), member.children_pension_increase / sharers, child.pension_increase)
    has_share = is_listed & ((place <= _MOST_SHARERS) | (child.pension_increase > 0))
    return work.step(f"{name}_share", share, f"{label}: pension valued", UNROUNDED_MONEY, "9, 18", when=has_share)


def _place_from_youngest(child: Inputs, children: list[Inputs]) -> Expr:
    """The youngest is 1. Of twins, the one listed first counts as the younger."""
    born = child.date_of_birth
    younger_listed_before = [other.date_of_birth >= born for other in children if other.number < child.number]
    younger_listed_after = [other.date_of_birth > born for other in children if other.number > child.number]
    return 1 + _count([*younger_listed_before, *younger_listed_after])


def _cost_of_child(work: Workings, member: Member, child: Inputs, share: Expr) -> Expr:
    """10(b), 19(b): the child's share × Appendix 3's factor at the age next birthday."""
    name = f"child_{child.number}"
    label = f"Child {child.number}"
    has_share = given(share)
    age = work.step(
        f"{name}_age_next_birthday",
        age_next_birthday(child.date_of_birth, member.resolution_date),
        f"{label}: age next birthday",
        WHOLE,
        "10(b), 19(b)",
        when=has_share,
    )
    factor = work.step(
        f"{name}_factor", work.table("AUG_CHILD").at(age), f"{label}: factor", FACTOR, "Appendix 3", when=has_share
    )
    return work.part(f"{name}_cost", share * factor, f"{label}: cost", "10(b), 19(b)", when=has_share)


def _count(conditions: list[Expr]) -> Expr:
    """How many of the conditions hold in the row."""
    return reduce(add, (choose(condition, 1, 0) for condition in conditions), total([]))
