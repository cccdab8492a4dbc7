"""The worklist: each row that needs something done, with what can be mended in the extract first."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pyarrow as pa

from batch.extracts.cells.problems import REPEATED_KEY, Problem
from batch.reports.excel.book import Book
from batch.reports.excel.long_sheet import LongSheet
from batch.results.arrays import coded, combinations, constant
from batch.results.caseload import CALCULATION, MEMBER, MESSAGES, SOURCE, STATUS, Heading, Role
from batch.results.chunk import Results
from batch.results.recalculation import Recalculation
from batch.workings.calendar import Column
from batch.workings.editions import DOUBTFUL_FACTOR, SUPERSEDED, TOO_EARLY
from batch.workings.steps import Status
from batch.workings.workings import NOT_LOADED

UNMATCHED_DETAIL = "unmatched_detail"
_MEND, _LOAD, _DECIDE = _ACTIONS = ("Mend the extract", "Load factors", "Decide")
# Referrals that a further cell, or a line in the column map, would end.
_MENDABLE = ("early_reduction_needed", "cetv_needed", "column_not_used", "amounts_without_id")
_ABOUT_FACTORS = (SUPERSEDED, TOO_EARLY, DOUBTFUL_FACTOR, NOT_LOADED, "increases_not_held")
_ACTION = Heading("action", "What to do")
_CODE = Heading("code", "Code")


def _is_listed(problem: Problem) -> bool:
    return bool(problem.status) or problem.code == REPEATED_KEY


def _action(problem: Problem) -> str:
    if problem.status is Status.REJECTED or problem.is_doubt or problem.code in _MENDABLE:
        return _MEND
    return _LOAD if problem.code in _ABOUT_FACTORS else _DECIDE


class Attention:
    def __init__(self, recalc: Recalculation) -> None:
        self._recalc = recalc
        self._tables = defaultdict[str, list[pa.Table]](list)
        explanation = replace(MESSAGES, role=Role.EXPLANATION)
        self._headings = [MEMBER, *recalc.who_headings, _ACTION, _CODE, CALCULATION, STATUS, *SOURCE, explanation]

    def add(self, results: Results) -> None:
        has_code, needs = (defaultdict[str, Column](lambda: np.zeros(len(results), dtype=bool)) for _ in range(2))
        for problem in filter(_is_listed, results.problems):
            has_code[problem.code][problem.rows] = needs[_action(problem)][problem.rows] = True
        if not has_code:
            return
        codes = list(has_code)
        which, sets = combinations(list(has_code.values()), len(results))
        columns = {
            **{each.name: results.table[each.name] for each in (MEMBER, STATUS, *SOURCE, MESSAGES)},
            **{each.name: results.who(each.name) for each in self._recalc.who_headings},
            CALCULATION.name: constant(results.caseload.calculation.id, len(results)),
            _CODE.name: coded(which, [" ".join(codes[n] for n in each) for each in sets]),
        }
        # Mending would not help a row that the guidance does not cover, unless its data is at fault.
        rules = [results.status == Status.REJECTED, needs[_DECIDE], needs[_MEND], needs[_LOAD]]
        actions = np.select(rules, [_MEND, _DECIDE, _MEND, _LOAD], "")
        for action in _ACTIONS:
            table = pa.table({**columns, _ACTION.name: constant(action, len(results))})
            self._tables[action].append(table.filter(actions == action))

    def place(self, book: Book) -> None:
        title = "Rows that were referred or rejected, or that repeat a key. If there are none below, every row is ok."
        sheet = LongSheet(book, "Attention", title, self._headings)
        if unmatched := self._recalc.unmatched_details:
            why = f"{UNMATCHED_DETAIL}: This row of details matches no member, and was not used. Correct its id."
            words = {_ACTION.name: _MEND, _CODE.name: UNMATCHED_DETAIL, STATUS.name: "unmatched", MESSAGES.name: why}
            columns = {each.name: constant(words.get(each.name, ""), len(unmatched)) for each in self._headings}
            columns |= dict(
                zip((each.name for each in (MEMBER, *SOURCE)), map(pa.array, zip(*unmatched, strict=True)), strict=True)
            )
            self._tables[_MEND].append(pa.table(columns))
        for table in (table for action in _ACTIONS for table in self._tables[action]):
            sheet.append(table)
        sheet.place()
