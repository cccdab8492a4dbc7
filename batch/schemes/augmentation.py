"""What the three calculations from NILGOSC circular 08/2009 share."""

from typing import NamedTuple

from batch.workings.vocabulary import (
    FACTOR,
    WHOLE,
    Expr,
    Field,
    Member,
    Workings,
    age_next_birthday,
    choose,
    day,
    is_,
    money,
)

GUIDANCE = "Augmentation of Service: Regulations 52, 80 and 143, GAD, 28 January 1998, in NILGOSC circular 08/2009"
BASIS = "The sum that the employer pays the fund. Amounts are the increases due to the resolution, not whole benefits."


REGULATION = Field(
    "regulation",
    "Regulation",
    WHOLE,
    "Of the LGPS Regulations 1997.",
    required=True,
    allowed=(52, 143),
    aliases=("reg",),
)


RESOLUTION_DATE = day(
    "resolution_date", "Resolution date", "When the employer resolved.", required=True, aliases=("date of resolution",)
)
ARREARS = money("arrears", "Arrears", "Extra pension paid for a time before the resolution. Regulation 52 only.")


class MemberFactors(NamedTuple):
    """The two factors of Appendix 1."""

    pension: Expr
    spouse: Expr


def member_factors(
    work: Workings, member: Member, on: Expr, paragraph: str, *, has_pension: Expr, has_spouse_pension: Expr
) -> MemberFactors:
    """Appendix 1: both factors go by the member's own sex, and age next birthday on the date `on`."""
    table = work.table("AUG_MEMBER")
    is_male = is_(member.sex, "M")
    age = work.step(
        "age_next_birthday", age_next_birthday(member.date_of_birth, on), "Age next birthday", WHOLE, paragraph
    )
    work.age = 12 * (age - 1)

    def factor(benefit: str, label: str, when: Expr) -> Expr:
        tabled = choose(is_male, table.at(age, f"male_{benefit}"), table.at(age, f"female_{benefit}"))
        return work.step(f"{benefit}_factor", tabled, label, FACTOR, "Appendix 1", when=when)

    return MemberFactors(
        pension=factor("pension", "Personal pension factor", has_pension),
        spouse=factor("spouse", "Contingent spouse's factor", has_spouse_pension),
    )
