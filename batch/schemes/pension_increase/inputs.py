"""The columns that pension-increase reads."""

from dataclasses import replace

from batch.schemes import common, increases
from batch.workings.vocabulary import day, money

FIELDS = (
    common.DATE_OF_BIRTH,
    money("pension", "Pension", "A year, before any increase."),
    replace(increases.BEGINNING_DATE, look_alikes=("pi date", "deemed date")),
    common.last_day_of_service("Used if beginning_date is blank."),
    day("as_at_date", "As at", "The date to bring the pension up to.", required=True),
    increases.AT_ANY_AGE,
    money(
        "gmp",
        "GMP",
        "Referred for someone who reached State Pension age before 6 April 2016.",
        is_beside_the_award=True,
    ),
    replace(common.SEX, required=False, help="Needed only to tell when someone with a GMP reached State Pension age."),
)
