"""What the terminal says when a reconciliation, a comparison or an impact is done."""

from collections.abc import Sequence
from pathlib import Path

from batch.cli.summaries import say_alerts, say_next_steps, say_table
from batch.cli.terminal import say
from batch.reconcile.corrections import Corrections
from batch.reconcile.impact import OUTCOMES, Impact
from batch.reconcile.movement.comparison import RunComparison
from batch.reconcile.reconciliation import Reconciliation
from batch.reports.flat import STANDARD_OUTPUT
from batch.reports.verdict_words import findings_in_words, scope_in_words, verdict_in_words
from batch.results.next_steps.steps import NextStep
from batch.workings.units import pounds


def say_reconciliation(found: Reconciliation, steps: Sequence[NextStep] = ()) -> None:
    """Gives the verdict, the findings, the figures by outcome, and last, where it will be seen, what to do next."""
    say()
    say(verdict_in_words(found), bold=True)
    for sentence in findings_in_words(found):
        say(f"  {sentence}")
    outcomes = [
        [outcome.label, outcome.word, f"{count:,}", f"{found.members_with(outcome):,}"]
        for outcome, count in found.outcomes.items()
        if count
    ]
    say_table([["Outcome", "Code", "Figures", "Members"], *outcomes], left=2)
    say(scope_in_words(found))
    say_next_steps(steps)


def say_corrections(corrections: Corrections) -> None:
    """Says what is owed and overpaid, and accounts for the members who have no figure."""
    total = corrections.total
    rows = [
        ["Owed, with estimated interest", f"{total.members_owed:,}", pounds(total.owed)],
        ["Overpaid", f"{total.members_overpaid:,}", pounds(total.overpaid)],
    ]
    if corrections.without_figure:
        rows.append(["No figure: see their messages", f"{corrections.without_figure:,}", ""])
    for reason, count in corrections.reasons.most_common():
        rows.append([f"Left out: {reason}", f"{count:,}", ""])
    say_table([["Corrections", "Members", ""], *rows])
    say_alerts(corrections.alerts)


def say_comparison(comparison: RunComparison, target: Path) -> None:
    """Shows how each total moved from before to after, cause by cause."""
    say(f"{comparison.moved:,} of {comparison.members:,} members moved.", bold=True)
    for bridge in comparison.bridges:
        steps = ([cause, f"{bridge.members[cause]:,}", pounds(net)] for cause, net in bridge.movements)
        title = [f"{bridge.calculation}: {bridge.label.lower()}", "Members", ""]
        say_table([title, ["Before", "", pounds(bridge.before)], *steps, ["After", "", pounds(bridge.after)]])
    say_alerts(comparison.alerts)
    if target != STANDARD_OUTPUT:
        say()
        say(f"Wrote {target}", bold=True)


def say_impact(impact: Impact) -> None:
    """Counts who gains and who loses on each figure, with the net change."""
    rows = []
    for (calculation, figure), totals in impact.totals.items():
        counts = [f"{totals.outcomes[outcome]:,}" for outcome in OUTCOMES]
        rows.append([calculation, figure, *counts, pounds(totals.net_change)])
    say_table([["Calculation", "Figure", *OUTCOMES, "Net change"], *rows], left=2)
