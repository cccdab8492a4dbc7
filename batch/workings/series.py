"""Running series, such as a rate that changes from time to time, whose later editions add to a history.

A new table of factors replaces the old one. A new edition of a series may list only what is recent, and the past must
not change because of that, so each edition is read with the rest filled in from the others.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from batch.workings.calendar import from_serial, serial
from batch.workings.tables import Edition, Layout

_SERIES_KEPT = 32  # Calculations that share a workbook must share its copy of a series. A run has only a few.


class _Row(NamedTuple):
    """Where one row of a series comes from."""

    edition: Edition
    position: int

    def figure(self, column: int) -> float:
        """Columns go by their place, since a later edition may word a heading differently, or add one of its own."""
        columns = self.edition.values
        return float(columns[column][self.position]) if column < len(columns) else np.nan

    @property
    def doubtful_columns(self) -> list[int]:
        cells = self.edition.doubtful_cells
        return [column for column, name in enumerate(self.edition.columns) if (name, self.position) in cells]


_Rows = dict[float, _Row]  # By key.


@lru_cache(maxsize=_SERIES_KEPT)
def completed(editions: tuple[Edition, ...]) -> tuple[Edition, ...]:
    """A series' editions, each with the rows that it lacks taken from the others."""
    if len(editions) == 1:
        return editions
    if editions[0].layout is Layout.PERIODS:
        history = _history(editions)
        return tuple(_with_rows(edition, history) for edition in editions)
    return tuple(_with_rows(edition, _years(editions, place)) for place, edition in enumerate(editions))


def days_in_doubt(editions: Sequence[Edition]) -> Iterator[tuple[date, date]]:
    """The first and last days of each time between one edition's becoming doubtful and the next one's first rate."""
    for earlier, later in pairwise(editions):
        if earlier.doubtful_after is None:
            continue
        first = serial(earlier.doubtful_after) + 1
        if first < later.keys[0]:
            yield from_serial(first), from_serial(later.keys[0] - 1)


def _own_rows(edition: Edition) -> _Rows:
    return {key: _Row(edition, position) for position, key in enumerate(edition.keys.tolist())}


def _history(editions: Sequence[Edition]) -> _Rows:
    """Every change of a rate. Each day takes the edition in force on it, or else the nearest that reaches that day."""
    rows = _own_rows(editions[0])
    for earlier, later in pairwise(editions):
        since = _takes_over(earlier, later)
        own = _own_rows(later)
        first_held = min(rows)
        rows = {key: row for key, row in rows.items() if key < since}
        rows |= {key: row for key, row in own.items() if key >= since or key < first_held}
        rows[since] = own[max(key for key in own if key <= since)]
    return rows


def _takes_over(earlier: Edition, later: Edition) -> float:
    """The first day on which the later edition gives the rate.

    That is its date in force, or sooner if it lists a change that came too late for the earlier edition to know of.
    """
    known_until = serial(earlier.doubtful_after) if earlier.doubtful_after else earlier.keys[-1]
    news = later.keys[later.keys > known_until].tolist()
    in_force = serial(later.in_force) if later.in_force else later.keys[0]
    return float(max(min([in_force, *news]), later.keys[0]))


def _years(editions: Sequence[Edition], place: int) -> _Rows:
    """One edition's years, and the others' as far as they run on from those without a break.

    For a year that it lacks, the last edition before it is preferred, and then the first one after it.
    """
    rows: _Rows = {}
    for edition in (*reversed(editions[place + 1 :]), *editions[: place + 1]):
        rows |= _own_rows(edition)
    first = float(editions[place].keys[0])
    while first - 1 in rows:
        first -= 1
    last = float(editions[place].keys[-1])
    while last + 1 in rows:
        last += 1
    return {year: row for year, row in rows.items() if first <= year <= last}


def _with_rows(edition: Edition, rows: _Rows) -> Edition:
    """The edition with these rows in place of its own. A figure that looked like a slip still does."""
    keys = sorted(rows)
    in_order = [rows[key] for key in keys]
    values = [np.array([row.figure(column) for row in in_order]) for column in range(len(edition.values))]
    doubtful = {
        (name, position)
        for position, row in enumerate(in_order)
        for column, name in enumerate(edition.columns)
        if column in row.doubtful_columns
    }
    is_all_its_own = all(row.edition is edition for row in in_order)
    return replace(
        edition,
        keys=np.array(keys),
        values=tuple(values),
        doubtful_cells=frozenset(doubtful),
        source=edition.source if is_all_its_own else f"{edition.source}, completed from the table's other editions",
    )
