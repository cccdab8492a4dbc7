"""Proves a correction against payroll: we change a pension only if we can reproduce what is being paid now.

An award that differs from ours is not yet a wrong pension. The member may have been put right already, or the file may
be of something else altogether. So each award is taken forward to the day of payroll's rate, under every reading that
the files leave open, and the nearest must come within a threshold of that rate.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields

import numpy as np
import pyarrow as pa

from batch.extracts.formats.sheet import mask_of
from batch.reconcile.corrections.groups import Groups
from batch.reconcile.corrections.nearest import nearest
from batch.reconcile.corrections.pensioners import Pensioners
from batch.reconcile.corrections.readings import READINGS, Increases, Possibilities, Reading, Whose, possibilities_of
from batch.reconcile.corrections.records import possible_records, record_rates, stated_records
from batch.workings.calendar import Column
from batch.workings.tables import Factors

_HALF_A_PENNY = 0.005
# With a smaller yearly gap, payroll's own rounding could make our award the nearer.
_LEAST_TELLING_GAP = 1
# Two corrections are the same if their yearly changes are within these pounds, which allow for rounding, plus this
# share, which is as far as the proof itself lets a rate be out.
_SAME_WITHIN_POUNDS = 0.05
_SAME_WITHIN_SHARE = 0.0025


@dataclass(frozen=True)
class Proof:
    """What came of the proof. Each column has an entry for every row, and a rate is that of the row's whole record."""

    records: Groups
    rate_date: Column
    payroll_rate: Column  # Blank if none was given.
    rate_date_is_impossible: Column  # Before the start, or after the correction.
    reproduced: Column  # The rate under the nearest reading.
    nearest_reading: Column  # A position in READINGS.
    is_near: Column  # Within the usual threshold, even where the tighter one applies.
    is_reproduced: Column
    is_ambiguous: Column  # Another reading fits as well, and would mean another correction.
    is_already_corrected: Column  # The nearest reading is of our award.
    rate_at_correction: Column  # Payroll's own, with any increase that falls between the two days.
    reading: (
        Column  # The one that the arrears follow: the nearest if it reproduces the rate, and otherwise the plainest.
    )
    given_up: Column  # The row's own, under that reading. Blank if it is neither stated nor proved.
    could_be_commutation: Column  # Their pension is lower than ours by no more than the maximum.

    def take(self, rows: Column) -> Proof:
        """Keeps only these rows. Their rates are still those of their whole records."""
        columns = {each.name: getattr(self, each.name)[rows] for each in fields(self) if each.name != "records"}
        return Proof(records=Groups.by(self.records.of_row[rows]), **columns)

    @property
    def nearest_in_words(self) -> pa.Array:
        """Says what the nearest reading assumes."""
        return pa.array([reading.in_words for reading in READINGS]).take(self.nearest_reading)

    def reading_is(self, test: Callable[[Reading], bool]) -> Column:
        """Marks the rows whose reading passes a test."""
        passes: Column = np.array([test(reading) for reading in READINGS])[self.reading]
        return passes


@dataclass(frozen=True)
class _Candidates:
    """Each row's open readings, packed to the left of its line, with the rate that each gives."""

    readings: Column
    rates: Column
    changes: Column  # The change that the yearly rate would need. It is nil if payroll already pays our award.
    counts: Column


@dataclass(frozen=True)
class _Attempt:
    """The nearest readings under one way of grouping the rows into records."""

    payroll_rate: Column
    choice: Column  # A position among the row's candidates.
    reproduced: Column
    is_near: Column  # Within the usual threshold, even where the tighter one applies.
    is_reproduced: Column
    is_ambiguous: Column


