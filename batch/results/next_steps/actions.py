"""The kinds of thing that a row can need, and which rows need each."""

from enum import Enum

from batch.extracts.cells.problems import REPEATED_KEY, Problem
from batch.results.accepting.doubts import AcceptedDoubt, can_be_accepted
from batch.results.chunk import Results
from batch.workings.calendar import Column
from batch.workings.editions import DOUBTFUL_FACTOR, EDITION_MISSING, SUPERSEDED, TOO_EARLY
from batch.workings.steps import Status
from batch.workings.workings import NOT_LOADED

EARLY_REDUCTION_NEEDED = "early_reduction_needed"
CREDIT_BEFORE_NPA = "credit_before_npa"
INCREASES_NOT_HELD = "increases_not_held"
ABOUT_EDITIONS = (SUPERSEDED, TOO_EARLY, EDITION_MISSING)
_ABOUT_FACTORS = (
    *ABOUT_EDITIONS,
    DOUBTFUL_FACTOR,
    NOT_LOADED,
    INCREASES_NOT_HELD,
    EARLY_REDUCTION_NEEDED,
    CREDIT_BEFORE_NPA,
)
# What a further cell, a deleted copy or a line in the column map would end.
_MENDABLE = ("cetv_needed", "column_not_used", "amounts_without_id", REPEATED_KEY)


class Action(Enum):
    """What a row needs someone to do, in the order that Attention lists them."""

    MEND = "Mend the extract"
    MEND_OR_ACCEPT = "Mend or accept"
    LOAD_FACTORS = "Load factors"
    DECIDE = "Decide"
    CHECK = "Check the data"  # The row has its figures, but they rest on something unlikely.


def needs_someone(problem: Problem) -> bool:
    """Says whether a problem stops its rows, or is a doubt that nobody has accepted."""
    return problem.status != Status.OK or (can_be_accepted(problem) and not isinstance(problem, AcceptedDoubt))


def action_for(problem: Problem) -> Action:
    """Says what would end one problem."""
    if problem.status is Status.REJECTED or problem.code in _MENDABLE:
        return Action.MEND
    if problem.code in _ABOUT_FACTORS:
        return Action.LOAD_FACTORS
    if problem.is_doubt:
        return Action.CHECK if problem.status is Status.OK else Action.MEND_OR_ACCEPT
    return Action.DECIDE


def rows_by_action(results: Results) -> dict[Action, Column]:
    """Gives each row that needs someone one action, however many problems it has."""

    def needing(action: Action) -> Column:
        return results.rows_with(lambda problem: needs_someone(problem) and action_for(problem) is action)

    # Mending would not help a row that the guidance does not cover, unless its data is at fault.
    rows = {Action.DECIDE: needing(Action.DECIDE) & (results.status != Status.REJECTED)}
    is_placed = rows[Action.DECIDE]
    for action in (Action.MEND, Action.MEND_OR_ACCEPT, Action.LOAD_FACTORS, Action.CHECK):
        rows[action] = needing(action) & ~is_placed
        is_placed = is_placed | rows[action]
    return rows
