"""Factor tables, their editions, and the constants and conventions that go with them."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from enum import Enum
from functools import cached_property

import numpy as np

from batch.errors import CannotRun, suggestion
from batch.workings.calendar import Column
from batch.workings.conventions import Convention, checked_choice
from batch.workings.units import Unit


class Layout(Enum):
    """How a table is set out on its sheet, which also decides how a key finds its figure."""

    AGES_DOWN = "ages down, months across"
    AGES_ACROSS = "ages across, months down"
    LIST = "one row for each whole number"
    POINTS = "points"
    BANDS = "bands"
    PERIODS = "periods"

    @property
    def is_grid(self) -> bool:
        """Whether it has a figure for each age in years and months."""
        return self in (Layout.AGES_DOWN, Layout.AGES_ACROSS)

    @property
    def is_banded(self) -> bool:
        """Whether each figure applies from its own key until the next."""
        return self in (Layout.BANDS, Layout.PERIODS)


def column_name(heading: str) -> str:
    """The name by which steps ask for a column: `Male pension (a year)` is `male_pension`."""
    without_brackets = re.sub(r"\(.*?\)", "", heading)
    return "_".join(re.findall(r"[a-z0-9]+", without_brackets.lower()))


def heading_unit(heading: str) -> Unit:
    """What a table's column measures, judged by its heading."""
    if "%" in heading:
        return Unit.PERCENT
    return Unit.DATE if "date" in heading.lower() else Unit.NUMBER


@dataclass(frozen=True, eq=False)
class Edition:
    """One issue of a table.

    Keys ascend. A grid's are ages in months. Bands and periods run to the next key and the last has no end, so a
    last band that does end is followed by one of NaN.
    """

    table: str
    title: str
    layout: Layout
    key_heading: str
    headings: tuple[str, ...]
    keys: Column
    values: tuple[Column, ...]
    source: str
    issued: date | None = None
    in_force: date | None = None
    doubtful_after: date | None = None
    known_breaks: str = ""  # The keys at which the figures rightly leave their trend.
    note: str = ""
    sheet: str = ""
    number: int = 1  # Its place among the table's editions, from the earliest.
    # Each figure that looks like a slip, by its column and its position among the keys.
    doubtful_cells: frozenset[tuple[str, int]] = frozenset()

    @cached_property
    def columns(self) -> dict[str, Column]:
        """Each column's figures, by its name."""
        return {column_name(heading): values for heading, values in zip(self.headings, self.values, strict=True)}

    @cached_property
    def is_loaded(self) -> bool:
        """False for a sheet that is still waiting for the user's own figures."""
        return not np.isnan(self.values[0]).all()

    @property
    def key_unit(self) -> Unit:
        """What the keys measure."""
        return Unit.AGE_MONTHS if self.layout.is_grid else heading_unit(self.key_heading)

    @property
    def label(self) -> str:
        """The edition as results and messages name it."""
        return f"{self.table} {self.in_force}" if self.in_force else self.table

    def excel_name(self, part: str) -> str:
        """The defined name of a column, or of a date, in the workbook's copy of this edition."""
        edition = f"_ed{self.number}" if self.number > 1 else ""
        return re.sub(r"\W", "_", f"{self.table}{edition}_{part}")


@dataclass(frozen=True)
class Constant:
    """A single figure from the factor file, with what it means and where it comes from."""

    name: str
    value: float
    unit: Unit
    meaning: str
    source: str


@dataclass(frozen=True)
class Factors:
    """All that a factor file holds. Each table's editions are in the order that they came into force."""

    tables: Mapping[str, tuple[Edition, ...]]
    constants: Mapping[str, Constant]
    conventions: Mapping[str, str]
    origin: str  # The file, as messages name it.
    borrowed: tuple[str, ...] = ()  # What an older file lacks, and was taken from the packaged copy.
    lost: tuple[str, ...] = ()  # Sheets that the file lists on its Index but no longer has.
    # Every convention that some calculation declares, against which a change of choice is checked.
    known_conventions: Mapping[str, Convention] = field(kw_only=True)

    def editions(self, table: str) -> tuple[Edition, ...]:
        """A table's editions. A table that the file lacks stops the run."""
        if table not in self.tables:
            raise CannotRun(f"{self.origin} has no sheet for the table {table}. Copy it back from a backup.")
        return self.tables[table]

    def is_loaded(self, table: str) -> bool:
        """Whether a table has figures, or is still waiting for the user's."""
        return self.editions(table)[0].is_loaded

    def tables_called(self, name: str) -> list[str]:
        """The table of this name in any case; or its parts, whose names add _B and _C."""
        found = [table for table in self.tables if re.fullmatch(rf"{re.escape(name)}(_[BC])?", table, re.IGNORECASE)]
        if not found:
            raise CannotRun(f"There is no table called {name!r}. {suggestion(name.upper(), self.tables)}")
        return found

    def constant(self, name: str) -> Constant:
        """A constant or threshold. One that the file lacks stops the run."""
        if name not in self.constants:
            raise CannotRun(f"{self.origin}, sheet Constants, has no row for {name}. Copy it back from a backup.")
        return self.constants[name]

    def with_tables(self, tables: Mapping[str, tuple[Edition, ...]]) -> Factors:
        """A copy in which these tables are added or replaced."""
        return replace(self, tables={**self.tables, **tables})

    def with_conventions(self, changes: Mapping[str, str]) -> Factors:
        """A copy with other choices for some conventions. A name or a choice that is unknown stops the run."""
        checked = {name: checked_choice(name, value, self.known_conventions) for name, value in changes.items()}
        return replace(self, conventions={**self.conventions, **checked})


def edition_on(editions: Sequence[Edition], day: date) -> Edition:
    """The edition in force on a day. A day before them all gets the first."""
    for edition in reversed(editions):
        if edition.in_force is None or edition.in_force <= day:
            return edition
    return editions[0]
