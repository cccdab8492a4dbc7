"""The commands that look after the factor file."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from batch.cli.exit_status import ExitStatus
from batch.cli.options import PATH, factors_option
from batch.cli.task_command import TaskCommand, task_command
from batch.cli.terminal import Terminal, aligned, say, show
from batch.tasks.caller import Caller, Outcome
from batch.tasks.requests import FactorFileRequest, ImportRequest
from batch.wording import counted

if TYPE_CHECKING:
    from batch.workings.calculation import Model
    from batch.workings.tables import Edition, Factors

_MOST_TABLES_NAMED = 3  # More would not fit on a line of the terminal.


@click.group("factors")
@factors_option
def group(factor_file: Path | None) -> None:
    """Look after factors.xlsx."""


def _chosen(factor_file: Path | None) -> Path | None:
    """Gives the file named by --factors, which may come before the subcommand or after it."""
    group_context = click.get_current_context().parent
    assert group_context
    named_earlier: Path | None = group_context.params["factor_file"]
    return factor_file or named_earlier


def _load(factor_file: Path | None) -> "Factors":
    from batch.tasks.factor_file import open_to_read

    _, factors = open_to_read(_chosen(factor_file), Terminal.as_typed())
    return factors


def _complete_models(factors: "Factors") -> "list[Model]":
    """Builds every calculation with all its inputs, which stops at any table, column or constant that is lacking."""
    from batch.reports.templates.extract_book import template_numbers
    from batch.schemes import CALCULATIONS
    from batch.workings.calculation import Model

    return [Model.complete(each, factors, template_numbers(each)[:1]) for each in CALCULATIONS.values()]


def _first_few(tables: Sequence[str]) -> str:
    named = ", ".join(tables[:_MOST_TABLES_NAMED])
    unnamed = len(tables) - _MOST_TABLES_NAMED
    return f"{named} and {unnamed} more" if unnamed > 0 else named


def _edition_row(edition: "Edition") -> list[str]:
    in_force = str(edition.in_force or "") if edition.is_loaded else "not loaded"
    return [edition.table, str(edition.issued or ""), in_force, str(edition.doubtful_after or ""), edition.title]


@task_command("factors list", FactorFileRequest)
def list_tables(request: FactorFileRequest, caller: Caller) -> Outcome:
    """Show whether each calculation's factors are current, doubtful or missing; then every edition."""
    from batch.factors.standing import standings
    from batch.tasks.factor_file import open_to_read

    _, factors = open_to_read(request.factor_file, caller)
    standing_rows = [
        [part, standing, _first_few(tables)]
        for model in _complete_models(factors)
        for part, standing, tables in standings(model, date.today())
    ]
    show(aligned([["Calculation", "Factors", "Because of"], *standing_rows], left=3))
    show([""])
    edition_rows = [_edition_row(edition) for editions in factors.tables.values() for edition in editions]
    show(aligned([["Table", "Issued", "In force", "Doubtful after", "Title"], *edition_rows], left=5))
    return Outcome(needs_attention=False)


@group.command("show")
@click.argument("table")
@factors_option
def show_table(table: str, factor_file: Path | None) -> None:
    """Print every edition of a table, or `constants` for the constants and conventions."""
    from batch.factors.printed import edition_text, settings_text

    factors = _load(factor_file)
    if table.lower() in ("constants", "conventions"):
        show(settings_text(factors))
        return
    for name in factors.tables_called(table):
        for edition in factors.tables[name]:
            show(edition_text(edition))


@task_command("factors check", FactorFileRequest)
def check_tables(request: FactorFileRequest, caller: Caller) -> Outcome:
    """Look for gaps, overlapping editions, breaks in trend and values 100 times off."""
    from batch.factors.lacking import borrowed_lines
    from batch.factors.plausibility import doubts
    from batch.tasks.factor_file import open_to_read

    _, factors = open_to_read(request.factor_file, caller)
    _complete_models(factors)
    show(borrowed_lines(factors))
    sentences = [doubt.sentence for doubt in doubts(factors)]
    if sentences:
        show(sentences)
        return Outcome(needs_attention=True)
    loaded = [table for table in factors.tables if factors.is_loaded(table)]
    show([f"{len(loaded)} tables checked: nothing looks wrong."])
    return Outcome(needs_attention=False)


@group.command("diff")
@click.argument("other", type=PATH)
@factors_option
def diff_tables(other: Path, factor_file: Path | None) -> None:
    """Compare with another factor file, cell by cell. Exits 1 if they differ."""
    from batch.factors.compare import differences
    from batch.factors.load import load_factors

    lines = list(differences(_load(factor_file), load_factors(other)))
    if lines:
        show(lines)
        say(f"{counted(len(lines), 'difference')}, each shown as ours -> {other}'s.")
        raise SystemExit(ExitStatus.NEEDS_ATTENTION)
    say("No differences.")


@task_command("factors import", ImportRequest)
def import_tables(request: ImportRequest, caller: Caller) -> Outcome:
    """Load every table that we use from one of GAD's workbooks; or, with --table, one from any sheet or CSV."""
    from batch.tasks.import_factors import import_factors

    outcome = import_factors(request, caller)
    if outcome.backup:
        say(f"Saved {outcome.factor_file}. The file as it was is {outcome.backup}.", bold=True)
    elif not request.dry_run:
        say(f"{outcome.factor_file} has all of these already. Nothing was changed.", bold=True)
    return outcome


@task_command("factors upgrade", FactorFileRequest)
def upgrade_tables(request: FactorFileRequest, caller: Caller) -> Outcome:
    """Add the tables and thresholds that an older factor file lacks. Nothing of yours is changed."""
    from batch.factors.upgrade import upgrade_file
    from batch.tasks.factor_file import open_to_change

    path, factors = open_to_change(request.factor_file, caller)
    say(upgrade_file(path, factors), bold=True)
    return Outcome(needs_attention=False)


TASKS: tuple[TaskCommand[Any], ...] = (import_tables, list_tables, check_tables, upgrade_tables)
for _task in TASKS:
    group.add_command(_task.for_click())
