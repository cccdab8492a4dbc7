"""One attempt at their table, and the measures by which attempts are compared.

An attempt fits some cells to some equations, settles the result, and keeps what is supported. It is good if it gives
many unexplained figures to the penny, and bad if it would change the figures of members who agree with ours.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from batch.reconcile.patterns.their_table.equations import Equations
from batch.reconcile.patterns.their_table.fitting import nearest_table
from batch.reconcile.patterns.their_table.settling import settled_table
from batch.reconcile.patterns.their_table.support import supported_table
from batch.reconcile.patterns.theory import LEAST_MEMBERS
from batch.workings.calendar import Column

NEAR = 4  # A miss of less than this many times the noise may be rounding alone.
NO_MERIT = -np.inf

# A member who agrees counts against a table, but only by this much, as their system may use it for just some members.
_COST_OF_A_CONTRADICTION = 1 / 2
_CLEARLY_BETTER = 2  # In figures. A table with more freedom gains one or two by luck.
_USUAL_SHARE_OF_STRAYS = 0.04  # Of all figures. So many may differ for reasons of their own, whatever the table.
_MUCH_NEARER = 5  # A miss that is divided by this has been mostly accounted for.


@dataclass(frozen=True)
class Attempt:
    """A table that was fitted to the `used` equations by moving the `free` cells."""

    equations: Equations
    used: Column
    free: Column
    fitted: Column  # A value for each cell, not yet rounded.
    changed_on: int | None = None  # The day on which a second edition starts, if the attempt has one.

    @cached_property
    def values(self) -> Column:
        """The table as it would be reported. Some attempts are only stepping stones, and never need it."""
        return supported_table(self.equations, settled_table(self.equations, self.fitted, self.used, self.free))

    @cached_property
    def _gaps(self) -> Column:
        return self.equations.gaps(self.values)

    def _count_members(self, is_counted: Column) -> int:
        return len(np.unique(self.equations.member[is_counted]))

    @property
    def explains(self) -> int:
        """The number of members with an unexplained figure that it gives."""
        return self._count_members((self._gaps == 0) & self.equations.is_unexplained)

    @property
    def explains_again(self) -> int:
        """The number of members with a figure that it gives, and that already has another cause."""
        return self._count_members((self._gaps == 0) & self.equations.is_explained)

    @property
    def contradicts(self) -> int:
        """The number of members who agree with ours, and whom it takes further from their figure or leaves blank."""
        is_as_near_as_ours = np.abs(self._gaps) <= np.abs(self.equations.theirs - self.equations.ours)
        return self._count_members(self.equations.agrees & ~is_as_near_as_ours)

    @property
    def merit(self) -> float:
        """The figures that it explains, less a cost for contradictions. Too few members give it no merit at all."""
        if self.explains < LEAST_MEMBERS:
            return NO_MERIT
        hits = np.count_nonzero((self._gaps == 0) & self.equations.is_unexplained)
        return float(hits - self.contradicts * _COST_OF_A_CONTRADICTION)

    @property
    def leaves_room(self) -> bool:
        """Whether there are signs that a table of another form would do better. Those are slow to try."""
        is_missed = self.equations.is_unexplained & (self._gaps != 0)
        explains_only_some = self.merit > 0 and is_missed.mean() > _USUAL_SHARE_OF_STRAYS
        return bool(explains_only_some or self.contradicts >= LEAST_MEMBERS or self._comes_near(is_missed))

    @property
    def is_good_enough(self) -> bool:
        return self.merit > 0 and not self.leaves_room

    def _comes_near(self, is_missed: Column) -> bool:
        """Says whether the fit brought many figures much nearer, though not to the penny, as a wrong form would."""
        ours = self.equations.cells.ours
        before = np.abs(self.equations.misses(ours))[is_missed]
        after = np.abs(self.equations.misses(self.fitted))[is_missed]
        brought_near = np.count_nonzero(after < before / _MUCH_NEARER)
        quarter = len(after) // 4
        # Each cell that moved can bring one stray near, which shows nothing. "Many" is a quarter more than those.
        cells_moved = int(np.count_nonzero(np.nan_to_num(self.fitted - ours)))
        return bool(brought_near > min(cells_moved, quarter) + max(quarter, LEAST_MEMBERS))


def attempt(equations: Equations, used: Column, free: Column | None = None, changed_on: int | None = None) -> Attempt:
    """Fits a table to the `used` equations, moving the `free` cells or else all."""
    if free is None:
        free = np.ones(equations.cells.count, dtype=bool)
    return Attempt(equations, used, free, nearest_table(equations, used, free), changed_on)


def better(simpler: Attempt, other: Attempt) -> Attempt:
    """Keeps the simpler attempt, unless the other is clearly better."""
    return other if other.merit > simpler.merit + _CLEARLY_BETTER else simpler