def prove(factors: Factors, pensioners: Pensioners, payroll_numbers: pa.Array, correction_date: float) -> Proof:
    """Finds the reading of each payroll record that comes nearest to its rate."""
    history = pensioners.history
    stated = stated_records(payroll_numbers, pensioners.born)
    has_number = mask_of(payroll_numbers.is_valid())
    possible = possible_records(stated, has_number, pensioners.person, history.payroll_rate)

    rate_date = _rate_dates(pensioners, possible, correction_date)
    is_impossible = (rate_date < pensioners.start) | ((rate_date > correction_date) & ~history.has_died)
    possibilities = possibilities_of(factors, pensioners)
    at_rate_date = possibilities.increases(factors, rate_date)
    candidates = _candidates(possibilities, at_rate_date)

    records = possible
    attempt = _attempt(factors, pensioners, candidates, records)
    if len(possible) < len(stated):
        apart = _attempt(factors, pensioners, candidates, stated)
        fails_apart = ~np.isnan(history.payroll_rate) & ~apart.is_reproduced
        is_better_apart = ~attempt.is_reproduced & ~possible.mark_whole(fails_apart)
        records = Groups.by(is_better_apart, np.where(is_better_apart, stated.of_row, possible.of_row))
        attempt = _attempt(factors, pensioners, candidates, records)

    is_impossible = records.mark_whole(is_impossible)
    is_reproduced = attempt.is_reproduced & ~is_impossible
    choice = np.where(is_reproduced, attempt.choice, 0)
    reading = candidates.readings[np.arange(len(pensioners)), choice]
    rise = _rise_to_correction(factors, possibilities, records, reading, at_rate_date, correction_date)
    shortfall = (pensioners.ours.pension - pensioners.theirs.pension) * possibilities.to_start
    return Proof(
        records=records,
        rate_date=rate_date,
        payroll_rate=attempt.payroll_rate,
        rate_date_is_impossible=is_impossible,
        reproduced=attempt.reproduced,
        nearest_reading=candidates.readings[np.arange(len(pensioners)), attempt.choice],
        is_near=attempt.is_near,
        is_reproduced=is_reproduced,
        is_ambiguous=is_reproduced & attempt.is_ambiguous,
        is_already_corrected=_is_already_corrected(pensioners, candidates, attempt),
        rate_at_correction=np.where(is_impossible, np.nan, attempt.payroll_rate * rise),
        reading=reading,
        given_up=np.where(is_reproduced, _given_up(possibilities, reading), pensioners.commutation.given_up),
        could_be_commutation=(shortfall > 0) & (shortfall <= possibilities.most_given_up_of_ours + 2 * _HALF_A_PENNY),
    )


def _is_already_corrected(pensioners: Pensioners, candidates: _Candidates, attempt: _Attempt) -> Column:
    """Marks the rows that payroll's rate shows to be nearer our award than theirs, even if it is not reproduced.

    The exception is a rate far from every reading when the commutation is unknown. Any part commutation of either
    award could give that, so which is the nearer shows nothing.
    """
    rows = np.arange(len(pensioners))
    is_of_ours = np.array([each.whose is Whose.OURS for each in READINGS])[candidates.readings[rows, attempt.choice]]
    needs_no_change = candidates.changes[rows, attempt.choice] == 0
    has_gap = pensioners.ours.pension != pensioners.theirs.pension
    is_telling = attempt.is_near | ~pensioners.commutation.is_open
    corrected: Column = is_of_ours & needs_no_change & has_gap & is_telling
    return corrected


def _rate_dates(pensioners: Pensioners, records: Groups, correction_date: float) -> Column:
    """Gives the day on which payroll's rate applied. A record may state it on only one of its rows."""
    history = pensioners.history
    stated = np.where(
        np.isnan(history.rate_date), records.for_rows(records.highest(history.rate_date)), history.rate_date
    )
    if_living = np.where(np.isnan(stated), correction_date - 1, stated)
    # A date after a death is that of the extract. The rate is still the last one paid.
    return np.where(history.has_died, np.fmin(stated, history.date_of_death), if_living)


