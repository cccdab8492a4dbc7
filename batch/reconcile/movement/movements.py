"""How the movement of some members is held, once it has been split by cause.

Money is in whole pence, in arrays that have a row for each headline and a column for each member.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.reconcile.movement.pairing import Both, Pairs
from batch.reconcile.movement.run_rows import NAME
from batch.results.caseload import MEMBER, RECORD
from batch.workings.calendar import Column


@dataclass(frozen=True)
class Movement:
    """What one cause did to the members whom it touched."""

    cause: str
    members: Column  # Their positions among the pairs.
    pence: Column
    shown: Both[pa.Array] | None = None  # The values that changed. Where there are none, the figures are shown.
    notes: pa.Array | None = None
    is_always_listed: bool = False  # A checker should see these members even if no money moved.

    def is_listed(self, headline: int) -> Column:
        """Marks the members who get a line for this headline.

        One who must be listed, though no figure moved, gets a single line under the first headline.
        """
        is_listed: Column = self.pence[headline] != 0
        if self.is_always_listed and headline == 0:
            is_listed |= ~self.pence.any(axis=0)
        return is_listed


@dataclass(frozen=True)
class Transfer:
    """Some members' amounts that moved from one input's column to another's."""

    source: str
    receiver: str
    members: Column  # Their positions among the pairs.


@dataclass(frozen=True)
class Split:
    """Some members' figures in both runs, with movements that add up to the difference for every one of them."""

    pairs: Pairs
    pence: Both[Column]
    movements: Sequence[Movement]
    is_not_reproduced: Column  # Marks the members for whom the factors in use give neither run's figure.
    transfers: Sequence[Transfer] = ()

    def who(self) -> dict[str, pa.Array]:
        """Returns each member's ids and name, from the later run if it has them."""
        texts = {name: self.pairs.text(name) for name in (MEMBER.name, RECORD.name, NAME)}
        return {name: pc.coalesce(text.after, text.before) for name, text in texts.items()}

    @property
    def has_moved(self) -> Column:
        """Marks the members who have at least one line."""
        has_a_line = np.zeros(len(self.pairs), bool)
        for movement in self.movements:
            for headline in range(len(movement.pence)):
                has_a_line[movement.members] |= movement.is_listed(headline)
        return has_a_line


def gathered(
    pairs: Pairs, pence: Both[Column], own: Sequence[Movement], parts: Iterable[tuple[Column, Split]]
) -> Split:
    """Makes one split of some movements and of other splits, each of which is for the pairs at some positions."""
    movements = list(own)
    transfers: list[Transfer] = []
    is_not_reproduced = np.zeros(len(pairs), bool)
    for positions, part in parts:
        movements += (replace(each, members=positions[each.members]) for each in part.movements)
        transfers += (replace(each, members=positions[each.members]) for each in part.transfers)
        is_not_reproduced[positions] = part.is_not_reproduced
    return Split(pairs, pence, movements, is_not_reproduced, transfers)
