"""The columns that augmentation-survivor reads."""

from batch.schemes.augmentation import ARREARS, REGULATION, RESOLUTION_DATE
from batch.workings.vocabulary import Repeating, choice, day, money

FIELDS = (
    REGULATION,
    RESOLUTION_DATE,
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
    ARREARS,
    money("grant_increase", "Increase in grant", "Due to the resolution. Regulation 52 only."),
)


CHILDREN = Repeating(
    "child",
    (
        day("date_of_birth", "Date of birth", "List eligible children only.", aliases=("dob", "birth date")),
        money("pension_increase", "Increase in pension", "This child's share, a year, where it has been apportioned."),
    ),
    may_be_alike=True,
)