def _candidates(possibilities: Possibilities, increases: Increases) -> _Candidates:
    rows_of_reading = {}
    counts = np.zeros(len(possibilities.pensioners), dtype=np.int64)
    for position, reading in enumerate(READINGS):
        rows = np.flatnonzero(possibilities.open_rows(reading))
        if len(rows):
            rows_of_reading[position] = rows
            counts[rows] += 1

    # A row with no award has no open reading. It keeps one blank candidate, so that its record cannot be reproduced.
    counts = np.maximum(counts, 1)
    readings = np.zeros((len(counts), counts.max(initial=1)), dtype=np.int16)
    rates = np.full(readings.shape, np.nan)
    changes = np.full(readings.shape, np.nan)
    filled = np.zeros(len(counts), dtype=np.int64)
    for position, rows in rows_of_reading.items():
        readings[rows, filled[rows]] = position
        rates[rows, filled[rows]] = possibilities.rate(READINGS[position], increases, rows)
        gap = possibilities.yearly_gap(READINGS[position], increases, rows)
        is_corrected = (READINGS[position].whose is Whose.OURS) & (np.abs(gap) >= _LEAST_TELLING_GAP)
        changes[rows, filled[rows]] = np.where(is_corrected, 0, gap)
        filled[rows] += 1
    return _Candidates(readings, rates, changes, counts)


def _attempt(factors: Factors, pensioners: Pensioners, candidates: _Candidates, records: Groups) -> _Attempt:
    payroll_rate = record_rates(records, pensioners.history.payroll_rate)
    choice, fits_as_well, has_too_many = nearest(candidates.rates, candidates.counts, records, payroll_rate)
    reproduced = records.total(candidates.rates[np.arange(len(choice)), choice])
    had_to_guess = records.any(_is_much_guessed(pensioners))
    miss = np.abs(reproduced - payroll_rate) - _HALF_A_PENNY
    is_near = miss < _threshold(factors, payroll_rate, "payroll_within_pct", "payroll_within_pounds")
    is_exact = miss < _threshold(factors, payroll_rate, "payroll_guessed_within_pct", "payroll_guessed_within_pounds")
    is_reproduced = np.where(had_to_guess, is_exact, is_near) & ~has_too_many
    change = candidates.changes[np.arange(len(choice)), choice][:, None]
    differs = np.abs(candidates.changes - change) > _SAME_WITHIN_POUNDS + _SAME_WITHIN_SHARE * np.abs(change)
    return _Attempt(
        payroll_rate=records.for_rows(payroll_rate),
        choice=choice,
        reproduced=records.for_rows(reproduced),
        is_near=records.for_rows(is_near),
        is_reproduced=records.for_rows(is_reproduced),
        is_ambiguous=(fits_as_well & differs).any(axis=1),
    )


def _is_much_guessed(pensioners: Pensioners) -> Column:
    """Marks the rows for which a loose fit would be no evidence.

    The first increase goes into the correction itself. If it is the only thing unknown, a near fit means a near figure.
    But beside an unknown commutation, or a part that may have been revalued, a wrong first increase can be made up for
    by another wrong answer.
    """
    has_other_unknowns = pensioners.commutation.is_open | (pensioners.ours.career_average > 0)
    may_have_left_any_time = ~pensioners.leaving.is_dated & ~pensioners.leaving.is_active
    much_guessed: Column = may_have_left_any_time & has_other_unknowns
    return much_guessed


def _threshold(factors: Factors, rate: Column, percent: str, pounds: str) -> Column:
    return np.maximum(rate * factors.constant(percent).value / 100, factors.constant(pounds).value)


def _rise_to_correction(
    factors: Factors,
    possibilities: Possibilities,
    records: Groups,
    reading: Column,
    at_rate_date: Increases,
    correction_date: float,
) -> Column:
    """Gives what each record's rate is multiplied by between its own day and the correction. It is usually 1."""
    at_correction = possibilities.increases(factors, np.full(len(reading), correction_date))
    before = records.total(_rates(possibilities, reading, at_rate_date))
    after = records.total(_rates(possibilities, reading, at_correction))
    return records.for_rows(np.divide(after, before, out=np.full(len(records), np.nan), where=before > 0))


def _rates(possibilities: Possibilities, reading: Column, increases: Increases) -> Column:
    rates = np.full(len(reading), np.nan)
    for position in np.unique(reading):
        rows = np.flatnonzero((reading == position) & possibilities.open_rows(READINGS[position]))
        if len(rows):
            rates[rows] = possibilities.rate(READINGS[position], increases, rows)
    return rates


def _given_up(possibilities: Possibilities, reading: Column) -> Column:
    given_up = np.full(len(reading), np.nan)
    for position in np.unique(reading):
        rows = reading == position
        given_up[rows] = possibilities.given_up[READINGS[position].given_up][rows]
    return given_up
