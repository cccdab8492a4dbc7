"""Picks out the figures that moved most, which are the first that a checker will want to look at."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from batch.reconcile.movement.movements import Split
from batch.results.caseload import STATUS
from batch.workings.steps import Status

# This many fit on one printed page.
_MOST_KEPT = 20


@dataclass(frozen=True)
class LargeMovement:
    """One member's figure in both runs, in pence."""

    member: str  # The ids and the name, as one text.
    label: str  # The headline's.
    causes: str
    before: int
    after: int

    @property
    def change(self) -> int:
        return self.after - self.before


def largest_in(split: Split, headline: int, label: str, causes: Mapping[str, str]) -> list[LargeMovement]:
    """Finds the largest movements of one headline in one chunk of members.

    Only members with a figure in both runs count. Whole figures that came or went would fill the list, and hide the
    pensions that really moved. `causes` gives the words for each cause.
    """
    before = split.pence.before[headline]
    after = split.pence.after[headline]
    statuses = split.pairs.numbers(STATUS.name)
    has_both_figures = (statuses.before == Status.OK) & (statuses.after == Status.OK)
    moved = np.flatnonzero(has_both_figures & (after != before))
    largest_first = moved[np.argsort(-np.abs(after - before)[moved], kind="stable")]

    who = split.who().values()
    largest = []
    for member in largest_first[:_MOST_KEPT].tolist():
        ids_and_name = ", ".join(filter(None, (text[member].as_py() for text in who)))
        in_words = "; ".join(causes[cause] for cause in _causes_of(split, headline, member))
        largest.append(LargeMovement(ids_and_name, label, in_words, int(before[member]), int(after[member])))
    return largest


def keep_largest(movements: Iterable[LargeMovement]) -> list[LargeMovement]:
    """Keeps the largest, whether they are rises or falls. Of two that are equal, the earlier comes first."""
    return sorted(movements, key=lambda movement: -abs(movement.change))[:_MOST_KEPT]


def _causes_of(split: Split, headline: int, member: int) -> list[str]:
    return [
        movement.cause for movement in split.movements if movement.pence[headline][movement.members == member].any()
    ]
