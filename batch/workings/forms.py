"""What an expression needs from its surroundings to become a formula or a sum in words."""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from typing import TYPE_CHECKING, NamedTuple, Protocol

if TYPE_CHECKING:
    from batch.workings.expression import Expr, Named

# What a formula shows where a table has no answer. Text, so that no sum can take it for a number.
NO_FACTOR = "no factor"


class Binding(IntEnum):
    """How tightly a piece of text holds together; decides where brackets go."""

    PHRASE = 0
    COMPARISON = 1
    SUM = 2
    PRODUCT = 3
    POWER = 4
    ATOM = 5


class Text(NamedTuple):
    text: str
    binding: Binding = Binding.ATOM

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


class Sheet(Protocol):
    """The row of a worksheet that a formula is written for."""

    month_end: bool
    factors_found: bool  # The formula is only reached when every look-up succeeded.

    def cell(self, named: Named) -> str: ...

    def span(self, named: Sequence[Named]) -> str:
        """The range from the leftmost of these cells to the rightmost."""


class Reader(Protocol):
    """Supplies one member's numbers for a statement, or the columns' names for the manual."""

    def say(self, named: Named) -> str: ...

    def holds(self, condition: Expr) -> bool | None:
        """None when there is no member in view."""
