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


def define(work: Workings, member: Member) -> None:
    children = list(member.each(CHILDREN))
    costs = [_spouse(work, member)]
    listed = [given(child.date_of_birth) for child in children]
    is_shared = (member.children_pension_increase > 0) & any_of(listed)
    sharers = lesser(_count(listed), 2)
    work.step("children_sharing", sharers, "Children who share the pension", WHOLE, "9, 18", when=is_shared)
    costs += [_child(work, member, child, _share(work, member, child, children)) for child in children]
    work.headline(
        "appropriate_sum", total([*costs, member.arrears, member.grant_increase]), "Appropriate sum", "10, 19"
    )


def _spouse(work: Workings, member: Member) -> Expr:
    """10(a), 19(a): the increase × the factor from Appendix 2."""
    born = member.spouse_date_of_birth
    pension = member.spouse_pension_increase
    table = work.table("AUG_SPOUSE")
    age = age_next_birthday(born, member.resolution_date)
    label = "Spouse's age next birthday"
    age = work.step("spouse_age_next_birthday", age, label, WHOLE, "10(a), 19(a)", when=(pension > 0) & given(born))
    work.age = 12 * (age - 1)
    found = choose(is_(member.spouse_sex, "M"), table.at(age, "widower"), table.at(age, "widow"))
    factor = work.step("spouse_factor", found, "Spouse's factor", FACTOR, "Appendix 2", when=given(age))
    return work.part("spouse_cost", pension * factor, "Cost of spouse's pension", "10(a), 19(a)", when=given(age))


def _share(work: Workings, member: Member, child: Inputs, children: list[Inputs]) -> Expr:
    """9, 18: as apportioned, or else equally between the two youngest."""
    name = f"child_{child.number}"
    label = f"Child {child.number}"
    sharers = work["children_sharing"]
    rank = _rank(child, children)
    listed = given(child.date_of_birth)
    rank = work.step(
        f"{name}_rank", rank, f"{label}: place from youngest", WHOLE, "9, 18", when=given(sharers) & listed
    )
    share = choose(given(rank), member.children_pension_increase / sharers, child.pension_increase)
    has_share = listed & ((rank <= 2) | (child.pension_increase > 0))
    return work.step(f"{name}_share", share, f"{label}: pension valued", UNROUNDED_MONEY, "9, 18", when=has_share)


def _child(work: Workings, member: Member, child: Inputs, share: Expr) -> Expr:
    """10(b), 19(b): the child's share × the factor from Appendix 3."""
    name = f"child_{child.number}"
    label = f"Child {child.number}"
    when = given(share)
    age = age_next_birthday(child.date_of_birth, member.resolution_date)
    age = work.step(f"{name}_age_next_birthday", age, f"{label}: age next birthday", WHOLE, "10(b), 19(b)", when=when)
    factor = work.table("AUG_CHILD").at(age)
    factor = work.step(f"{name}_factor", factor, f"{label}: factor", FACTOR, "Appendix 3", when=when)
    return work.part(f"{name}_cost", share * factor, f"{label}: cost", "10(b), 19(b)", when=when)


def _count(conditions: list[Expr]) -> Expr:
    return reduce(add, (choose(condition, 1, 0) for condition in conditions), total([]))


def _rank(child: Inputs, children: list[Inputs]) -> Expr:
    """1 for the youngest. Of twins, the one listed first counts as the younger."""
    birth = child.date_of_birth
    listed_before = [other.date_of_birth >= birth for other in children if other.number < child.number]
    listed_after = [other.date_of_birth > birth for other in children if other.number > child.number]
    return 1 + _count([*listed_before, *listed_after])
