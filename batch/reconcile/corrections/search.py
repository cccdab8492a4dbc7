"""Searches the open readings of each payroll record for those that come nearest to its rate."""

from dataclasses import dataclass

import numpy as np

from batch.reconcile.corrections.columns import Columns
from batch.reconcile.corrections.groups import Groups
from batch.reconcile.corrections.nearest import nearest
from batch.reconcile.corrections.pensioners import Pensioners
from batch.reconcile.corrections.possibilities import Possibilities
from batch.reconcile.corrections.readings import READINGS
from batch.reconcile.corrections.records import record_rates
from batch.workings.calendar import Column
from batch.workings.tables import Factors

HALF_A_PENNY = 0.005


@dataclass(frozen=True)
class Candidates(Columns):
    """A line for each row, which has its open readings packed to the left, the plainest first."""

    readings: Column  # Positions in READINGS.
    rates: Column  # What each would have payroll pay. Blank after the last.
    counts: Column


@dataclass(frozen=True)
class Fit(Columns):
    """The nearest reading of each row. The rates, and the verdicts on them, are those of the row's whole record."""

    reading: Column  # A position in READINGS.
    own_rate: Column  # The row's part of `reproduced`.
    fits_as_well: Column  # Shaped as the candidates. It marks those that come about as near, this one among them.
    payroll_rate: Column
    reproduced: Column
    is_near: Column  # Within the usual threshold, even where the tighter one applies.
    is_reproduced: Column


def candidates_of(possibilities: Possibilities) -> Candidates:
    """Works out the rate under every reading that is open."""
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
    filled = np.zeros(len(counts), dtype=np.int64)
    for position, rows in rows_of_reading.items():
        readings[rows, filled[rows]] = position
        rates[rows, filled[rows]] = possibilities.rate(READINGS[position], rows)
        filled[rows] += 1
    return Candidates(readings, rates, counts)


def search(
    factors: Factors, pensioners: Pensioners, candidates: Candidates, *, stated: Groups, possible: Groups
) -> tuple[Groups, Fit]:
    """Gives the payroll records, and their fit. Rows that may share one do, unless they fit only apart."""
    rates = pensioners.history.payroll_rate
    # A loose fit is evidence only if nothing was guessed. A part commutation, or a leaving date that was not tried,
    # can bring another award within the usual threshold, and that may be ours, already paid.
    is_guessed = pensioners.commutation.is_open | pensioners.leaving.could_be_any_day
    together = _fit(factors, candidates, possible, rates, is_guessed)

    was_joined = possible.for_rows(possible.sizes) > stated.for_rows(stated.sizes)
    retried = np.flatnonzero(was_joined & ~together.is_reproduced)
    singly = Groups.by(stated.of_row[retried])
    apart = _fit(factors, candidates.take(retried), singly, rates[retried], is_guessed[retried])
    fails_apart = ~np.isnan(apart.payroll_rate) & ~apart.is_reproduced
    fits_apart = np.flatnonzero(~Groups.by(possible.of_row[retried]).mark_whole(fails_apart))

    is_parted = np.zeros(len(pensioners), dtype=bool)
    is_parted[retried[fits_apart]] = True
    records = Groups.by(is_parted, np.where(is_parted, stated.of_row, possible.of_row))
    return records, together.patched(retried[fits_apart], apart.take(fits_apart))


def _fit(factors: Factors, candidates: Candidates, records: Groups, rates: Column, is_guessed: Column) -> Fit:
    payroll_rate = record_rates(records, rates)
    found = nearest(candidates.rates, candidates.counts, records, payroll_rate)
    chosen = (np.arange(len(rates)), found.choices)
    reproduced = records.total(candidates.rates[chosen])
    miss = np.abs(reproduced - payroll_rate) - HALF_A_PENNY
    is_near = miss < _threshold(factors, payroll_rate, "payroll_within_pct", "payroll_within_pounds")
    is_exact = miss < _threshold(factors, payroll_rate, "payroll_guessed_within_pct", "payroll_guessed_within_pounds")
    is_reproduced = np.where(records.any(is_guessed), is_exact, is_near) & ~found.has_too_many
    return Fit(
        reading=candidates.readings[chosen],
        own_rate=candidates.rates[chosen],
        fits_as_well=found.fits_as_well,
        payroll_rate=records.for_rows(payroll_rate),
        reproduced=records.for_rows(reproduced),
        is_near=records.for_rows(is_near),
        is_reproduced=records.for_rows(is_reproduced),
    )


def _threshold(factors: Factors, rate: Column, percent: str, pounds: str) -> Column:
    return np.maximum(rate * factors.constant(percent).value / 100, factors.constant(pounds).value)
