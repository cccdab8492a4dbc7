"""Causes that are learned from the whole file. The simplest are tried first, each on what is still unexplained."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from batch.reconcile.causes import THEIR_TABLE, with_other_factors
from batch.reconcile.evidence import Change, Evidence, Masks, members_in
from batch.reconcile.patterns import combined, presentation
from batch.reconcile.patterns.fitting import EXPLAINED, OPEN, Figures
from batch.reconcile.patterns.increases import with_increases
from batch.reconcile.patterns.their_table import TheirTable, their_table
from batch.reconcile.patterns.theory import LEAST_MEMBERS, Theory, borne_out

_MOST_RATIOS = 4


class Patterns:
    def __init__(
        self, unexplained: Evidence, headlines: Figures, changes: Sequence[Change], known: Counter[str]
    ) -> None:
        """`headlines` has members of every standing, and `known` the number that each known mistake explains."""
        self.theories: list[Theory] = []
        self.table: TheirTable | None = None
        self._open = unexplained
        if unexplained.amounts:
            self._try((*presentation.TRUNCATIONS, *presentation.MONTHLY_FIGURES))
            self._try(with_increases(self._open))
            self._ratios(varied_only=True)
            for change in changes if self._open.rows else ():
                self._try(combined.in_some_tranches(change, self._open), max(LEAST_MEMBERS - known[change.code], 1))
        self._try(combined.pairs(changes, self._open))
        if self._open.rows >= LEAST_MEMBERS and headlines.pence:
            self._their_table(headlines, changes)
        self._ratios(varied_only=False)

    def _try(self, theories: Iterable[Theory], least: int = LEAST_MEMBERS) -> None:
        self._accept(borne_out(theories, self._open, least))

    def _accept(self, theories: Sequence[Theory]) -> None:
        for theory in theories:
            self._open = self._open.without(theory.fits(self._open))
        self.theories += theories

    def _ratios(self, *, varied_only: bool) -> None:
        """Members who share one wrong factor share a ratio too. Their table is the better account of that."""
        for _ in range(_MOST_RATIOS if self._open.rows >= LEAST_MEMBERS else 0):
            best = borne_out(presentation.uniform_ratios(self._open), self._open)[:1]
            if not best or (varied_only and not self._factors_vary(best[0].fits(self._open))):
                return
            self._accept(best)

    def _factors_vary(self, fits: Masks) -> bool:
        steps = [step for main in self._open.model.work.main_factors for step in main.steps[:1]]
        factors = [self._open.working.value(step.name)[members_in(fits)] for step in steps]
        return not factors or max(len(np.unique(each)) for each in factors) >= LEAST_MEMBERS

    def _their_table(self, headlines: Figures, changes: Sequence[Change]) -> None:
        standing = dict(headlines.standing)
        open_pence = {name: np.where(standing[name] == OPEN, pence, np.nan) for name, pence in headlines.pence.items()}
        was_open = Evidence(headlines.working, open_pence)
        earlier = {theory: theory.fits(was_open) for theory in self.theories}
        for fits in earlier.values():
            standing = {name: np.where(fits[name], EXPLAINED, each) for name, each in standing.items()}
        self.table = their_table(replace(headlines, standing=standing))
        if self.table is None:
            return
        theirs = self.table.factors.tables
        change = with_other_factors(THEIR_TABLE, lambda ours: ours.with_tables(theirs))
        theory = Theory(THEIR_TABLE, (replace(change, stage=change.stage - 1),))
        # Among many cells, some will look like two mistakes or like a ratio. One table is simpler than all of those.
        by_table = members_in(theory.fits(was_open))
        for other, fits in earlier.items():
            if members_in(fits).any() and by_table[members_in(fits)].mean() > 0.8:
                self.theories.remove(other)
        self._accept([theory])
        others = (
            *combined.singly([each for each in changes if each.code != "other_edition"]),
            *combined.SHOWN_OTHERWISE,
        )
        self._try(combined.together(theory, other) for other in others)
