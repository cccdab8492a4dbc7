"""Known mistakes: work the differing rows again with one thing changed, and see which gives their figure."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import cache, partial

import numpy as np

from batch.reconcile.evidence import Change, Evidence, Masks, Working
from batch.workings.calculation import Model
from batch.workings.calendar import Column, swap_day_and_month
from batch.workings.conventions import CONVENTIONS
from batch.workings.expression import Named
from batch.workings.rounding import whole_units
from batch.workings.steps import Step
from batch.workings.tables import Factors, edition_on
from batch.workings.units import Unit

UNEXPLAINED = "unexplained"
OR = "; "
AND = " + "
ROUNDED_TO_POUND = "rounded_to_pound"
THEIR_TABLE = "their_table"
MONTHLY = "monthly"
PENSION_INCREASES = "pension_increases"
LEARNED_CAUSES = {
    THEIR_TABLE: "Their system holds other factors. The sheet Their table shows them.",
    "uniform_ratio": "Their figure is ours times a constant.",
    MONTHLY: "One figure is for a month, and the other for a year.",
    "truncated": "Their system cuts amounts short, instead of rounding them.",
    PENSION_INCREASES: "Their figure is ours with the pension increases up to some April.",
}
GENERAL_CAUSES = {
    "day_month_swapped": "A date was read with its day and month swapped.",
    ROUNDED_TO_POUND: "The figure was rounded to the pound.",
    "other_edition": "The factors came from another edition of the table.",
    **{name: f"Their system makes the other choice for the convention {name}." for name in CONVENTIONS},
    **LEARNED_CAUSES,
}
OTHER_FACTORS = -1  # The stage of a change that needs another model.


def with_other_factors(code: str, changed: Callable[[Factors], Factors]) -> Change:
    other_model = cache(lambda model: model.under(changed(model.factors)))
    return Change(code, lambda working: working.by(other_model(working.model)), OTHER_FACTORS)


def _mistakes(model: Model) -> Iterator[Change]:
    stages = {named: stage for stage, named in enumerate(model.work.by_name.values())}

    def replacements(code: str, number: int, working: Working) -> dict[Named, Column]:
        """Under another convention the model is another, so the mistake is found again by its code."""
        alike = [each for each in working.model.work.mistakes if each.code == code][number : number + 1]
        return {named: working.scope.column(expr) for each in alike for named, expr in each.replacements.items()}

    for position, mistake in enumerate(model.work.mistakes):
        number = sum(each.code == mistake.code for each in model.work.mistakes[:position])
        stage = min(stages[named] for named in mistake.replacements)
        yield _replacing(mistake.code, partial(replacements, mistake.code, number), stage)


def _swaps(model: Model) -> Iterator[Change]:
    def swapped(names: Sequence[str], working: Working) -> dict[Named, Column]:
        with np.errstate(invalid="ignore"):
            return {working.model.work.by_name[name]: swap_day_and_month(working.value(name)) for name in names}

    dates = [each.name for each in model.work.inputs if each.unit is Unit.DATE]
    for names in (dates, *([name] for name in dates if len(dates) > 1)):
        yield _replacing("day_month_swapped", partial(swapped, names), 0)


def _replacing(code: str, replacements: Callable[[Working], Mapping[Named, Column]], stage: int) -> Change:
    def touches(working: Working) -> Column:
        touched = np.zeros(working.scope.rows, dtype=bool)
        for named, new in replacements(working).items():
            old = working.scope.column(named)
            is_the_same = (old == new) | (np.isnan(old) & np.isnan(new))
            touched |= ~is_the_same & (working.scope.column(named.when) if isinstance(named, Step) else True)
        return touched

    return Change(code, lambda working: working.altered(replacements(working)), stage, touches)


def _other_editions(model: Model) -> Iterator[Change]:
    reviewed = {name: table.editions for name, table in model.work.tables.items() if len(table.editions) > 1}
    choices = [{name: edition} for name, editions in reviewed.items() for edition in editions]
    if len(reviewed) > 1:  # Or all the tables as they stood on one date.
        for day in sorted({edition.in_force or date.min for editions in reviewed.values() for edition in editions}):
            choices.append({name: edition_on(editions, day) for name, editions in reviewed.items()})
    for choice in choices:
        tables = {name: (replace(edition, number=1),) for name, edition in choice.items()}
        yield with_other_factors("other_edition", partial(Factors.with_tables, tables=tables))


def known_changes(model: Model) -> list[Change]:
    conventions = (
        with_other_factors(name, partial(Factors.with_conventions, changes={name: other}))
        for name, value in model.work.conventions.items()
        for other in CONVENTIONS[name].meanings
        if other != value
    )
    return [*_mistakes(model), *_swaps(model), *conventions, *_other_editions(model)]


def to_the_pound(working: Working, name: str) -> Column:
    return whole_units(working.value(name), 0) * 100


def known_causes(changes: Sequence[Change], evidence: Evidence) -> dict[str, Masks]:
    """For each cause, the rows where it gives their figure."""
    codes = [*(change.code for change in changes), ROUNDED_TO_POUND]
    found = {code: {name: np.zeros(evidence.rows, dtype=bool) for name in evidence.theirs} for code in codes}
    for change in changes:
        rows = np.flatnonzero(change.touches(evidence.working)) if change.touches else np.arange(evidence.rows)
        if len(rows) > evidence.rows // 2:  # Picking them out would cost more than it saved.
            rows = np.arange(evidence.rows)
            some = evidence
        else:
            some = evidence.take(rows)
        changed = change.apply(some.working)
        for name, theirs in some.theirs.items() if len(rows) else ():
            found[change.code][name][rows] |= changed.figure(name) == theirs
    for name in evidence.amounts:
        found[ROUNDED_TO_POUND][name] = to_the_pound(evidence.working, name) == evidence.theirs[name]
    return found


def sentences(models: Collection[Model]) -> dict[str, list[str]]:
    """Each cause's wording; schemes may word the same cause differently."""
    worded = {code: [sentence] for code, sentence in GENERAL_CAUSES.items()}
    for mistake in (mistake for model in models for mistake in model.work.mistakes):
        if mistake.sentence not in worded.setdefault(mistake.code, []):
            worded[mistake.code].append(mistake.sentence)
    return worded


def codes_in(cause: str) -> list[str]:
    return [code for alternative in cause.split(OR) for code in alternative.split(AND)]
