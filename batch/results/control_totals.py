"""Counts and totals over a whole run, gathered chunk by chunk. Money is added in whole pence."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from batch.errors import CannotRun
from batch.extracts.cells.problems import READING_CODES, Problem
from batch.extracts.columns.map_lines import IGNORE
from batch.extracts.columns.names import NAME
from batch.results.caseload import MEMBER, Caseload
from batch.results.caseload_totals import CaseloadTotals, HeadlinePence, figures_in
from batch.results.chunk import Results
from batch.results.next_steps.steps import NextStep, NextSteps
from batch.results.recalculation import Recalculation
from batch.wording import counted, in_a_sentence, listed
from batch.workings.calendar import Column
from batch.workings.editions import DOUBTFUL_FACTOR, EDITION_MISSING, SUPERSEDED, TOO_EARLY
from batch.workings.steps import Status
from batch.workings.units import pounds

# As many as fit on the Summary's page, and as are worth reading in a terminal.
_LARGEST_KEPT = 8
_EXAMPLES_KEPT = 3
_EDITION_ALERTS = {
    SUPERSEDED: "FACTORS MAY BE SUPERSEDED",
    TOO_EARLY: "FACTORS NOT YET IN FORCE",
    EDITION_MISSING: "AN EDITION MAY BE MISSING",
}


@dataclass
class ProblemTotal:
    """All the rows that have one problem in one column, with a few of them as examples."""

    status: Status
    code: str
    sentence: str
    column: str
    rows: int = 0
    examples: list[str] = field(default_factory=list)


@dataclass
class Uncounted:
    """The money under one column that no input took."""

    rows: int = 0
    pence: int = 0


@dataclass(frozen=True)
class Adjustment:
    """One member's first headline in pence, before and after the calculation adjusted it."""

    member: str  # The id, and the name if the extract has one.
    calculation: str
    before: int
    after: int


