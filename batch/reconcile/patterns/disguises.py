"""Recognises a "table" of theirs that is only ours in disguise: squared, cut short, rebased, or read at other ages.

A mistake that is made for everyone looks just like another table, but no review of factors would give it, so theirs
cannot be the right one. A disguise that has no name leaves its members unexplained, with a sentence on what was seen.
Ours times a constant, or plus one, is not sought here, since a review may well give that.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from batch.reconcile.causes import FACTOR_APPLIED_TWICE, UNEXPLAINED
from batch.reconcile.patterns.plain import date_moved, dates_of_birth, sets_of_factors
from batch.reconcile.patterns.theory import LEAST_AGES, LEAST_MEMBERS, Theory
from batch.reconcile.rows import evenly, members_in
from batch.reconcile.trials.changes import Change, change_of_values, paid_regardless
from batch.reconcile.trials.evidence import Evidence
from batch.reconcile.trials.trial import Trial, to_nearest
from batch.workings.calculation import Model
from batch.workings.calendar import Column
from batch.workings.expression import Named
from batch.workings.steps import Step
from batch.workings.units import Unit

# A table that is ours times a constant can come close to a disguise, so only a few members may fail to follow it.
_NEARLY_ALL = 0.95
_ENOUGH_TO_JUDGE = 200  # Members. Fewer than for other shares, as there are many disguises to try.
_PRINTED_PLACES = (3, 4, 5)
_FEWER_PLACES = (2, 1)
_FLOAT_ERROR = 1e-7  # A factor such as 1.13 may be held as a hair less, and must not be cut to 1.12.
_PENSION_AGES = range(55, 69)
_MONTHS_OUT = (*range(2, 12), 24, 36, 48, 60)  # One month and one year have names of their own.

_OfFactor = Callable[[Column], Column]


def disguise_among(members: Evidence, *, fit_a_table: bool) -> Theory | None:
    """Finds a disguise that nearly all these members follow. Its code is `unexplained` unless it has a name.

    Other factors are tried only for members who fit a table, as they are many. Other ages are always tried.
    """
    if members.rows < LEAST_MEMBERS:
        return None
    some = members.take(evenly(np.arange(members.rows), _ENOUGH_TO_JUDGE))
    if len(np.unique(some.ages())) < LEAST_AGES:
        return None
    changes = [*_other_ages(some.model), *(_other_factors(some.model) if fit_a_table else ())]
    theories = map(Theory.of, changes)
    return next((each for each in theories if members_in(each.fits(some)).mean() >= _NEARLY_ALL), None)


def _nameless(what_was_seen: str, apply: Callable[[Trial], Trial]) -> Change:
    return Change(UNEXPLAINED, apply, sentence=f"But many follow from our own table, with {what_was_seen}.")


def _age_in_months(model: Model) -> Step | None:
    ages = (main.age for main in model.work.main_factors)
    return next((age for age in ages if age is not None and age.unit is Unit.AGE_MONTHS), None)


def _other_ages(model: Model) -> Iterator[Change]:
    age = _age_in_months(model)
    if age is None:
        return
    yield _nameless("the age at the nearest birthday", partial(_at_age, age, lambda months: (months + 6) // 12 * 12))
    yield _nameless("the age rounded up to a whole year", partial(_at_age, age, lambda months: -(-months // 12) * 12))
    births = dates_of_birth(model)
    for size in _MONTHS_OUT:
        for months, direction in ((size, "high"), (-size, "low")):
            seen = f"the age {size} months too {direction}"
            yield _nameless(seen, partial(_at_age, age, partial(np.add, months)))
            for birth in births:
                yield _nameless(seen, partial(_born_earlier, birth, months))


def _at_age(age: Step, misread: Callable[[Column], Column], trial: Trial) -> Trial:
    return paid_regardless(trial, {age: misread(trial.value(age.name))})


def _born_earlier(birth: str, months: int, trial: Trial) -> Trial:
    return paid_regardless(trial, date_moved(birth, -months, trial))


def _other_factors(model: Model) -> Iterator[Change]:
    age = _age_in_months(model)
    for names in sets_of_factors(model):
        for places in _PRINTED_PLACES:
            yield change_of_values(FACTOR_APPLIED_TWICE, partial(_restated, names, partial(_to_power, 2, places)))
        for seen, restate in _plain_functions():
            yield _nameless(seen, partial(_with_restated, names, restate))
        if age is None:
            continue
        for years in _PENSION_AGES:
            for stops_at_one in (True, False):
                rebased = partial(_rebased, names, age, years, stops_at_one)
                yield _nameless(f"each factor divided by the one for age {years}", rebased)


def _plain_functions() -> Iterator[tuple[str, _OfFactor]]:
    for places in _PRINTED_PLACES:
        yield "the factor applied three times", partial(_to_power, 3, places)
        yield "one over the factor in place of the factor", partial(_to_power, -1, places)
    yield "the increase or reduction doubled", lambda factors: 2 * factors - 1
    yield "the increase or reduction trebled", lambda factors: 3 * factors - 2
    for places in _FEWER_PLACES:
        shown = f"the nearest {10.0**-places:g}"
        yield f"the factor rounded to {shown}", partial(to_nearest, places=places)
        yield f"the factor rounded to {shown}", partial(_halves_to_even, places)
        yield f"the factor rounded down to {shown}", partial(_cut, places)


def _to_power(power: int, places: int, factors: Column) -> Column:
    with np.errstate(divide="ignore"):
        return to_nearest(factors**power, places)


def _halves_to_even(places: int, factors: Column) -> Column:
    return factors.round(places)


def _cut(places: int, factors: Column) -> Column:
    cut: Column = np.floor(factors * 10**places + _FLOAT_ERROR) / 10**places
    return cut


def _restated(names: Sequence[str], restate: _OfFactor, trial: Trial) -> dict[Named, Column]:
    return {trial.model.work.column(name): restate(trial.value(name)) for name in names}


def _with_restated(names: Sequence[str], restate: _OfFactor, trial: Trial) -> Trial:
    return trial.with_values(_restated(names, restate, trial))


def _rebased(names: Sequence[str], age: Step, years: int, stops_at_one: bool, trial: Trial) -> Trial:
    """Divides each factor by the one for this age. `stops_at_one` keeps an increase from becoming a reduction."""
    at_that_age = trial.with_values({age: np.full(trial.rows, years * 12.0)})
    values = dict[Named, Column]()
    for name in names:
        ours = trial.value(name)
        base = at_that_age.value(name)
        rebased = to_nearest(ours / np.where(base > 0, base, 1), _PRINTED_PLACES[0])
        crosses_one = (ours - 1) * (rebased - 1) <= 0
        values[trial.model.work.column(name)] = np.where(crosses_one & stops_at_one, 1, rebased)
    return trial.with_values(values)
