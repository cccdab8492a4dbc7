"""Which members get live formulas: those asked for, the largest, the extremes, one of each branch, then at random.

Each choice keeps the best row so far, with ties going to the earlier, so the chunk size makes no difference.
"""

import math
from collections.abc import Collection, Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.formats.sheet import mask_of
from batch.results.arrays import plain
from batch.results.caseload import MEMBER
from batch.results.chunk import Results
from batch.workings.calendar import Column
from batch.workings.choices import Choose
from batch.workings.expression import Expr, Named
from batch.workings.steps import Status
from batch.workings.units import Unit
from batch.workings.workings import Workings

USUAL_COUNT = 50
_LARGEST = 3
# A referred row has no figure to check, so they get one place in ten at most.
_PLACES_FOR_EACH_REFERRAL = 10


def _branches(work: Workings) -> list[Expr]:
    """Every condition that sends rows different ways, and the opposite of each choice."""

    def choices(expr: Expr) -> Iterator[Expr]:
        if isinstance(expr, Choose):
            yield from (expr.condition, ~expr.condition)
        for arg in () if isinstance(expr, Named) else expr.args:
            yield from choices(arg)

    found = [check.condition for check in work.checks if check.status is Status.OK]
    for step in (*work.steps, *(headline.step for headline in work.headlines)):
        found += [step.when, *(step.when & condition for condition in choices(step.expr))]
    found += [
        each.equals(n) for each in work.inputs if each.unit is Unit.CHOICE for n in range(len(each.field.choices))
    ]
    return list(dict.fromkeys(found))


class Selection:
    def __init__(self, work: Workings, count: int, asked_for: Collection[str]) -> None:
        self._work = work
        self._count = count
        self._asked_for = pa.array(list(asked_for), pa.string())
        self._branches = _branches(work) if count else []
        self._seen = 0
        self._tables: dict[int, pa.Table] = {}  # By position in the run.
        self._asked: list[int] = []
        self._extremes: dict[int, list[tuple[float, int]]] = {}
        self._first_of_branch: dict[int, int] = {}
        self._first_referred: dict[str, int] = {}  # By code.
        self._covers: dict[int, set[int]] = {}

    def consider(self, results: Results) -> None:
        scope = results.scope
        start = self._seen
        usable = results.status < Status.REJECTED
        self._seen += len(results)
        asked = usable & mask_of(pc.is_in(plain(results.table[MEMBER.name]), self._asked_for))
        self._asked += (start + np.flatnonzero(asked)).tolist()
        for number, (scores, keep) in enumerate(self._scores(results, start) if self._count else ()):
            rows = np.flatnonzero(np.isfinite(scores))
            best = (
                rows[np.argsort(-scores[rows], kind="stable")[:keep]]
                if keep > 1 or not len(rows)
                else rows[[scores[rows].argmax()]]
            )
            self._extremes[number] = sorted(
                [*self._extremes.get(number, []), *((-scores[row], start + row) for row in best.tolist())]
            )[:keep]
        for problem in results.problems:
            if problem.status is Status.REFERRED and len(rows := problem.rows[usable[problem.rows]]):
                self._first_referred[problem.code] = min(
                    start + int(rows[0]), self._first_referred.get(problem.code, self._seen)
                )
        holds = [scope.column(branch) & (results.status == Status.OK) for branch in self._branches]
        for number, taken_by in enumerate(holds):
            if number not in self._first_of_branch and taken_by.any():
                self._first_of_branch[number] = start + int(taken_by.argmax())
        wanted = {
            *self._asked,
            *self._first_of_branch.values(),
            *self._first_referred.values(),
            *(row for best in self._extremes.values() for _, row in best),
        }
        new = sorted(wanted - self._tables.keys())
        taken = results.table.take(pa.array([row - start for row in new], pa.int64()))
        self._tables = {row: table for row, table in self._tables.items() if row in wanted}
        for position, row in enumerate(new):
            self._tables[row] = taken.slice(position, 1)
            self._covers[row] = {number for number, rows in enumerate(holds) if rows[row - start]}

    def _scores(self, results: Results, start: int) -> Iterator[tuple[Column, int]]:
        """Each way of ranking rows, with how many to keep. The last is the random one."""
        scope = results.scope
        ok = results.status == Status.OK
        headline = self._work.headlines[0]
        figure, age = (np.where(ok, scope.column(each), np.nan) for each in (headline.step, self._work.age))
        yield figure, _LARGEST
        yield from ((-figure, 1), (age, 1), (-age, 1))
        if headline.before is not None:
            before = scope.column(headline.before)
            ratio = figure / np.where(before > 0, before, np.nan)
            yield from ((ratio, 1), (-ratio, 1))
        scattered = (np.arange(start, start + len(results)) * 2_654_435_761 % 2**32).astype(float)
        yield np.where(ok, scattered, np.nan), self._count

    def chosen(self) -> pa.Table | None:
        ranked = [[row for _, row in best] for best in self._extremes.values()] or [[]]
        picks = list(dict.fromkeys(row for rows in ranked[:-1] for row in rows))
        covered = set().union(*(self._covers[row] for row in picks))
        # Whoever shows most branches not yet shown comes next, so that they all fit in the usual fifty.
        while missing := self._first_of_branch.keys() - covered:
            picks.append(
                max(sorted(set(self._first_of_branch.values())), key=lambda row: len(self._covers[row] & missing))
            )
            covered |= self._covers[picks[-1]]
        referred = sorted(set(self._first_referred.values()))[: math.ceil(self._count / _PLACES_FOR_EACH_REFERRAL)]
        rows = sorted({*self._asked, *list(dict.fromkeys([*picks[:1], *referred, *picks, *ranked[-1]]))[: self._count]})
        return pa.concat_tables(self._tables[row] for row in rows) if rows else None
