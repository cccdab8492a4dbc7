"""The pension's arrears by the tax year in which they were due, as HMRC taxes them (EIM75020)."""

import numpy as np

from batch.schemes.arrears.months import april_in_months, increase_in_months
from batch.schemes.arrears.schedule import schedule_of
from batch.workings.calculation import Model
from batch.workings.calendar import Column
from batch.workings.rounding import whole_units
from batch.workings.scope import Scope
from batch.workings.vocabulary import Expr

_FIRST_DAY = 6  # Of April. No increase takes effect before it.


def arrears_by_tax_year(scope: Scope, model: Model) -> dict[int, Column]:
    """Gives each row's pence for the tax year from 6 April of each year in which any row has arrears.

    Each year is rounded, and a row's last year takes any odd pence, so that they add up to `pension_arrears`.
    """
    unrounded = _unrounded(scope, model)
    if not unrounded:
        return {}
    pounds = np.array(list(unrounded.values()))
    pence = whole_units(pounds).astype(np.int64)
    total = whole_units(np.nan_to_num(scope.column(model.work.column("pension_arrears")))).astype(np.int64)
    last_year_of_row = len(pounds) - 1 - np.argmax(pounds[::-1] != 0, axis=0)
    pence[last_year_of_row, np.arange(scope.rows)] += total - pence.sum(axis=0)
    return dict(zip(unrounded, pence, strict=True))


def _unrounded(scope: Scope, model: Model) -> dict[int, Column]:
    """A tax year has the days from 6 April at last year's gap, and the rest at its own year's."""
    work = model.work
    schedule = schedule_of(work)
    if schedule is None:
        raise TypeError(f"{model.calculation.id} is not a calculation of arrears.")
    start = scope.column(work["start_months"])
    stop = scope.column(work["stop_months"])
    start_year = scope.column(work["start_year"])
    revaluation_gap = np.nan_to_num(scope.column(work["revaluation_gap"]))

    def arrears(gap: Column, opens: Expr, closes: Expr) -> Column:
        months = np.minimum(stop, scope[closes]) - np.maximum(start, scope[opens])
        amounts: Column = np.nan_to_num(gap * np.maximum(months, 0) / 12)
        return amounts

    by_year = {year: np.zeros(scope.rows) for year in range(schedule.years[0], schedule.years[-1] + 2)}
    for year, step in schedule.debt.gaps.items():
        gap = scope.column(step)
        if np.isnan(gap).all():
            continue
        revalued = revaluation_gap * (start_year == year)
        next_tax_year = april_in_months(year + 1, _FIRST_DAY)
        by_year[year] += arrears(gap, increase_in_months(year), next_tax_year)
        by_year[year] += arrears(revalued, april_in_months(year + 1, 1), next_tax_year)
        by_year[year + 1] += arrears(gap + revalued, next_tax_year, increase_in_months(year + 1))
    return {year: amounts for year, amounts in by_year.items() if amounts.any()}
