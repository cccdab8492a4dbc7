"""Proves a correction against payroll: we change a pension only if we can reproduce what is being paid now.

An award that differs from ours is not yet a wrong pension. The member may have been put right already, or the file may
be of something else altogether. So each award is taken forward to the day of payroll's rate, under every reading that
the files leave open, and the nearest must come within a threshold of that rate.
"""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np
import pyarrow as pa

from batch.extracts.formats.sheet import mask_of
from batch.reconcile.corrections.groups import Groups
from batch.reconcile.corrections.pensioners import Pensioners
from batch.reconcile.corrections.possibilities import Possibilities
from batch.reconcile.corrections.readings import READINGS, under_each
from batch.reconcile.corrections.records import possible_records, stated_records
from batch.reconcile.corrections.rivals import has_a_rival
from batch.reconcile.corrections.search import Fit, candidates_of, search
from batch.workings.calendar import Column
from batch.workings.tables import Factors

_A_PENNY = 0.01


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
    is_ambiguous: Column  # A rival fits as well, and would mean another correction.
    is_already_corrected: Column  # The nearest reading is of our award.
    rate_at_correction: Column  # Payroll's own, with any increase that falls between the two days.
    reading: Column  # The one that the arrears follow: the nearest if it reproduces the rate, or else the plainest.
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


def prove(factors: Factors, pensioners: Pensioners, payroll_numbers: pa.Array, correction_date: float) -> Proof:
    """Finds the reading of each payroll record that comes nearest to its rate, and says what that shows."""
    history = pensioners.history
    stated = stated_records(payroll_numbers, pensioners.born)
    has_number = mask_of(payroll_numbers.is_valid())
    possible = possible_records(stated, has_number, pensioners.person, history.payroll_rate)
    rate_date = _rate_dates(pensioners, possible, correction_date)

    possibilities = Possibilities(factors, pensioners, rate_date, correction_date)
    candidates = candidates_of(possibilities)
    records, fit = search(factors, pensioners, candidates, stated=stated, possible=possible)

    is_too_late = (rate_date > correction_date) & ~history.has_died
    is_impossible = records.mark_whole((rate_date < pensioners.start) | is_too_late)
    is_reproduced = fit.is_reproduced & ~is_impossible
    plainest = candidates.readings[:, 0]
    reading = np.where(is_reproduced, fit.reading, plainest)
    given_up = under_each(reading, np.arange(len(reading)), possibilities.given_up)
    rise = _rise_to_correction(possibilities, records, reading)
    return Proof(
        records=records,
        rate_date=rate_date,
        payroll_rate=fit.payroll_rate,
        rate_date_is_impossible=is_impossible,
        reproduced=fit.reproduced,
        nearest_reading=fit.reading,
        is_near=fit.is_near,
        is_reproduced=is_reproduced,
        is_ambiguous=is_reproduced & has_a_rival(possibilities, candidates, records, fit),
        is_already_corrected=_is_already_corrected(possibilities, fit),
        rate_at_correction=np.where(is_impossible, np.nan, fit.payroll_rate * rise),
        reading=reading,
        given_up=np.where(is_reproduced, given_up, pensioners.commutation.given_up),
        could_be_commutation=_could_be_commutation(possibilities),
    )


def _rate_dates(pensioners: Pensioners, records: Groups, correction_date: float) -> Column:
    """Gives the day on which payroll's rate applied. A record may state it on only one of its rows."""
    history = pensioners.history
    of_record = records.for_rows(records.highest(history.rate_date))
    stated = np.where(np.isnan(history.rate_date), of_record, history.rate_date)
    if_living = np.where(np.isnan(stated), correction_date - 1, stated)
    # A date after a death is that of the extract. The rate is still the last one paid.
    return np.where(history.has_died, np.fmin(stated, history.date_of_death), if_living)


def _rise_to_correction(possibilities: Possibilities, records: Groups, reading: Column) -> Column:
    """Gives what each record's rate is multiplied by between its own day and the correction. It is usually 1."""
    rows = np.arange(len(reading))
    before = records.total(under_each(reading, rows, possibilities.rate))
    after = records.total(under_each(reading, rows, possibilities.last_rate))
    return records.for_rows(np.divide(after, before, out=np.full(len(records), np.nan), where=before > 0))


def _is_already_corrected(possibilities: Possibilities, fit: Fit) -> Column:
    """Marks the rows that payroll's rate shows to be nearer our award than theirs, even if it is not reproduced.

    The exception is a rate far from every reading when the commutation is unknown. Any part commutation of either
    award could give that, so which is the nearer shows nothing.
    """
    is_nearer_ours = under_each(fit.reading, np.arange(len(fit.reading)), possibilities.is_corrected) == 1
    is_telling = fit.is_near | ~possibilities.pensioners.commutation.is_open
    corrected: Column = is_nearer_ours & is_telling
    return corrected


def _could_be_commutation(possibilities: Possibilities) -> Column:
    ours = possibilities.pensioners.ours
    shortfall = (ours.pension - possibilities.pensioners.theirs.pension) * possibilities.to_start
    could_be: Column = (shortfall > 0) & (shortfall <= possibilities.most_given_up(ours, "penny") + _A_PENNY)
    return could_be
