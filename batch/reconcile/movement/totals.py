"""The bridge from the earlier run's total to the later run's, with a step for each cause."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from batch.reconcile.movement.movements import Split


@dataclass
class HeadlineBridge:
    """The running totals of one headline of one calculation, in pence. `before` and the movements add up to `after`."""

    calculation: str
    label: str
    causes: Sequence[str]  # All that are possible, in the order in which they are reported.
    before: int = 0
    after: int = 0
    # These three are by cause. Falls are negative.
    members: Counter[str] = field(default_factory=Counter)
    rises: Counter[str] = field(default_factory=Counter)
    falls: Counter[str] = field(default_factory=Counter)

    @property
    def movements(self) -> list[tuple[str, int]]:
        """Lists each cause that touched anybody, with its net amount."""
        return [(cause, self.rises[cause] + self.falls[cause]) for cause in self.causes if self.members[cause]]

    def add(self, split: Split, headline: int) -> None:
        """Adds one chunk of members. `headline` is this headline's position among the calculation's."""
        # Pence are summed as integers, since a float would drop some from a large enough total.
        self.before += int(split.pence.before[headline].astype(np.int64).sum())
        self.after += int(split.pence.after[headline].astype(np.int64).sum())
        for movement in split.movements:
            pence = movement.pence[headline].astype(np.int64)
            self.members[movement.cause] += int(movement.is_listed(headline).sum())
            self.rises[movement.cause] += int(pence[pence > 0].sum())
            self.falls[movement.cause] += int(pence[pence < 0].sum())
