"""Tries the idea that their table of yearly rates is divided into other bands than ours.

Fitting can change the rate of a band, but cannot move its edges. So each year is first given a band of its own, and a
rate is fitted for every year. Their bands begin wherever that rate jumps. The rates of those bands are then fitted.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from batch.reconcile.patterns.headlines import TheirHeadlines
from batch.reconcile.patterns.their_table.attempts import NEAR, Attempt, attempt
from batch.reconcile.patterns.their_table.equations import Equations
from batch.reconcile.patterns.theory import LEAST_MEMBERS
from batch.workings.calendar import Column
from batch.workings.tables import Edition, Layout

_YEARS_PAST_THE_LAST_BAND = 10  # Our last band may have no end, and they may divide it. Few members are any older.
_RATE_PLACES = 2  # Rates are percentages such as 6.25.
_LEAST_JUMP = 0.025  # In percentage points. Two years of one band may be fitted a hundredth or two apart.


def with_other_bands(headlines: TheirHeadlines, best: Attempt) -> Iterator[Attempt]:
    """Yields one attempt with their bands, or none if the calculation has no banded table."""
    factors = headlines.trial.model.factors
    ours = {name: factors.editions(name) for name in best.equations.cells.tables}
    banded = {name: editions for name, editions in ours.items() if editions[0].layout is Layout.BANDS}
    if not banded:
        return

    yearly_tables = {name: tuple(map(_with_a_band_for_each_year, editions)) for name, editions in banded.items()}
    yearly = Equations.under(headlines, yearly_tables)
    used = ~yearly.is_explained
    rates = np.round(attempt(yearly, used).fitted, _RATE_PLACES)
    is_borne_out = yearly.readers(np.abs(yearly.misses(rates)) < NEAR) >= LEAST_MEMBERS
    fitted = yearly.cells.as_tables(np.where(is_borne_out, rates, np.nan), yearly.trial.model)

    their_bands = {name: tuple(map(_with_their_bands, editions, fitted[name])) for name, editions in banded.items()}
    yield attempt(Equations.under(headlines, their_bands), used)


def _with_a_band_for_each_year(edition: Edition) -> Edition:
    has_an_end = np.isnan(edition.values[0][-1])  # A last band with no rate marks where the table stops.
    stop = edition.keys[-1] + (1 if has_an_end else _YEARS_PAST_THE_LAST_BAND)
    return _with_bands(edition, np.arange(edition.keys[0], stop))


def _with_their_bands(ours: Edition, yearly: Edition) -> Edition:
    """Starts a band wherever the yearly rate jumps. Beyond the years that members bear out, our bands stay."""
    rates = yearly.values[0]
    years = yearly.keys[~np.isnan(rates)]
    jumps = np.abs(np.diff(rates[~np.isnan(rates)])) > _LEAST_JUMP
    beyond = ours.keys[ours.keys > years[-1]] if len(years) else ours.keys
    return _with_bands(ours, np.unique([ours.keys[0], *years[1:][jumps], *beyond]))


def _with_bands(edition: Edition, starts: Column) -> Edition:
    """Divides a table into bands with these starts. Each takes the rate that the table now has at its start."""
    old_band = np.searchsorted(edition.keys, starts, side="right") - 1
    values = tuple(column[old_band] for column in edition.values)
    return replace(edition, keys=starts, values=values, doubtful_cells=frozenset())
