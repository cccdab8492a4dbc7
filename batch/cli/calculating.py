"""The commands that read an extract, or results."""

from pathlib import Path
from typing import Any

import click

from batch.cli.options import PATH, factors_option, force_option, output_option, quiet_option, reading_options
from batch.cli.terminal import show
from batch.errors import CannotRun


def _formula_count(ctx: click.Context, option: click.Parameter, text: str) -> int | None:
    if text.lower() in ("all", "none"):
        return None if text.lower() == "all" else 0
    if not text.isdecimal():
        raise click.BadParameter("give all, none or a number of members.")
    return int(text)


def _target(given: Path | None, kind: str) -> Path:
    from batch.cli.working import dated_workbook
    from batch.reports.flat import is_workbook

    target = given or dated_workbook(kind)
    is_workbook(target)
    return target


@click.command()
@click.argument("paths", nargs=-1, type=PATH, metavar="[PATH]...")
@output_option
@force_option
@click.option("--group-by", metavar="COLUMN", help="Subtotal by this column, such as employer.")
@click.option(
    "--formulas",
    default="50",
    metavar="all|none|N",
    callback=_formula_count,
    help="How many members of each calculation get live formulas. Default: 50.",
)
@click.option(
    "--formulas-for", multiple=True, metavar="MEMBER_ID", help="Give this member live formulas too. May be repeated."
)
@reading_options
def run(
    paths: tuple[Path, ...],
    target: Path | None,
    group_by: str | None,
    formulas: int | None,
    formulas_for: tuple[str, ...],
    **given: Any,
) -> None:
    """Calculate files or folders (default: input/)."""
    from batch.cli import summaries
    from batch.cli.working import command_line, working
    from batch.reports.results_book import LiveFormulas
    from batch.tasks import run as task

    target = _target(target, "results")
    with working(paths, given, target) as work:
        totals = task.run(
            work.recalc, target, work.outputs, command_line(), group_by, LiveFormulas(formulas, formulas_for)
        )
    if not work.quiet:
        summaries.say_results(totals)
    raise SystemExit(work.conclude(all_well=totals.all_ok, totals=totals))


@click.command()
@click.argument("paths", nargs=-1, type=PATH, metavar="[PATH]...")
@reading_options
def check(paths: tuple[Path, ...], **given: Any) -> None:
    """Validate only, and print what to mend."""
    from batch.cli import summaries
    from batch.cli.working import working
    from batch.tasks import check as task

    with working(paths, given) as work:
        totals = task.check(work.recalc)
    show(["", *summaries.problems_to_mend(totals)])
    raise SystemExit(work.conclude(all_well=totals.all_ok, totals=totals))


@click.command()
@click.argument("path", type=PATH)
@click.argument("member_id")
@click.option("-o", "--output", "target", type=PATH, metavar="OUT.html", help="Write a printable page instead.")
@force_option
@reading_options
def explain(path: Path, member_id: str, target: Path | None, **given: Any) -> None:
    """Show one member's working, line by line."""
    from batch.cli.working import working
    from batch.reports.statement import as_html, as_text
    from batch.tasks import explain as task

    if target and target.suffix.lower() not in (".html", ".htm"):
        raise CannotRun(f"-o {target} must end in .html. Leave out -o to see the working here.")
    with working([path], given, target) as work:
        statements = task.explain(work.recalc, member_id)
        if target:
            work.outputs.reserve(target).write_text(as_html(statements), encoding="utf-8")
    if not target:
        show(["", *(line for statement in statements for line in as_text(statement))])
    raise SystemExit(work.conclude(all_well=not any(statement.status for statement in statements)))


@click.command()
@click.argument("path", type=PATH)
@click.argument("theirs", type=PATH, required=False)
@output_option
@force_option
@click.option(
    "--tolerance",
    "tolerances",
    multiple=True,
    metavar="[COLUMN=]AMOUNT",
    help="In pounds; default 0.01. May be repeated for single columns.",
)
@click.option("--their-columns", type=PATH, metavar="FILE", help="A column map for their file alone.")
@click.option(
    "--relative-tolerance", metavar="PERCENT", help="Also accept differences up to this percentage of our figure."
)
@click.option("--arrears-to", metavar="DATE", help="Add corrections: what is owed, if it is put right on this date.")
@click.option("--interest", metavar="BASIS", help="The interest on those arrears: lgps, bank_rate, simple or none.")
@reading_options
def reconcile(
    path: Path,
    theirs: Path | None,
    target: Path | None,
    tolerances: tuple[str, ...],
    relative_tolerance: str | None,
    arrears_to: str | None,
    interest: str | None,
    **given: Any,
) -> None:
    """Compare with the administrator's figures, and name likely causes.

    THEIRS has member_id and any of our result or working columns. Without it, the extract's admin_ columns are used.
    """
    from batch.cli import comparing_summaries as summaries
    from batch.cli.working import command_line, working
    from batch.tasks import reconcile as task
    from batch.tasks.request import THEIR_FIGURES

    target = _target(target, "reconciliation")
    with working([path], given, target, [(THEIR_FIGURES, theirs)] if theirs else []) as work:
        asked = task.Comparison(theirs, given["their_columns"], tolerances, relative_tolerance, arrears_to, interest)
        found, corrections, totals = task.reconcile(work.recalc, asked, target, work.outputs, command_line())
    if not work.quiet:
        summaries.say_reconciliation(found)
        if corrections:
            summaries.say_corrections(corrections)
    raise SystemExit(work.conclude(all_well=found.agrees and totals.all_ok, totals=totals))


@click.command()
@click.argument("path", type=PATH)
@click.option("--against", required=True, type=PATH, metavar="OTHER_FACTORS", help="The other factor file.")
@output_option
@force_option
@reading_options
def impact(path: Path, against: Path, target: Path | None, **given: Any) -> None:
    """Show who gains and who loses under other factors."""
    from batch.cli import comparing_summaries as summaries
    from batch.cli.working import command_line, working
    from batch.factors.load import load_factors
    from batch.tasks import impact as task

    target = _target(target, "impact")
    other = load_factors(against).with_conventions(given["conventions"])
    with working([path], given, target, [("Other factor file", against)]) as work:
        found, alerts = task.impact(work.recalc, other, target, work.outputs, command_line())
    if not work.quiet:
        summaries.say_impact(found)
    raise SystemExit(work.conclude(all_well=found.all_calculated, alerts=alerts))


@click.command()
@click.argument("before", type=PATH)
@click.argument("after", type=PATH)
@output_option
@force_option
@factors_option
@quiet_option
def compare(before: Path, after: Path, target: Path | None, force: bool, factor_file: Path | None, quiet: bool) -> None:
    """Show what moved between two runs' results, and why.

    Each change of input is worked again, so use the factor file of the later run.
    """
    from batch.cli import comparing_summaries as summaries
    from batch.cli.working import command_line
    from batch.tasks import compare as task

    target = _target(target, "comparison")
    comparison = task.compare(before, after, factor_file, target, command_line(), force=force)
    if not quiet:
        summaries.say_comparison(comparison, target)
    raise SystemExit(1 if comparison.alerts else 0)


COMMANDS = (run, check, explain, reconcile, compare, impact)
