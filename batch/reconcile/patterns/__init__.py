"""Finds the causes that no one member's figure can show, by looking at many members together.

Any one figure is some multiple of ours, and follows from some table. Such a cause means something only when it gives
several members' figures. So the files here propose *theories*, and `theory.py` keeps those that the members bear out:

- `presentation.py`: our figure, cut short, given by the month, or multiplied by a constant;
- `increases.py`: our figure, brought up to some April;
- `combined.py`: two known mistakes at once, or one in only some tranches;
- `their_table.py`: our method with other factors. The remaining files serve that one, and it says how.

This file sets the order. The simplest theories go first, and each is tried only on what is still unexplained.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from batch.reconcile.causes import OTHER_EDITION, THEIR_TABLE
from batch.reconcile.changes import THEIR_TABLE_STAGE, Change, change_of_factors
from batch.reconcile.evidence import Evidence
from batch.reconcile.patterns import combined, presentation
from batch.reconcile.patterns.headlines import Standing, TheirHeadlines
from batch.reconcile.patterns.increases import with_increases
from batch.reconcile.patterns.their_table import TheirTable, find_their_table
from batch.reconcile.patterns.theory import LEAST_MEMBERS, Theory, borne_out
from batch.reconcile.rows import Masks, members_in

_MOST_RATIOS = 4  # A file may mix a few, as for a pension and a lump sum. Many more would be a table in disguise.
# An earlier theory is dropped if their table gives more than this share of its members. A few strays must not save it.
_BETTER_TOLD_BY_THE_TABLE = 0.8


@dataclass(frozen=True)
class Patterns:
    """What a sample of members bears out."""

    theories: Sequence[Theory]  # In the order in which they may claim a figure.
    table: TheirTable | None


@dataclass
class _Search:
    """The theories accepted so far, and the evidence that they leave unexplained."""

    unexplained: Evidence
    theories: list[Theory] = field(default_factory=list)

    def consider(self, theories: Iterable[Theory], least: int = LEAST_MEMBERS) -> None:
        """Accepts whichever of these theories enough members bear out."""
        self.accept(borne_out(theories, self.unexplained, least))

    def accept(self, theories: Sequence[Theory]) -> None:
        for theory in theories:
            self.unexplained = self.unexplained.without(theory.fits(self.unexplained))
        self.theories += theories


def find_patterns(
    unexplained: Evidence, headlines: TheirHeadlines, changes: Sequence[Change], known_members: Counter[str]
) -> Patterns:
    """Learns what it can from a sample. `known_members` counts the members that each known mistake explains."""
    search = _Search(unexplained)
    if unexplained.amounts:
        search.consider((*presentation.TRUNCATIONS, *presentation.MONTHLY_FIGURES))
        search.consider(with_increases(search.unexplained))
        _seek_ratios(search, only_across_factors=True)
        _seek_mistakes_in_some_tranches(search, changes, known_members)
    search.consider(combined.pairs(changes, search.unexplained))
    table = None
    if search.unexplained.rows >= LEAST_MEMBERS and headlines.pence:
        table = _seek_their_table(search, headlines, changes)
    _seek_ratios(search, only_across_factors=False)
    return Patterns(search.theories, table)


def _seek_ratios(search: _Search, *, only_across_factors: bool) -> None:
    """Accepts the commonest ratio of their figure to ours, then the next, while any stands out.

    Members who share one wrong factor share a ratio too, and their table is the better account of that. So until a
    table has been tried, a ratio counts only if its members have several different factors.
    """
    if search.unexplained.rows < LEAST_MEMBERS:
        return
    for _ in range(_MOST_RATIOS):
        evidence = search.unexplained
        ratios = borne_out(presentation.uniform_ratios(evidence), evidence)
        if not ratios:
            return
        best = ratios[0]
        if only_across_factors and not _factors_vary(evidence, best.fits(evidence)):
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
        search.consider(combined.in_some_tranches(change, search.unexplained), still_needed)


def _seek_their_table(search: _Search, headlines: TheirHeadlines, changes: Sequence[Change]) -> TheirTable | None:
    """Fits a table to what is left. If one is found, it is accepted, and then tried with each other mistake as well."""
    before_any_theory = headlines.unexplained()
    earlier = {theory: theory.fits(before_any_theory) for theory in search.theories}
    standing = dict(headlines.standing)
    for fits in earlier.values():
        standing = {name: np.where(fits[name], Standing.EXPLAINED, each) for name, each in standing.items()}
    table = find_their_table(replace(headlines, standing=standing))
    if table is None:
        return None

    change = change_of_factors(THEIR_TABLE, lambda ours: ours.with_tables(table.factors.tables), THEIR_TABLE_STAGE)
    by_table = Theory(THEIR_TABLE, (change,))
    # Among many cells, some will look like two mistakes or like a ratio. One table is simpler than all of those.
    table_gives = members_in(by_table.fits(before_any_theory))
    for theory, fits in earlier.items():
        members = members_in(fits)
        if members.any() and table_gives[members].mean() > _BETTER_TOLD_BY_THE_TABLE:
            search.theories.remove(theory)
    search.accept([by_table])

    mistakes = combined.singly([each for each in changes if each.code != OTHER_EDITION])
    search.consider(combined.together(by_table, other) for other in (*mistakes, *presentation.COMMONEST))
    return table
