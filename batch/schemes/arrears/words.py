"""The manual's words for the steps of arrears whose formulas are too involved to read."""

from batch.schemes import increases_statement as increases
from batch.workings.presentation import Words

_IN_MONTHS = "{} as a count of months, in which each day is its share of its calendar month"
_COMPOUNDED = "The increases {}, multiplied together. The first since the beginning date is a part"

WORDS = {
    **increases.words(),
    "start_months": Words(_IN_MONTHS.format("start_date")),
    "stop_months": Words(_IN_MONTHS.format("stop_date")),
    "start_year": Words("The year of the last increase day on or before start_date"),
    "increases_from": Words(
        "beginning_date, if it is given. Otherwise the day after last_day_of_service, for a deferred member or one "
        "with career average pension. Otherwise the last increase day for a deferred member, and else start_date"
    ),
    "last_increase_year": Words(
        "The year of the last increase day by correction_date, or by the pension's last day if that is sooner. "
        "For a lump sum alone it is start_year"
    ),
    "increases_to_start": Words(_COMPOUNDED.format("from the beginning date to the start")),
    "increases_since_start": Words(_COMPOUNDED.format("after the start"), "A pension is still in payment"),
    "corrected_pension": Words(
        "correct_pension with any revaluation, × any increases_to_start × increases_since_start",
        "A pension is still in payment",
    ),
    "pension_change": Words(applies_when="A pension is still in payment"),
    "second_increase_from": Words(
        "The later of the beginning date and the last increase day", "A lump sum began for increases before the start"
    ),
    "second_increase_months": Words(f"The months from then to start_date, {increases.COUNTING}"),
    "second_increase_date": Words(
        "The first increase day after start_date", "There is a month to count, and that day is by correction_date"
    ),
    "second_increase_pct": Words("That April's increase × second_increase_months ÷ 12, to 2 places", "It is held"),
    "leaving_date": Words(applies_when="There is career average pension, and it is known when the member left"),
    "revaluation_months": Words(
        f"The months from 1 April to leaving_date, {increases.COUNTING}", "The next 1 April is not before start_date"
    ),
    "revaluation_date": Words(
        "The 1 April after the last day of service",
        "There is a month to count, and that day is by correction_date and within the pension",
    ),
    "revaluation_pct": Words("That April's increase × revaluation_months ÷ 12, unrounded", "It is held"),
    "revaluation_increase_date": Words("The first increase day after start_date"),
    "revalued_months": Words("The months of arrears from revaluation_date to that increase"),
    "gap_[12]*": Words(
        "gap_at_start in the first year. After that, last year's gap and any revaluation, with this April's increase",
        "A pension is in payment in that year",
    ),
    "months_[12]*": Words("The months of arrears from this April's increase day to the next"),
    "interest_from": Words(
        "start_date if the lump sum earns interest, and otherwise the last day of the first month that is underpaid",
        "Something is owed, and is paid later than its grace allows",
    ),
    "*_earning": Words(applies_when="It is owed, the basis pays interest, and it is paid later than its grace allows"),
    "old_pension_overpaid": Words(
        "The instalments that fell due before old_before_date, if they come to an overpayment",
        "The pension started before old_before_date, and was overpaid",
    ),
    "old_lump_sum_overpaid": Words("The lump sum gap, and its second increase if that was due before old_before_date"),
}
