"""What the terminal says of a reconciliation's corrections."""

from batch.cli.summaries import say_table
from batch.cli.terminal import say
from batch.reconcile.corrections import Corrections
from batch.reconcile.corrections.totals import Tally
from batch.reports.corrections.on_verdict import heading_of, standings
from batch.workings.units import pounds

_COLUMNS = ("Members", "Underpaid", "Overpaid")


def say_corrections(corrections: Corrections) -> None:
    """Says what is ready and what is waiting, each apart, and then why."""
    if lines := standings(corrections):
        say_table([[heading_of(corrections), *_COLUMNS], *([line.label, *_figures(line.tally)] for line in lines)])
    else:
        say("No pension or lump sum that was compared needs correcting.")
    if reasons := corrections.totals.reasons:
        rows = ([f"{each.reason.label} ({each.reason.code})", *_figures(each.tally)] for each in reasons)
        say_table([["Waiting because", *_COLUMNS], *rows])
    for caution in corrections.cautions:
        say(caution, bold=True)


def _figures(tally: Tally) -> list[str]:
    return [f"{tally.members:,}", *(pounds(pence) if pence else "" for pence in (tally.owed, tally.overpaid))]
