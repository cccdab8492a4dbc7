"""How the movement of some members is held, once it has been split by cause.

Money is in whole pence, in arrays that have a row for each headline and a column for each member.
"""

from collections.abc import Sequence
from dataclasses import dataclass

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
class Split:
    """Some members' figures in both runs, with movements that add up to the difference for every one of them."""

    pairs: Pairs
    pence: Both[Column]
    movements: Sequence[Movement]
    not_reproduced: int  # For this many members, the factors in use give neither run's figure.

    def who(self) -> dict[str, pa.Array]:
        """Returns each member's ids and name, from the later run if it has them."""
        texts = {name: self.pairs.text(name) for name in (MEMBER.name, RECORD.name, NAME)}
        return {name: pc.coalesce(text.after, text.before) for name, text in texts.items()}

    def count_moved(self) -> int:
        """Counts the members who have at least one line."""
        has_a_line = np.zeros(len(self.pairs), bool)
        for movement in self.movements:
            for headline in range(len(movement.pence)):
                has_a_line[movement.members] |= movement.is_listed(headline)
        return int(has_a_line.sum())


def note_where(applies: Column, note: str) -> pa.Array:
    """Returns the note for the members to whom it applies, and a null for the others."""
    return pc.if_else(pa.array(applies), note, pa.scalar(None, pa.string()))
