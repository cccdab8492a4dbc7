"""The standard that a table or a ratio must meet: nearly everyone whom it would affect bears it out.

A system has one table at a time. If many members who read the same cells in the same period were given our factors,
then the others' figures are wrong for some other reason, however well a table fits them. To name the table would
excuse a real error, since theirs may be the right one.
"""

from collections.abc import Sequence

import numpy as np

from batch.reconcile.patterns.headlines import Standing, TheirHeadlines
from batch.reconcile.patterns.theory import LEAST_AGES, Theory
from batch.reconcile.rows import Masks, evenly, members_in
from batch.reconcile.trials.evidence import Evidence
from batch.reconcile.trials.implied import implied_age
from batch.workings.calendar import Column

_NEARLY_EVERYONE = 0.9  # Of those who show either their factors or ours. A few are worked by hand, or late.
_MOST = 0.75  # Of all who are affected, including those who have something else wrong that we cannot name.
# Ages give a true table's figures only where its factors happen to be among ours, which is under half of them.
_MOSTLY_OTHER_AGES = 0.75
_ENOUGH_TO_JUDGE = 400  # Members. A share measured on so many is right to a few points.


def table_is_borne_out(table: Theory, with_mistakes: Sequence[Theory], headlines: TheirHeadlines) -> bool:
    """Says whether the members who read the table's changed cells bear it out, alone or `with_mistakes` as well."""
    evidence = headlines.with_standing(*Standing)
    theirs = table.worked(evidence)
    affected = {name: theirs.figure(name) != evidence.trial.figure(name) for name in evidence.theirs}
    fits = table.fits(evidence)
    return _is_borne_out(fits, affected, with_mistakes, headlines) and not _is_other_ages(evidence, fits, affected)


def ratio_is_borne_out(ratio: Theory, headlines: TheirHeadlines) -> bool:
    """Says whether a ratio holds for nearly everyone of the ages, and in the period, in which it is seen."""
    evidence = headlines.with_standing(*Standing)
    fits = {name: mask & (headlines.standing[name] != Standing.AGREES) for name, mask in ratio.fits(evidence).items()}
    shows_it = members_in(fits)
    if not np.any(shows_it):
        return False
    days = evidence.trial.scope.column(evidence.model.work.factor_date)
    is_alike = _within_range(evidence.ages(), shows_it) & _within_range(days, shows_it)
    # It may be a ratio of the pension alone, so a headline counts only if someone shows it there.
    affected = {name: is_alike & (evidence.trial.figure(name) != 0) & mask.any() for name, mask in fits.items()}
    return _is_borne_out(fits, affected, (), headlines)


def _within_range(values: Column, shows_it: Column) -> Column:
    is_outside: Column = (values < values[shows_it].min()) | (values > values[shows_it].max())
    return ~is_outside


def _is_borne_out(fits: Masks, affected: Masks, with_mistakes: Sequence[Theory], headlines: TheirHeadlines) -> bool:
    evidence = headlines.with_standing(*Standing)
    counted = {name: mask & ~np.isnan(headlines.pence[name]) for name, mask in affected.items()}
    supports = members_in({name: counted[name] & fits[name] for name in counted})
    if len(np.unique(evidence.ages()[supports])) < LEAST_AGES:
        return False

    def missed(standing: Standing) -> Masks:
        return {name: counted[name] & ~supports & (headlines.standing[name] == standing) for name in counted}

    def members(masks: Masks) -> float:
        return float(headlines.weights[members_in(masks)].sum())

    def members_not_excused(standing: Standing) -> float:
        return members(missed(standing)) * (1 - _share_given(with_mistakes, evidence, missed(standing)))

    in_favour = float(headlines.weights[supports].sum())
    on_our_factors = members(missed(Standing.AGREES)) + members_not_excused(Standing.EXPLAINED)
    if in_favour < _NEARLY_EVERYONE * (in_favour + on_our_factors):
        return False
    is_most_anyway = in_favour >= _MOST * (in_favour + on_our_factors + members(missed(Standing.UNEXPLAINED)))
    if is_most_anyway:
        return True
    unknown = members_not_excused(Standing.UNEXPLAINED)
    in_favour += members(missed(Standing.UNEXPLAINED)) - unknown
    return in_favour >= _MOST * (in_favour + on_our_factors + unknown)


def _share_given(theories: Sequence[Theory], evidence: Evidence, figures: Masks) -> float:
    """Estimates the share of the members with these figures for whom some theory gives one of them."""
    rows = evenly(np.flatnonzero(members_in(figures)), _ENOUGH_TO_JUDGE)
    if not len(rows):
        return 0.0
    some = evidence.take(rows)
    is_given = np.zeros(len(rows), dtype=bool)
    for theory in theories:
        is_given |= members_in({name: mask & figures[name][rows] for name, mask in theory.fits(some).items()})
    return float(is_given.mean())


def _is_other_ages(evidence: Evidence, fits: Masks, affected: Masks) -> bool:
    """Says whether the table is only ours read at other ages, as when every age is rounded up or is six months out."""
    is_found = [np.zeros(0, dtype=bool)]
    for main in evidence.model.work.main_factors:
        if main.age is not None and main.headline in fits:
            rows = evenly(np.flatnonzero(fits[main.headline] & affected[main.headline]), _ENOUGH_TO_JUDGE)
            theirs = evidence.theirs[main.headline][rows]
            is_found.append(~np.isnan(implied_age(evidence.trial.take(rows), main.headline, main.age, theirs)))
    found = np.concatenate(is_found)
    return bool(np.count_nonzero(found) > _MOSTLY_OTHER_AGES * len(found))
