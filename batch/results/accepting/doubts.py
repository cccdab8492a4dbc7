"""Lifting the doubts that someone has accepted from a chunk's rows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
import pyarrow as pa

from batch.extracts.cells.problems import Problem
from batch.extracts.formats.sheet import joined
from batch.extracts.members import Members
from batch.results.accepting.acceptances import Acceptances, Decision, Effect
from batch.results.accepting.lines import IF_ACCEPTED
from batch.workings.calendar import Column
from batch.workings.editions import DOUBTFUL_FACTOR
from batch.workings.fields import MEMBER_ID, RECORD_ID
from batch.workings.scope import Scope
from batch.workings.steps import Status
from batch.workings.workings import Workings

_LAPSED = " It was accepted, but the figure has changed since."


@dataclass(frozen=True, kw_only=True)
class AcceptedDoubt(Problem):
    """A doubt that no longer stops its rows. It is still a doubt, and its message is still given."""

    accepted_by: pa.Array  # For every row of the chunk, with null where this doubt was not accepted.


def can_be_accepted(problem: Problem) -> bool:
    """Says whether the problem is one that a person can settle by looking at it."""
    return problem.is_doubt or problem.code == DOUBTFUL_FACTOR


def figures_if_accepted(work: Workings, scope: Scope, problems: Sequence[Problem], rows: int) -> dict[str, Column]:
    """Gives the headlines that each row would have without its doubts, by their names on Attention."""
    has_figure = np.ones(rows, dtype=bool)
    for problem in problems:
        if problem.status != Status.OK and not can_be_accepted(problem):
            has_figure[problem.rows] = False
    for headline in work.headlines:
        has_figure &= np.isfinite(scope.column(headline.step))
    return {
        headline.step.name + IF_ACCEPTED: np.where(has_figure, scope.column(headline.step), np.nan)
        for headline in work.headlines
    }


def with_doubts_accepted(
    problems: Sequence[Problem], acceptances: Acceptances, members: Members, figures: dict[str, Column]
) -> list[Problem]:
    """Splits each doubt into the rows where it is accepted, where that has lapsed, and the rest."""
    ids = (members.ids[MEMBER_ID.name], members.ids.get(RECORD_ID.name))
    acceptances.note_members(members.ids[MEMBER_ID.name])
    has_figure = np.isfinite(next(iter(figures.values())))
    rows_by_kind: dict[tuple[str, bool], Column] = defaultdict(lambda: np.zeros(len(members), dtype=bool))
    for problem in problems:
        rows_by_kind[problem.code, can_be_accepted(problem)][problem.rows] = True

    decisions = {}
    calculation = members.extract.calculation.id
    for (code, is_acceptable), rows in rows_by_kind.items():
        if is_acceptable:
            without = rows & ~has_figure
            acceptances.cannot_accept(*ids, code, among=without, calculation=calculation, because=Effect.NO_FIGURE)
            decisions[code] = acceptances.who_accepts(
                *ids, code, figures, among=rows & has_figure, calculation=calculation
            )
        else:
            acceptances.cannot_accept(*ids, code, among=rows, calculation=calculation)

    split: list[Problem] = []
    for problem in problems:
        split += _split(problem, decisions[problem.code]) if can_be_accepted(problem) else [problem]
    return split


def _split(doubt: Problem, decision: Decision) -> list[Problem]:
    parts = list(_parts(doubt, decision))
    if doubt.uncounted:
        # The pence are those of all the rows together, so only the first part keeps them.
        column, _ = doubt.uncounted
        parts[1:] = [replace(part, uncounted=(column, 0)) for part in parts[1:]]
    return parts


def _parts(doubt: Problem, decision: Decision) -> Iterator[Problem]:
    is_accepted = decision.is_accepted[doubt.rows]
    has_lapsed = decision.lapsed[doubt.rows]
    is_unsigned = ~is_accepted & ~has_lapsed
    if is_unsigned.all():
        yield doubt
        return
    details = pa.repeat(doubt.sentence, len(doubt.rows)) if doubt.details is None else doubt.details
    if is_unsigned.any():
        yield replace(doubt, rows=doubt.rows[is_unsigned], details=details.filter(is_unsigned))
    if has_lapsed.any():
        yield replace(doubt, rows=doubt.rows[has_lapsed], details=joined(details.filter(has_lapsed), _LAPSED))
    if is_accepted.any():
        rows = doubt.rows[is_accepted]
        signed = joined(details.filter(is_accepted), " Accepted by ", decision.accepted_by.take(rows), ".")
        accepted = replace(doubt, rows=rows, status=Status.OK, details=signed)
        attributes = {each.name: getattr(accepted, each.name) for each in fields(accepted)}
        yield AcceptedDoubt(**attributes, accepted_by=decision.accepted_by)
