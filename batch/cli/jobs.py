"""The command that runs saved jobs. Each row becomes the same request that a typed command would make."""

from pathlib import Path

import click

from batch.cli import calculating
from batch.cli.exit_status import ExitStatus
from batch.cli.options import PATH, is_debugging
from batch.tasks.requests import JOBS_FILE, RunRequest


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
    from batch.cli.job_runner import JobRunner, saved_jobs

    return JobRunner(saved_jobs(file), debug=debug).run(only)
