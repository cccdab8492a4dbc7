"""What the terminal says when a reconciliation is done."""

from batch.cli.summaries import say_table
from batch.cli.terminal import say
from batch.reconcile.reconciliation import Reconciliation
from batch.reports.reconciliation.verdict_words import findings_in_words, scope_in_words, verdict_in_words


def say_reconciliation(found: Reconciliation) -> None:
    """Gives the verdict, the findings and the figures by outcome."""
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
