"""Running saved jobs for someone who has only double-clicked: each in turn, with what to do next said plainly."""

from collections.abc import Sequence
from contextlib import chdir
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path
from typing import Any

from batch.cli import calculating, factors
from batch.cli.exit_status import ExitStatus
from batch.cli.task_command import TaskCommand
from batch.cli.terminal import Terminal, aligned, say, say_error
from batch.errors import CannotRun, NeedsMap, advice_reworded, suggestion
from batch.extracts.columns.map_lines import IGNORE, QUERY
from batch.tasks.caller import Outcome
from batch.tasks.jobs.advice import JobAdvice
from batch.tasks.jobs.factors import factors_read_by
from batch.tasks.jobs.file import read_jobs
from batch.tasks.jobs.job import COMMAND, DEBUG, Job, job_columns, jobs_called
from batch.tasks.jobs.maps import DraftedMap, JobMap, draft_maps, maps_of, require_named_maps
from batch.tasks.jobs.queries import leave_queries
from batch.tasks.jobs.requests import request_for, require_files, wants_traceback
from batch.tasks.jobs.results import WaitsForAnotherJob, with_results_found
from batch.tasks.jobs.reused_answers import ReusedAnswers
from batch.tasks.jobs.signatures import Signatures, unshared_signatures
from batch.tasks.options import SWITCH, Option, request_fields
from batch.tasks.preparing import ExtractOutcome
from batch.tasks.requests import FORCE, ExtractRequest
from batch.wording import counted, listed

_TASKS: tuple[TaskCommand[Any], ...] = (
    calculating.run,
    calculating.check,
    calculating.explain,
    calculating.reconcile,
    calculating.compare,
    calculating.impact,
    *factors.TASKS,
)
JOB_TASKS = {task.name: task for task in _TASKS}
OPTIONS = {DEBUG: Option(DEBUG, SWITCH)} | {
    each.option.name: each.option
    for task in _TASKS
    for each in request_fields(task.request_type)
    if each.option.name != FORCE
}


class _Ending(Enum):
    """How a job ended: in words for the closing list, and as an exit status."""

    DONE = ("done", ExitStatus.ALL_WELL)
    ASKED = ("done; there is a question for you above", ExitStatus.ALL_WELL)
    NEEDS_ATTENTION = ("done; some rows need attention", ExitStatus.NEEDS_ATTENTION)
    WAITING = ("waiting for your answers in the column map", ExitStatus.COULD_NOT_RUN)
    WAITING_ITS_TURN = ("waiting for another job", ExitStatus.COULD_NOT_RUN)
    FAILED = ("NOT DONE", ExitStatus.COULD_NOT_RUN)

    def __init__(self, words: str, status: ExitStatus) -> None:
        self.words = words
        self.status = status

    @classmethod
    def of(cls, outcome: Outcome) -> "_Ending":
        if outcome.needs_attention:
            return cls.NEEDS_ATTENTION
        return cls.ASKED if outcome.has_question else cls.DONE


def saved_jobs(file: Path) -> list[Job]:
    """Reads a jobs file, which must have a job in it."""
    saved = read_jobs(file, job_columns(task.request_type for task in _TASKS), JOB_TASKS)
    if not saved:
        raise CannotRun(f"{file} has no jobs. Add a row, with a command and an extract.")
    return saved


