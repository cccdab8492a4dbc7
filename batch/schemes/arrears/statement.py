"""Arrears as a reader would set them out: a table of periods, the lump sum, and a table of interest."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from batch.schemes import increases_statement as increases
from batch.schemes.arrears.interest_statement import interest, old_overpayment
from batch.schemes.arrears.words import WORDS
from batch.schemes.increases import increase_day
from batch.wording import counted
from batch.workings import calendar
from batch.workings.presentation import Figures, Grid, Passage, Presentation, odd_pence, period, to_the_penny
from batch.workings.vocabulary import PERCENT

_ORDERS = "Review Orders"
_HEADINGS = ("Period", "Increase", "Yearly gap", "Time", "Arrears")
_PENSION_STEPS = ("gap_[12]*", "months_*", "arrears_[12]*", "*revalu*", "leaving_*")
_BOOKKEEPING = (
    "age_months",
    "end_date_used",
    "stop_*",
    "start_months",
    "start_year",
    "increases_from",
    "unrounded_*",
    *increases.STEPS,
)


class _Period(NamedTuple):
    """Some days on which the yearly gap was the same."""

    first_day: float
    day_after: float
    increase: str
    gap: float
    arrears: float


def _passages(figures: Figures) -> Iterator[Passage]:
    yield Passage(_BOOKKEEPING)
    if not figures.has_result:  # Its working would read as if it were a figure to pay.
        yield Passage([step.name for step in figures.work.steps if step.name not in ("gap_at_start", "lump_sum_gap")])
        return
    yield _increases_to_start(figures)
    yield _pension(figures)
    yield _lump_sum(figures)
    yield interest(figures)
    yield old_overpayment(figures)


def _increases_to_start(figures: Figures) -> Passage:
    covers = ("increases_to_start",)
    if not figures.has("increases_to_start") or figures["first_increase_year"] > figures["start_year"]:
        return Passage(covers)
    rows = list(increases.multiplier_rows(figures, int(figures["start_year"])))
    total = ("Increases to the start", "", figures.show("increases_to_start"))
    sentence = increases.first_increase_sentence(figures, "increases_from")
    grid = Grid(("From", "Increase", "Multiplier so far"), rows, total)
    return Passage(covers, "Increases that the amounts leave out", _ORDERS, [sentence], grid)


def _pension(figures: Figures) -> Passage:
    if not figures.numbered("gap_{}"):
        return Passage([*_PENSION_STEPS, "gap_at_start"])
    periods = [each for each in _periods(figures) if each.first_day < each.day_after]
    if not periods:
        return Passage(_PENSION_STEPS, "Pension arrears", "", ["No day of pension was paid wrongly."])
    rows = [
        (
            period(each.first_day, each.day_after),
            each.increase,
            to_the_penny(each.gap),
            _time(each.first_day, each.day_after),
            to_the_penny(each.arrears),
        )
        for each in periods
    ]
    rounding = odd_pence((each.arrears for each in periods), figures["pension_arrears"], columns=len(_HEADINGS))
    grid = Grid(_HEADINGS, [*rows, *rounding], ("Total", "", "", "", figures.show("pension_arrears")))
    return Passage(
        _PENSION_STEPS, "Pension arrears", "", list(_pension_sentences(figures)), grid.without_empty_columns()
    )


def _periods(figures: Figures) -> Iterator[_Period]:
    """A period runs from one increase to the next. Revaluation divides the first in two."""
    for year in figures.numbered("gap_{}"):
        first_day = max(figures["start_date"], increase_day(year))
        day_after = min(figures["stop_date"], increase_day(year + 1))
        gap = figures[f"gap_{year}"]
        arrears = figures[f"arrears_{year}"]
        if year > figures["start_year"]:
            yield _Period(first_day, day_after, PERCENT.show(increases.rise(figures, year)), gap, arrears)
        elif figures.has("revaluation_gap"):
            revalued_on = figures["revaluation_date"]
            since_then = gap * figures["revalued_months"] / 12
            yield _Period(first_day, revalued_on, "", gap, arrears - since_then)
            revalued_gap = gap + figures["revaluation_gap"]
            yield _Period(revalued_on, day_after, "revalued", revalued_gap, since_then + figures["revaluation_arrears"])
        else:
            yield _Period(first_day, day_after, "", gap, arrears)


def _time(first_day: float, day_after: float) -> str:
    """The days before a period's first whole calendar month, its whole months, and the days after them."""
    first = calendar.from_serial(first_day)
    end = calendar.from_serial(day_after)
    months = 12 * (end.year - first.year) + end.month - first.month
    if not months:
        return counted(end.day - first.day, "day")
    days_before = 0
    if first.day > 1:
        days_before = int(calendar.days_in_month(np.asarray(first_day))) - first.day + 1
        months -= 1
    parts = ((days_before, "day"), (months, "month"), (end.day - 1, "day"))
    return " + ".join(counted(number, noun) for number, noun in parts if number)


def _is_undated_deferred(figures: Figures) -> bool:
    has_date = figures.has("beginning_date") or figures.has("last_day_of_service")
    return figures.show("retiring_from") == "deferred" and not has_date


def _pension_sentences(figures: Figures) -> Iterator[str]:
    yield "A month is worth a twelfth of the yearly gap, and a day is worth its share of its calendar month."
    if figures.has("first_increase_pct") and figures["first_increase_year"] > figures["start_year"]:
        if _is_undated_deferred(figures):
            yield "The member was deferred and no leaving date is given, so the first increase is taken in full."
        else:
            yield increases.first_increase_sentence(figures, "increases_from")
    if figures.has("revaluation_gap"):
        rate = PERCENT.show(increases.full_rate(figures, int(figures["leaving_year"]) + 1))
        yield (
            f"On {figures.show('revaluation_date')} the career average part is revalued for the year of leaving, by "
            f"{rate} × {figures.show('revaluation_months')} ÷ 12, which changes the yearly gap by "
            f"{figures.show('revaluation_gap')}."
        )
    if figures["stop_date"] < figures["correction_date"]:
        yield f"The pension ended, so there are no arrears from {figures.show('stop_date')}."


def _lump_sum(figures: Figures) -> Passage:
    covers = ["second_increase_from", "second_increase_months", "second_increase_date", "second_increase_pct"]
    if not figures.has("correct_lump_sum") and not figures.has("paid_lump_sum"):
        return Passage([*covers, "lump_sum_gap"])
    if not figures.has("second_increase_gap"):
        return Passage(covers)
    amounts = (figures["lump_sum_gap"], figures["second_increase_gap"])
    rate = PERCENT.show(increases.full_rate(figures, int(figures["start_year"]) + 1))
    sentence = (
        f"The lump sum gets a second increase for the months from {figures.show('second_increase_from')} to the start, "
        f"{increases.COUNTING}: {rate} × {figures.show('second_increase_months')} ÷ 12 = "
        f"{figures.show('second_increase_pct')}."
    )
    rows = [
        ("Lump sum gap", figures.show("start_date"), figures.show("lump_sum_gap")),
        ("Second increase", figures.show("second_increase_date"), figures.show("second_increase_gap")),
        *odd_pence(amounts, figures["lump_sum_arrears"], columns=3),
    ]
    grid = Grid(("Part", "Due on", "Arrears"), rows, ("Total", "", figures.show("lump_sum_arrears")))
    return Passage([*covers, "second_increase_gap"], "Lump sum arrears", _ORDERS, [sentence], grid)


PRESENTATION = Presentation((_passages,), WORDS)
