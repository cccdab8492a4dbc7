"""The columns that augmentation-member reads."""

from batch.schemes import common
from batch.schemes.augmentation import ARREARS, REGULATION, RESOLUTION_DATE
from batch.workings.vocabulary import flag, money

FIELDS = (
    REGULATION,
    common.DATE_OF_BIRTH,
    common.SEX,
    RESOLUTION_DATE,
    money("pension_increase", "Increase in pension", "A year, due to the resolution."),
    money("pension_increase_at_55", "Increase in pension from 55", "A year, if more. Regulation 143, under 55 only."),
    money(
        "spouse_pension_increase",
        "Increase in spouse's pension",
        "A year. Blank means half, or 3/8 for a late entrant.",
    ),
    flag("late_entrant", "Late entrant", "Joined over 40 (regulation 52) or over 45 (regulation 143)."),
    money("grant_increase", "Increase in grant", "Due to the resolution."),
    common.last_day_of_service("Needed under regulation 52."),
    ARREARS,
    flag("deferred", "Deferred", "No pension is payable on leaving. Regulation 52 only."),
    money("cetv", "Transfer value", "Of the increase in deferred benefits, for a deferred member."),
)