class ControlTotals:
    """What a run's summary reports, and the proof that no row was lost.

    `group_by` names the column to subtotal by in each caseload that has it. `charts` gathers what only a workbook
    shows: the charts' figures and the largest adjustments.
    """

    def __init__(
        self, recalc: Recalculation, group_by: dict[Caseload, str] | None = None, *, charts: bool = False
    ) -> None:
        self.calculations = {caseload: CaseloadTotals(caseload) for caseload in recalc.caseloads}
        self.group_by = group_by or {}
        self.codes: Counter[tuple[Status, str]] = Counter()  # Rows, by a problem's effect and code.
        self.kinds: dict[tuple[str, str, str], ProblemTotal] = {}  # By code, column and sentence.
        self.largest_adjustments: list[Adjustment] = []
        self._recalc = recalc
        self._charts = charts
        self._next_steps = NextSteps()
        self._group_spellings: dict[str, str] = {}
        self._uncounted: dict[str, Uncounted] = defaultdict(Uncounted)  # By column.
        self._settings_used: set[str] = set()

    def counting(self, chunks: Iterable[Results]) -> Iterator[Results]:
        """Passes the chunks on, counting each, and checks at the end that no row is missing."""
        for results in chunks:
            self.add(results)
            yield results
        self.check_complete()

    def add(self, results: Results) -> None:
        totals = self.calculations[results.caseload]
        figures = figures_in(results)
        totals.add(results, figures)
        self._count_problems(results)
        self._next_steps.add(results)
        self._settings_used.update(results.members.settings_used)
        if self.group_by:
            totals.add_subtotals(results, figures, self.group_by.get(results.caseload), self._group_spellings)
        if self._charts:
            first_headline = next(iter(figures.values()))
            totals.add_chart_data(results, first_headline)
            self._keep_largest(results, first_headline)

    def check_complete(self) -> None:
        """Stops the run unless as many rows were calculated as the survey of the extracts found."""
        if self.statuses.total() != self._recalc.rows:
            raise CannotRun("An extract changed while it was being read. Close whatever is writing it, and run again.")

    @property
    def statuses(self) -> Counter[Status]:
        return sum((each.statuses for each in self.calculations.values()), Counter())

    @property
    def all_ok(self) -> bool:
        return self.statuses.total() == self.statuses[Status.OK]

    def meaning(self, code: str) -> str:
        """Explains a code that this run met."""
        if code in READING_CODES:
            _, meaning = READING_CODES[code]
            return meaning
        first, *others = dict.fromkeys(kind.sentence for kind in self.kinds.values() if kind.code == code)
        return f"Such as: {first}" if others else first

    def rows_with(self, code: str) -> int:
        return sum(count for (_, found), count in self.codes.items() if found == code)

    @property
    def next_steps(self) -> list[NextStep]:
        """What to do about the rows with no figure, the doubts and the factors. It covers `factor_alerts`."""
        return self._next_steps.steps

    @property
    def alerts(self) -> list[str]:
        """What must be said once, and prominently."""
        return [*self.data_alerts, *self.factor_alerts]

    @property
    def data_alerts(self) -> list[str]:
        """The reasons why the totals may not be those of the extract."""
        alerts = [
            f"NOT COUNTED: {pounds(money.pence)} in {counted(money.rows, 'row')} under {column}. "
            f"In a column map, give it an input, or {IGNORE}."
            for column, money in self._uncounted.items()
        ]
        for caseload, each in self.calculations.items():
            if each.copies:
                steps = [headline.step for headline in caseload.model.work.headlines]
                twice = [(each.counted_twice[step.name], in_a_sentence(step.label)) for step in steps]
                figures = listed([f"{pounds(pence)} of {label}" for pence, label in twice if pence]) or pounds(0)
                alerts.append(
                    f"MAY BE COUNTED TWICE: {figures}, in {counted(each.copies, 'row')} of {caseload.calculation.id} "
                    "with the same member and record as an earlier row."
                )
        if count := self.rows_with("mapped_header_missing"):
            alerts.append(f"A HEADER THAT THE MAP NAMES IS MISSING, and was taken as blank in {counted(count, 'row')}.")
        for name in dict.fromkeys(name for extract in self._recalc.data.extracts for name in extract.settings):
            if name not in self._settings_used:
                alerts.append(f"--set {name} CHANGED NOTHING: it fills only blanks, and there were none.")
        return alerts

    @property
    def factor_alerts(self) -> list[str]:
        """The reasons to doubt the factors that were used."""
        alerts = [
            f"{_EDITION_ALERTS[step.code]} for {counted(step.members, 'member')}. {step.words}"
            for step in self._next_steps.tables_to_check
        ]
        if count := self.rows_with(DOUBTFUL_FACTOR):
            alerts.append(
                f"A FACTOR LOOKS MISTYPED, and is used in {counted(count, 'row')}. Run `pension-batch factors check`."
            )
        return alerts

    def _count_problems(self, results: Results) -> None:
        # A row counts once for a code, even if it has that problem in several columns.
        rows_by_code: dict[tuple[Status, str], Column] = defaultdict(lambda: np.zeros(len(results), dtype=bool))
        for problem in results.problems:
            rows_by_code[problem.status, problem.code][problem.rows] = True
            self._count_kind(problem, results)
            if problem.uncounted:
                column, pence = problem.uncounted
                self._uncounted[column].rows += len(problem.rows)
                self._uncounted[column].pence += int(pence)
        self.codes.update({key: int(np.count_nonzero(rows)) for key, rows in rows_by_code.items()})

    def _count_kind(self, problem: Problem, results: Results) -> None:
        kind = self.kinds.setdefault(
            (problem.code, problem.column, problem.sentence),
            ProblemTotal(problem.status, problem.code, problem.sentence, problem.column),
        )
        kind.rows += len(problem.rows)
        examples_wanted = min(_EXAMPLES_KEPT - len(kind.examples), len(problem.rows))
        kind.examples += [_example(problem, position, results) for position in range(examples_wanted)]

    def _keep_largest(self, results: Results, first_headline: HeadlinePence) -> None:
        before, after = first_headline
        rows = np.flatnonzero((before > 0) & (after != before))
        largest_first = np.argsort(-np.abs(after - before)[rows], kind="stable")
        ids = results.table[MEMBER.name]
        names = results.who(NAME)
        calculation = results.caseload.calculation.id
        candidates = self.largest_adjustments + [
            Adjustment(
                f"{ids[row].as_py()} {names[row].as_py() or ''}".strip(), calculation, int(before[row]), int(after[row])
            )
            for row in rows[largest_first[:_LARGEST_KEPT]].tolist()
        ]
        candidates.sort(key=lambda each: -abs(each.after - each.before))
        self.largest_adjustments = candidates[:_LARGEST_KEPT]


def _example(problem: Problem, position: int, results: Results) -> str:
    """Names the member in one of a problem's rows, with whatever its message adds to the common sentence."""
    member_id = results.table[MEMBER.name][int(problem.rows[position])].as_py() or "(no id)"
    if problem.details is None:
        return member_id.strip()
    own_words = problem.details[position].as_py().replace(problem.sentence, "")
    return f"{member_id}  {own_words}".strip()
