"""Chooses the few members that patterns are learned from.

Learning tries hundreds of theories and may fit a table many times over, which would be too slow on a whole scheme. A
sample is enough to find a pattern, and whatever is found is afterwards tried on everyone.
"""

import numpy as np

from batch.reconcile.diagnosis.pairing import PairedFigures
from batch.reconcile.diagnosis.trying import KnownCauses
from batch.reconcile.patterns.headlines import Standing, TheirHeadlines
from batch.reconcile.rows import evenly, members_in
from batch.workings.calendar import Column

# A table by month of age has a few hundred cells, and this gives most of them several readers.
_SAMPLED = 3_000
# An even sample would miss the rare ages. This many of each can still bear out a cell when some of them are strays.
_OF_EACH_AGE = 10
_MUCH_MORE = 1.15  # No review of factors raises a lump sum by so much while it lowers the pension.


def sample_of(is_wanted: Column, ages: Column) -> Column:
    """Returns the numbers of some of the wanted rows: an even spread, and the first few of every age."""
    rows = np.flatnonzero(is_wanted)
    by_age = rows[np.argsort(ages[rows], kind="stable")]
    first_of_that_age = np.searchsorted(ages[by_age], ages[by_age])
    place_within_age = np.arange(len(rows)) - first_of_that_age
    return np.union1d(evenly(rows, _SAMPLED), by_age[place_within_age < _OF_EACH_AGE])


def sample_headlines(paired: PairedFigures, known: KnownCauses, unexplained_sample: Column) -> TheirHeadlines:
    """Gathers the headlines that their table is fitted to.

    Members who agree, or whom a known mistake explains, join the unexplained sample. They show where their table is the
    same as ours.
    """
    differs = members_in(paired.differs)
    is_unexplained = members_in(known.unexplained)
    is_explained = differs & ~is_unexplained
    agrees = paired.is_compared & ~differs
    weights = np.zeros(paired.ours.rows)
    for group, sample in (
        (is_unexplained, unexplained_sample),
        (is_explained, sample_of(is_explained, known.ages)),
        (agrees, evenly(np.flatnonzero(agrees), _SAMPLED)),
    ):
        weights[sample] = group.sum() / max(len(sample), 1)
    rows = np.flatnonzero(weights)
    rows = rows[~(is_unexplained[rows] & _has_extra_cash(paired, rows))]

    pence = {}
    standing = {}
    for name in paired.results:
        pence[name] = paired.theirs[name][rows]
        standing[name] = np.full(len(rows), Standing.AGREES)
        standing[name][paired.differs[name][rows]] = Standing.EXPLAINED
        standing[name][known.unexplained[name][rows]] = Standing.UNEXPLAINED
    return TheirHeadlines(paired.trial(rows), pence, standing, weights[rows])


def _has_extra_cash(paired: PairedFigures, rows: Column) -> Column:
    """Marks the members who seem to have commuted. Their figures are not their awards, so no table could give them."""
    pension = paired.ours.model.calculation.benefits.pension
    lump_sum = paired.ours.model.calculation.benefits.lump_sum
    if pension is None or lump_sum is None or not {pension, lump_sum} <= paired.theirs.keys():
        return np.zeros(len(rows), dtype=bool)
    has_less_pension = paired.theirs[pension][rows] / 100 < paired.ours.columns[pension][rows]
    has_more_cash = paired.theirs[lump_sum][rows] / 100 > _MUCH_MORE * paired.ours.columns[lump_sum][rows]
    has_extra_cash: Column = has_less_pension & has_more_cash
    return has_extra_cash
