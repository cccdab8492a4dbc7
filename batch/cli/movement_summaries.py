"""What the terminal says when a comparison or an impact is done."""

from batch.cli.summaries import say_alerts, say_table
from batch.cli.terminal import say
from batch.reconcile.impact import OUTCOMES
from batch.reports.flat import STANDARD_OUTPUT
from batch.tasks.compare import CompareOutcome
from batch.tasks.impact import ImpactOutcome
from batch.wording import in_a_sentence
from batch.workings.units import pounds


def say_comparison(outcome: CompareOutcome) -> None:
    """Names the files that were read, and shows how each total moved from before to after, cause by cause."""
    comparison = outcome.comparison
    for role, path in outcome.files_read:
        say(f"{role}: {path}")
    for origin in comparison.origins:
        say(origin)
    say(comparison.headline, bold=True)
    for note in comparison.notes:
        say(note)
    for bridge in comparison.bridges:
        title = [f"{bridge.calculation}: {in_a_sentence(bridge.label)}", "Code", "Members", ""]
        steps = (
            [bridge.causes[cause], cause, f"{bridge.people(cause):,}", pounds(net)] for cause, net in bridge.movements
        )
        rows = [title, ["Before", "", "", pounds(bridge.before)], *steps, ["After", "", "", pounds(bridge.after)]]
        say_table(rows, left=2)
    say_alerts(comparison.alerts)
    if outcome.target != STANDARD_OUTPUT:
        say()
        say(f"Wrote {outcome.target}", bold=True)


def say_impact(outcome: ImpactOutcome) -> None:
    """Says which file is before and which after, and counts who gains and who loses on each figure."""
    say()
    say(outcome.direction, bold=True)
    rows = []
    for (calculation, figure), totals in outcome.impact.totals.items():
        people = totals.people_by_outcome()
        rows.append([calculation, figure, *(f"{people[each]:,}" for each in OUTCOMES), pounds(totals.net_change)])
    say_table([["Calculation", "Figure", *OUTCOMES.values(), "After less before"], *rows], left=2)
