"""The command that runs saved jobs. Each row becomes the same request that a typed command would make."""

from contextlib import chdir
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from batch.cli import calculating, factors
from batch.cli.exit_status import ExitStatus
from batch.cli.options import PATH, is_debugging
from batch.cli.task_command import TaskCommand
from batch.cli.terminal import Terminal, aligned, say, say_error
from batch.errors import CannotRun, NeedsMap, suggestion
from batch.tasks.requests import JOBS_FILE, ExtractRequest, RunRequest

if TYPE_CHECKING:
    from batch.tasks.jobs import Job

_TASKS: tuple[TaskCommand[Any], ...] = (
    calculating.run,
    calculating.check,
    calculating.reconcile,
    calculating.compare,
    calculating.impact,
    factors.import_tables,
)
JOB_TASKS = {task.name: task for task in _TASKS}
_STATUS_IN_WORDS = {
    ExitStatus.ALL_WELL: "done",
    ExitStatus.NEEDS_ATTENTION: "done; some rows need attention",
    ExitStatus.COULD_NOT_RUN: "NOT DONE",
}


@click.command()
@click.argument("file", type=PATH, required=False)
@click.option("--only", multiple=True, metavar="NAME", help="Run only this job. May be repeated.")
@click.pass_context
def jobs(context: click.Context, file: Path | None, only: tuple[str, ...]) -> None:
    """Run the jobs saved in jobs.xlsx. With no such file, calculate input/."""
    if file is None and not only and not Path(JOBS_FILE).exists():
        raise SystemExit(calculating.run.perform_as_typed(RunRequest()))
    raise SystemExit(run_jobs(file or Path(JOBS_FILE), only, debug=is_debugging(context)))


def run_jobs(file: Path, only: tuple[str, ...] = (), *, debug: bool = False) -> ExitStatus:
    """Runs the jobs from the top down, lists how each went, and gives the worst status."""
    from batch.tasks.jobs import job_columns, jobs_called, read_jobs

    saved = read_jobs(file, job_columns(task.request_type for task in JOB_TASKS.values()))
    chosen = jobs_called(only, saved) if only else saved
    if not chosen:
        raise CannotRun(f"{file} has no jobs. Add a row, with a command and an extract.")
    finished = [(job, _run_whatever_happens(job, debug=debug)) for job in chosen]
    for line in aligned([[job.name, _STATUS_IN_WORDS[status]] for job, status in finished], left=2):
        say(line, bold=True)
    return max(status for _, status in finished)


def _run_whatever_happens(job: "Job", *, debug: bool) -> ExitStatus:
    """Reports a job's failure instead of raising it, so that the next job still runs."""
    from batch.tasks.job_requests import wants_traceback

    say(f"Job: {job.name}", bold=True, underline=True)
    try:
        debug = debug or wants_traceback(job)
        with chdir(job.file.parent):  # A job's paths start from its own folder.
            return _run(job)
    except Exception as error:
        if debug:
            raise
        say_error(error)
        return ExitStatus.COULD_NOT_RUN
    finally:
        say()


def _run(job: "Job") -> ExitStatus:
    from batch.tasks.job_maps import require_named_maps
    from batch.tasks.job_requests import request_for

    if job.command not in JOB_TASKS:
        raise CannotRun(f"{job.place} has the command {job.command!r}. {suggestion(job.command, JOB_TASKS)}")
    task = JOB_TASKS[job.command]
    request, as_command = request_for(job, task.request_type)
    try:
        require_named_maps(job, task.request_type)
        outcome = task.perform(request, Terminal(as_command, job.origin))
    except NeedsMap as error:
        say_error(error)
        _draft_maps(job, request, for_their_figures=error.for_their_figures)
        return ExitStatus.COULD_NOT_RUN
    if outcome.wants_map:
        _draft_maps(job, request, for_their_figures=False)
    return ExitStatus.of(outcome)


def _draft_maps(job: "Job", request: ExtractRequest, *, for_their_figures: bool) -> None:
    from batch.tasks.job_maps import draft_maps

    for path, undecided in draft_maps(job, request, for_their_figures=for_their_figures):
        say(f"Drafted {path.absolute()}", bold=True)
        say(f"Open it, answer the {undecided} row(s) that say decide, save it, and run the jobs again.", bold=True)
