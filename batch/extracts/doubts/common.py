"""What the doubts share."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

from batch.extracts.cells.problems import Problem
from batch.extracts.contents.extract import Extract
from batch.extracts.formats.sheet import joined
from batch.extracts.layout.places import SourceCells
from batch.workings.calendar import Column
from batch.workings.fields import Circumstance
from batch.workings.steps import Status

_Finding = TypeVar("_Finding")

# For each circumstance, a way to mark the rows of a chunk whose figure it would change.
Matters = Mapping[Circumstance, Callable[[], Column]]


def once_for_each_extract(find: Callable[[Extract], _Finding]) -> Callable[[Extract], _Finding]:
    """Remembers a finding about a whole extract, which every chunk asks for, for as long as the extract is in use."""
    found = WeakKeyDictionary[Extract, _Finding]()

    @wraps(find)
    def remembered(extract: Extract) -> _Finding:
        if extract not in found:
            found[extract] = find(extract)
        return found[extract]

    return remembered


def once_for_each_column(find: Callable[[Extract, int], _Finding]) -> Callable[[Extract, int], _Finding]:
    """Remembers a finding about a whole column of an extract, in the same way."""
    found = WeakKeyDictionary[Extract, dict[int, _Finding]]()

    @wraps(find)
    def remembered(extract: Extract, column: int) -> _Finding:
        by_column = found.setdefault(extract, {})
        if column not in by_column:
            by_column[column] = find(extract, column)
        return by_column[column]

    return remembered


def about_cells(source: SourceCells, rows: Column, status: Status, code: str, sentence: str) -> Problem:
    """Makes a message that starts with each row's own cell."""
    label = source.survey.header.label(source.column)
    return Problem(rows, status, code, sentence, label, joined(source.describe(rows), f" {sentence}"))


def any_named(pattern: str, names: Iterable[str]) -> bool:
    """Says whether any of these inputs' names matches."""
    return any(re.search(pattern, name) for name in names)
