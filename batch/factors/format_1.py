"""The one way in which a factor file of format 1 needs more than borrowing: its pension increases start later."""

from dataclasses import replace

import numpy as np

from batch.factors.plausibility import with_doubts_marked
from batch.schemes.increases import SERIES
from batch.workings.tables import Edition, Factors


def with_earlier_increases(own: Factors, packaged: Factors) -> Factors:
    """Puts the packaged copy's earlier years before the file's own increases. No year that it has is replaced."""
    if SERIES not in own.tables:
        return own
    packaged_series = packaged.editions(SERIES)[0]
    editions = with_doubts_marked([_extended_back(edition, packaged_series) for edition in own.tables[SERIES]])
    return replace(own.with_tables({SERIES: editions}), borrowed=(*own.borrowed, SERIES))


def _extended_back(own: Edition, packaged: Edition) -> Edition:
    first_year = own.keys[0]
    joins_on = first_year in packaged.keys and len(own.values) == 1
    if not joins_on:
        return own
    is_earlier = packaged.keys < first_year
    years = np.concatenate([packaged.keys[is_earlier], own.keys])
    increases = np.concatenate([packaged.values[0][is_earlier], own.values[0]])
    return replace(own, keys=years, values=(increases,))
