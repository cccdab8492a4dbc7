"""How a calculation's long sums are put to a reader: tables for a statement, and sentences for the manual.

A calculation that declares nothing has each of its steps shown as a line, in the vocabulary's own words.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

import numpy as np

from batch.workings.expression import Expr
from batch.workings.rounding import whole_units
from batch.workings.scope import Scope
from batch.workings.units import Unit, pounds
from batch.workings.workings import Workings

Row = Sequence[str]


def in_pence(amount: float) -> int:
    """An amount as a reader is shown it, to the nearest penny."""
    return int(whole_units(np.asarray(amount)))


def to_the_penny(amount: float) -> str:
    """An amount in pounds and pence."""
    return pounds(in_pence(amount))


def period(first_day: float, day_after: float) -> str:
    """Some days, from the first to the last of them."""
    return f"{Unit.DATE.show(first_day)} to {Unit.DATE.show(day_after - 1)}"


class Figures:
    """One member's inputs and steps, by their columns' names. A name that the calculation lacks is an error."""

    def __init__(self, work: Workings, scope: Scope, *, has_result: bool) -> None:
        self.work = work
        self.scope = scope
        self.has_result = has_result

    def value(self, expr: Expr) -> float:
        """The member's value of any expression."""
        return float(self.scope.column(expr)[0])

    def __getitem__(self, name: str) -> float:
        named = self.work.column_if_present(name)
        return math.nan if named is None else self.value(named)

    def has(self, name: str) -> bool:
        """Whether the member has a figure in this column."""
        return not math.isnan(self[name])

    def show(self, name: str) -> str:
        """A figure for a table's cell, with money to the penny. A blank gives an empty cell."""
        if not self.has(name):
            return ""
        named = self.work.column(name)
        return to_the_penny(self[name]) if named.unit.is_money else named.show(self[name])

    def numbered(self, template: str) -> list[int]:
        """The years or bands, in order, for which the member has a step named like `gap_{}`."""
        pattern = re.compile(template.format(r"(\d+)"))
        matches = (pattern.fullmatch(step.name) for step in self.work.steps)
        return [int(match[1]) for match in matches if match and self.has(match[0])]


@dataclass(frozen=True)
class Grid:
    """A small table of text. Its first column says what each row is, and its `total` is the sum's result."""

    headings: Row
    rows: Sequence[Row]
    total: Row = ()

    def without_empty_columns(self) -> Grid:
        """The same table, less the columns in which this member has nothing."""
        kept = [place for place in range(len(self.headings)) if any(row[place] for row in self.rows)]

        def cut(row: Row) -> Row:
            return [row[place] for place in kept] if row else ()

        return Grid(cut(self.headings), [cut(row) for row in self.rows], cut(self.total))


def odd_pence(amounts: Iterable[float], total: float, *, columns: int) -> list[Row]:
    """A row that makes a last column add up as it is printed, if its unrounded amounts would not."""
    difference = in_pence(total) - sum(map(in_pence, amounts))
    blanks = [""] * (columns - 2)
    return [("Odd pence from rounding", *blanks, pounds(difference))] if difference else []


@dataclass(frozen=True)
class Passage:
    """Words and a table that take the place of some columns' lines. It stands where the last of those would."""

    covers: Sequence[str]  # Their names, or patterns such as `gap_*`.
    title: str = ""  # Without one, the lines are only left out.
    paragraph: str = ""
    sentences: Sequence[str] = ()
    grid: Grid | None = None

    def takes_in(self, name: str) -> bool:
        """Whether this stands for the column of this name."""
        return any(fnmatchcase(name, pattern) for pattern in self.covers)


@dataclass(frozen=True)
class Words:
    """How the manual describes a step whose formula is too involved to read. An empty part keeps the formula."""

    worked_as: str = ""
    applies_when: str = ""


PassageWriter = Callable[[Figures], Iterable[Passage]]


@dataclass(frozen=True)
class Presentation:
    """A calculation's own passages, and its words for steps, by their names or patterns."""

    writers: tuple[PassageWriter, ...] = ()
    words: Mapping[str, Words] = field(default_factory=dict, hash=False)

    def __or__(self, other: Presentation) -> Presentation:
        return Presentation((*self.writers, *other.writers), {**self.words, **other.words})

    def passages(self, figures: Figures) -> list[Passage]:
        """What it has to say of one member."""
        return [passage for write in self.writers for passage in write(figures)]

    def words_for(self, name: str) -> Words:
        """The words of the first pattern that fits a step's name, or none."""
        return next((words for pattern, words in self.words.items() if fnmatchcase(name, pattern)), Words())
