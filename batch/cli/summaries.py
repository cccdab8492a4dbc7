"""What the terminal says when work is done."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from batch.cli.terminal import aligned, say
from batch.factors.printed import provenance
from batch.reconcile.corrections import Corrections
from batch.reconcile.impact import OUTCOMES, Impact
from batch.reconcile.movement.bridge import Comparison
from batch.reconcile.reconciliation import Reconciliation
from batch.reports.attention import UNMATCHED_DETAIL
from batch.reports.flat import STANDARD_OUTPUT
from batch.reports.verdict import findings_in_words, verdict_in_words
from batch.results.control_totals import ControlTotals
from batch.results.recalculation import Recalculation
from batch.workings.steps import Status
from batch.workings.units import pounds

_MOST_LISTED = 20


def _some(lines: Sequence[str]) -> Iterator[str]:
    yield from lines[:_MOST_LISTED]
    if len(lines) > _MOST_LISTED:
        yield f"  ... and {len(lines) - _MOST_LISTED:,} more; a workbook lists them all."


def unmatched_details(recalc: Recalculation) -> list[str]:
    lines = [
        f"{UNMATCHED_DETAIL}: {file}{f', sheet {sheet}' if sheet else ''}, row {row} is for {member_id!r}, who is not "
        "among the members, and was not used. Correct the id."
        for member_id, file, sheet, row in recalc.unmatched_details
    ]
    return list(_some(lines))


def say_what_was_read(recalc: Recalculation) -> None:
    say(f"Factors: {provenance(recalc.factors)}")
    for extract in recalc.data.extracts:
        carried = f"; carried through, not used: {', '.join(extract.carried.values())}" if extract.carried else ""
        say(
            f"Read {extract.sheet.where}: {extract.rows:,} row(s) of {extract.calculation.id} "
            f"({extract.chosen_by}){carried}"
        )
    for note in _some(recalc.data.notes):
        say(f"Note: {note}")


def say_alerts(alerts: Sequence[str]) -> None:
    for alert in alerts:
        say()
        say(alert, fg="yellow", bold=True)


def say_table(rows: Sequence[Sequence[str]], left: int = 1) -> None:
    say()
    for line in aligned(rows, left):
        say(line)


def say_results(totals: ControlTotals) -> None:
    rows = [["Calculation", *(status.word for status in Status), "Total of ok rows", ""]]
    for caseload, each in totals.calculations.items():
        start = [caseload.calculation.id, *(f"{each.statuses[status]:,}" for status in Status)]
        for name, pence in each.after.items():
            rows.append([*start, name, pounds(pence)])
            start = [""] * len(start)
    say_table(rows)
    if totals.group_by:
        groups = [
            [caseload.calculation.id, group or "(blank)", name, pounds(int(pence))]
            for caseload, each in totals.calculations.items()
            for group, sums in sorted(each.groups.items())
            for name, pence in zip(each.after, sums[2:], strict=True)
        ]
        say()
        for line in _some(aligned(groups, left=3)):
            say(line)
    if totals.codes:
        say_table(
            [[code, status.effect, f"{count:,} row(s)"] for (status, code), count in totals.codes.most_common()], left=2
        )
    if len(totals.calculations) == 1:
        say()
        say(next(iter(totals.calculations)).calculation.basis)
    if not totals.all_ok:
        say("Some rows need attention: see the messages column, or run `pension-batch check` on the same files.")


def problems_to_mend(totals: ControlTotals) -> Iterator[str]:
    """Most common first; warnings, which need no mending, come last."""
    for kind in sorted(totals.kinds.values(), key=lambda kind: (kind.status is Status.OK, -kind.rows)):
        yield f"{kind.rows:,} row(s), {kind.status.effect}: {kind.code}{f' in {kind.column}' if kind.column else ''}"
        yield f"  {kind.sentence}"
        yield from (f"    {example}" for example in kind.examples)
        if kind.rows > len(kind.examples):
            yield f"    ... and {kind.rows - len(kind.examples):,} more"
        yield ""
    counts = totals.statuses
    yield f"{counts.total():,} row(s): {', '.join(f'{counts[status]:,} {status.word}' for status in Status)}."


def say_reconciliation(found: Reconciliation) -> None:
    say(verdict_in_words(found), bold=True)
    for sentence in findings_in_words(found):
        say(f"  {sentence}")
    say_table(
        [["Outcome", "Figures"], *([outcome.word, f"{count:,}"] for outcome, count in found.outcomes.items() if count)]
    )
    if found.causes:
        say_table(
            [
                ["Likely cause, not proven", "Figures"],
                *([cause, f"{count:,}"] for cause, count in found.causes.most_common()),
            ]
        )
    if found.near_keys:
        say(f"{found.near_keys:,} unmatched key(s) differ only by leading zeros, case or spaces: see the note column.")
    say(f"Tolerance: {found.tolerance}.")


def say_corrections(corrections: Corrections) -> None:
    total = corrections.total
    rows = [
        ["Owed, with estimated interest", f"{total.members_owed:,}", pounds(total.owed)],
        ["Overpaid", f"{total.members_overpaid:,}", pounds(total.overpaid)],
        *(
            [["No figure: see their messages", f"{corrections.without_figure:,}", ""]]
            * bool(corrections.without_figure)
        ),
        *([f"Left out: {reason}", f"{count:,}", ""] for reason, count in corrections.reasons.most_common()),
    ]
    say_table([["Corrections", "Members", ""], *rows])
    say_alerts(corrections.alerts)


def say_comparison(comparison: Comparison, target: Path) -> None:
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
    rows = [
        [*names, *(f"{totals.outcomes[outcome]:,}" for outcome in OUTCOMES), pounds(totals.gains + totals.losses)]
        for names, totals in impact.totals.items()
    ]
    say_table([["Calculation", "Figure", *OUTCOMES, "Net change"], *rows], left=2)
