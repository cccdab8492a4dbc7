"""The commands for getting started: a working folder, made-up members, and proof that the installation works."""

from pathlib import Path

import click

from batch.cli.exit_status import ExitStatus
from batch.cli.options import PATH, force_option
from batch.cli.task_command import task_command
from batch.cli.terminal import aligned, say, show
from batch.tasks.caller import Caller, Outcome
from batch.tasks.requests import COLUMNS, THEIR_COLUMNS, MapRequest


@click.command()
@click.argument("folder", type=PATH, default=".")
def init(folder: Path) -> None:
    """Lay out a working folder. No existing file is replaced."""
    from batch.tasks.init import LAUNCHER, lay_out

    for path, written in lay_out(folder):
        say(f"{'Wrote' if written else 'Kept '} {path}")
    say(f"Next, in that folder: run `pension-batch jobs`, or on Windows double-click {LAUNCHER}.", bold=True)


@task_command("map", MapRequest)
def draft_a_map(request: MapRequest, caller: Caller) -> Outcome:
    """Draft a column map to finish in Excel. Drafting again keeps the answers already given."""
    from batch.tasks.extract_files import extract_files
    from batch.tasks.map import draft_map
    from batch.tasks.preparing import read_options

    target = request.target
    options = read_options(request)
    notes: list[str] = []
    files = extract_files(request.sources, notes, others=[target])
    draft = draft_map(files, options, target, their_figures=request.their_figures, force=request.force)
    if not request.quiet:
        flag = THEIR_COLUMNS if request.their_figures else COLUMNS
        for note in notes:
            say(f"Note: {note}")
        say(draft.about)
        say(f"Wrote {target}", bold=True)
        say(f"{draft.next_step} Then save it, and add --{flag} {target} to your command.")
    return Outcome(needs_attention=False)


@click.command()
@click.argument("calculation")
@click.option("--rows", type=click.IntRange(1), default=100, show_default=True)
@click.option(
    "--seed", type=click.IntRange(0), default=1, show_default=True, help="The same seed gives the same members."
)
@click.option(
    "-o", "--output", "target", required=True, type=PATH, metavar="OUT", help="A .xlsx, .csv or .parquet file, or -."
)
@force_option
def sample(calculation: str, rows: int, seed: int, target: Path, force: bool) -> None:
    """Write made-up members, for trials and benchmarks."""
    from batch.schemes import calculation_called
    from batch.tasks.sample import write_made_up_members

    write_made_up_members(calculation_called(calculation), rows, seed, target, force=force)
    say(f"Wrote {rows:,} made-up members to {target}")


@click.command()
@click.option(
    "--factors",
    "factor_file",
    type=PATH,
    metavar="FILE",
    help="Default: the packaged copy, which has the examples' tables.",
)
def selftest(factor_file: Path | None) -> None:
    """Run the guidance's worked examples on this installation."""
    from batch.factors.load import PACKAGED, load_factors, packaged_file
    from batch.tasks.selftest import worked_examples

    say(f"Factors: {factor_file or PACKAGED}")
    examples = list(worked_examples(load_factors(factor_file or packaged_file())))
    rows = [["Calculation", "Example", "Figure", "Published", "Calculated", ""]]
    for example in examples:
        for figure in example.figures:
            verdict = "agrees" if figure.agrees else "DIFFERS"
            rows.append([example.calculation, example.name, figure.name, figure.published, figure.calculated, verdict])
    agreeing = sum(example.agrees for example in examples)
    show(aligned(rows, left=3))
    show(["", f"{agreeing} of {len(examples)} worked examples agree with the guidance."])
    if not examples or agreeing < len(examples):
        raise SystemExit(ExitStatus.NEEDS_ATTENTION)


COMMANDS = (init, draft_a_map.for_click(), sample, selftest)
