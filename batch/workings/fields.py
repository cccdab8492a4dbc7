"""Inputs, declared once. The pandera schema, the templates and the column reference all come from these."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from batch.workings import calendar
from batch.workings.units import Unit

# No pension or lump sum in these schemes comes near this; a figure above it is a misplaced id or date.
LARGEST_AMOUNT = 10_000_000


@dataclass(frozen=True)
class Field:
    """One column that a calculation reads: what it means, how it may be headed, and what it may hold."""

    name: str
    label: str
    unit: Unit
    help: str
    required: bool = False
    # Other headers that surely mean this.
    aliases: tuple[str, ...] = ()
    # Headers that may mean this, or something a little different. They stop the run until a column map settles it.
    look_alikes: tuple[str, ...] = ()
    # Other words for it, from which `map` suggests it. They never decide anything.
    hints: tuple[str, ...] = ()
    minimum: float | None = None
    maximum: float | None = None
    # For a choice, each value with the other ways that people write it.
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict, hash=False)
    # For a whole number, the only values allowed.
    allowed: tuple[int, ...] = ()
    # A two-digit year is read as this year or one of the next 99.
    century_from: int = 1970
    # A column that holds nothing but these choices is this input, whatever its header.
    known_by_contents: bool = False
    # An amount that is not added to the award, so a benefit that was mistaken for it would be lost.
    is_beside_the_award: bool = False
    # Few extracts have it, so it is listed after all the others.
    comes_last: bool = False
    # If a faulty cell is only a doubt, the flag that the run then ticks, so that no step takes the cell for a blank.
    unreadable_flag: str = ""

    @property
    def options(self) -> list[str]:
        """The only values that the column may hold, or none if it is not so limited."""
        return list(self.choices) or [str(value) for value in self.allowed]

    @property
    def accepts(self) -> str:
        """What may go in the column, in words."""
        if self.options:
            return " or ".join(self.options)
        if self.minimum is None or self.maximum is None:
            return self.unit.value
        if self.unit.is_money:
            return f"{self.unit.value}, from {self.minimum:,.0f} to {self.maximum:,.0f}"
        return f"{self.unit.value}, from {self.unit.show(self.minimum)} to {self.unit.show(self.maximum)}"

    def show(self, value: float) -> str:
        """One of its values, as a person would write it."""
        if self.choices and not math.isnan(value):
            return self.options[int(value)]
        return self.unit.show(value)


def money(name: str, label: str, help: str, **more: Any) -> Field:
    """Declares an amount in pounds, which cannot be negative."""
    return Field(name, label, Unit.MONEY, help, minimum=0, maximum=LARGEST_AMOUNT, **more)


def day(name: str, label: str, help: str, **more: Any) -> Field:
    """Declares a date."""
    return Field(name, label, Unit.DATE, help, minimum=calendar.EARLIEST, maximum=calendar.LATEST, **more)


def percent(name: str, label: str, help: str, minimum: float = 0, maximum: float = 100, **more: Any) -> Field:
    """Declares a percentage, which is written as 2.5 and not 0.025."""
    return Field(name, label, Unit.PERCENT, f"{help} 2.5 means 2.5%.", minimum=minimum, maximum=maximum, **more)


def choice(name: str, label: str, help: str, choices: Mapping[str, tuple[str, ...]], **more: Any) -> Field:
    """Declares one of a few words. `choices` gives each with the other ways that people write it."""
    return Field(name, label, Unit.CHOICE, help, choices=choices, **more)


def flag(name: str, label: str, help: str, **more: Any) -> Field:
    """Declares a yes or no, where a blank means no."""
    spellings = {"Y": ("yes", "true", "t", "1", "-1"), "N": ("no", "false", "f", "0")}
    return choice(name, label, f"{help} Blank means no.", spellings, **more)


MEMBER_ID = Field(
    "member_id",
    "Member",
    Unit.TEXT,
    "The member's reference, kept exactly as written.",
    required=True,
    aliases=(
        *(f"{whose} {word}" for whose in ("member", "membership") for word in ("ref", "reference", "no", "number")),
        "membership id",
    ),
)
RECORD_ID = Field(
    "record_id",
    "Record",
    Unit.TEXT,
    "Tells apart the rows of a member with several employments.",
    aliases=("record ref", "record no", "record number", "employment id", "employment ref", "employment number"),
)
SCHEME_YEAR = Field(
    "scheme_year",
    "Scheme year",
    Unit.SCHEME_YEAR,
    "2016 or 2016/17 is the year from 1 April 2016.",
    aliases=("year",),
    minimum=1990,
    maximum=2098,
)


def year_label(year: int) -> str:
    """A scheme year as people write it, such as 2016/17."""
    return f"{year}/{(year + 1) % 100:02d}"


@dataclass(frozen=True)
class Repeating:
    """Inputs that repeat: `debit_1_date` by number, or `accrued_2016` by scheme year."""

    noun: str
    fields: tuple[Field, ...]
    by_year: bool = False
    may_be_alike: bool = False  # Two of a member's may rightly be the same in every input, as twins are.

    def column(self, item: Field, number: int) -> str:
        """The name of one repeating input's column, for this number or year."""
        return f"{item.name}_{number}" if self.by_year else f"{self.noun}_{number}_{item.name}"

    def numbered(self, item: Field, number: int) -> Field:
        """One repeating input, as the field that it is for this number or year."""
        which = year_label(number) if self.by_year else f"{self.noun.capitalize()} {number}"
        return replace(item, name=self.column(item, number), label=f"{which}: {item.label}", aliases=())


@dataclass(frozen=True)
class Circumstance:
    """Something that changes a figure, and that a column which is not an input may give away."""

    noun: str
    remedy: str
    in_header: str  # A pattern for the header's words: the rows that are not nil then have it.
    in_cells: str = ""  # A pattern for a cell, under any header.
    amounts_only: bool = False  # Only a column of amounts gives it away.
