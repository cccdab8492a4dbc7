"""Figures that are possible but unlikely: in pence, monthly, swapped, or a fraction for a percentage.

The thresholds are on the sheet Thresholds of the factor file.
"""

from batch.workings.expression import Named
from batch.workings.vocabulary import ALWAYS, NEVER, Expr, Workings, choose, greater, rounded

_FRACTION = "percentage_looks_like_fraction"


def _name(amount: Expr) -> str:
    return amount.name if isinstance(amount, Named) else ""


def too_large(work: Workings, kind: str, *amounts: Expr) -> None:
    """`kind` names the threshold: pension, lump_sum, accrual and so on."""
    most = work.constant(f"likely_most_{kind}")
    for amount in amounts:
        work.doubt(amount > most, "unlikely_amount", f"{_name(amount)} is very large. Check that it is not in pence.")


def lump_sum(work: Workings, amount: Expr, pension: Expr, *, on_all_of_it: Expr = ALWAYS) -> None:
    """An automatic lump sum is three times the pension that earned it, which may be only part of the one given."""
    too_large(work, "lump_sum", amount)
    has_pension = pension > 0
    name = _name(amount)
    sentence = f"{name} is given without the pension that earns it. Check that none is missing or in another column."
    work.doubt((amount > 0) & ~has_pension, "lump_sum_without_pension", sentence)
    least = choose(on_all_of_it, work.constant("likely_least_lump_sum_times"), work.constant("likely_least_share"))
    is_odd = (amount > pension * work.constant("likely_most_lump_sum_times")) | (amount < pension * least)
    work.doubt(
        (amount > 0) & has_pension & is_odd,
        "lump_sum_out_of_proportion",
        f"{name} is far from three times its pension. Check that the pension is yearly, that both are in pounds, "
        "and that they are not swapped.",
    )


def share_of(work: Workings, part: Expr, whole: Expr, words: str, *, may_be_tiny: bool = False) -> None:
    """A dependant's pension, or some part of the member's, is less than the member's own."""
    tiny = NEVER if may_be_tiny else part < whole * work.constant("likely_least_share")
    work.doubt(
        (part > 0) & (whole > 0) & ((part > whole) | tiny),
        "amount_out_of_proportion",
        f"{_name(part)} is out of proportion to {words}. Check that both are yearly, in pounds, and not swapped.",
    )


def fraction(work: Workings, percentage: Expr, threshold: str) -> None:
    size = greater(percentage, 0 - percentage)
    sentence = f"{_name(percentage)} is very small. It is in percent, so write 37.5 and not 0.375."
    work.doubt((size > 0) & (size < work.constant(threshold)), _FRACTION, sentence)


def percentage_above(work: Workings, percentage: Expr, threshold: str, advice: str) -> None:
    sentence = f"{_name(percentage)} is very large. {advice}"
    work.doubt(percentage > work.constant(threshold), "unlikely_percentage", sentence)


def early_reduction(work: Workings, percentage: Expr, days_early: Expr) -> None:
    fraction(work, percentage, "likely_least_reduction_pct")
    percentage_above(work, percentage, "likely_most_reduction_pct", "Give what is taken off, not what remains.")
    least, most = (work.constant(f"likely_{end}_yearly_reduction_pct") * days_early / 365 for end in ("least", "most"))
    as_a_factor = 100 * (1 - percentage)
    too_little = percentage < least
    could_be_factor = (as_a_factor >= least) & (as_a_factor <= most)
    sentence = "early_reduction_pct looks like the factor. For a factor of 0.975, write 2.5."
    work.doubt(could_be_factor & too_little, _FRACTION, sentence)


def cpi(work: Workings, percentage: Expr) -> None:
    """CPI is published to one decimal place, so 0.025 and 1.025 are a fraction and a factor."""
    most = work.constant("likely_most_cpi_pct")
    size = greater(percentage, 0 - percentage)
    could_be_either = (size < most / 100) | ((percentage > 1) & (percentage < 1 + most / 100))
    gap = percentage - rounded(percentage, 1)
    sentence = "A cpi_pct looks like a fraction or a factor. It is in percent, so write 2.5 and not 0.025 or 1.025."
    work.doubt(could_be_either & ((gap > 1e-9) | (gap < -1e-9)), _FRACTION, sentence)
    work.doubt(size > most, "unlikely_percentage", "A cpi_pct is very large. Give the year's rise, such as 2.5.")


def multiplier(work: Workings, factor: Expr, days: Expr) -> None:
    """A factor for some years of indexation, given as a percentage. `days` is blank if the period is not known."""
    for_period = 1 + work.constant("likely_most_cpi_pct") / 100 * (days / 365 + 3)
    too_high = (factor > work.constant("likely_most_multiplier")) | (factor > for_period)
    work.doubt(
        too_high | (factor < work.constant("likely_least_multiplier")),
        "factor_looks_like_percentage",
        f"{_name(factor)} is unlikely for the period. It is a multiplier, so write 1.025 for a rise of 2.5%.",
    )
