"""Figures that are ours brought up to some April: a payroll's rate, where the pension at retirement was wanted."""

from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import product

import numpy as np

from batch.reconcile.causes import PENSION_INCREASES
from batch.reconcile.evidence import Change, Evidence, Working
from batch.reconcile.patterns.theory import Theory
from batch.schemes import CALCULATIONS
from batch.schemes.increases import SERIES
from batch.workings.calculation import Model
from batch.workings.calendar import Column
from batch.workings.interest import increase_day
from batch.workings.rounding import whole_units

# Where the increases may be counted from, and whether the first is a part.
_RETIREMENT = "from retirement"
_LEAVING = "from leaving"
_IN_FULL = "from retirement, the first in full"
_ROUNDINGS = ("multiplier", "unrounded", "year on year")
_RECENT_YEARS = 12


def beginning_dates(working: Working) -> Column:
    """When each pension began for increases. Blank where the extract does not say."""
    stated = working.value("beginning_date")
    return np.where(np.isnan(stated), working.value("last_day_of_service") + 1, stated)


class _Increases:
    def __init__(self, model: Model) -> None:
        self._model = Model(CALCULATIONS["pension-increase"], model.factors, ("beginning_date", "as_at_date"))
        series = model.factors.editions(SERIES)[-1]
        self.percentages = dict(zip(map(int, series.keys), series.values[0].tolist(), strict=True))
        self._rises = lru_cache(maxsize=8)(self._work_out_rises)

    def _work_out_rises(self, working: Working, start: str) -> dict[int, Column]:
        """For each April, what each pension is multiplied by."""
        begins = working.scope.column(working.model.work.factor_date)
        begins = np.fmin(begins, beginning_dates(working)) if start == _LEAVING else begins
        inputs = {"beginning_date": begins, "as_at_date": np.full(len(begins), increase_day(max(self.percentages)))}
        increased = Working(self._model, self._model.scope(inputs, len(begins)))
        first = increased.value("first_increase_year")
        part = increased.value("first_increase_pct")
        return {
            year: 1 + np.where(first == year, percent if start == _IN_FULL else part, percent * (first < year)) / 100
            for year, percent in self.percentages.items()
            if (first <= year).any()
        }

    def brought_up(self, to_year: int, start: str, rounding: str, working: Working, name: str) -> Column:
        rises = [rise for year, rise in self._rises(working, start).items() if year <= to_year]
        pence = working.figure(name)
        if rounding == "year on year":
            for rise in rises:
                pence = whole_units(pence * rise, 0)
            return pence
        multiplier = np.prod(rises, axis=0)
        return whole_units(pence * (whole_units(multiplier, 4) / 10**4 if rounding == "multiplier" else multiplier), 0)

    def up_to(self, since: int, to_year: int, working: Working, name: str) -> Column:
        """The same increases for everyone."""
        multiplier = np.prod([1 + self.percentages[year] / 100 for year in range(since, to_year + 1)])
        return whole_units(working.figure(name) * round(multiplier, 4), 0)


def _as_at(year: int, working: Working) -> Working:
    """For a calculation that itself brings a pension up to a date."""
    as_at = working.model.work.by_name["as_at_date"]
    return working.altered({as_at: np.full(working.scope.rows, float(increase_day(year)))})


def with_increases(evidence: Evidence) -> Iterator[Theory]:
    is_a_pension = any(name.endswith("pension") for name in evidence.amounts)
    if not is_a_pension or SERIES not in evidence.model.factors.tables:
        return
    increases = _Increases(evidence.model)
    for year in sorted(increases.percentages, reverse=True)[:_RECENT_YEARS]:
        finding = f"Their figure is ours with the pension increases up to April {year}"
        if "as_at_date" in evidence.model.work.by_name:
            yield Theory(PENSION_INCREASES, (Change(PENSION_INCREASES, partial(_as_at, year)),), finding=f"{finding}.")
        for start, rounding in product((_RETIREMENT, _LEAVING, _IN_FULL), _ROUNDINGS):
            shown = partial(increases.brought_up, year, start, rounding)
            yield Theory(PENSION_INCREASES, (), shown, f"{finding}, counted {start}.")
        for since in increases.percentages.keys() & range(year - 2, year + 1):
            yield Theory(
                PENSION_INCREASES, (), partial(increases.up_to, since, year), f"{finding}, from April {since}."
            )
