"""The commands for getting started: a working folder, made-up members, and proof that the installation works."""

from pathlib import Path

import click

from batch.cli.options import PATH, force_option
from batch.cli.terminal import aligned, say, show


@click.command()
@click.argument("folder", type=PATH, default=".")
def init(folder: Path) -> None:
    """Lay out a working folder. No existing file is replaced."""
    from batch.tasks.init import LAUNCHER, lay_out

    for path, written in lay_out(folder):
        say(f"{'Wrote' if written else 'Kept '} {path}")
    say(f"Next, in that folder: run `pension-batch run`, or on Windows double-click {LAUNCHER}.", bold=True)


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


COMMANDS = (init, sample, selftest)
