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
from batch.reconcile.corrections.pensioners import Award, History, Pensioners
from batch.reconcile.corrections.possibilities import Possibilities
from batch.reconcile.corrections.readings import READINGS, Whose, read_as, under_each
from batch.reconcile.corrections.records import by_number, on_one_line, possible_records
from batch.reconcile.corrections.rivals import fits_last_year_better, has_a_rival
from batch.reconcile.corrections.search import Fit, candidates_of, search
from batch.schemes.commutation.columns import cash_for_a_pound
from batch.schemes.commutation.method import AGREE_WITHIN
from batch.workings.calendar import Column, day_of, days_in_month
from batch.workings.tables import Factors

_A_PENNY = 0.01
_YEARS_OF_ROUNDING = 0.05  # In pounds. A rate that is rounded to the penny each April drifts by less.


@dataclass(frozen=True)
class Proof:
    """What came of the proof. Each column has an entry for every row, and a rate is that of the row's whole record."""

    records: Groups
    pensions_on_record: Column  # Those that need no correction are counted too.
    rate_date: Column
    payroll_rate: Column  # Blank if none was given.
    rate_date_is_impossible: Column  # Before the start, or after the correction.
    is_dated_after_death: Column  # The files date the rate in a later month than the death.
    reproduced: Column  # The rate under the nearest reading.
    nearest_reading: Column  # A position in READINGS.
    is_near: Column  # Within the usual threshold, even where the tighter one applies.
    is_reproduced: Column
    is_ambiguous: Column  # A rival fits as well, and would mean another correction.
    may_be_last_years: Column  # The rate has no date, and fits better before the latest increase.
    may_be_only_rounding: Column  # Their award is ours in whole pounds, and may never have been paid so.
    is_already_corrected: Column  # The nearest reading is of our award.
    rate_at_correction: Column  # Payroll's own, with any increase that falls between the two days.
    reading: Column  # The one that the arrears follow: the nearest if it reproduces the rate, or else the plainest.
    given_up: Column  # The row's own, under that reading. Blank if it is neither stated nor proved.
    cash_taken: Column  # What that bought.
    cash_put_over_maximum: Column  # By how much more that cash exceeds the maximum on our award than on theirs.
    could_be_commutation: Column  # Their pension is lower than ours by no more than the maximum.
    to_start: Column  # The multiplier that makes an award what was payable at the start.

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
    stated = by_number(payroll_numbers, pensioners.born).linked_by(on_one_line(pensioners))
    has_number = mask_of(payroll_numbers.is_valid())
    possible = possible_records(stated, has_number, pensioners.person, history.payroll_rate)
    stated_date = _stated_rate_dates(history, possible)
    rate_date = _rate_dates(history, stated_date, correction_date)

    possibilities = Possibilities(factors, pensioners, rate_date, correction_date)
    candidates = candidates_of(possibilities)
    records, fit = search(factors, pensioners, candidates, stated=stated, possible=possible)

    is_too_late = (rate_date > correction_date) & ~history.has_died
    is_impossible = records.mark_whole((rate_date < pensioners.start) | is_too_late)
    is_reproduced = fit.is_reproduced & ~is_impossible
    plainest = candidates.readings[:, 0]
    reading = np.where(is_reproduced, fit.reading, plainest)
    commutation = pensioners.commutation
    if_proved = under_each(reading, np.arange(len(reading)), possibilities.given_up)
    given_up = np.where(is_reproduced, if_proved, commutation.given_up)
    cash_for_it = np.round(given_up * cash_for_a_pound(factors), 2)
    is_undated = records.mark_whole(np.isnan(stated_date) & ~history.has_died)
    rise = _rise_to_correction(possibilities, records, reading)
    return Proof(
        records=records,
        pensions_on_record=records.for_rows(records.sizes),
        rate_date=rate_date,
        payroll_rate=fit.payroll_rate,
        rate_date_is_impossible=is_impossible,
        is_dated_after_death=stated_date > _end_of_month(history.date_of_death),
        reproduced=fit.reproduced,
        nearest_reading=fit.reading,
        is_near=fit.is_near,
        is_reproduced=is_reproduced,
        is_ambiguous=is_reproduced & has_a_rival(possibilities, candidates, records, fit),
        may_be_last_years=fits_last_year_better(possibilities, records, fit, among=is_undated),
        may_be_only_rounding=is_reproduced & _may_be_only_rounding(possibilities, fit),
        is_already_corrected=_is_already_corrected(possibilities, fit),
        rate_at_correction=np.where(is_impossible, np.nan, fit.payroll_rate * rise),
        reading=reading,
        given_up=given_up,
        cash_taken=np.where(np.isnan(commutation.cash), cash_for_it, commutation.cash),
        cash_put_over_maximum=_cash_put_over_maximum(possibilities, given_up),
        could_be_commutation=_could_be_commutation(possibilities),
        to_start=possibilities.to_start,
    )


