"""A piece of a formula, or of a sum in words, that knows when it needs brackets."""

from enum import IntEnum
from typing import NamedTuple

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
    """Part of a formula or a sentence, with how tightly it holds together."""

    text: str
    binding: Binding = Binding.ATOM

    def within(self, binding: int) -> str:
        """The text, in brackets if it is looser than what it is put into."""
        return self.text if self.binding >= binding else f"({self.text})"
