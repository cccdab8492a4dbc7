"""Theories that their figure is ours with the pension increases up to some April.

This happens when a payroll's current rate is sent in place of the pension at retirement. We do not know which April,
from what date their system counts, or how it rounds, so there is a theory for each combination.
"""

from collections.abc import Callable, Iterator, Mapping
from enum import Enum
from functools import lru_cache, partial
from itertools import product

import numpy as np

from batch.reconcile.causes import PENSION_INCREASES
from batch.reconcile.patterns.theory import Theory
from batch.reconcile.trials.changes import Change
from batch.reconcile.trials.evidence import Evidence
from batch.reconcile.trials.trial import Trial
from batch.schemes import CALCULATIONS
from batch.schemes.increases import SERIES, increase_day
from batch.workings.calculation import Model
from batch.workings.calendar import Column
from batch.workings.rounding import whole_units
from batch.workings.series import completed

_RECENT_YEARS = 12  # A payroll's rate is recent, and each further April costs a dozen theories.
_MOST_FLAT_YEARS = 3  # Giving everyone the same increases is plausible only for the last few.
_MULTIPLIER_PLACES = 4  # As the published multipliers have.
_RISES_KEPT = 8  # Enough for every start on both the screened members and the whole sample, without hoarding chunks.


class _Start(Enum):
    """Where increases are counted from. Each value is its wording."""

    RETIREMENT = "from retirement"
    LEAVING = "from leaving"
    RETIREMENT_IN_FULL = "from retirement, the first in full"


class _Rounded(Enum):
    """What is rounded on the way to the increased pension."""

    THE_MULTIPLIER = 1
    NOTHING = 2
    EACH_YEARS_PENSION = 3


_Rises = Mapping[int, Column]  # For each April's year, what each pension is multiplied by.


def beginning_dates(trial: Trial) -> Column:
    """Returns the day on which each pension began for increases, with a blank where the extract does not say."""
    inputs = trial.model.calculation.increase_dates
    stated = trial.input_or_blank(inputs.beginning_date)
    day_after_leaving = trial.input_or_blank(inputs.last_day_of_service) + 1
    return np.where(np.isnan(stated), day_after_leaving, stated)


def with_increases(evidence: Evidence) -> Iterator[Theory]:
    """Yields the theories for each recent April, the latest first."""
    model = evidence.model
    has_a_pension = any("pension" in name for name in evidence.amounts)
    if not has_a_pension or SERIES not in model.factors.tables:
        return
    series = completed(model.factors.editions(SERIES))[-1]
    percentages = dict(zip(map(int, series.keys), series.values[0].tolist(), strict=True))
    increasing = Model.build(CALCULATIONS["pension-increase"], model.factors, ("beginning_date", "as_at_date"))
    rises = lru_cache(maxsize=_RISES_KEPT)(partial(_rises, increasing, percentages))
    as_at = model.calculation.increase_dates.as_at

    for year in sorted(percentages, reverse=True)[:_RECENT_YEARS]:
        sentence = f"Their figure is ours with the pension increases up to April {year}"
        if as_at is not None and model.work.column_if_present(as_at) is not None:
            change = Change(PENSION_INCREASES, partial(_as_at_april, as_at, year))
            yield Theory(PENSION_INCREASES, (change,), own_sentence=f"{sentence}.")
        for start, rounded in product(_Start, _Rounded):
            shown = partial(_brought_up, rises, year, start, rounded)
            yield Theory(PENSION_INCREASES, shown=shown, own_sentence=f"{sentence}, counted {start.value}.")
        for since in percentages.keys() & range(year + 1 - _MOST_FLAT_YEARS, year + 1):
            shown = partial(_same_for_everyone, percentages, range(since, year + 1))
            yield Theory(PENSION_INCREASES, shown=shown, own_sentence=f"{sentence}, from April {since}.")


def _as_at_april(as_at: str, year: int, trial: Trial) -> Trial:
    """Moves the date of a calculation that itself brings a pension up to a date."""
    return trial.with_values({trial.model.work.column(as_at): np.full(trial.rows, float(increase_day(year)))})


def _rises(increasing: Model, percentages: Mapping[int, float], trial: Trial, start: _Start) -> _Rises:
    """Works out each member's rises. The first is usually a part, which our own calculation of increases supplies."""
    begins = trial.scope.column(trial.model.work.factor_date)
    if start is _Start.LEAVING:
        begins = np.fmin(begins, beginning_dates(trial))
    inputs = {"beginning_date": begins, "as_at_date": np.full(trial.rows, increase_day(max(percentages)))}
    increased = Trial(increasing, increasing.scope(inputs, trial.rows))
    first_year = increased.value("first_increase_year")
    first_part = increased.value("first_increase_pct")

    rises = {}
    for year, percent in percentages.items():
        if (first_year <= year).any():
            if_first = percent if start is _Start.RETIREMENT_IN_FULL else first_part
            if_not_first = percent * (first_year < year)
            rises[year] = 1 + np.where(first_year == year, if_first, if_not_first) / 100
    return rises


def _is_paid_once(name: str) -> bool:
    """Says whether a figure is a lump sum, or a part of one. It has no later rate for a payroll to report."""
    return "lump_sum" in name or "grant" in name


def _brought_up(
    rises_of: Callable[[Trial, _Start], _Rises], to_year: int, start: _Start, rounded: _Rounded, trial: Trial, name: str
) -> Column:
    """Returns an amount in pence, with each member's own increases."""
    if _is_paid_once(name):
        return trial.blank()
    rises = [rise for year, rise in rises_of(trial, start).items() if year <= to_year]
    pence = trial.figure(name)
    if rounded is _Rounded.EACH_YEARS_PENSION:
        for rise in rises:
            pence = whole_units(pence * rise, 0)
        return pence
    multiplier = np.prod(rises, axis=0)
    if rounded is _Rounded.THE_MULTIPLIER:
        multiplier = whole_units(multiplier, _MULTIPLIER_PLACES) / 10**_MULTIPLIER_PLACES
    return whole_units(pence * multiplier, 0)


def _same_for_everyone(percentages: Mapping[int, float], years: range, trial: Trial, name: str) -> Column:
    """Returns an amount in pence, with these years' increases in full whenever the pension began."""
    if _is_paid_once(name):
        return trial.blank()
    multiplier = np.prod([1 + percentages[year] / 100 for year in years])
    return whole_units(trial.figure(name) * round(multiplier, _MULTIPLIER_PLACES), 0)
