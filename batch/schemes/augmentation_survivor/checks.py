"""The rows that are rejected, referred or warned of."""

from batch.schemes import common, unlikely
from batch.schemes.augmentation_survivor.inputs import CHILDREN
from batch.workings.vocabulary import ALWAYS, Inputs, Member, Workings, any_of, given


def check(work: Workings, member: Member) -> None:
    """Writes down every check on a row, once the steps of the method are known."""
    children = list(member.each(CHILDREN))
    born = member.spouse_date_of_birth
    spouse_pension = member.spouse_pension_increase
    shared_pension = member.children_pension_increase
    apportioned = [child.pension_increase for child in children]
    reg_52_amounts = (member.arrears, member.grant_increase)
    for child in children:
        _check_child(work, member, child)
    common.check_birth(work, born, member.resolution_date, about=born)
    amounts = (spouse_pension, shared_pension, *reg_52_amounts, *apportioned)
    common.require_a_benefit(work, amounts, when=ALWAYS)
    for column in ("spouse_date_of_birth", "spouse_sex"):
        common.require(work, getattr(member, column), column, spouse_pension > 0, "to value the spouse's pension")
    none_listed = ~any_of(given(child.date_of_birth) for child in children)
    sentence = "No child is listed to receive it. Give child_1_date_of_birth."
    work.reject((shared_pension > 0) & none_listed, "missing_value", sentence, about=shared_pension)
    unlikely.too_large(work, "small_pension", spouse_pension, shared_pension, member.arrears, *apportioned)
    unlikely.too_large(work, "lump_sum", member.grant_increase)
    for amount in reg_52_amounts:
        common.forbid(
            work, amount, member.regulation.equals(143), "Regulation 143 adds nothing else for survivors (19)."
        )


def _check_child(work: Workings, member: Member, child: Inputs) -> None:
    """9, 18: a child's pension needs a date of birth, and is given either whole or apportioned, not both ways."""
    born = child.date_of_birth
    own_pension = child.pension_increase
    shared_pension = member.children_pension_increase
    common.check_birth(work, born, member.resolution_date, about=born)
    common.require(work, born, f"child_{child.number}_date_of_birth", own_pension > 0, "to value the child's pension")
    common.forbid(work, own_pension, shared_pension > 0, "Children's pension is given both whole and apportioned.")
    work.doubt(
        given(born) & ~given(shared_pension) & ~given(own_pension),
        "child_without_pension",
        "A child is listed with no pension, and was valued at nil. Check that this is meant.",
    )
