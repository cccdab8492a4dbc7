"""How another system may go wrong, for reconciliation."""

from batch.schemes import common
from batch.workings.vocabulary import Member, Workings, choose, is_


def declare(work: Workings, member: Member) -> None:
    """Lists the likely mistakes, each as the steps or inputs that it replaces, and the factor behind each total."""
    age = work["spouse_age_next_birthday"]
    factor = work["spouse_factor"]
    table = work.table("AUG_SPOUSE")
    common.age_next_birthday_mistake(work, *work.all_like("*_age_next_birthday"))
    other_sex = choose(is_(member.spouse_sex, "M"), table.at(age, "widow"), table.at(age, "widower"))
    work.mistake("wrong_table", "The widow's factor was used for a widower, or the reverse.", {factor: other_sex})
    work.main_factor("appropriate_sum", factor, age=age)
