"""Which members get live formulas: those asked for, the largest, the extremes, one of each branch, then at random.

Each choice keeps the best row so far, with ties going to the earlier, so the chunk size makes no difference.
A row is known by its *position*, counted from 0 over all the caseload's chunks.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.formats.sheet import mask_of
from batch.reports.live_formulas.check_sheet import rows_to_check
from batch.results.arrays import plain
from batch.results.caseload import MEMBER
from batch.results.chunk import Results
from batch.workings.calendar import Column
from batch.workings.choices import Choose
from batch.workings.expression import Expr, Named
from batch.workings.steps import Status
from batch.workings.units import Unit
from batch.workings.workings import Workings

# Enough to show every branch of each calculation, and few enough for a reviewer to follow.
USUAL_COUNT = 50
_LARGEST_FIGURES = 3
# A referred row has no figure to check, so they get one place in ten at most.
_PLACES_FOR_EACH_REFERRAL = 10
# Knuth's multiplicative hash. It scatters positions evenly, and picks the same members on every run.
_SCATTER = 2_654_435_761


@dataclass
class _Ranking:
    """The rows with the highest scores so far."""

    places: int
    leaders: list[tuple[float, int]] = field(default_factory=list)  # Minus the score, and the position.

    @property
    def positions(self) -> list[int]:
        return [position for _, position in self.leaders]

    def consider(self, scores: Column, start: int) -> None:
        """Ranks a chunk that begins at position `start`. A row with no finite score is passed over."""
        rows = np.flatnonzero(np.isfinite(scores))
        if not len(rows):
            return
        # One place needs no sort.
        best = [scores[rows].argmax()] if self.places == 1 else np.argsort(-scores[rows], kind="stable")[: self.places]
        newcomers = [(-scores[row], start + row) for row in rows[best].tolist()]
        self.leaders = sorted(self.leaders + newcomers)[: self.places]


class _Candidate(NamedTuple):
    """A row that may be chosen: its results, and the numbers of the branches that it takes."""

    results: pa.Table
    branches: set[int]


class Selection:
    """Watches a caseload's chunks go by, and keeps only the rows that may yet be chosen."""

    def __init__(self, work: Workings, count: int, asked_for: Collection[str]) -> None:
        self._work = work
        self._count = count
        self._ids_asked_for = pa.array(list(asked_for), pa.string())
        self._rows_seen = 0
        self._candidates: dict[int, _Candidate] = {}  # By position.
        self._asked_for: list[int] = []
        self._extremes: dict[str, _Ranking] = {}
        self._at_random = _Ranking(count)
        self._first_of_branch: dict[int, int] = {}  # By the branch's number.
        self._first_referred: dict[str, int] = {}  # By code.

    def consider(self, results: Results) -> None:
        start = self._rows_seen
        self._rows_seen += len(results)
        is_ok = results.status == Status.OK
        takes_branch = [results.scope.column(branch) & is_ok for branch in self._branches]

        self._note_asked_for(results, start)
        if self._count:
            self._rank(results, start)
        self._note_referrals(results, start)
        for number, rows in enumerate(takes_branch):
            if rows.any():
                self._first_of_branch.setdefault(number, start + int(rows.argmax()))
        self._keep_candidates(results, start, takes_branch)

    def chosen(self) -> pa.Table | None:
        """Gives the chosen rows in the order of the input, or None if there are none."""
        telling = [position for ranking in self._extremes.values() for position in ranking.positions]
        telling += self._for_other_branches(telling)
        places_for_referrals = math.ceil(self._count / _PLACES_FOR_EACH_REFERRAL)
        referred = sorted(set(self._first_referred.values()))[:places_for_referrals]
        # The largest figure comes first, so that it is there even if only one member is wanted.
        by_priority = list(dict.fromkeys([*telling[:1], *referred, *telling, *self._at_random.positions]))
        positions = sorted({*self._asked_for, *by_priority[: self._count]})
        if not positions:
            return None
        return pa.concat_tables(self._candidates[position].results for position in positions)

    @cached_property
    def _branches(self) -> list[Expr]:
        return _branches_of(self._work) if self._count else []

    def _note_asked_for(self, results: Results, start: int) -> None:
        is_asked_for = mask_of(pc.is_in(plain(results.table[MEMBER.name]), self._ids_asked_for))
        rows = np.flatnonzero(is_asked_for & (results.status < Status.REJECTED))
        self._asked_for += (start + rows).tolist()

    def _rank(self, results: Results, start: int) -> None:
        def rank(name: str, scores: Column, places: int = 1) -> None:
            self._extremes.setdefault(name, _Ranking(places)).consider(scores, start)

        is_ok = results.status == Status.OK
        headline = self._work.headlines[0]
        figure = np.where(is_ok, results.scope.column(headline.step), np.nan)
        age = np.where(is_ok, results.scope.column(self._work.age), np.nan)
        rank("largest", figure, _LARGEST_FIGURES)
        rank("smallest", -figure)
        rank("oldest", age)
        rank("youngest", -age)
        if headline.before is not None:
            before = results.scope.column(headline.before)
            ratio = figure / np.where(before > 0, before, np.nan)
            rank("most raised", ratio)
            rank("most lowered", -ratio)
        scattered = np.arange(start, start + len(results)) * _SCATTER % 2**32
        self._at_random.consider(np.where(is_ok, scattered, np.nan), start)

    def _note_referrals(self, results: Results, start: int) -> None:
        for problem in results.problems:
            if problem.status is not Status.REFERRED:
                continue
            rows = problem.rows[results.status[problem.rows] < Status.REJECTED]
            if len(rows):
                first = start + int(rows[0])
                self._first_referred[problem.code] = min(first, self._first_referred.get(problem.code, first))

    def _keep_candidates(self, results: Results, start: int, takes_branch: Sequence[Column]) -> None:
        """Drops the rows that have been outdone, and copies this chunk's new ones, so that the chunk can be freed."""
        wanted = {*self._asked_for, *self._first_of_branch.values(), *self._first_referred.values()}
        for ranking in (*self._extremes.values(), self._at_random):
            wanted.update(ranking.positions)
        self._candidates = {position: each for position, each in self._candidates.items() if position in wanted}
        new_rows = sorted(position - start for position in wanted - self._candidates.keys())
        copied = rows_to_check(results).take(pa.array(new_rows, pa.int64()))
        for index, row in enumerate(new_rows):
            branches = {number for number, rows in enumerate(takes_branch) if rows[row]}
            self._candidates[start + row] = _Candidate(copied.slice(index, 1), branches)

    def _for_other_branches(self, picked: Sequence[int]) -> list[int]:
        """Picks rows for the branches not yet shown. Whoever shows most comes next, so that few rows are needed."""
        not_shown = set(self._first_of_branch)
        for position in picked:
            not_shown -= self._candidates[position].branches
        firsts = sorted(set(self._first_of_branch.values()))
        more = []
        while not_shown:
            best = max(firsts, key=lambda position: len(self._candidates[position].branches & not_shown))
            more.append(best)
            not_shown -= self._candidates[best].branches
        return more


def _branches_of(work: Workings) -> list[Expr]:
    """Lists every condition that sends ok rows different ways: warnings, optional steps, choices and options."""
    branches = [check.condition for check in work.checks if check.status is Status.OK]
    for step in (*work.steps, *(headline.step for headline in work.headlines)):
        branches.append(step.when)
        branches += [step.when & condition for condition in _sides_of_choices(step.expr)]
    for each in work.inputs:
        if each.unit is Unit.CHOICE:
            branches += [each.equals(number) for number in range(len(each.field.choices))]
    return list(dict.fromkeys(branches))


def _sides_of_choices(expr: Expr) -> Iterator[Expr]:
    """Yields each choice's condition and its opposite, without looking inside other steps."""
    if isinstance(expr, Choose):
        yield expr.condition
        yield ~expr.condition
    if not isinstance(expr, Named):
        for arg in expr.args:
            yield from _sides_of_choices(arg)
