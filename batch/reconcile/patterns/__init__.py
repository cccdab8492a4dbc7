"""Finds the causes that no one member's figure can show, by looking at many members together.

Any one figure is some multiple of ours, and follows from some table. Such a cause means something only when it gives
several members' figures. So the files here propose *theories*, and `theory.py` keeps those that the members bear out:

- `plain.py` and `other_tables.py`: plain slips, such as a year of age, or a table that we hold for something else;
- `commuted.py`: any of the other causes, with some pension then given up for cash;
- `flat_amount.py`: our figure, with a fixed sum added or taken off;
- `presentation.py`: our figure, cut short, given by the month, or multiplied by a constant;
- `increases.py`: our figure, brought up to some April;
- `combined.py`: two known mistakes at once, or one in only some tranches;
- `disguises.py`: our own table, misused in the same way for everyone;
- `their_table/`: our method with other factors, which are fitted to the figures in `headlines.py`.

`chance.py` and `standard.py` say how much support is enough. This file sets the order. The simplest theories go first,
and each is tried only on what is still unexplained.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from batch.reconcile.causes import AMOUNT_LEFT_OUT, OTHER_EDITION, THEIR_TABLE, UNEXPLAINED
from batch.reconcile.patterns import combined, presentation
from batch.reconcile.patterns.chance import Luck, beyond_luck
from batch.reconcile.patterns.commuted import Commuted, may_have_commuted
from batch.reconcile.patterns.disguises import disguise_among
from batch.reconcile.patterns.flat_amount import flat_amounts
from batch.reconcile.patterns.headlines import Standing, TheirHeadlines
from batch.reconcile.patterns.increases import with_increases
from batch.reconcile.patterns.other_tables import other_nation, other_tables
from batch.reconcile.patterns.plain import plain_changes
from batch.reconcile.patterns.standard import ratio_is_borne_out, table_is_borne_out
from batch.reconcile.patterns.their_table import TheirTable, find_their_table
from batch.reconcile.patterns.theory import LEAST_MEMBERS, Theory, borne_out
from batch.reconcile.rows import Masks, members_in
from batch.reconcile.trials.changes import THEIR_TABLE_STAGE, Change, change_of_factors
from batch.reconcile.trials.evidence import Evidence
from batch.workings.calculation import Model

_MOST_RATIOS = 4  # A file may mix a few, as for a pension and a lump sum. Many more would be a table in disguise.
# An earlier theory is dropped if their table gives more than this share of its members. A few strays must not save it.
_BETTER_TOLD_BY_THE_TABLE = 0.8
_MODELS_KEPT = 2  # Calculations are diagnosed one after another.


@dataclass(frozen=True)
class Patterns:
    """What a sample of members bears out."""

    theories: Sequence[Theory]  # In the order in which they may claim a figure.
    table: TheirTable | None
    nameless: Theory | None  # A disguise of our table that has no code. The figures that it gives stay unexplained.


@dataclass
class _Search:
    """The theories accepted so far, and the evidence that they leave unexplained."""

    unexplained: Evidence
    theories: list[Theory] = field(default_factory=list)
    nameless: Theory | None = None

    def consider(self, theories: Iterable[Theory], least: int = LEAST_MEMBERS) -> None:
        """Accepts whichever of these theories enough members bear out."""
        luck = Luck(self.unexplained)
        chosen = borne_out(theories, self.unexplained, least)
        self.accept([theory for theory in chosen if not (theory.may_tie and luck.would_give(theory))])

    def accept(self, theories: Sequence[Theory]) -> None:
        for theory in theories:
            self.unexplained = self.unexplained.without(theory.fits(self.unexplained))
        self.theories += theories


def find_patterns(
    unexplained: Evidence, headlines: TheirHeadlines, changes: Sequence[Change], known_members: Counter[str]
) -> Patterns:
    """Learns what it can from a sample. `known_members` counts the members that each known mistake explains."""
    search = _Search(unexplained)
    search.accept(plain_explanations(unexplained, changes))
    slips = _slips(unexplained.model)
    seen_slips = [slip for slip in slips if any(slip in theory.changes for theory in search.theories)]
    if unexplained.amounts:
        search.consider((*presentation.TRUNCATIONS, *presentation.MONTHLY_FIGURES))
        search.consider(flat_amounts(search.unexplained))
        search.consider(with_increases(search.unexplained))
        _seek_ratios(search, headlines, only_across_factors=True)
        in_any_tranche = [*changes, *(slip for slip in slips if slip.code != AMOUNT_LEFT_OUT)]
        _seek_mistakes_in_some_tranches(search, in_any_tranche, known_members)
    search.consider(combined.pairs([*changes, *seen_slips], search.unexplained))
    table = None
    if search.unexplained.rows >= LEAST_MEMBERS and headlines.pence:
        table = _seek_their_table(search, headlines, [*changes, *slips])
    _seek_ratios(search, headlines, only_across_factors=False)
    return Patterns(search.theories, table, search.nameless)


def plain_explanations(unexplained: Evidence, changes: Sequence[Change], found: Sequence[Theory] = ()) -> list[Theory]:
    """Seeks the plain slips and the other tables. These and every known cause are tried with commutation too."""
    slips = combined.singly(_slips(unexplained.model))
    tables = combined.singly(list(other_tables(unexplained.trial)))
    if not may_have_commuted(unexplained):
        return beyond_luck(slips, tables, unexplained)
    known = combined.singly(changes)
    reworkings = [theory for theory in found if theory.changes and not isinstance(theory, Commuted)]
    likely = [*slips, *map(Commuted.after, (*reworkings, *known, *slips))]
    in_tranches = [theory for change in changes for theory in combined.in_some_tranches(change, unexplained)]
    return beyond_luck(likely, [*tables, *map(Commuted.after, (*in_tranches, *tables))], unexplained)


@lru_cache(maxsize=_MODELS_KEPT)  # Evidence keeps the work done for a change, so each must be made only once.
def _slips(model: Model) -> list[Change]:
    return [*plain_changes(model), *other_nation(model)]


def _seek_ratios(search: _Search, headlines: TheirHeadlines, *, only_across_factors: bool) -> None:
    """Accepts the commonest ratio of their figure to ours, then the next, while any stands out.

    Members who share one wrong factor share a ratio too, and their table is the better account of that. So until a
    table has been tried, a ratio counts only if its members have several different factors.
    """
    if search.unexplained.rows < LEAST_MEMBERS or not headlines.pence:
        return
    for _ in range(_MOST_RATIOS):
        evidence = search.unexplained
        ratios = borne_out(presentation.uniform_ratios(evidence), evidence)
        if not ratios:
            return
        best = ratios[0]
        if only_across_factors and not _factors_vary(evidence, best.fits(evidence)):
            return
        if not ratio_is_borne_out(best, headlines):
            return
        search.accept([best])


def _factors_vary(evidence: Evidence, fits: Masks) -> bool:
    steps = [main.steps[0] for main in evidence.model.work.main_factors if main.steps]
    factors = [evidence.trial.value(step.name)[members_in(fits)] for step in steps]
    return not factors or max(len(np.unique(each)) for each in factors) >= LEAST_MEMBERS


def _seek_mistakes_in_some_tranches(search: _Search, changes: Sequence[Change], known_members: Counter[str]) -> None:
    """Members who show a mistake in every tranche count towards bearing it out in some."""
    if not search.unexplained.rows:
        return
    for change in changes:
        still_needed = max(LEAST_MEMBERS - known_members[change.code], 1)
        search.consider(combined.in_some_tranches(change, search.unexplained, still_needed), still_needed)


def _seek_their_table(search: _Search, headlines: TheirHeadlines, changes: Sequence[Change]) -> TheirTable | None:
    """Fits a table to what is left. If it is borne out, it is accepted, and then tried with each other mistake too."""
    before_any_theory = headlines.with_standing(Standing.UNEXPLAINED)
    earlier = {theory: theory.fits(before_any_theory) for theory in search.theories}
    standing = dict(headlines.standing)
    for fits in earlier.values():
        standing = {name: np.where(fits[name], Standing.EXPLAINED, each) for name, each in standing.items()}
    headlines = replace(headlines, standing=standing)
    table = find_their_table(headlines)
    if table is None:
        _seek_disguise(search, headlines.with_standing(Standing.UNEXPLAINED), fit_a_table=False)
        return None

    change = change_of_factors(THEIR_TABLE, lambda ours: ours.with_tables(table.factors.tables), THEIR_TABLE_STAGE)
    by_table = Theory(THEIR_TABLE, (change,))
    left = headlines.with_standing(Standing.UNEXPLAINED)
    if _seek_disguise(search, _only(left, by_table.fits(left)), fit_a_table=True):
        return None
    mistakes = combined.singly([each for each in changes if each.code != OTHER_EDITION])
    with_mistakes = [combined.together(by_table, other) for other in (*mistakes, *presentation.COMMONEST)]
    if not table_is_borne_out(by_table, [*with_mistakes, Commuted.after(by_table)], headlines):
        return None

    # Among many cells, some will look like two mistakes or like a ratio. One table is simpler than all of those.
    table_gives = members_in(by_table.fits(before_any_theory))
    for theory, fits in earlier.items():
        members = members_in(fits)
        if members.any() and table_gives[members].mean() > _BETTER_TOLD_BY_THE_TABLE:
            search.theories.remove(theory)
    search.accept([by_table])
    search.consider(with_mistakes)
    return table


def _only(evidence: Evidence, wanted: Masks) -> Evidence:
    return evidence.without({name: ~mask for name, mask in wanted.items()})


def _seek_disguise(search: _Search, evidence: Evidence, *, fit_a_table: bool) -> bool:
    """Says whether these figures come from our own table in disguise. If so, no later theory is learned from them."""
    has_a_figure = members_in({name: ~np.isnan(figures) for name, figures in evidence.theirs.items()})
    disguise = disguise_among(evidence.take(np.flatnonzero(has_a_figure)), fit_a_table=fit_a_table)
    if disguise is None:
        return False
    search.unexplained = search.unexplained.without(disguise.fits(search.unexplained))
    if disguise.code == UNEXPLAINED:
        search.nameless = disguise
    else:
        search.theories.insert(0, disguise)  # Whatever else gave some of its figures did so by luck.
    return True
