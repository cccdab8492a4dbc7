"""The bridge from the earlier run's total to the later run's, with a step for each cause."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from batch.reconcile.movement.causes import CHANGES_OF_MEMBERSHIP
from batch.reconcile.movement.movements import Split
from batch.workings.calendar import Column


@dataclass
class HeadlineBridge:
    """The running totals of one figure of one calculation, in pence. `before` and the movements add up to `after`."""

    calculation: str
    label: str
    causes: Mapping[str, str]  # All that are possible, each with its label.
    before: int = 0
    after: int = 0
    # These three are by cause. Falls are negative.
    rises: Counter[str] = field(default_factory=Counter)
    falls: Counter[str] = field(default_factory=Counter)
    _is_touched: dict[str, Column] = field(default_factory=dict)  # A truth for each person.

    def people(self, cause: str) -> int:
        """Counts the people whom a cause touched, however many rows each has."""
        return int(self._is_touched[cause].sum()) if cause in self._is_touched else 0

    @property
    def real_movements(self) -> list[tuple[str, int]]:
        """Lists what moved the members who have a figure in both runs, largest first, with each net amount."""
        causes = [cause for cause in self.causes if cause not in CHANGES_OF_MEMBERSHIP]
        return sorted(self._net_amounts(causes), key=lambda movement: -abs(movement[1]))

    @property
    def changes_of_membership(self) -> list[tuple[str, int]]:
        """Lists the whole figures that came into the total or dropped out of it."""
        return self._net_amounts(list(CHANGES_OF_MEMBERSHIP))

    @property
    def movements(self) -> list[tuple[str, int]]:
        """Lists each cause that touched anybody, leading with what really moved."""
        return [*self.real_movements, *self.changes_of_membership]

    def _net_amounts(self, causes: list[str]) -> list[tuple[str, int]]:
        return [(cause, self.rises[cause] + self.falls[cause]) for cause in causes if self.people(cause)]

    def add(self, split: Split, headline: int) -> None:
        """Adds one chunk of members. `headline` is this figure's position among the calculation's."""
        # Pence are summed as integers, since a float would drop some from a large enough total.
        self.before += int(split.pence.before[headline].astype(np.int64).sum())
        self.after += int(split.pence.after[headline].astype(np.int64).sum())
        for movement in split.movements:
            pence = movement.pence[headline].astype(np.int64)
            self.rises[movement.cause] += int(pence[pence > 0].sum())
            self.falls[movement.cause] += int(pence[pence < 0].sum())
            touched = split.pairs.person[movement.members[movement.is_listed(headline)]]
            if len(touched):
                most_people = sum(map(len, split.pairs.runs))
                self._is_touched.setdefault(movement.cause, np.zeros(most_people, bool))[touched] = True
