"""The time between an older edition becoming doubtful and the start of the one that is being imported.

Rows that reach into such a gap are warned, and their corrections are held, because an edition may be missing. Only the
user can find out whether one is.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise

from batch.factors.series import is_running_series
from batch.factors.storable import storable
from batch.workings.tables import Edition, Factors


@dataclass(frozen=True)
class Gap:
    """The days after `doubtful_after` and before `next_in_force`, for which no edition of a table is trusted."""

    older: Edition
    doubtful_after: date
    next_in_force: date

    @property
    def closed(self) -> Edition:
        """The older edition, once the user has said that it ran on until the next. Its note records that."""
        record = (
            f"It was marked doubtful after {self.doubtful_after}. That was cleared on the user's word that no edition "
            f"came between it and the one in force from {self.next_in_force}."
        )
        return replace(self.older, doubtful_after=None, note=storable(f"{self.older.note} {record}"))


def gaps_before(imported: Iterable[Edition], factors: Factors) -> Iterator[Gap]:
    """Finds the gap before each of these editions, which must be among the factors, if it has one."""
    for edition in imported:
        if is_running_series(edition.table):
            continue  # Its later edition covers the days between.
        for older, newer in pairwise(factors.editions(edition.table)):
            if newer.in_force != edition.in_force or not (older.doubtful_after and newer.in_force):
                continue
            if (newer.in_force - older.doubtful_after).days > 1:
                yield Gap(older, older.doubtful_after, newer.in_force)


def with_gaps_closed(factors: Factors, gaps: Iterable[Gap]) -> Factors:
    """Gives the factors as they will be once the user's answer is saved."""
    tables = dict(factors.tables)
    for gap in gaps:
        table = gap.older.table
        tables[table] = tuple(gap.closed if each is gap.older else each for each in tables[table])
    return factors.with_tables(tables)
