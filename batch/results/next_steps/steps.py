"""The list of what to do next, gathered chunk by chunk."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

import numpy as np

from batch.extracts.cells.keys import fingerprints
from batch.extracts.cells.problems import Problem
from batch.extracts.formats.sheet import mask_of
from batch.results.caseload import MEMBER, RECORD
from batch.results.caseload_totals import pence_at_stake
from batch.results.chunk import Results
from batch.results.labels import label_of
from batch.results.next_steps.actions import ABOUT_EDITIONS, Action, action_for, needs_someone
from batch.results.next_steps.tables import Span, Want, in_words, tables_wanted
from batch.wording import counted, in_a_sentence
from batch.workings.calendar import Column
from batch.workings.steps import Status
from batch.workings.units import pounds

# A list that is longer than this is no longer read as one. There is one of what stops members, and one of the rest.
_MOST_STEPS = 8
_FAULTS_NAMED = 3


@dataclass(frozen=True)
class NextStep:
    """One thing to do, with the members that it affects and their pence, if it has an amount."""

    words: str
    members: int
    pence: int | None
    code: str = ""
    stops: bool = True  # The members have no figure, or cannot be paid, until it is done.
    is_always_shown: bool = False  # A list that is cut short keeps it: a fault in the data must never be buried.


def short_list(steps: Iterable[NextStep]) -> tuple[list[NextStep], str]:
    """Puts what stops a member first, and then the largest. Gives the first few, and any others in brief."""
    in_order = sorted(steps, key=lambda step: (not step.stops, -abs(step.pence or 0), -step.members))
    shown = []
    for _, one_list in groupby(in_order, key=lambda step: step.stops):
        shown += [step for place, step in enumerate(one_list) if place < _MOST_STEPS or step.is_always_shown]
    others = [step for step in in_order if step not in shown]
    if len(others) <= 1:
        return in_order, ""
    named = " ".join(map(_in_brief, others))
    return shown, f"There are {len(others)} more things to do. {named} To see the members, filter the results by code."


def _in_brief(step: NextStep) -> str:
    """Gives a step's first sentence, with its code, its members and its amount."""
    first_sentence, _, _ = step.words.partition(". ")
    particulars = [step.code, counted(step.members, "member"), pounds(step.pence) if step.pence else ""]
    return f"{first_sentence.removesuffix('.')} [{', '.join(filter(None, particulars))}]."


class _Warning(NamedTuple):
    """A warning to check before signing, such as that figures rest on a rule of our own."""

    code: str


class _Key(NamedTuple):
    """What makes the rows of several problems one step: a want of tables, a warning, or else an action and a code."""

    stops: bool
    subject: Want | _Warning | tuple[Action, str]


def _key_for(problem: Problem) -> _Key:
    """Faults in the data are mended together, and so are doubts. Anything else is a step for each code."""
    action = action_for(problem)
    is_gathered = problem.status is Status.REJECTED or action in (Action.MEND_OR_ACCEPT, Action.CHECK)
    return _Key(problem.status is not Status.OK, (action, "" if is_gathered else problem.code))


@dataclass
class _Affected:
    """The rows of one step so far."""

    pence: int = 0
    # Rows that are known to be one member each are just counted. The others' ids are kept, to count each once.
    single_members: int = 0
    other_members: list[Column] = field(default_factory=list)
    sentences: dict[str, dict[str, None]] = field(default_factory=lambda: defaultdict(dict))  # By code.
    spans: dict[str, Span] = field(default_factory=lambda: defaultdict(Span))  # By table.

    @property
    def members(self) -> int:
        return self.single_members + len(np.unique(np.concatenate([np.zeros(0, np.uint64), *self.other_members])))

    def add(self, results: Results, rows: Column, pence: Column) -> None:
        self.pence += int(pence[rows].sum())
        caseload = results.caseload
        if RECORD in caseload.keys or caseload.repeated_keys:
            member_ids = results.members.ids[MEMBER.name]
            self.other_members.append(fingerprints(member_ids.filter(rows)))
            rows = rows & mask_of(member_ids.is_null())
        self.single_members += int(np.count_nonzero(rows))


class NextSteps:
    """Watches a run's chunks go by, and then says what to do about them."""

    def __init__(self) -> None:
        self._affected: dict[_Key, _Affected] = defaultdict(_Affected)

    def add(self, results: Results) -> None:
        rows_by_key: dict[_Key, Column] = defaultdict(lambda: np.zeros(len(results), dtype=bool))
        to_check = {check.code for check in results.caseload.model.work.checks if check.check_before_signing}
        for problem in results.problems:
            if needs_someone(problem) or problem.code in ABOUT_EDITIONS:
                for key, rows in self._steps_for(problem, results):
                    rows_by_key[key] |= rows
            elif problem.code in to_check:
                key = _Key(stops=False, subject=_Warning(problem.code))
                self._affected[key].sentences[problem.code][problem.sentence] = None
                rows_by_key[key][problem.rows] = True
        if rows_by_key:
            pence = pence_at_stake(results)
            for key, rows in rows_by_key.items():
                self._affected[key].add(results, rows, pence)

    @property
    def steps(self) -> list[NextStep]:
        return [_step(key, affected) for key, affected in self._affected.items()]

    @property
    def tables_to_check(self) -> list[NextStep]:
        """The steps about editions that may not be the right ones for their dates."""
        return [step for step in self.steps if step.code in ABOUT_EDITIONS]

    def _steps_for(self, problem: Problem, results: Results) -> list[tuple[_Key, Column]]:
        """Notes a problem's wording and tables, and gives the steps that it calls for, each with its rows."""
        rows = np.zeros(len(results), dtype=bool)
        rows[problem.rows] = True
        if problem.status is not Status.REJECTED:
            rows &= results.status != Status.REJECTED  # What else such a row seems to need may follow from its fault.
        if not rows.any():
            return []
        stops = problem.status is not Status.OK
        found = []
        for wanted in tables_wanted(results, problem.code, rows):
            key = _Key(stops, wanted.want)
            self._affected[key].spans[wanted.sheet].widen(wanted.points)
            found.append((key, wanted.rows))
        if found:
            return found
        key = _key_for(problem)
        self._affected[key].sentences[problem.code][problem.sentence] = None
        return [(key, rows)]


def _step(key: _Key, affected: _Affected) -> NextStep:
    if isinstance(key.subject, Want):
        words = in_words(key.subject, affected.spans)
        return NextStep(words, affected.members, affected.pence, key.subject.code, key.stops, is_always_shown=True)
    if isinstance(key.subject, _Warning):
        code = key.subject.code
        words = " ".join(affected.sentences[code])
        return NextStep(words, affected.members, affected.pence, code, stops=False, is_always_shown=True)
    action, _ = key.subject
    codes = list(affected.sentences)
    labels = [in_a_sentence(label_of(code)) for code in codes[:_FAULTS_NAMED]]
    if len(codes) > _FAULTS_NAMED:
        labels.append(f"and {counted(len(codes) - _FAULTS_NAMED, 'other kind')}")
    words = f"{action.value}: {'; '.join(labels)}."
    sentences = [sentence for by_code in affected.sentences.values() for sentence in by_code]
    if len(sentences) == 1:
        words += f" {sentences[0]}"
    named = " ".join(codes[:_FAULTS_NAMED])
    return NextStep(
        words, affected.members, affected.pence, named, key.stops, is_always_shown=action is not Action.DECIDE
    )
