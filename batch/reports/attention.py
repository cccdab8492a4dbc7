"""The worklist: each row that needs something done, with what can be mended in the extract first."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from enum import Enum

import numpy as np
import pyarrow as pa

from batch.extracts.cells.problems import REPEATED_KEY, Problem
from batch.reports.excel.book import Book
from batch.reports.excel.long_sheet import LongSheet
from batch.results.arrays import coded, combinations, constant
from batch.results.caseload import (
    CALCULATION,
    MEMBER,
    MESSAGES,
    SOURCE,
    SOURCE_FILE,
    SOURCE_ROW,
    SOURCE_SHEET,
    STATUS,
    Heading,
    Role,
)
from batch.results.chunk import Results
from batch.results.recalculation import Recalculation, UnmatchedDetail
from batch.workings.calendar import Column
from batch.workings.editions import DOUBTFUL_FACTOR, SUPERSEDED, TOO_EARLY
from batch.workings.steps import Status
from batch.workings.workings import NOT_LOADED

UNMATCHED_DETAIL = "unmatched_detail"
# Referrals that a further cell, or a line in the column map, would end.
_MENDABLE = ("early_reduction_needed", "cetv_needed", "column_not_used", "amounts_without_id")
_ABOUT_FACTORS = (SUPERSEDED, TOO_EARLY, DOUBTFUL_FACTOR, NOT_LOADED, "increases_not_held")
_ACTION = Heading("action", "What to do")
_CODE = Heading("code", "Code")
_EXPLANATION = replace(MESSAGES, role=Role.EXPLANATION)
_TITLE = "Rows that were referred or rejected, or that repeat a key. If there are none below, every row is ok."


class Action(Enum):
    """What a row needs someone to do, in the order that the sheet lists them."""

    MEND = "Mend the extract"
    LOAD_FACTORS = "Load factors"
    DECIDE = "Decide"


def action_for(problem: Problem) -> Action:
    """Says what would end one problem."""
    if problem.status is Status.REJECTED or problem.is_doubt or problem.code in _MENDABLE:
        return Action.MEND
    return Action.LOAD_FACTORS if problem.code in _ABOUT_FACTORS else Action.DECIDE


def rows_by_action(results: Results) -> dict[Action, Column]:
    """Gives each listed row one action, however many problems it has."""

    def needing(action: Action) -> Column:
        return results.rows_with(lambda problem: _is_listed(problem) and action_for(problem) is action)

    # Mending would not help a row that the guidance does not cover, unless its data is at fault.
    is_rejected = results.status == Status.REJECTED
    to_decide = needing(Action.DECIDE) & ~is_rejected
    to_mend = is_rejected | (needing(Action.MEND) & ~to_decide)
    to_load = needing(Action.LOAD_FACTORS) & ~to_decide & ~to_mend
    return {Action.MEND: to_mend, Action.LOAD_FACTORS: to_load, Action.DECIDE: to_decide}


class Attention:
    """Collects the listed rows from each chunk, and writes them at the end, grouped by action."""

    def __init__(self, recalc: Recalculation) -> None:
        self._recalc = recalc
        self._tables: dict[Action, list[pa.Table]] = {action: [] for action in Action}
        self._headings = [MEMBER, *recalc.who_headings, _ACTION, _CODE, CALCULATION, STATUS, *SOURCE, _EXPLANATION]

    def add(self, results: Results) -> None:
        if not any(map(_is_listed, results.problems)):
            return
        columns = {
            **{each.name: results.table[each.name] for each in (MEMBER, STATUS, *SOURCE, MESSAGES)},
            **{each.name: results.who(each.name) for each in self._recalc.who_headings},
            CALCULATION.name: constant(results.caseload.calculation.id, len(results)),
            _CODE.name: _listed_codes(results),
        }
        for action, rows in rows_by_action(results).items():
            table = pa.table({**columns, _ACTION.name: constant(action.value, len(results))})
            self._tables[action].append(table.filter(rows))

    def place(self, book: Book) -> None:
        """Adds the sheet to the workbook, after those already there."""
        if unmatched := self._recalc.unmatched_details:
            self._tables[Action.MEND].append(self._unmatched_rows(unmatched))
        sheet = LongSheet(book, "Attention", _TITLE, self._headings)
        for action in Action:
            for table in self._tables[action]:
                sheet.append(table)
        sheet.place()

    def _unmatched_rows(self, details: Sequence[UnmatchedDetail]) -> pa.Table:
        rows = len(details)
        why = f"{UNMATCHED_DETAIL}: This row of details matches no member, and was not used. Correct its id."
        unknown = (*self._recalc.who_headings, CALCULATION)
        return pa.table(
            {
                MEMBER.name: pa.array([detail.member_id for detail in details]),
                _ACTION.name: constant(Action.MEND.value, rows),
                _CODE.name: constant(UNMATCHED_DETAIL, rows),
                STATUS.name: constant("unmatched", rows),
                SOURCE_FILE.name: pa.array([detail.file for detail in details]),
                SOURCE_SHEET.name: pa.array([detail.sheet for detail in details]),
                SOURCE_ROW.name: pa.array([detail.row for detail in details]),
                MESSAGES.name: constant(why, rows),
                **{heading.name: constant("", rows) for heading in unknown},
            }
        )


def _is_listed(problem: Problem) -> bool:
    return problem.status != Status.OK or problem.code == REPEATED_KEY


def _listed_codes(results: Results) -> pa.Array:
    """Gives each row the codes of its listed problems, with spaces between."""
    has_code: dict[str, Column] = defaultdict(lambda: np.zeros(len(results), dtype=bool))
    for problem in filter(_is_listed, results.problems):
        has_code[problem.code][problem.rows] = True
    codes = list(has_code)
    set_of_row, sets = combinations(list(has_code.values()), len(results))
    return coded(set_of_row, [" ".join(codes[position] for position in each) for each in sets])
