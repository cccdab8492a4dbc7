"""Finds the inputs that their file gives differently, and that would change the correction if theirs is right.

A mistake of method may give their figure from either side's data, as applying no factor does. So a known cause does not
show that our data is right.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from batch.extracts.columns.names import match_header
from batch.reconcile.causes import their_input
from batch.reconcile.corrections.doubtful_facts import DoubtfulFacts
from batch.reconcile.corrections.facts import EXTRA_LUMP_SUM, PENSION_COMMUTED
from batch.reconcile.corrections.pensioners import Difference
from batch.reconcile.corrections.texts import has_cause, shown_where
from batch.reconcile.diagnosis import Diagnosis
from batch.reconcile.diagnosis.their_values import with_their_values
from batch.reconcile.rows import only_where
from batch.reconcile.trials.trial import Trial
from batch.schemes.commutation.checks import INCLUDES_CASH
from batch.workings.calendar import Column


def disputed_inputs(
    diagnosis: Diagnosis, rows: Column, difference: Difference, facts: Collection[str]
) -> DoubtfulFacts:
    """Doubts them in these rows of a calculation, with both values. The files' `facts` are compared elsewhere."""
    doubts = DoubtfulFacts.none(len(rows))
    if not diagnosis.paired.their_inputs or not len(rows):
        return doubts
    trial = diagnosis.paired.trial(rows)
    found = []
    for name, matters in _inputs_that_matter(_with_only_their_values(trial, facts)):
        is_the_cause = has_cause(difference.cause, their_input(name))  # Then the cause holds the row, and says so.
        is_disputed = matters & difference.needs_correcting & ~is_the_cause
        match = match_header(name, trial.model.calculation)
        assert match is not None
        ours = shown_where(is_disputed, match.field, trial.input_or_blank(name))
        theirs = shown_where(is_disputed, match.field, trial.their_inputs[name])
        found.append(DoubtfulFacts.between(name, ours, theirs))
    return doubts.along_with(found)


def cash_in_our_lump_sum(diagnosis: Diagnosis, rows: Column, facts: Collection[str]) -> DoubtfulFacts:
    """Makes the run's own check that the lump sum leaves out the commuted cash, where only their file gives that."""
    names = [each.name for each in (PENSION_COMMUTED, EXTRA_LUMP_SUM) if each.name in diagnosis.paired.their_inputs]
    if not names or not len(rows):
        return DoubtfulFacts.none(len(rows))
    trial = _with_only_their_values(diagnosis.paired.trial(rows), facts)
    is_news = _includes_cash(with_their_values(names, trial.model).apply(trial)) & ~_includes_cash(trial)
    sentence = "Our automatic lump sum seems to include the cash for the pension that their file says was given up."
    return DoubtfulFacts.about(INCLUDES_CASH, only_where(is_news, sentence))


def _includes_cash(trial: Trial) -> Column:
    includes = np.zeros(trial.rows, dtype=bool)
    for check in trial.model.work.checks:
        if check.code == INCLUDES_CASH:
            includes |= trial.scope.column(check.condition)
    return includes


def _with_only_their_values(trial: Trial, facts: Collection[str]) -> Trial:
    """A blank of theirs disputes nothing. A fact of theirs counts here only where it fills a blank of ours."""
    their_inputs = {}
    for name, theirs in trial.their_inputs.items():
        ours = trial.input_or_blank(name)
        is_ignored = np.isnan(theirs) | (~np.isnan(ours) & (name in facts))
        their_inputs[name] = np.where(is_ignored, ours, theirs)
    return replace(trial, their_inputs=their_inputs)


def _inputs_that_matter(trial: Trial) -> Iterator[tuple[str, Column]]:
    """Yields each input, with the rows in which it matters by itself, or in which their values matter only together."""
    payment = trial.model.calculation.payment
    differs = {}
    for name, theirs in trial.their_inputs.items():
        is_other = ~np.isnan(theirs) & (theirs != trial.input_or_blank(name))
        if is_other.any():
            differs[name] = is_other
    alone = {name: _changes_the_award(trial, [name]) for name in differs}
    if payment and payment.starts_on in differs:  # The arrears run from it.
        alone[payment.starts_on] = differs[payment.starts_on]
    only_together = np.zeros(trial.rows, dtype=bool)
    if len(differs) > 1:
        only_together = _changes_the_award(trial, list(differs)) & ~np.any(list(alone.values()), axis=0)
    for name, is_other in differs.items():
        yield name, is_other & (alone[name] | only_together)


def _changes_the_award(trial: Trial, names: Sequence[str]) -> Column:
    benefits = trial.model.calculation.benefits
    reworked = with_their_values(names, trial.model).apply(trial)
    changes = np.zeros(trial.rows, dtype=bool)
    for total in filter(None, (benefits.pension, benefits.lump_sum)):
        changes |= reworked.figure(total) != trial.figure(total)
    return changes
