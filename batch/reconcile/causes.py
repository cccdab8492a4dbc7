"""Likely causes: work the differing rows again with one thing changed, and see which gives their figure."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from batch.reconcile.tolerance import in_last_places
from batch.workings.calculation import Model
from batch.workings.calendar import Column, swap_day_and_month
from batch.workings.conventions import CONVENTIONS
from batch.workings.expression import Expr, Named
from batch.workings.rounding import whole_units
from batch.workings.scope import Scope
from batch.workings.steps import Step
from batch.workings.tables import Edition
from batch.workings.units import Unit

UNEXPLAINED = "unexplained"
GENERAL_CAUSES = {
    "day_month_swapped": "A date was read with its day and month swapped.",
    "rounded_to_pound": "The figure was rounded to the pound.",
    "other_edition": "The factors came from another edition of the table.",
    **{name: f"Their system makes the other choice for the convention {name}." for name in CONVENTIONS},
}


@dataclass(frozen=True)
class _Variant:
    code: str
    model: Model
    scope: Scope


def altered(scope: Scope, replacements: Mapping[Named, Column]) -> Scope:
    """A replaced step stays blank in the rows that it does not apply to."""
    values: dict[Expr, Column] = {}
    for named, new in replacements.items():
        guarded = isinstance(named, Step) and named.optional
        values[named] = np.where(named.applies(scope), new, np.nan) if guarded else new
    return scope.replacing(values)


def figure(model: Model, scope: Scope, name: str) -> Column:
    """One figure in last places, working out only what it needs."""
    wanted = model.work.by_name.get(name)
    if wanted is None:
        return np.full(scope.rows, np.nan)
    for step in model.work.steps:
        if step in wanted.sources:
            scope.column(step)
    return in_last_places(scope.column(wanted), wanted.unit)


def _variants(model: Model, scope: Scope) -> Iterator[_Variant]:
    work, factors = model.work, model.factors
    for mistake in work.mistakes:
        replacements = {named: scope.column(expr) for named, expr in mistake.replacements.items()}
        yield _Variant(mistake.code, model, altered(scope, replacements))

    with np.errstate(invalid="ignore"):
        swapped: dict[Named, Column] = {
            each: swap_day_and_month(scope.column(each)) for each in work.inputs if each.unit is Unit.DATE
        }
    for dates in (swapped, *({named: values} for named, values in swapped.items())):
        yield _Variant("day_month_swapped", model, altered(scope, dates))

    others = [
        (name, factors.with_conventions({name: other}))
        for name, value in work.conventions.items()
        for other in CONVENTIONS[name].meanings
        if other != value
    ]
    reviewed = {name: table.editions for name, table in work.tables.items() if len(table.editions) > 1}
    choices = [{name: edition} for name, editions in reviewed.items() for edition in editions]
    if len(reviewed) > 1:  # Or all the tables as they stood on one date.
        for day in {edition.in_force or date.min for editions in reviewed.values() for edition in editions}:
            choices.append({name: _as_at(editions, day) for name, editions in reviewed.items()})
    for choice in choices:
        tables = {name: (replace(edition, number=1),) for name, edition in choice.items()}
        others.append(("other_edition", replace(factors, tables={**factors.tables, **tables})))
    for code, changed in others:
        other_model = model.under(changed)
        yield _Variant(code, other_model, other_model.scope(scope.inputs, scope.rows))


def _as_at(editions: tuple[Edition, ...], day: date) -> Edition:
    return next((each for each in reversed(editions) if (each.in_force or date.min) <= day), editions[0])


def find_causes(model: Model, scope: Scope, theirs: Mapping[str, Column]) -> dict[str, dict[str, Column]]:
    """For each figure and each cause, the rows where the cause gives their figure (in last places)."""
    found: dict[str, dict[str, Column]] = {name: {} for name in theirs}
    for variant in _variants(model, scope):
        for name, their_figure in theirs.items():
            fits = figure(variant.model, variant.scope, name) == their_figure
            found[name][variant.code] = fits | found[name].get(variant.code, False)
    for name, their_figure in theirs.items():
        if model.work.by_name[name].unit.is_money:
            found[name]["rounded_to_pound"] = (
                whole_units(scope.column(model.work.by_name[name]), 0) * 100 == their_figure
            )
    return found


def sentences(models: Collection[Model]) -> dict[str, list[str]]:
    """Each cause's wording; schemes may word the same cause differently."""
    worded = {code: [sentence] for code, sentence in GENERAL_CAUSES.items()}
    for mistake in (mistake for model in models for mistake in model.work.mistakes):
        if mistake.sentence not in worded.setdefault(mistake.code, []):
            worded[mistake.code].append(mistake.sentence)
    return worded
