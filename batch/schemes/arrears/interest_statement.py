"""Interest as a table, a line for each scheme year, and the old part of an overpayment in words."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from batch.schemes.arrears.schedule import Schedule, schedule_of
from batch.schemes.increases import APRIL
from batch.wording import counted
from batch.workings.calendar import serial
from batch.workings.presentation import Figures, Grid, Passage, Row, odd_pence, period, to_the_penny
from batch.workings.vocabulary import DATE, PERCENT

_HEADINGS = ("Period", "Bank Rate", "Arrears earning by its end", "Interest")
_STEPS = (
    "basis_row",
    "margin_*",
    "*_grace_months",
    "compound",
    "*_earning",
    "interest_from",
    "first_bank_rate_pct",
    "interest_[12]*",
)
_TITLE = "Interest, estimated"


def interest(figures: Figures) -> Passage:
    """Sets out the interest of each scheme year, or says why there is none."""
    schedule = schedule_of(figures.work)
    if schedule is None or not figures.has("basis_row"):
        return Passage(_STEPS)
    if not figures.has("interest_from"):
        sentence = "There is none: interest is paid only on an amount that is owed, and is later than its grace."
        return Passage(_STEPS, _TITLE, "", [sentence])
    years = figures.numbered("interest_{}")
    amounts = [figures[f"interest_{year}"] for year in years]
    rows = [*_rows(figures, schedule, years), *odd_pence(amounts, figures["interest"], columns=len(_HEADINGS))]
    grid = Grid(_HEADINGS, rows, ("Total", "", "", figures.show("interest")))
    return Passage(_STEPS, _TITLE, "", list(_terms(figures, schedule)), grid)


def _rows(figures: Figures, schedule: Schedule, years: list[int]) -> Iterator[Row]:
    _, months = schedule.lines(figures.scope)
    earning = months["principal"] + months["instalment_earning"] + months["second_increase_earning"]
    for year in years:
        first_day = max(figures["interest_from"], serial(date(year, APRIL, 1)))
        day_after = figures["correction_date"] if year == years[-1] else serial(date(year + 1, APRIL, 1))
        by_its_end = earning[months["month"] < day_after][-1]
        bank_rate = _bank_rates(schedule, first_day, day_after)
        yield period(first_day, day_after), bank_rate, to_the_penny(by_its_end), figures.show(f"interest_{year}")


def _bank_rates(schedule: Schedule, first_day: float, day_after: float) -> str:
    """The lowest and the highest Bank Rate in a period."""
    table = schedule.bank_rate
    first, last = np.searchsorted(table.keys, [first_day, day_after - 1], side="right") - 1
    rates = table.values[0][first : last + 1]
    return " to ".join(dict.fromkeys(PERCENT.show(rate) for rate in (rates.min(), rates.max())))


def _terms(figures: Figures, schedule: Schedule) -> Iterator[str]:
    margin = f" plus {figures.show('margin_pct')}" if figures["margin_pct"] else ""
    compounding = "Interest is added to the debt each quarter." if figures["compound"] else "It is simple interest."
    yield f"Each day earns Bank Rate{margin}, divided by 365. {compounding}"
    for change in schedule.debt.margin_changes:
        if abs(figures.value(change.amount)) > 0:
            since = DATE.show(figures.value(change.day))
            yield f"The margin changes by {PERCENT.show(figures.value(change.amount))} from {since}."
    if figures.numbered("gap_{}"):
        grace = _unless_within(figures["pension_grace_months"])
        yield f"A month's underpayment of pension earns from the month's last day{grace}."
    if figures["lump_sum_gap"] > 0:
        yield f"A lump sum earns from the day that it was due{_unless_within(figures['lump_sum_grace_months'])}."


def _unless_within(grace_months: float) -> str:
    return f", unless it is paid within {counted(int(grace_months), 'month')} of then" if grace_months else ""


def old_overpayment(figures: Figures) -> Passage:
    """Says how much of an overpayment is old."""
    if not figures["old_overpayment"] > 0:
        return Passage(("old_*",))
    sentence = (
        f"Of what was overpaid, {figures.show('old_overpayment')} fell due before {figures.show('old_before_date')}. "
        "It is still in the total. Whether it can be recovered is a legal question."
    )
    return Passage(("old_*",), figures.work.column("old_overpayment").label, "", [sentence])
