"""The mistakes that we know in advance, and the test of whether one gives a member's figure.

The members who differ are worked again with one thing changed. If the result is their figure to the penny, that change
is a likely cause. Unlike a learned pattern, it needs no other member to bear it out. To try a new kind of mistake in
every calculation, give it a code in `causes.py` and add its changes to `known_changes`.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import partial

import numpy as np

from batch.reconcile.causes import DAY_MONTH_SWAPPED, OTHER_EDITION, ROUNDED_TO_POUND
from batch.reconcile.rows import Masks
from batch.reconcile.trials.changes import Change, change_of_factors, change_of_values, stage_of
from batch.reconcile.trials.evidence import Evidence
from batch.reconcile.trials.trial import Trial
from batch.schemes import CONVENTIONS
from batch.workings.calculation import Model
from batch.workings.calendar import Column, swap_day_and_month
from batch.workings.expression import Named
from batch.workings.rounding import whole_units
from batch.workings.tables import Factors, edition_on
from batch.workings.units import Unit


def known_changes(model: Model) -> list[Change]:
    """Lists every mistake to try on a calculation, in the order in which causes that fit alike are reported."""
    return [
        *declared_mistakes(model, rare=False),
        *_swapped_dates(model),
        *_other_conventions(model),
        *_other_editions(model),
    ]


def known_causes(changes: Sequence[Change], evidence: Evidence) -> dict[str, Masks]:
    """Returns, for the code of each known cause, the figures of theirs that it gives."""
    codes = [*(change.code for change in changes), ROUNDED_TO_POUND]
    fits = {code: {name: np.zeros(evidence.rows, dtype=bool) for name in evidence.theirs} for code in codes}
    for change in changes:
        rows, some = _worth_trying(change, evidence)
        if not len(rows):
            continue
        changed = change.apply(some.trial)
        for name, theirs in some.theirs.items():
            fits[change.code][name][rows] |= changed.figure(name) == theirs
    for name in evidence.amounts:
        fits[ROUNDED_TO_POUND][name] = to_the_pound(evidence.trial, name) == evidence.theirs[name]
    return fits


def to_the_pound(trial: Trial, name: str) -> Column:
    """Returns an amount rounded to the pound, in pence."""
    return whole_units(trial.value(name), 0) * 100


def _worth_trying(change: Change, evidence: Evidence) -> tuple[Column, Evidence]:
    """Narrows the evidence to the rows that a change can affect, and returns those rows with it."""
    if change.touches:
        rows = np.flatnonzero(change.touches(evidence.trial))
        if len(rows) <= evidence.rows // 2:  # With more, picking them out would cost more than it saved.
            return rows, evidence.take(rows)
    return np.arange(evidence.rows), evidence


def declared_mistakes(model: Model, *, rare: bool) -> Iterator[Change]:
    """Yields the rare or the common mistakes that the calculation declares for itself. Several may share a code."""
    seen = Counter[str]()
    for mistake in model.work.mistakes:
        stage = min(stage_of(model, named.name) for named in mistake.replacements)
        values = partial(_mistaken_values, mistake.code, seen[mistake.code])
        if mistake.is_rare == rare:
            yield change_of_values(mistake.code, values, stage, mistake.sentence)
        seen[mistake.code] += 1


def _mistaken_values(code: str, number: int, trial: Trial) -> dict[Named, Column]:
    """Returns the values that a mistake puts in place of ours. `number` counts among the mistakes with its code.

    A trial under another convention has another model, with steps of its own, so the mistake is looked up afresh. That
    model may have no room for the mistake, and then nothing is replaced.
    """
    alike = [mistake for mistake in trial.model.work.mistakes if mistake.code == code]
    if number >= len(alike):
        return {}
    return {named: trial.scope.column(expr) for named, expr in alike[number].replacements.items()}


def _swapped_dates(model: Model) -> Iterator[Change]:
    """Yields the reading of all the dates month first, and then of each date alone."""
    dates = [each.name for each in model.work.inputs if each.unit is Unit.DATE]
    choices = [dates]
    if len(dates) > 1:
        choices += [[name] for name in dates]
    for names in choices:
        yield change_of_values(DAY_MONTH_SWAPPED, partial(_swapped_values, names))


def _swapped_values(names: Sequence[str], trial: Trial) -> dict[Named, Column]:
    with np.errstate(invalid="ignore"):
        return {trial.model.work.column(name): swap_day_and_month(trial.value(name)) for name in names}


def _other_conventions(model: Model) -> Iterator[Change]:
    """Yields each choice that we did not make, for each convention that the calculation follows."""
    for name, our_choice in model.work.conventions.items():
        for choice in CONVENTIONS[name].meanings:
            if choice != our_choice:
                yield change_of_factors(name, partial(Factors.with_conventions, changes={name: choice}))


def _other_editions(model: Model) -> Iterator[Change]:
    """Yields the use of one edition for everyone: of a single table, or of all the tables as they stood on one date."""
    reviewed = {name: table.editions for name, table in model.work.tables.items() if len(table.editions) > 1}
    choices = [{name: edition} for name, editions in reviewed.items() for edition in editions]
    if len(reviewed) > 1:
        days = {edition.in_force or date.min for editions in reviewed.values() for edition in editions}
        for day in sorted(days):
            choices.append({name: edition_on(editions, day) for name, editions in reviewed.items()})
    for choice in choices:
        tables = {name: (replace(edition, number=1),) for name, edition in choice.items()}
        yield change_of_factors(OTHER_EDITION, partial(Factors.with_tables, tables=tables))