@dataclass
class JobRunner:
    """One run through a jobs file."""

    saved: Sequence[Job]
    debug: bool = False
    _failed_rows: set[int] = field(default_factory=set)
    _waiting_rows: set[int] = field(default_factory=set)
    _signatures: dict[int, Signatures] = field(default_factory=dict)  # By the job's row.

    def run(self, only: Sequence[str] = ()) -> ExitStatus:
        """Runs these jobs, or else all, lists how each went, and gives the worst status."""
        finished = []
        factors_used = {}
        for job in jobs_called(only, self.saved) if only else self.saved:
            ending = self._run_whatever_happens(job)
            if ending is _Ending.FAILED:
                self._failed_rows.add(job.row)
            elif ending in (_Ending.WAITING, _Ending.WAITING_ITS_TURN):
                self._waiting_rows.add(job.row)
            else:
                factors_used[job.row] = factors_read_by(job)
            finished.append((job, ending))
        for line in aligned([[job.name, ending.words] for job, ending in finished], left=2):
            say(line, bold=True)
        done = [job for job, _ in finished if job.row in factors_used]
        _say_which_are_stale([job for job in done if factors_used[job.row] != factors_read_by(job)])
        for sentence in unshared_signatures(list(self._signatures.values())):
            say(sentence, fg="yellow", bold=True)
        may_need_a_cell = any(ending in (_Ending.FAILED, _Ending.ASKED) for _, ending in finished)
        if may_need_a_cell and self.saved[0].sheet.has_folded_columns:
            say(f"If a cell that is named above is hidden in {self.saved[0].file.name}, click the + above the columns.")
        return max(ending.status for _, ending in finished)

    def _run_whatever_happens(self, job: Job) -> _Ending:
        """Reports a job's failure instead of raising it, so that the next job still runs."""
        say(f"Job: {job.name}", bold=True, underline=True)
        debug = self.debug
        with advice_reworded(JobAdvice(job, OPTIONS)):
            try:
                debug = debug or wants_traceback(job)
                with chdir(job.file.parent):  # A job's paths start from its own folder.
                    task = _task_of(job)
                    found = with_results_found(
                        job, self.saved, Terminal(""), failed=self._failed_rows, waiting=self._waiting_rows
                    )
                    return self._run(found, task)
            except WaitsForAnotherJob as reason:
                say(str(reason))
                return _Ending.WAITING_ITS_TURN
            except Exception as error:
                if debug:
                    raise
                say_error(error)
                return _Ending.FAILED
            finally:
                say()

    def _run(self, job: Job, task: TaskCommand[Any]) -> _Ending:
        """Runs a job, and drafts any map that it needs. If the draft asks nothing, the job is run again with it."""
        maps = maps_of(job, task.request_type, self.saved)
        request, as_command = request_for(job, task.request_type, maps)
        require_files(job, task.request_type)
        try:
            require_named_maps(maps)
            outcome = task.perform(request, Terminal(as_command, job.origin))
        except NeedsMap as error:
            try:
                drafted = list(draft_maps(maps, request, self.saved, for_their_figures=error.for_their_figures))
            except CannotRun:
                say_error(error)
                raise
            if not any(each.has_news or each.draft.undecided for each in drafted):
                say_error(error)  # The map has every answer, so it is not more answers that are needed.
                say(f"The column map is {listed([str(each.job_map.path.absolute()) for each in drafted])}")
                return _Ending.FAILED
            for each in drafted:
                _say_what_to_answer(each)
            # A map is new only once, and can gain only so many answers, so this cannot go round for ever.
            return self._run(job, task) if all(each.is_ready for each in drafted) else _Ending.WAITING

        if isinstance(outcome, ExtractOutcome):
            self._signatures[job.row] = Signatures.of(self._as_saved(job), outcome)
        answers_reused = [self._query_columns(job_map, request, outcome) for job_map in maps]
        return self._run(job, task) if any(answers_reused) else _Ending.of(outcome)

    def _as_saved(self, job: Job) -> Job:
        """Gives the job as the user typed it, before any job's name in it was replaced by a file's."""
        return next(each for each in self.saved if each.row == job.row)

    def _query_columns(self, job_map: JobMap, request: ExtractRequest, outcome: Outcome) -> bool:
        """Leaves a question in the map for each column in doubt. Says whether another map had the answer to any."""
        headers = outcome.their_doubted_columns if job_map.is_for_their_figures else outcome.doubted_columns
        if not headers:
            return False
        path = job_map.path.absolute()
        try:
            queries = leave_queries(job_map, headers, request, self.saved)
        except CannotRun as error:  # The job itself is done, and must not be reported as failed.
            say(f"We could not add {listed(sorted(map(repr, headers)))} to the column map {path}. {error}", fg="yellow")
            return False
        _say_what_was_reused(queries.reused)
        if queries.unanswered:
            say(
                f"The column map {path} asks about {listed([repr(each) for each in queries.unanswered])}. In place of "
                f"each {QUERY} there, choose an input or {IGNORE}. Then save it, and run the jobs again.",
                bold=True,
            )
        return bool(queries.reused.lines)


def _task_of(job: Job) -> TaskCommand[Any]:
    if job.command in JOB_TASKS:
        return JOB_TASKS[job.command]
    fault = f"has the command {job.command!r} in" if job.command else "has no command in"
    raise CannotRun(f"{job.place} {fault} {job.cell(COMMAND)}. {suggestion(job.command, JOB_TASKS)}")


def _say_which_are_stale(jobs: Sequence[Job]) -> None:
    """Jobs keep their order, since someone may want results from before an import. So they are told instead."""
    if jobs:
        names = listed([job.name for job in jobs])
        say(
            f"The factors were changed after {names} had run, so those results and their advice rest on the old "
            "factors. Double-click again, or run the jobs again, to use the new ones.",
            fg="yellow",
            bold=True,
        )


def _say_what_was_reused(reused: ReusedAnswers) -> None:
    if reused.lines:
        origins = listed(sorted({str(path) for path in reused.origins.values()}))
        say(f"The map reuses {counted(len(reused.lines), 'answer')} that you gave in {origins}.")


def _say_what_to_answer(drafted: DraftedMap) -> None:
    """Tells the user where the map is, what was taken from other maps, and what is left for them to do."""
    undecided = drafted.draft.undecided
    if not (drafted.has_news or undecided):
        return
    is_unfinished = undecided and not drafted.is_new
    say(f"{'Not finished:' if is_unfinished else 'Drafted'} {drafted.job_map.path.absolute()}", bold=True)
    for note in drafted.notes:
        say(f"Note: {note}")
    say(drafted.draft.about)
    _say_what_was_reused(drafted.reused)
    if undecided:
        say(f"{drafted.draft.next_step} Then save it, and run the jobs again.", bold=True)
    elif not drafted.is_ready:
        say("It has no questions. Check that it is the map that you meant, and run the jobs again.", bold=True)
