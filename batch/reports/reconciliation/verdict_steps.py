"""What to do next after a reconciliation: a step for each finding, and for whatever could not be compared."""

from collections.abc import Iterator

import numpy as np

from batch.reconcile.causes import AND, THEIR_TABLE, Kind, kind_of, kinds_of, label_of
from batch.reconcile.corrections import Corrections
from batch.reconcile.corrections.decisions import Action
from batch.reconcile.matching import Outcome
from batch.reconcile.reconciliation import Reconciliation
from batch.reconcile.summaries.findings import Finding
from batch.results.next_steps.steps import NextStep
from batch.wording import NO_ID_IN_COMMON, listed

# A cause of two kinds takes the first of these, since nothing should be corrected while the rest is in doubt.
_FOR_KIND = {
    Kind.DATA: "Find out whose data is right",
    Kind.PERIOD: "Ask for yearly figures as at retirement",
    Kind.LEARNED: "Ask the administrator to explain",
    Kind.CONVENTION: "Agree which convention applies",
    Kind.METHOD: "Have the method put right, and correct the awards",
}
# Rows that we could not calculate are not here, as the run's own steps say what each needs.
_FOR_OUTCOME = {
    Outcome.ONLY_OURS: "Ask for the figures that their side lacks (sheet One-sided).",
    Outcome.ONLY_THEIRS: "Add to the extract those whom only their side has (sheet One-sided).",
    Outcome.DUPLICATE: (
        "Remove repeated ids, or add record_id to both files (sheet Not compared). "
        "If an old export is beside the new one, take it out of the folder."
    ),
    Outcome.UNREADABLE: "Ask for the figures or ids of theirs that cannot be read (sheet Not compared).",
}


def steps_after(found: Reconciliation, corrections: Corrections | None) -> Iterator[NextStep]:
    """Yields the steps in no particular order. Only what was never compared, or cannot be paid, stops anyone."""
    for each in found.uncompared:
        if each.remedy:
            yield NextStep(each.remedy, each.members, each.pence, is_always_shown=True)
    for finding in found.findings:
        is_being_corrected = corrections is not None and finding.cause != THEIR_TABLE  # The reasons below say more.
        words = _for_finding(finding, names_calculation=len(found.diagnoses) > 1)
        if words and not is_being_corrected:
            yield NextStep(words, finding.members, finding.gross_pence, finding.cause.replace(AND, " "), stops=False)
    yield from _for_outcomes(found)
    yield from _for_their_data(found)
    if corrections:
        yield from _for_corrections(corrections)


def _for_outcomes(found: Reconciliation) -> Iterator[NextStep]:
    advice = dict(_FOR_OUTCOME)
    if not found.people.any_on_both_sides(len(found.ours.keys)):
        advice |= dict.fromkeys((Outcome.ONLY_OURS, Outcome.ONLY_THEIRS), NO_ID_IN_COMMON)
    for outcome, words in advice.items():
        if found.outcomes[outcome]:
            hint = _near_keys(found) if outcome is Outcome.ONLY_OURS else ""
            yield NextStep(
                words + hint, found.members_with(outcome), _at_stake(found, outcome), outcome.word, stops=False
            )


def _for_corrections(corrections: Corrections) -> Iterator[NextStep]:
    for each in corrections.totals.reasons:
        words = f"{each.reason.label.removesuffix('.')}. {each.reason.remedy} {each.reason.or_accept}".strip()
        yield NextStep(words, each.tally.members, each.tally.owed + each.tally.overpaid or None, each.reason.code)
    ready = [corrections.totals.by_action[action] for action in (Action.PAY, Action.RECOVER, Action.ESTATE)]
    if members := sum(each.members for each in ready):
        # No amount is given, since payments and recoveries must never be added together.
        words = "Check the corrections that are ready, and pass on the sheets Payroll and Letters."
        yield NextStep(words, members, None, stops=False, is_always_shown=True)


def _for_finding(finding: Finding, *, names_calculation: bool) -> str | None:
    """Words the step. Commutation alone needs none."""
    whose = f" in {finding.calculation}" if names_calculation else ""
    kinds = kinds_of(finding.cause)
    if Kind.UNKNOWN in kinds:
        return f"Ask for their workings where we found no cause{whose} (sheet Differences)."
    if finding.cause == THEIR_TABLE:
        return f"Check the factors that they used{whose} against GAD's (sheet Their table)."
    action = next((words for kind, words in _FOR_KIND.items() if kind in kinds), None)
    if action is None:
        return None
    conventions = [code for code in finding.cause.split(AND) if kind_of(code) is Kind.CONVENTION]
    where_set = f" (row {listed(conventions)} on sheet Conventions of factors.xlsx)" if conventions else ""
    return f"{action}{whose}. {label_of(finding.cause)}{where_set}."


def _near_keys(found: Reconciliation) -> str:
    if not found.near_keys:
        return ""
    return f" For {found.near_keys:,}, they have an id that differs only by leading zeros, case or spaces."


def _at_stake(found: Reconciliation, outcome: Outcome) -> int:
    """Adds up the headlines on the lines with this outcome: ours, or else theirs."""
    pence = 0
    for lines in found.figures:
        if lines.field.name in found.ours.recalc.headline_names:
            these = lines.take(lines.outcomes == outcome)
            # A repeated id has a line on each side for the same money.
            figures = these.ours if outcome is Outcome.DUPLICATE else np.fmax(these.ours, these.theirs)
            pence += int(np.nansum(np.abs(figures)))
    return pence


def _for_their_data(found: Reconciliation) -> Iterator[NextStep]:
    """Where the figures differ too, a finding already asks about the member."""
    if members := found.members_who_agree_despite_other_data:
        words = "Find out whose data is right where it differs but the figures agree (sheet Their data)."
        yield NextStep(words, members, None, stops=False)
    unusable = [each.unusable_rows for each in found.data_differences]
    if unusable and (members := found.people.count(np.concatenate(unusable))):
        words = "Ask for the inputs of theirs that cannot be used (sheet Their data)."
        yield NextStep(words, members, None, stops=False)
