"""What can be said about each difference: its causes, whether one covers the member, and where it starts."""

from collections.abc import Sequence

import numpy as np

from batch.reconcile.causes import UNEXPLAINED, find_causes
from batch.reconcile.implied import implied_age, implied_factor
from batch.reconcile.matching import Lines, Outcome
from batch.reconcile.ours import OurCalculation
from batch.results.arrays import combinations
from batch.workings.calendar import Column


class Diagnosis:
    """Columns that go beside one figure's lines."""

    def __init__(self, lines: Lines) -> None:
        self.cause, self.one_cause, self.first_departure, self.implied_age = (
            np.full(len(lines.outcomes), None, dtype=object) for _ in range(4)
        )
        self.implied_factor = np.full(len(lines.outcomes), np.nan)


def _listed(causes: dict[str, Column], rows: int, otherwise: str) -> Column:
    codes, sets = combinations(list(causes.values()), rows)
    names = list(causes)
    listed: Column = np.array(["; ".join(names[n] for n in each) or otherwise for each in sets], dtype=object)[codes]
    return listed


def diagnose(ours: OurCalculation, figures: Sequence[tuple[Lines, Diagnosis]]) -> Column:
    """Fills in the diagnoses, and returns this calculation's rows that differ."""
    model, compared = ours.caseload.model, [pair for pair in figures if ours.works_out(pair[0].field.name)]
    at: dict[str, tuple[Column, Column]] = {}  # For each figure, its differing lines and their rows.
    for lines, _ in compared:
        rows = lines.our_rows - ours.start
        differing = np.flatnonzero((lines.outcomes == Outcome.DIFFERENT) & (rows >= 0) & (rows < ours.rows))
        if len(differing):
            at[lines.field.name] = (differing, rows[differing])
    if not at:
        return np.zeros(0, dtype=int)
    members = np.unique(np.concatenate([rows for _, rows in at.values()]))
    differ = [
        (lines, notes, at[name][0], np.searchsorted(members, at[name][1]))
        for lines, notes in compared
        if (name := lines.field.name) in at
    ]
    theirs = {name: np.full(len(members), np.nan) for name in at}
    for lines, _, line, member in differ:
        theirs[lines.field.name][member] = lines.theirs[line]

    scope = ours.scope_for(members)
    causes = find_causes(model, scope, theirs)
    shared = {
        code: np.all([np.isnan(theirs[name]) | causes[name].get(code, False) for name in at], axis=0)
        for code in dict.fromkeys(code for found in causes.values() for code in found)
    }
    one_cause, first = _listed(shared, len(members), "none"), np.full(len(members), None, dtype=object)
    for step in reversed(model.work.steps):
        if step.name in at:
            first[~np.isnan(theirs[step.name])] = step.name

    for lines, notes, line, member in differ:
        name = lines.field.name
        notes.cause[line] = _listed(causes[name], len(members), UNEXPLAINED)[member]
        notes.first_departure[line] = first[member]
        if len(compared) > 1:
            notes.one_cause[line] = one_cause[member]
        main = next((each for each in model.work.main_factors if each.headline == name), None)
        unexplained = notes.cause[line] == UNEXPLAINED
        if main and unexplained.any():
            some, their_figure = scope.take(member[unexplained]), lines.theirs[line[unexplained]]
            notes.implied_factor[line[unexplained]] = implied_factor(model, some, main, their_figure)
            if main.age is not None:
                ages = implied_age(model, some, main.headline, main.age, their_figure)
                for age in np.unique(ages[~np.isnan(ages)]):
                    notes.implied_age[line[unexplained][ages == age]] = main.age.show(age)
    return members
