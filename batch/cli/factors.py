"""The commands that look after the factor file."""

import sys
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from batch.cli.options import PATH, factors_option
from batch.cli.terminal import aligned, say, show
from batch.errors import CannotRun

if TYPE_CHECKING:
    from batch.workings.calculation import Model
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


def _models(factors: "Factors") -> "list[Model]":
    """Each stops at a table, column or constant that it lacks."""
    from batch.reports.extract_book import template_numbers
    from batch.schemes import CALCULATIONS
    from batch.workings.calculation import Model

    return [Model.complete(each, factors, template_numbers(each)[:1]) for each in CALCULATIONS.values()]


def _own_file(factor_file: Path | None) -> "tuple[Path, Factors]":
    path, factors = _load(factor_file)
    if factors.origin != str(path):
        raise CannotRun(
            "The packaged factor file is never changed. Run `pension-batch init` for your own, or give --factors."
        )
    return path, factors


def _agrees(question: str) -> bool:
    say(f"{question} [y/N] ", nl=False)
    return sys.stdin.readline().strip().lower() in ("y", "yes")


@group.command("list")
@factors_option
def list_tables(factor_file: Path | None) -> None:
    """Show whether each calculation's factors are current, doubtful or missing; then every edition."""
    from batch.factors.standing import standings

    factors = _load(factor_file)[1]
    parts = [
        [part, standing, ", ".join(tables[:3]) + (f" and {len(tables) - 3} more" if len(tables) > 3 else "")]
        for model in _models(factors)
        for part, standing, tables in standings(model, date.today())
    ]
    show([*aligned([["Calculation", "Factors", "Because of"], *parts], left=3), ""])
    rows = [
        [
            each.table,
            str(each.issued or ""),
            str(each.in_force or "") if each.is_loaded else "not loaded",
            str(each.doubtful_after or ""),
            each.title,
        ]
        for editions in factors.tables.values()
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

    factors = _load(factor_file)[1]
    _models(factors)
    found = [doubt.sentence for doubt in doubts(factors)]
    show(found or [f"{sum(map(factors.is_loaded, factors.tables))} tables checked: nothing looks wrong."])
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
@click.option("--in-force", required=True, metavar="DATE", help="The first day that the new editions apply.")
@click.option(
    "--factor-set", type=click.Choice(["gb", "ni"], case_sensitive=False), help="Whose Civil Service tables these are."
)
@click.option(
    "--confirm", multiple=True, metavar="TABLE", help="Accept the match proposed for this table. May be repeated."
)
@click.option("--table", help="Import only this table, by our name for it from `factors list`.")
@click.option("--sheet", metavar="NAME", help="The sheet to read, such as x-402.")
@click.option("--source", help="Where it was published. Default: the file's and sheet's names.")
@click.option("--issued", metavar="DATE", help="When it was published. Default: as its sheet says.")
@click.option("--doubtful-after", metavar="DATE", help="Warn on rows dated after this.")
@click.option(
    "--nil-column",
    "nil_columns",
    multiple=True,
    metavar="COLUMN",
    help="A column that the edition gives nothing, such as grant.",
)
@click.option("--accept-doubts", is_flag=True, help="Save even if some figures look wrong.")
@click.option("--yes", is_flag=True, help="Save without asking. It confirms no proposed match.")
@click.option("--dry-run", is_flag=True, help="Only show the change.")
@factors_option
def import_table(
    file: Path,
    confirm: tuple[str, ...],
    accept_doubts: bool,
    yes: bool,
    dry_run: bool,
    factor_file: Path | None,
    **asked: Any,
) -> None:
    """Load every table that we use from one of GAD's workbooks; or, with --table, one from any sheet or CSV."""
    from batch.factors.importing.plan import with_editions
    from batch.factors.write import save_editions
    from batch.tasks.import_factors import ImportRequest, plan_import

    path, factors = _own_file(factor_file)
    plan = plan_import(file, factors, ImportRequest(**asked))
    show(plan.preview)
    taken = list(plan.proposals)
    unconfirmed = []
    for proposal, question in plan.to_confirm:
        if dry_run or proposal.edition.table in map(str.upper, confirm) or (not yes and _agrees(question)):
            taken.append(proposal)
        else:
            unconfirmed.append(proposal)
    doubts = [doubt for proposal in taken for doubt in proposal.doubts]
    for line in (*(f"Warning: {each}" for each in plan.warnings), *(f"Doubt: {each.sentence}" for each in doubts)):
        say(line, fg="yellow")
    if dry_run:
        raise SystemExit(1 if doubts else 0)
    # A break in the trend of GAD's own workbook is likely to be real. The rows that read it are warned.
    if any(each.is_gross or asked["table"] for each in doubts) and not accept_doubts:
        raise CannotRun(
            "Nothing was saved, because of the doubts above. If the figures are right, add --accept-doubts."
        )
    if unconfirmed:
        advice = (
            f"To accept a proposed match, add {' '.join(f'--confirm {each.edition.table}' for each in unconfirmed)}."
        )
        if not taken:
            raise CannotRun(f"Nothing was saved. {advice}")
        say(advice, fg="yellow")
    if not taken:
        say(f"{path} has all of these already. Nothing was changed.", bold=True)
        return
    if not yes and not _agrees(f"Add {len(taken)} edition(s) to {path}?"):
        raise CannotRun("Nothing was saved. Answer y, or add --yes, to save.")
    editions = [proposal.edition for proposal in taken]
    backup = save_editions(path, editions, factors, with_editions(factors, editions))
    say(f"Saved {path}. The file as it was is {backup}.", bold=True)


@group.command("upgrade")
@factors_option
def upgrade_file(factor_file: Path | None) -> None:
    """Add the tables and thresholds that an older factor file lacks. Nothing of yours is changed."""
    from batch.factors.upgrade import upgrade

    path, factors = _own_file(factor_file)
    if factors.borrowed:
        say(f"Saved {path}. The file as it was is {upgrade(path, factors)}.", bold=True)
    else:
        say(f"{path} is up to date. Nothing was changed.", bold=True)
