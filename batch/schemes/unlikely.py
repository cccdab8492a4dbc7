"""Figures that are possible but unlikely: in pence, monthly, swapped, or a fraction for a percentage.

The thresholds are on the sheet Thresholds of the factor file.
"""

from batch.workings.expression import Named
from batch.workings.vocabulary import ALWAYS, NEVER, Expr, Workings, choose, greater, rounded

_FRACTION = "percentage_looks_like_fraction"
_FLOAT_NOISE = 1e-9  # A smaller difference comes from holding a decimal in binary, and not from the user's figure.
_SPARE_YEARS = 3  # A margin, since indexation may be counted from before leaving, as when earlier pay was used.
# Rounding a pension and its lump sum to whole pounds leaves one within this of three times the other.
_ROUNDING_POUNDS = 2
_OLDEST_LIKELY_YEARS = 110  # Only a handful of people in the country are older.


def _name(amount: Expr) -> str:
    """The column's name, for a message. A column that the extract lacks has none, and gets no message."""
    return amount.name if isinstance(amount, Named) else ""


def too_large(work: Workings, kind: str, *amounts: Expr) -> None:
    """Doubts an amount that may be in pence. `kind` names the threshold: pension, lump_sum, accrual and so on."""
    most = work.constant(f"likely_most_{kind}")
    for amount in amounts:
        sentence = f"{_name(amount)} is very large. Check that it is not in pence."
        work.doubt(amount > most, "unlikely_amount", sentence, about=amount)


def lump_sum(work: Workings, amount: Expr, pension: Expr, *, on_all_of_it: Expr = ALWAYS) -> None:
    """Doubts an automatic lump sum that is far from three times the pension that earned it.

    Outside the rows `on_all_of_it`, only part of the pension may have earned one, so a small lump sum is no surprise.
    """
    too_large(work, "lump_sum", amount)
    has_pension = pension > 0
    work.doubt(
        (amount > 0) & ~has_pension,
        "lump_sum_without_pension",
        f"{_name(amount)} is given without the pension that earns it. Check that none is missing or in another column.",
        about=amount,
    )
    least_times = choose(
        on_all_of_it, work.constant("likely_least_lump_sum_times"), work.constant("likely_least_share")
    )
    most_times = work.constant("likely_most_lump_sum_times")
    out_of_proportion = (amount > pension * most_times) | (amount < pension * least_times) | _is_third(amount, pension)
    work.doubt(
        (amount > 0) & has_pension & out_of_proportion,
        "lump_sum_out_of_proportion",
        f"{_name(amount)} is far from three times its pension. Check that the pension is yearly, "
        "that both are in pounds, and that they are not swapped.",
        about=amount,
    )


def _is_third(amount: Expr, pension: Expr) -> Expr:
    """The rows whose lump sum is a third of the pension, as it is when a pension and its grant have changed places."""
    gap = pension - amount * 3
    return (gap <= _ROUNDING_POUNDS) & (gap >= -_ROUNDING_POUNDS)


def swapped_with_pension(work: Workings, amount: Expr, pension: Expr) -> None:
    """Doubts a lump sum that may be of any size, if it is just a third of the pension."""
    work.doubt(
        (amount > 0) & _is_third(amount, pension),
        "lump_sum_out_of_proportion",
        f"{_name(pension)} is three times {_name(amount)}. Check that they are not swapped.",
        about=amount,
    )


def age(work: Workings, born: Expr, on: Expr) -> None:
    """Doubts a date of birth that makes the person very old on the date `on`."""
    work.doubt(
        on - born > _OLDEST_LIKELY_YEARS * 365.25,
        "unlikely_age",
        f"The person would be over {_OLDEST_LIKELY_YEARS}. Check both dates, and that neither stands in for a blank.",
        about=born,
    )


def share_of(work: Workings, part: Expr, whole: Expr, words: str, *, may_be_tiny: bool = False) -> None:
    """Doubts a dependant's pension, or a part of the member's, that is above the member's own or a sliver of it."""
    tiny = NEVER if may_be_tiny else part < whole * work.constant("likely_least_share")
    work.doubt(
        (part > 0) & (whole > 0) & ((part > whole) | tiny),
        "amount_out_of_proportion",
        f"{_name(part)} is out of proportion to {words}. Check that both are yearly, in pounds, and not swapped.",
        about=part,
    )


def fraction(work: Workings, percentage: Expr, threshold: str) -> None:
    """Doubts a percentage so small that it is more likely a fraction, such as 0.375 for 37.5."""
    size = greater(percentage, 0 - percentage)
    sentence = f"{_name(percentage)} is very small. It is in percent, so write 37.5 and not 0.375."
    work.doubt((size > 0) & (size < work.constant(threshold)), _FRACTION, sentence, about=percentage)


def percentage_above(work: Workings, percentage: Expr, threshold: str, advice: str) -> None:
    """Doubts a percentage above the named threshold."""
    sentence = f"{_name(percentage)} is very large. {advice}"
    work.doubt(percentage > work.constant(threshold), "unlikely_percentage", sentence, about=percentage)


def early_reduction(work: Workings, percentage: Expr, days_early: Expr) -> None:
    """Doubts an early reduction that looks like a fraction, like what remains, or like the factor itself."""
    fraction(work, percentage, "likely_least_reduction_pct")
    percentage_above(work, percentage, "likely_most_reduction_pct", "Give what is taken off, not what remains.")
    least_for_period = work.constant("likely_least_yearly_reduction_pct") * days_early / 365
    most_for_period = work.constant("likely_most_yearly_reduction_pct") * days_early / 365
    reduction_if_factor = 100 * (1 - percentage)
    fits_as_factor = (reduction_if_factor >= least_for_period) & (reduction_if_factor <= most_for_period)
    too_little_as_percentage = percentage < least_for_period
    work.doubt(
        fits_as_factor & too_little_as_percentage,
        _FRACTION,
        "early_reduction_pct looks like the factor. For a factor of 0.975, write 2.5.",
        about=percentage,
    )


def cpi(work: Workings, percentage: Expr) -> None:
    """Doubts a CPI that is very large, or that looks like a fraction (0.025) or a factor (1.025).

    CPI is published to one decimal place, so it is the further places that give those away.
    """
    most = work.constant("likely_most_cpi_pct")
    size = greater(percentage, 0 - percentage)
    could_be_fraction = size < most / 100
    could_be_factor = (percentage > 1) & (percentage < 1 + most / 100)
    further_places = percentage - rounded(percentage, 1)
    has_further_places = (further_places > _FLOAT_NOISE) | (further_places < -_FLOAT_NOISE)
    work.doubt(
        (could_be_fraction | could_be_factor) & has_further_places,
        _FRACTION,
        "A cpi_pct looks like a fraction or a factor. It is in percent, so write 2.5 and not 0.025 or 1.025.",
    )
    work.doubt(size > most, "unlikely_percentage", "A cpi_pct is very large. Give the year's rise, such as 2.5.")


def multiplier(work: Workings, factor: Expr, days: Expr) -> None:
    """Doubts a multiplier that `days` of indexation could not give. `days` is blank if the period is not known."""
    most_for_period = 1 + work.constant("likely_most_cpi_pct") / 100 * (days / 365 + _SPARE_YEARS)
    too_high = (factor > work.constant("likely_most_multiplier")) | (factor > most_for_period)
    work.doubt(
        too_high | (factor < work.constant("likely_least_multiplier")),
        "factor_looks_like_percentage",
        f"{_name(factor)} is unlikely for the period. It is a multiplier, so write 1.025 for a rise of 2.5%.",
        about=factor,
    )
