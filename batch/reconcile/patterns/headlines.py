"""The figures that their table is fitted to: their headlines, such as the total pension, for a sample of members."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from batch.reconcile.trials.evidence import Evidence
from batch.reconcile.trials.trial import Trial
from batch.workings.calendar import Column


class Standing(IntEnum):
    """What was known of a figure before any table was fitted."""

    AGREES = 0  # It is ours, so their table should be ours in the cells that it reads.
    EXPLAINED = 1  # It differs for some other cause, so it says little about their table.
    UNEXPLAINED = 2  # It differs, and their table may be the reason.


@dataclass(frozen=True)
class TheirHeadlines:
    """Our working of some members, with their figure and its standing for each headline that was compared."""

    trial: Trial
    pence: Mapping[str, Column]
    standing: Mapping[str, Column]
    weights: Column  # For each member, about how many of the whole file he or she stands for.

    def with_standing(self, *wanted: Standing) -> Evidence:
        """Returns the same members as evidence, with only the figures of these standings to explain."""
        theirs = {
            name: np.where(np.isin(self.standing[name], wanted), pence, np.nan) for name, pence in self.pence.items()
        }
        return Evidence(self.trial, theirs, self.pence)
