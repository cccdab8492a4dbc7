"""Recovers the award that their system made, from its figures and the causes that were named for them.

Money is paid on the answer, so it is exactly right or blank. Where two causes fit alike and would mean different
amounts, the amount is blank.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from batch.reconcile.causes import COMMUTED, codes_in
from batch.reconcile.diagnosis import Diagnosis
from batch.reconcile.patterns.commuted import Commuted
from batch.reconcile.patterns.theory import Theory
from batch.reconcile.trials.evidence import Evidence
from batch.reconcile.trials.trial import Trial
from batch.workings.calendar import Column

_PENSION_AFTER = "pension_after_commutation"
_LUMP_SUM_AFTER = "lump_sum_after_commutation"
_GIVEN_UP = "pension_given_up"
_SAME_WITHIN = 1e-9  # Two routes to one value may differ by the error in floats.


@dataclass(frozen=True)
class TheirAward:
    """Their side of some rows. Amounts are in pounds, and anything that is not known is NaN."""

    # These two are before commutation and, like our totals, before any increases that the calculation leaves out.
    pension: Column
    lump_sum: Column
    has_pension: Column  # Whether their file gives the figure. Any other amount is only implied by the cause.
    has_lump_sum: Column
    given_up: Column  # A year, with any increases up to retirement. Known only where a cause shows it.
    steps: Mapping[str, Column]  # Blank too where the step does not apply to the row as they worked it.
    is_reworked: Column  # Whether a cause says how they worked the row. If not, every step is blank.


class _Consensus:
    """A value for each row, which stands only while every cause that offers one agrees."""

    def __init__(self, rows: int) -> None:
        self._values = np.full(rows, np.nan)
        self.is_offered = np.zeros(rows, dtype=bool)

    def offer(self, rows: Column, values: Column, is_wanted: Column) -> None:
        """Offers the wanted ones of these values, each for its row."""
        rows = rows[is_wanted]
        values = values[is_wanted]
        agrees = ~self.is_offered[rows] | (np.abs(self._values[rows] - values) <= _SAME_WITHIN)
        self._values[rows] = np.where(agrees, values, np.nan)
        self.is_offered[rows] = True

    def or_else(self, otherwise: Column | float) -> Column:
        """Returns the values, with these others in the rows for which nothing was offered."""
        return np.where(self.is_offered, self._values, otherwise)


@dataclass(frozen=True)
class _Benefit:
    """The pension or the lump sum, as their file gives it for the wanted rows."""

    total: str
    after: str
    their_total: Column  # In pence.
    their_after: Column  # Blank wherever they give the total as well.
    agrees: Column  # Whether the one that they give agrees with ours.
    found: _Consensus

    @property
    def is_given(self) -> Column:
        return ~np.isnan(self.their_total) | ~np.isnan(self.their_after)


@dataclass(frozen=True)
class _Reading:
    """One theory that gives their figure for a benefit, in some of the wanted rows."""

    theory: Theory
    rows: Column
    evidence: Evidence
    fits: Column  # Of those rows.
    is_after: bool  # The figure is the one after commutation, and not the total.


def their_award(diagnosis: Diagnosis, rows: Column, steps: Sequence[str] = ()) -> TheirAward:
    """Works out their award for these rows of the calculation, with these steps as their system had them."""
    work = diagnosis.ours.model.work
    names = diagnosis.ours.model.calculation.benefits
    pension = _benefit(diagnosis, rows, names.pension, _PENSION_AFTER)
    lump_sum = _benefit(diagnosis, rows, names.lump_sum, _LUMP_SUM_AFTER)
    benefits = [each for each in (pension, lump_sum) if each]
    given_up = _Consensus(len(rows))
    found_steps = {name: _Consensus(len(rows)) for name in steps}
    is_reworked = np.zeros(len(rows), dtype=bool)

    def decided_by(step: str) -> _Benefit | None:
        """A step follows the cause of the pension, unless only the lump sum is worked from it."""
        named = work.column_if_present(step)
        return next((each for each in benefits if named in work.column(each.total).sources), pension)

    for benefit in benefits:
        for reading in _readings(diagnosis, rows, benefit):
            trial = reading.theory.worked(reading.evidence)
            _offer_amounts(reading, trial, benefit, [each for each in benefits if each is not benefit])
            is_commuted = isinstance(reading.theory, Commuted)
            if isinstance(reading.theory, Commuted):
                given_up.offer(reading.rows, reading.theory.commutation(reading.evidence).given_up, reading.fits)
            elif reading.is_after and reading.theory.shown is Trial.figure:
                given_up.offer(reading.rows, trial.figure(_GIVEN_UP), reading.fits)
            if reading.theory.changes or is_commuted:
                is_reworked[reading.rows[reading.fits]] = True
                for name, found in found_steps.items():
                    if decided_by(name) is benefit:
                        found.offer(reading.rows, _step(trial, name), reading.fits)

    ours = diagnosis.paired.trial(rows)
    their_steps = {}
    for name, found in found_steps.items():
        decider = decided_by(name)
        is_ours = is_reworked & (decider.agrees if decider else False)
        their_steps[name] = found.or_else(np.where(is_ours, _step(ours, name), np.nan) if is_ours.any() else np.nan)

    their_lump_sum = _amount(lump_sum, ours)
    if pension and lump_sum:
        # Beside a commuted pension, a lump sum that has no cause may or may not include the cash.
        is_unsure = given_up.is_offered & ~lump_sum.found.is_offered & ~lump_sum.agrees
        their_lump_sum = np.where(is_unsure, np.nan, their_lump_sum)
    nobody = np.zeros(len(rows), dtype=bool)
    return TheirAward(
        pension=_amount(pension, ours),
        lump_sum=their_lump_sum,
        has_pension=pension.is_given if pension else nobody,
        has_lump_sum=lump_sum.is_given if lump_sum else nobody,
        given_up=given_up.or_else(np.nan) / 100,
        steps=their_steps,
        is_reworked=is_reworked,
    )


def _benefit(diagnosis: Diagnosis, rows: Column, total: str | None, after: str) -> _Benefit | None:
    if total is None:
        return None
    paired = diagnosis.paired

    def theirs(name: str) -> Column:
        return paired.theirs[name][rows] if name in paired.theirs else np.full(len(rows), np.nan)

    def agrees(name: str, figures: Column) -> Column:
        return ~np.isnan(figures) & ~(paired.differs[name][rows] if name in paired.differs else np.True_)

    their_total = theirs(total)
    their_after = np.where(np.isnan(their_total), theirs(after), np.nan)
    either_agrees = agrees(total, their_total) | agrees(after, their_after)
    return _Benefit(total, after, their_total, their_after, either_agrees, _Consensus(len(rows)))


def _readings(diagnosis: Diagnosis, rows: Column, benefit: _Benefit) -> Iterator[_Reading]:
    """Yields every way of making every cause that is listed for this benefit."""
    paired = diagnosis.paired
    for name, theirs in ((benefit.total, benefit.their_total), (benefit.after, benefit.their_after)):
        if name not in paired.differs:
            continue
        for code, fits in diagnosis.causes.items():
            named = np.flatnonzero(fits[name][rows] & ~np.isnan(theirs))
            if not len(named):
                continue
            evidence = paired.evidence(rows[named], paired.differs)
            for theory in diagnosis.theories:
                # Awards a pound apart may leave the same pension after the maximum, so each such theory has a say.
                is_a_rival = isinstance(theory, Commuted) and COMMUTED in codes_in(code)
                if (theory.code == code or is_a_rival) and (gives_it := theory.fits(evidence)[name]).any():
                    yield _Reading(theory, named, evidence, gives_it, is_after=name == benefit.after)


def _offer_amounts(reading: _Reading, trial: Trial, benefit: _Benefit, others: Sequence[_Benefit]) -> None:
    """Offers the benefit's amount under this reading, and the other benefit's where their file leaves that open."""
    theory = reading.theory
    is_shown_as_worked = theory.shown is Trial.figure
    if is_shown_as_worked or not reading.is_after:
        benefit.found.offer(reading.rows, theory.shown(trial, benefit.total), reading.fits)
    if not is_shown_as_worked:
        return
    for other in others:
        is_open = ~other.is_given[reading.rows]
        their_after = other.their_after[reading.rows]
        if not np.isnan(their_after).all():
            is_open |= trial.figure(other.after) == their_after
        other.found.offer(reading.rows, trial.figure(other.total), reading.fits & is_open)


def _step(trial: Trial, name: str) -> Column:
    return trial.blank() if name in trial.steps_dropped else trial.input_or_blank(name)


def _amount(benefit: _Benefit | None, ours: Trial) -> Column:
    """Returns a benefit in pounds: as a cause gives it, or else as their file does."""
    if benefit is None:
        return ours.blank()
    pence = benefit.their_total
    has_only_after = ~np.isnan(benefit.their_after)
    if has_only_after.any():
        gap = benefit.their_after - ours.figure(benefit.after)
        # The gap is the same before commutation if a stated amount was given up from an award with no increases.
        amounts_stated = [ours.input_or_blank(name) for name in ("pension_commuted", "extra_lump_sum")]
        is_stated = ~np.isnan(amounts_stated).all(axis=0)
        has_no_increases = ours.figure("pension_before_commutation") == ours.figure(_pension_name(ours))
        carries_back = (gap == 0) | (is_stated & has_no_increases)
        pence = np.where(has_only_after & carries_back, ours.figure(benefit.total) + gap, pence)
    return benefit.found.or_else(pence) / 100


def _pension_name(trial: Trial) -> str:
    name = trial.model.calculation.benefits.pension
    assert name is not None  # Only a calculation with a pension has figures after commutation.
    return name
