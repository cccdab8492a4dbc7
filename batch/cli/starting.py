"""The commands for getting started: a working folder, made-up members, and proof that the installation works."""

from pathlib import Path
from typing import Any

import click

from batch.cli.options import PATH, force_option, reading_options
from batch.cli.terminal import aligned, say, show


@click.command()
@click.argument("folder", type=PATH, default=".")
def init(folder: Path) -> None:
    """Lay out a working folder. No existing file is replaced."""
    from batch.tasks.init import LAUNCHER, lay_out

    for path, written in lay_out(folder):
        say(f"{'Wrote' if written else 'Kept '} {path}")
    say(f"Next, in that folder: run `pension-batch jobs`, or on Windows double-click {LAUNCHER}.", bold=True)


@click.command("map")
@click.argument("paths", nargs=-1, type=PATH, metavar="[PATH]...")
@click.option(
    "-o", "--output", "target", type=PATH, default="columns.xlsx", metavar="OUT", help="Default: columns.xlsx."
)
@click.option("--their-figures", is_flag=True, help="The file is the administrator's results, for `reconcile`.")
@force_option
@reading_options
def draft_a_map(paths: tuple[Path, ...], target: Path, their_figures: bool, force: bool, **given: Any) -> None:
    """Draft a column map to finish in Excel. Drafting again keeps the answers already given."""
    from batch.cli.working import INPUT_FOLDER, read_options
    from batch.tasks.map import draft_map

    draft = draft_map(paths or [INPUT_FOLDER], read_options(given), target, their_figures=their_figures, force=force)
    if not given["quiet"]:
        say(draft.about)
        say(f"Wrote {target}. {draft.undecided} of its {len(draft.lines)} row(s) say decide.", bold=True)
        say(
            f"Answer those in Excel and save it. Then add --{'their-' * their_figures}columns {target} to your command."
        )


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
    from batch.tasks.sample import write_sample

    write_sample(calculation_called(calculation), rows, seed, target, force=force)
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
    rows = [
        [
            example.calculation,
            example.name,
            each.name,
            each.published,
            each.calculated,
            "agrees" if each.published == each.calculated else "DIFFERS",
        ]
        for example in examples
        for each in example.figures
    ]
    agreeing = sum(example.agrees for example in examples)
    show(aligned([["Calculation", "Example", "Figure", "Published", "Calculated", ""], *rows], left=3))
    show(["", f"{agreeing} of {len(examples)} worked examples agree with the guidance."])
    raise SystemExit(0 if examples and agreeing == len(examples) else 1)


COMMANDS = (init, draft_a_map, sample, selftest)
