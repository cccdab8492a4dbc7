"""The commands that read an extract, or results. Each hands its request to a task, and prints the outcome."""

from batch.cli.task_command import task_command
from batch.cli.terminal import show
from batch.tasks.caller import Caller, Outcome
from batch.tasks.requests import (
    CheckRequest,
    CompareRequest,
    ExplainRequest,
    ImpactRequest,
    ReconcileRequest,
    RunRequest,
)


@task_command("run", RunRequest)
def run(request: RunRequest, caller: Caller) -> Outcome:
    """Calculate files or folders (default: input/)."""
    from batch.cli import summaries
    from batch.tasks import run as task

    outcome = task.run(request, caller)
    if not request.quiet:
        summaries.say_what_was_read(outcome.recalc)
        summaries.say_results(outcome.totals)
    summaries.say_conclusion(outcome, quiet=request.quiet)
    return outcome


@task_command("check", CheckRequest)
def check(request: CheckRequest, caller: Caller) -> Outcome:
    """Validate only, and print what to mend."""
    from batch.cli import summaries
    from batch.tasks import check as task

    outcome = task.check(request, caller)
    if not request.quiet:
        summaries.say_what_was_read(outcome.recalc)
    show(["", *summaries.problems_to_mend(outcome.totals)])
    summaries.say_conclusion(outcome, quiet=request.quiet)
    return outcome


@task_command("explain", ExplainRequest)
def explain(request: ExplainRequest, caller: Caller) -> Outcome:
    """Show one member's working, line by line."""
    from batch.cli import summaries
    from batch.reports.statement import as_text
    from batch.tasks import explain as task

    outcome = task.explain(request, caller)
    if not request.quiet:
        summaries.say_what_was_read(outcome.recalc)
    if not request.target:
        show(["", *(line for statement in outcome.statements for line in as_text(statement))])
    summaries.say_conclusion(outcome, quiet=request.quiet)
    return outcome


@task_command("reconcile", ReconcileRequest)
def reconcile(request: ReconcileRequest, caller: Caller) -> Outcome:
    """Compare with the administrator's figures, and name likely causes.

    THEIRS has member_id and any of our result or working columns. Without it, the extract's admin_ columns are used.
    """
    from batch.cli import corrections_summary, reconciliation_summary, summaries
    from batch.tasks import reconcile as task

    outcome = task.reconcile(request, caller)
    if not request.quiet:
        summaries.say_what_was_read(outcome.recalc)
        reconciliation_summary.say_reconciliation(outcome.reconciliation)
        if outcome.corrections:
            corrections_summary.say_corrections(outcome.corrections)
        summaries.say_next_steps(outcome.next_steps)
    summaries.say_conclusion(outcome, quiet=request.quiet)
    return outcome


@task_command("impact", ImpactRequest)
def impact(request: ImpactRequest, caller: Caller) -> Outcome:
    """Show who gains and who loses in going from your factors to those given with --against."""
    from batch.cli import movement_summaries, summaries
    from batch.tasks import impact as task

    outcome = task.impact(request, caller)
    if not request.quiet:
        summaries.say_what_was_read(outcome.recalc)
        movement_summaries.say_impact(outcome)
    summaries.say_conclusion(outcome, quiet=request.quiet)
    return outcome


@task_command("compare", CompareRequest)
def compare(request: CompareRequest, caller: Caller) -> Outcome:
    """Show what moved between two runs' results, and why.

    Each change of input is worked again, so use the factor file of the later run.
    """
    from batch.cli import movement_summaries
    from batch.tasks import compare as task

    outcome = task.compare(request, caller)
    if not request.quiet:
        movement_summaries.say_comparison(outcome)
    return outcome


COMMANDS = tuple(task.for_click() for task in (run, check, explain, reconcile, compare, impact))
