"""Pension increases as a table, a line for each April."""

from collections.abc import Iterator, Mapping

from batch.schemes.increases import DAYS_COUNTED_AS_A_MONTH, SERIES, increase_day
from batch.wording import counted
from batch.workings.presentation import Figures, Grid, Passage, Row, Words
from batch.workings.vocabulary import DATE, FACTOR, PERCENT

COUNTING = f"{DAYS_COUNTED_AS_A_MONTH} odd days counting as a month"
STEPS = ("first_increase_*", "last_increase_year", "later_increases")


def words(prefix: str = "") -> Mapping[str, Words]:
    """The manual's words for the steps that count increases, whose names may have a prefix."""
    return {
        f"{prefix}first_increase_year": Words("The year of the first increase day after the beginning date"),
        f"{prefix}last_increase_year": Words("The year of the last increase day on or before the date worked to"),
        f"{prefix}increases_held": Words(f"Table {SERIES} has every increase that is needed"),
        f"{prefix}first_increase_date": Words(
            "The first Monday on or after 6 April of that year", "A first increase is needed, and is held"
        ),
        f"{prefix}first_increase_months": Words(f"The months from the beginning date, {COUNTING}, and 12 at most"),
    }


def full_rate(figures: Figures, year: int) -> float:
    """A year's whole increase, from the edition that the member's steps read."""
    return figures.value(figures.work.table(SERIES).at(year))


def rise(figures: Figures, year: int, prefix: str = "") -> float:
    """The percentage that the member gets in a year."""
    is_first = year == figures[f"{prefix}first_increase_year"]
    return figures[f"{prefix}first_increase_pct"] if is_first else full_rate(figures, year)


def first_increase_sentence(figures: Figures, begins: str, prefix: str = "") -> str:
    """Says how much of the first increase is given, and why. `begins` names the step with the beginning date."""
    year = int(figures[f"{prefix}first_increase_year"])
    months = int(figures[f"{prefix}first_increase_months"])
    return (
        f"The pension began for increases on {figures.show(begins)}. That is {counted(months, 'month')} before the "
        f"increase of {figures.show(f'{prefix}first_increase_date')}, {COUNTING}, so the first increase is "
        f"{PERCENT.show(full_rate(figures, year))} × {months} ÷ 12 = {figures.show(f'{prefix}first_increase_pct')}."
    )


def multiplier_rows(figures: Figures, last_year: int, prefix: str = "") -> Iterator[Row]:
    """Each increase from the first up to a year, with all of them so far multiplied together."""
    so_far = 1.0
    for year in range(int(figures[f"{prefix}first_increase_year"]), last_year + 1):
        percentage = rise(figures, year, prefix)
        so_far *= 1 + percentage / 100
        yield DATE.show(increase_day(year)), PERCENT.show(percentage), FACTOR.show(so_far)


def multiplier_passage(figures: Figures, *, begins: str, result: str, prefix: str = "") -> Passage:
    """Sets out the increases that make up the step `result`."""
    covers = [prefix + name for name in STEPS]
    if not figures.has(f"{prefix}first_increase_pct"):
        return Passage(covers)
    rows = list(multiplier_rows(figures, int(figures[f"{prefix}last_increase_year"]), prefix))
    grid = Grid(("From", "Increase", "Multiplier so far"), rows, ("Multiplier, to 4 places", "", figures.show(result)))
    sentence = first_increase_sentence(figures, begins, prefix)
    return Passage([*covers, result], "Pension increases", "Review Orders", [sentence], grid)


def beginning_step(figures: Figures) -> str:
    """The name of the step that `increases.beginning` gave, which depends on the extract's columns."""
    return "increases_from" if "increases_from" in figures.work.by_name else "leaving_date"
