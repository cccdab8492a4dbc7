"""The sentences of a reconciliation's verdict, which the sheet Verdict and the terminal share."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from batch.reconcile.causes import UNEXPLAINED
from batch.reconcile.matching import Outcome
from batch.reconcile.reconciliation import Reconciliation
from batch.reconcile.summaries.findings import Finding
from batch.wording import counted, listed

_MOST_FINDINGS = 6  # So that Verdict prints on two pages. The sheet Differences has every cause.
_MOST_NAMED = 4  # Of figures or inputs, in one sentence.


def verdict_in_words(found: Reconciliation) -> str:
    """Says whether the two sides agree. It never says that all do while something was not compared."""
    members = counted(found.members_with(*Outcome), "member")
    figures = sum(found.outcomes.values())
    if found.disputed:
        disputed_members = found.members_with(*(outcome for outcome in Outcome if outcome.needs_attention))
        verb = "needs" if found.disputed == 1 else "need"
        disputed = f"{found.disputed:,} of {counted(figures, 'figure')}"
        verdict = f"{disputed} {verb} attention, for {disputed_members:,} of {members}."
    elif found.uncompared or found.ours.recalc.unmatched_details:
        verdict = f"No difference was found in {counted(figures, 'figure')}, for {members}."
    elif figures == 1:
        verdict = "The one figure agrees."
    else:
        verdict = f"All {figures:,} figures agree, for {members}."
    if commuted := found.members_only_commuted:
        verdict += f" For {commuted:,} of them, the only difference is that they took cash, which is no error."
    return f"Not everything was compared. {verdict}" if found.uncompared else verdict


def scope_in_words(found: Reconciliation) -> str:
    """Says which figures were compared and how closely, and which of our results their side lacks."""
    compared = {lines.field.name: lines.field.label for lines in found.figures}
    lacking = {
        headline.step.label: None
        for each in found.ours.calculations
        for headline in each.model.work.headlines
        if headline.step.name not in compared and np.nan_to_num(each.columns[headline.step.name]).any()
    }
    sentences = [f"Compared: {_first_few(list(compared.values()))}."]
    if lacking:
        sentences.append(f"They gave no figure for: {_first_few(list(lacking))}.")
    return " ".join([*sentences, f"Tolerance: {found.tolerance}."])


def _first_few(labels: Sequence[str]) -> str:
    if len(labels) > _MOST_NAMED + 1:
        labels = [*labels[:_MOST_NAMED], f"{len(labels) - _MOST_NAMED:,} others"]
    return listed(labels)


def findings_in_words(found: Reconciliation) -> list[str]:
    """Words the largest findings, and then any differences of data. Each names its calculation if there are several."""
    shown = largest(found.findings, _MOST_FINDINGS)
    sentences = [each.sentence(names_calculation=len(found.diagnoses) > 1) for each in shown]
    if not_shown := len(found.findings) - len(shown):
        sentences.append(f"The list of differences also has {counted(not_shown, 'smaller finding')}.")
    return [*sentences, *_data_in_words(found)]


def largest(findings: Sequence[Finding], most: int) -> list[Finding]:
    """Keeps the first few findings, and always the unexplained, since those are the ones to chase."""
    return [each for rank, each in enumerate(findings) if rank < most or each.cause == UNEXPLAINED]


def _data_in_words(found: Reconciliation) -> list[str]:
    rows = found.rows_with_other_data
    if not len(rows):
        return []
    members_of = Counter[str]()
    for label in dict.fromkeys(each.field.label for each in found.data_differences):
        parts = [each.differing_rows for each in found.data_differences if each.field.label == label]
        members_of[label] = found.people.count(np.concatenate(parts))
    inputs = _first_few([f"{label} ({members:,})" for label, members in members_of.most_common() if members])
    sentence = f"Their data differs from ours for {counted(found.people.count(rows), 'member')}: {inputs}."
    if agreeing := found.members_who_agree_despite_other_data:
        sentence += f" For {agreeing:,}, the figures agree all the same."
    return [sentence]