def _stated_rate_dates(history: History, records: Groups) -> Column:
    """A record may date its rate on only one of its rows."""
    of_record = records.for_rows(records.highest(history.rate_date))
    return np.where(np.isnan(history.rate_date), of_record, history.rate_date)


def _rate_dates(history: History, stated: Column, correction_date: float) -> Column:
    """Gives the day on which payroll's rate applied. After a death, the rate is the last one that was due."""
    if_living = np.where(np.isnan(stated), correction_date - 1, stated)
    return np.where(history.has_died, np.fmin(stated, history.date_of_death), if_living)


def _end_of_month(days: Column) -> Column:
    last_day: Column = days - day_of(days) + days_in_month(days)
    return last_day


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


def _may_be_only_rounding(possibilities: Possibilities, fit: Fit) -> Column:
    """A report may show in whole pounds what is paid to the penny. Only a rate that plainly fits theirs denies it."""
    ours = possibilities.pensioners.ours
    theirs = possibilities.pensioners.theirs
    is_rounded = _shows(ours.pension, theirs.pension) & _shows(ours.lump_sum, theirs.lump_sum)
    change = under_each(fit.reading, np.arange(len(fit.reading)), possibilities.pension_change)
    is_of_theirs = read_as(fit.reading, lambda reading: reading.whose is Whose.THEIRS)
    fits = np.abs(fit.reproduced - fit.payroll_rate) <= _YEARS_OF_ROUNDING
    may_be: Column = is_rounded & ~(is_of_theirs & fits & (np.abs(change) > 2 * _YEARS_OF_ROUNDING))
    return may_be


def _shows(amount: Column, shown: Column) -> Column:
    """Marks the rows in which the amount is shown exactly, or in whole pounds."""
    is_shown: Column = (shown == amount) | ((shown % 1 == 0) & (np.abs(shown - amount) < 1))
    return is_shown


def _could_be_commutation(possibilities: Possibilities) -> Column:
    pensioners = possibilities.pensioners
    shortfall = (pensioners.ours.pension - pensioners.theirs.pension) * possibilities.to_start
    most = possibilities.most_given_up(pensioners.ours, "penny", among=pensioners.commutation.is_open)
    could_be: Column = (shortfall > 0) & (shortfall <= most + _A_PENNY)
    return could_be


def _cash_put_over_maximum(possibilities: Possibilities, given_up: Column) -> Column:
    """The pension given up stays as it was, but a lower award allows less. It is blank where there is no excess."""
    pensioners = possibilities.pensioners

    def excess(award: Award) -> Column:
        most = possibilities.most_given_up(award, "penny", among=given_up > 0)
        over: Column = np.maximum(given_up - most, 0)
        return over

    pension = excess(pensioners.ours) - excess(pensioners.theirs)
    cash = np.round(pension * cash_for_a_pound(possibilities.factors), 2)
    # Funds round the maximum in different ways, so a smaller excess means nothing.
    is_over = cash > possibilities.factors.constant(AGREE_WITHIN).value
    return np.where(is_over, cash, np.nan)
