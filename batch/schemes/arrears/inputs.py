"""The columns that arrears reads."""

from dataclasses import replace

from batch.schemes import common, increases, pensioner
from batch.workings.vocabulary import choice, day, flag, money

# Each basis that earns interest, with its row of the table INTEREST_BASES.
BASIS_ROWS = {"lgps": 1, "bank_rate": 2, "simple": 3}
BASES = (*BASIS_ROWS, "none")

FIELDS = (
    common.DATE_OF_BIRTH,
    day("start_date", "Start date", "The first day of the pension.", required=True, hints=("retirement date",)),
    day("correction_date", "Correction date", "The first day paid rightly, when the arrears are paid.", required=True),
    money("correct_pension", "Correct pension", "A year, at the start."),
    money("paid_pension", "Pension paid", "A year, at the start."),
    money("correct_lump_sum", "Correct lump sum", "Due at the start."),
    money("paid_lump_sum", "Lump sum paid", "At the start."),
    replace(increases.BEGINNING_DATE, help="When the pension began for increases. Blank means the start."),
    flag("before_increases", "Before increases", "The amounts leave out the increases up to the start, as in PCSPS."),
    day("end_date", "End date", "The first day with no pension, which is the day after a death."),
    increases.AT_ANY_AGE,
    choice(
        "interest_basis", "Interest basis", "The scheme's rule for interest.", dict.fromkeys(BASES, ()), required=True
    ),
    replace(pensioner.DATE_OF_DEATH, help="The last day of the pension. Give this or end_date."),
    replace(
        pensioner.RETIRING_FROM,
        help="A deferred member with no dates gets the first increase in full. Blank means active.",
    ),
    replace(
        pensioner.LAST_DAY_OF_SERVICE,
        help="Read for a deferred member, or with career average pension. Blank means the day before the start.",
    ),
    money(
        "correct_career_average",
        "Correct career average part",
        "The part of correct_pension that has still to be revalued for the year of leaving.",
    ),
    money("paid_career_average", "Career average part paid", "The same part of paid_pension."),
)
