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
    explained_sample = sample_of(differs & ~members_in(known.unexplained), known.ages)
    agreeing_sample = evenly(np.flatnonzero(paired.is_compared & ~differs), _SAMPLED)
    rows = np.unique(np.concatenate([unexplained_sample, explained_sample, agreeing_sample]))

    pence = {}
    standing = {}
    for headline in paired.ours.model.work.headlines:
        name = headline.step.name
        if name in paired.theirs:
            pence[name] = paired.theirs[name][rows]
            standing[name] = np.full(len(rows), Standing.AGREES)
            standing[name][paired.differs[name][rows]] = Standing.EXPLAINED
            standing[name][known.unexplained[name][rows]] = Standing.UNEXPLAINED
    return TheirHeadlines(paired.ours.trial(rows), pence, standing)
