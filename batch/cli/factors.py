"""The commands that look after the factor file."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from batch.cli.options import PATH, factors_option
from batch.cli.terminal import aligned, say, show
from batch.errors import CannotRun

if TYPE_CHECKING:
    from batch.workings.tables import Factors


def _load(factor_file: Path | None) -> "tuple[Path, Factors]":
    from batch.factors.load import chosen_factors
    from batch.factors.printed import provenance

    # --factors may come before or after the subcommand.
    parent = click.get_current_context().parent
    path, factors = chosen_factors(factor_file or (parent and parent.params["factor_file"]) or None)
    say(f"Factors: {provenance(factors)}")
    return path, factors


@click.group("factors")
@factors_option
def group(factor_file: Path | None) -> None:
    """Look after factors.xlsx."""


@group.command("list")
@factors_option
def list_tables(factor_file: Path | None) -> None:
    """List the tables and their editions."""
    editions = [edition for table in _load(factor_file)[1].tables.values() for edition in table]
    rows = [
        [each.table, *(str(day or "") for day in (each.issued, each.in_force, each.doubtful_after)), each.title]
        for each in editions
    ]
    show(aligned([["Table", "Issued", "In force", "Doubtful after", "Title"], *rows], left=5))


@group.command("show")
@click.argument("table")
@factors_option
def show_table(table: str, factor_file: Path | None) -> None:
    """Print every edition of a table, or `constants` for the constants and conventions."""
    from batch.factors.printed import edition_text, settings_text

    factors = _load(factor_file)[1]
    if table.lower() in ("constants", "conventions"):
        show(settings_text(factors))
    else:
        show(
            line
            for name in factors.tables_called(table)
            for edition in factors.tables[name]
            for line in edition_text(edition)
        )


@group.command("check")
@factors_option
def check_tables(factor_file: Path | None) -> None:
    """Look for gaps, overlapping editions, breaks in trend and values 100 times off."""
    from batch.factors.plausibility import doubts
    from batch.schemes import CALCULATIONS
    from batch.workings.calculation import Model

    factors = _load(factor_file)[1]
    for calculation in CALCULATIONS.values():  # Each stops at a table, column or constant that it lacks.
        Model.complete(calculation, factors, [2020 if calculation.repeating and calculation.repeating.by_year else 1])
    found = [doubt.sentence for doubt in doubts(factors)]
    show(found or [f"{len(factors.tables)} tables checked: nothing looks wrong."])
    raise SystemExit(1 if found else 0)


@group.command("diff")
@click.argument("other", type=PATH)
@factors_option
def diff_tables(other: Path, factor_file: Path | None) -> None:
    """Compare with another factor file, cell by cell. Exits 1 if they differ."""
    from batch.factors.compare import differences
    from batch.factors.load import load_factors

    found = list(differences(_load(factor_file)[1], load_factors(other)))
    show(found)
    say(f"{len(found):,} difference(s), each shown as ours -> {other}'s." if found else "No differences.")
    raise SystemExit(1 if found else 0)


@group.command("import")
@click.argument("file", type=PATH)
@click.option("--table", required=True, help="Our name for the table, from `factors list`.")
@click.option("--in-force", required=True, metavar="DATE", help="The first day that the edition applies.")
@click.option("--sheet", metavar="NAME", help="The sheet to read, such as x-402.")
@click.option("--source", help="Where it was published. Default: the file's and sheet's names.")
@click.option("--issued", metavar="DATE", help="When it was published.")
@click.option("--doubtful-after", metavar="DATE", help="Warn on rows dated after this.")
@click.option(
    "--nil-column",
    "nil_columns",
    multiple=True,
    metavar="COLUMN",
    help="A column that the edition gives nothing, such as grant.",
)
@click.option("--accept-doubts", is_flag=True, help="Save even if some figures look wrong.")
@click.option("--yes", is_flag=True, help="Save without asking.")
@click.option("--dry-run", is_flag=True, help="Only show the change.")
@factors_option
def import_table(
    file: Path, accept_doubts: bool, yes: bool, dry_run: bool, factor_file: Path | None, **asked: Any
) -> None:
    """Add an edition from a sheet or CSV, as it was published."""
    from batch.factors.write import save_editions
    from batch.tasks.import_factors import ImportRequest, plan_import

    path, factors = _load(factor_file)
    if factors.origin != str(path):
        raise CannotRun(
            "The packaged factor file is never changed. Run `pension-batch init` for your own, or give --factors."
        )
    plan = plan_import(file, factors, ImportRequest(**asked))
    show(plan.preview)
    for doubt in plan.doubts:
        say(f"Doubt: {doubt.sentence}", fg="yellow")
    if dry_run:
        raise SystemExit(1 if plan.doubts else 0)
    if plan.doubts and not accept_doubts:
        raise CannotRun(
            "Nothing was saved, because of the doubts above. If the figures are right, add --accept-doubts."
        )
    if not yes:
        say(f"Add this edition to {path}? [y/N] ", nl=False)
        if sys.stdin.readline().strip().lower() not in ("y", "yes"):
            raise CannotRun("Nothing was saved. Answer y, or add --yes, to save.")
    backup = save_editions(path, plan.editions, plan.factors_after)
    say(f"Saved {path}. The file as it was is {backup}.", bold=True)
