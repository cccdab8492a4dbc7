"""Telling a total from its parts, so that a benefit is not counted once in each."""

import re
from collections.abc import Iterator, Mapping
from itertools import combinations, islice
from typing import NamedTuple

import numpy as np

from batch.extracts.columns.words import header_words
from batch.workings.calendar import Column

# Enough rows to tell a rule from chance, and few enough to try many sums.
ROWS_LOOKED_AT = 200
_MOST_SUMS_TRIED = 2_000
# A few rows may have been altered by hand.
_MOST_ROWS = 0.8
# Each part may have been rounded to the pound, and a copy may be a year's increase ahead.
_ROUNDING_PENCE = 100
_NEAR_COPY = 0.05
_TOTAL_WORDS = {"total", "tot", "ttl", "overall", "combined", "aggregate"}
# Beside "total", these do not narrow it to one part of the benefit.
_GENERAL_WORDS = {"pension", "pen", "lump", "sum", "ls", "grant", "annual", "gross", "amount", "amt", "pa", "£"}


class Amounts(NamedTuple):
    """Some rows of one column of money."""

    header: str
    input: str | None  # The input that it is counted in, if any.
    pence: Column  # Nil where it is blank.


class Repeat(NamedTuple):
    """A counted column that repeats others, of which at least one is counted too."""

    column: int
    of: tuple[int, ...]
    relation: str  # The words that go before the others' names.
    is_whole: bool = True  # It holds nothing but what the others do.


def repeats_among(columns: Mapping[int, Amounts]) -> list[Repeat]:
    """Finds each counted column that is a total or a near copy of others. Of two copies, only one is listed."""
    remaining = {
        column: each._replace(pence=each.pence[:ROWS_LOOKED_AT])
        for column, each in columns.items()
        if (each.pence[:ROWS_LOOKED_AT] > 0).any()
    }
    found = []
    counted = [column for column, each in remaining.items() if each.input]
    for column in sorted(counted, key=lambda column: (not says_total(columns[column].header), -column)):
        others = {other: each for other, each in remaining.items() if other != column}
        if repeat := next(_repeats(column, remaining[column], others), None):
            found.append(repeat)
            del remaining[column]
    return found


def says_total(header: str) -> bool:
    """Says whether the header calls its column a total."""
    return not _TOTAL_WORDS.isdisjoint(header_words(header).split())


def _repeats(column: int, whole: Amounts, others: Mapping[int, Amounts]) -> Iterator[Repeat]:
    """Yields each way in which the column repeats others, the surest first."""
    has_amount = whole.pence > 0

    def mostly(holds: Column) -> bool:
        return bool(np.mean(holds[has_amount]) >= _MOST_ROWS)

    added_to_it = [other for other, each in others.items() if each.input == whole.input]
    smaller = [other for other, each in others.items() if mostly(each.pence <= whole.pence + _ROUNDING_PENCE)]
    for parts in islice(_groups(smaller), _MOST_SUMS_TRIED):
        is_counted_too = all(others[part].input for part in parts) or not set(parts).isdisjoint(added_to_it)
        if is_counted_too:
            total = sum(others[part].pence for part in parts)
            if mostly(np.abs(total - whole.pence) <= _ROUNDING_PENCE):
                yield Repeat(column, parts, "the total of")
    for other in added_to_it:
        is_near = np.abs(others[other].pence - whole.pence) <= _NEAR_COPY * whole.pence
        if mostly(is_near) and not _are_different_years(whole.header, others[other].header):
            yield Repeat(column, (other,), "a copy of")
    for other in added_to_it:
        if other in smaller and _is_named_as_total_of(whole.header, others[other].header):
            yield Repeat(column, (other,), "named as if it were a total that includes", is_whole=False)


def _groups(columns: list[int]) -> Iterator[tuple[int, ...]]:
    """Yields the groups of columns that might be added up: neighbours first, as a total's parts usually are."""
    sizes = range(2, len(columns) + 1)
    yield from (tuple(columns[start : start + size]) for size in sizes for start in range(len(columns) - size + 1))
    yield from (group for size in sizes for group in combinations(columns, size))


def _are_different_years(header: str, other: str) -> bool:
    """One year's accrual is often much like the next."""
    years = re.findall(r"\d\d+", header)
    other_years = re.findall(r"\d\d+", other)
    return bool(years and other_years and years != other_years)


def _is_named_as_total_of(header: str, other: str) -> bool:
    narrowing = set(header_words(header).split()) - _TOTAL_WORDS - _GENERAL_WORDS
    return says_total(header) and not says_total(other) and narrowing <= set(header_words(other).split())
