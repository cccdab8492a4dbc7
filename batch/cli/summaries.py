"""What the terminal says when work is done."""

from collections.abc import Iterable, Iterator, Sequence

from batch.cli.terminal import aligned, say
from batch.extracts.columns.names import THEIR_PREFIX
from batch.factors.lacking import provenance
from batch.reports.run.attention import UNMATCHED_DETAIL
from batch.results.accepting.outcomes import acceptance_alerts
from batch.results.control_totals import ControlTotals
from batch.results.labels import label_of
from batch.results.next_steps.steps import NextStep, short_list
from batch.results.recalculation import Recalculation
from batch.tasks.preparing import ExtractOutcome
from batch.wording import counted
from batch.workings.steps import Status
from batch.workings.units import pounds

_MOST_LISTED = 20  # A longer list would push the summary off the screen.


def _first_few(lines: Sequence[str]) -> Iterator[str]:
    yield from lines[:_MOST_LISTED]
    if len(lines) > _MOST_LISTED:
        yield f"  ... and {len(lines) - _MOST_LISTED:,} more; a workbook lists them all."


def _unmatched_details(recalc: Recalculation) -> list[str]:
    lines = []
    for member_id, file, sheet, row in recalc.unmatched_details:
        where = f"{file}, sheet {sheet}" if sheet else file
        lines.append(
            f"{UNMATCHED_DETAIL}: {where}, row {row} is for {member_id!r}, who is not among the members, "
            "and was not used. Correct the id."
        )
    return lines


def say_what_was_read(recalc: Recalculation) -> None:
    """Opens a summary by naming the factors and each extract."""
    say(f"Factors: {provenance(recalc.factors)}")
    for extract in recalc.data.extracts:
        rows = counted(extract.rows, "row")
        line = f"Read {extract.sheet.where}: {rows} of {extract.calculation.id} ({extract.chosen_by})"
        for_reconciling = [
            label
            for column, label in extract.carried.items()
            if column in extract.facts or label.startswith(THEIR_PREFIX)
        ]
        if unused := [label for label in extract.carried.values() if label not in for_reconciling]:
            line += f"; carried through, not used: {', '.join(unused)}"
        if for_reconciling:
            line += f"; used only in reconciling and correcting: {', '.join(for_reconciling)}"
        say(line)
    for note in _first_few(recalc.data.notes):
        say(f"Note: {note}")


def say_conclusion(outcome: ExtractOutcome, *, quiet: bool) -> None:
    """Closes a summary with the data that went unused, any alerts, and where the results are."""
    # Unused data is reported even when quiet, since a flat file has no row to carry it.
    recalc = outcome.recalc
    not_accepted = acceptance_alerts(recalc.acceptances)
    for line in (*recalc.data.unread, *_first_few(_unmatched_details(recalc)), *_first_few(not_accepted)):
        say(line, fg="yellow")
    if quiet:
        return
    say_alerts(outcome.alerts)
    say()
    for target in outcome.written:
        say(f"Wrote {target}", bold=True)


def say_alerts(alerts: Sequence[str]) -> None:
    for alert in alerts:
        say()
        say(alert, fg="yellow", bold=True)


def say_next_steps(steps: Iterable[NextStep]) -> None:
    """Lists what to do next, with what stops a member first."""
    shown, others = short_list(steps)
    if shown:
        say()
        say("What to do next", bold=True)
    for number, step in enumerate(shown, 1):
        amount = f", {pounds(step.pence)}" if step.pence else ""
        say(f"{number}. {step.words} ({counted(step.members, 'member')}{amount})", fg="red" if step.stops else "yellow")
    if others:
        say(others)


def say_table(rows: Sequence[Sequence[str]], left: int = 1) -> None:
    say()
    for line in aligned(rows, left):
        say(line)


def say_results(totals: ControlTotals) -> None:
    """Sums up a run: each calculation's totals, any subtotals, how often each message was given, and what to do."""
    heading = ["Calculation", *(status.word for status in Status), "Total of ok rows", ""]
    say_table([heading, *_total_rows(totals)])
    if totals.group_by:
        say()
        for line in _first_few(aligned(list(_subtotal_rows(totals)), left=3)):
            say(line)
    if totals.codes:
        codes = [
            [label_of(code), code, status.effect, counted(count, "row")]
            for (status, code), count in totals.codes.most_common()
        ]
        say_table(codes, left=3)
    if len(totals.calculations) == 1:
        (caseload,) = totals.calculations
        say()
        say(caseload.calculation.basis)
    say_next_steps(totals.next_steps)
    if not totals.all_ok:
        say("Each row's messages say why it has no figure. In a workbook, sheet Attention lists those rows.")


def _total_rows(totals: ControlTotals) -> Iterator[list[str]]:
    """Gives a row for the first figure, and any other that is not nil. The counts stand on the first only."""
    for caseload, its_totals in totals.calculations.items():
        counts = [caseload.calculation.id, *(f"{its_totals.statuses[status]:,}" for status in Status)]
        first, *others = [(each.step.label, its_totals.after[each.step.name]) for each in caseload.model.work.headlines]
        not_nil = [(label, pence) for label, pence in others if pence]
        for label, pence in (first, *not_nil, *its_totals.further_totals):
            yield [*counts, label, pounds(pence)]
            counts = [""] * len(counts)


def _subtotal_rows(totals: ControlTotals) -> Iterator[list[str]]:
    for caseload, its_totals in totals.calculations.items():
        for group, subtotal in sorted(its_totals.subtotals.items()):
            for headline in caseload.model.work.headlines:
                pence = subtotal.pence[headline.step.name]
                if pence or headline is caseload.model.work.headlines[0]:
                    yield [caseload.calculation.id, group or "(blank)", headline.step.label, pounds(pence)]


def problems_to_mend(totals: ControlTotals) -> Iterator[str]:
    """Lists each kind of problem, the most common first. Warnings need no mending, so they come last."""
    for kind in sorted(totals.kinds.values(), key=lambda kind: (kind.status is Status.OK, -kind.rows)):
        where = f" in {kind.column}" if kind.column else ""
        yield f"{counted(kind.rows, 'row')}, {kind.status.effect}: {kind.code}{where}"
        yield f"  {kind.sentence}"
        yield from (f"    {example}" for example in kind.examples)
        if kind.rows > len(kind.examples):
            yield f"    ... and {kind.rows - len(kind.examples):,} more"
        yield ""
    counts = totals.statuses
    by_status = ", ".join(f"{counts[status]:,} {status.word}" for status in Status)
    yield f"{counted(counts.total(), 'row')}: {by_status}."
