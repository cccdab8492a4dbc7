"""Plain slips that any calculation can suffer: a whole year of age, a factor applied twice, and an amount left out.

The mistakes that a calculation declares as rare, such as using another tranche's pension age, are tried with them.

Like a known mistake, each can be named for one member. But there are many ways to make them and most files have none,
so they are tried on a sample first, and on everyone only if someone there shows them.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from batch.reconcile.causes import AGE_ONE_YEAR_OUT, AMOUNT_LEFT_OUT, FACTOR_APPLIED_TWICE, NO_ADJUSTMENT
from batch.reconcile.trials.changes import Change, change_of_values, paid_regardless, stage_of
from batch.reconcile.trials.known_mistakes import declared_mistakes
from batch.reconcile.trials.trial import Trial, tranches_of
from batch.wording import in_a_sentence
from batch.workings.calculation import Model
from batch.workings.calendar import Column, add_months
from batch.workings.expression import Named
from batch.workings.steps import Step
from batch.workings.units import Unit

_A_YEAR_OUT = {
    12: "The factor is for an age a whole year too high. Check the dates that they hold.",
    -12: "The factor is for an age a whole year too low. Check the dates that they hold.",
}


def plain_changes(model: Model) -> list[Change]:
    """Lists the ways of making each slip in this calculation."""
    return [*_years_out(model), *declared_mistakes(model, rare=True), *_factors_twice(model), *_amounts_left_out(model)]


def _years_out(model: Model) -> Iterator[Change]:
    """The age alone may be out. Or a date may be, which moves whatever else is worked from that date."""
    work = model.work
    births = dates_of_birth(model)
    age = work.age
    is_read_by_age = (
        isinstance(age, Step) and age.unit is Unit.AGE_MONTHS and any(m.age is age for m in work.main_factors)
    )
    for months, sentence in _A_YEAR_OUT.items():
        ways = [partial(date_moved, name, -months) for name in births]
        # Where the calculation's date only says how far increases go, moving it is `pension_increases`.
        if births and work.main_factors and model.calculation.increase_dates.as_at is None:
            ways.append(partial(date_moved, model.calculation.dated_by, months))
        if isinstance(age, Step) and is_read_by_age:
            # The age may be misread only in the table, while the tests on it are made rightly.
            tests = tuple(step.name for step in work.steps if step.is_condition and age in step.sources)
            ways = [*(partial(_age_moved, age.name, months, kept) for kept in dict.fromkeys([(), tests])), *ways]
        for way in ways:
            yield Change(AGE_ONE_YEAR_OUT, partial(_at_the_wrong_age, way), sentence=sentence)


def dates_of_birth(model: Model) -> list[str]:
    """Names the inputs that are someone's date of birth."""
    return [each.name for each in model.work.inputs if each.name.endswith("date_of_birth")]


def _age_moved(age: str, months: int, kept: Sequence[str], trial: Trial) -> dict[Named, Column]:
    column = trial.model.work.column
    return {column(age): trial.value(age) + months} | {column(name): trial.value(name) for name in kept}


def date_moved(name: str, months: int, trial: Trial) -> dict[Named, Column]:
    """Gives one of the members' dates a value so many months later."""
    work = trial.model.work
    with np.errstate(invalid="ignore"):
        moved = add_months(trial.value(name), np.full(trial.rows, float(months)), month_end=work.month_end)
    return {work.column(name): moved}


def _at_the_wrong_age(way: Callable[[Trial], Mapping[Named, Column]], trial: Trial) -> Trial:
    return paid_regardless(trial, way(trial))


def sets_of_factors(model: Model) -> list[list[str]]:
    """Names the factors that one slip may reach: every one that adjusts an amount, or only the main ones."""
    work = model.work
    main = [step.name for each in work.main_factors for step in each.steps]
    if not main:
        return []
    every = [
        named.name
        for mistake in work.mistakes
        if mistake.code == NO_ADJUSTMENT
        for named in mistake.replacements
        if named.unit is Unit.FACTOR
    ]
    return [sorted(names) for names in dict.fromkeys(frozenset(names) for names in (every, main) if names)]


def _factors_twice(model: Model) -> Iterator[Change]:
    """The factor may be squared, or the adjusted amount may be rounded and then put through the calculation again."""
    work = model.work
    if not sets_of_factors(model):
        return
    for names in sets_of_factors(model):
        stage = min(stage_of(model, name) for name in names)
        yield change_of_values(FACTOR_APPLIED_TWICE, partial(_squared, names), stage)
    yield change_of_values(FACTOR_APPLIED_TWICE, partial(_adjusted_already, debits_too=True))
    if any(sign < 0 for headline in work.headlines for _addend, sign in headline.step.expr.addends()):
        yield change_of_values(FACTOR_APPLIED_TWICE, partial(_adjusted_already, debits_too=False))


def _squared(names: Sequence[str], trial: Trial) -> dict[Named, Column]:
    return {trial.model.work.column(name): trial.value(name) ** 2 for name in names}


def _adjusted_already(trial: Trial, *, debits_too: bool) -> dict[Named, Column]:
    """Gives each amount the value that it has after its factor."""
    work = trial.model.work
    by_label = {each.label: each for each in work.inputs}
    values: dict[Named, Column] = {}
    for headline in work.headlines:
        for label, adjusted in trial.tranches(headline.step.name).items():
            if label in by_label:
                is_replaced = (adjusted > 0) | ((adjusted < 0) & debits_too)
                values[by_label[label]] = np.where(is_replaced, np.abs(adjusted), trial.value(by_label[label].name))
    return values


def _amounts_left_out(model: Model) -> Iterator[Change]:
    """Yields a change for each tranche, and for each year's pension. A missed debit has a cause of its own."""
    work = model.work
    added = {
        label
        for headline in work.headlines
        for label, addends in tranches_of(model, headline.step.name).items()
        if all(sign > 0 for _addend, sign in addends)
    }
    group = model.calculation.repeating
    yearly = tuple(f"{item.name}_" for item in group.fields) if group and group.by_year else ()
    for each in work.inputs:
        if each.unit.is_money and (each.label in added or each.name.startswith(yearly)):
            sentence = f"Their figure leaves out {in_a_sentence(each.label)}. Check whether the member has it."
            yield change_of_values(AMOUNT_LEFT_OUT, partial(_as_nil, each.name), sentence=sentence)


def _as_nil(name: str, trial: Trial) -> dict[Named, Column]:
    return {trial.model.work.column(name): trial.value(name) * 0}  # A blank stays blank.
