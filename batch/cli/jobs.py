"""The command that runs saved jobs. Each row becomes the command that could have been typed."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import chdir
from pathlib import Path
from typing import TYPE_CHECKING

import click

from batch.cli import calculating, factors
from batch.cli.options import COULD_NOT_RUN, DEBUG, JOB, PATH, WANTS_MAP
from batch.cli.terminal import aligned, say, say_error
from batch.errors import CannotRun, NeedsMap, suggestion

if TYPE_CHECKING:
    from batch.tasks.jobs import Job

_COMMANDS: dict[str, click.Command] = {
    **{name: getattr(calculating, name) for name in ("run", "check", "reconcile", "compare", "impact")},
    "factors import": factors.import_table,
}
_OUTCOMES = ("done", "done; some rows need attention", "NOT DONE")
_MAP_OPTIONS = {"columns": "extract", "their-columns": "against"}


def _options_of(command: click.Command) -> dict[str, click.Option]:
    options = (each for each in command.params if isinstance(each, click.Option))
    return {flag[2:]: each for each in options for flag in each.opts if flag.startswith("--") and flag != "--force"}


def _option_arguments(job: "Job", name: str, options: Mapping[str, click.Option]) -> Iterator[str]:
    from batch.tasks.jobs import as_path, repeats

    for flag, text in job.options.items():
        if flag not in options and flag != "strict":
            raise CannotRun(f"{job.place}: {name} takes no {flag}. Clear that cell.")
        if flag not in options or (options[flag].is_flag and text.lower() in ("no", "n", "false", "0", "off")):
            continue
        if not options[flag].is_flag:
            texts = repeats(text) if options[flag].multiple else [text]
            yield from (f"--{flag}={as_path(each) if options[flag].type is PATH else each}" for each in texts)
        elif text.lower() in ("yes", "y", "true", "1", "x", "on"):
            yield f"--{flag}"
        else:
            raise CannotRun(f"{job.place}: {flag} holds {text!r}. Give yes or no.")


def _maps(job: "Job", options: Collection[str]) -> dict[str, Path]:
    from batch.tasks.jobs import as_path

    return {
        flag: as_path(job.options[flag]) if flag in job.options else job.usual_map(files)
        for flag, files in _MAP_OPTIONS.items()
        if flag in options and (flag == "columns" or job.paths(files))
    }


def _arguments(job: "Job", name: str) -> list[str]:
    options = _options_of(_COMMANDS[name])
    extracts = job.paths("extract")
    against = job.paths("against")
    arguments = list(_option_arguments(job, name, options))
    for flag, path in _maps(job, options).items():
        if flag in job.options and not path.exists():
            raise NeedsMap(f"There is no map {path} yet.", for_their_figures=flag != "columns")
        arguments += [f"--{flag}={path}"] if flag not in job.options and path.exists() else []
    arguments += [f"--output={job.dated_output()}"] if "output" in options else []
    arguments += ["--yes"] if "yes" in options else []
    if name == "impact":
        arguments = [*arguments, *(f"--against={path}" for path in against)]
        against = []
    elif against and name not in ("reconcile", "compare"):
        raise CannotRun(f"{job.place}: {name} takes no against. Clear that cell.")
    paths = [*against, *extracts] if name == "compare" else [*(extracts or [Path("input")]), *against]
    return [*arguments, "--", *map(str, paths)]


def _draft(job: "Job", name: str, *, only_theirs: bool) -> None:
    """Drafts the map that the job needs, and at the same time one for their figures if it will be needed next."""
    from batch.extracts.options import ReadOptions
    from batch.tasks.jobs import repeats
    from batch.tasks.map import draft_map, needs_map_for_figures

    for flag, path in _maps(job, _options_of(_COMMANDS[name])).items():
        theirs = flag != "columns"
        files = job.paths(_MAP_OPTIONS[flag]) or [Path("input")]
        if theirs == only_theirs or (theirs and not path.exists() and needs_map_for_figures(files[0])):
            options = ReadOptions(
                job.options.get("calculation"), () if theirs else repeats(job.options.get("sheet", ""))
            )
            draft = draft_map(files, options, path, their_figures=theirs, force=False)
            say(f"Drafted {path.absolute()}", bold=True)
            say(
                f"Open it, answer the {draft.undecided} row(s) that say decide, save it, and run the jobs again.",
                bold=True,
            )


def _run(ctx: click.Context, job: "Job") -> int:
    name = " ".join(job.cells.get("command", "").lower().split())
    name = "factors import" if name == "import" else name
    if name not in _COMMANDS:
        raise CannotRun(f"{job.place} has the command {name!r}. {suggestion(name, _COMMANDS)}")
    ctx.meta[WANTS_MAP] = False
    status = 0
    try:
        arguments = _arguments(job, name)
        ctx.meta[JOB] = (
            [*name.split(), *arguments],
            f"{job.name}, from {job.file.name}" if job.name != job.place else job.place,
        )
        with _COMMANDS[name].make_context(name, list(arguments), ctx) as inner:
            _COMMANDS[name].invoke(inner)
    except SystemExit as finished:
        status = int(finished.code or 0)
    except NeedsMap as error:
        say_error(error)
        _draft(job, name, only_theirs=error.for_their_figures)
        return COULD_NOT_RUN
    if ctx.meta[WANTS_MAP]:
        _draft(job, name, only_theirs=False)
    return status


def _run_whatever_happens(ctx: click.Context, job: "Job") -> int:
    say(f"Job: {job.name}", bold=True, underline=True)
    try:
        with chdir(job.file.parent):
            return _run(ctx, job)
    except click.ClickException as error:
        say_error(CannotRun(f"{job.place}: {error.format_message()}"))
    except Exception as error:
        if ctx.meta.get(DEBUG):
            raise
        say_error(error)
    finally:
        say()
    return COULD_NOT_RUN


@click.command()
@click.argument("file", type=PATH, required=False)
@click.option("--only", multiple=True, metavar="NAME", help="Run only this job. May be repeated.")
@click.pass_context
def jobs(ctx: click.Context, file: Path | None, only: tuple[str, ...]) -> None:
    """Run the jobs saved in jobs.xlsx. With no such file, calculate input/."""
    from batch.tasks.jobs import JOBS_FILE, read_jobs

    if file is None and not only and not Path(JOBS_FILE).exists():
        calculating.run.invoke(calculating.run.make_context("run", [], ctx))
    saved = read_jobs(file or Path(JOBS_FILE), {flag for each in _COMMANDS.values() for flag in _options_of(each)})
    names = [job.name for job in saved]
    wanted = [name.casefold() for name in only]
    for name in only:
        if name.casefold() not in map(str.casefold, names):
            raise CannotRun(f"There is no job called {name!r}. {suggestion(name, names)}")
    if not saved:
        raise CannotRun(f"{file or JOBS_FILE} has no jobs. Add a row, with a command and an extract.")
    statuses = [(job, _run_whatever_happens(ctx, job)) for job in saved if not only or job.name.casefold() in wanted]
    for line in aligned([[job.name, _OUTCOMES[status]] for job, status in statuses], left=2):
        say(line, bold=True)
    raise SystemExit(max(status for _, status in statuses))
