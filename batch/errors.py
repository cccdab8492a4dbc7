"""The errors that users see."""

from collections.abc import Iterable
from difflib import get_close_matches

# Close enough for a slip of the finger. A looser match would offer a different column or option as the one meant.
_LIKENESS_OF_A_MISSPELLING = 0.85


class CannotRun(ValueError):
    """The work cannot start or go on. The message says where the fault is and what to do."""


class NeedsMap(CannotRun):
    """Some headers are in doubt, and a column map would settle them."""

    def __init__(self, message: str, *, for_their_figures: bool = False) -> None:
        super().__init__(message)
        self.for_their_figures = for_their_figures


def suggestion(word: str, known: Iterable[str]) -> str:
    """Gives a sentence that offers the nearest known name, or else all of them."""
    names = list(known)
    close = get_close_matches(word, names, n=1, cutoff=_LIKENESS_OF_A_MISSPELLING)
    return f"Did you mean {close[0]}?" if close else f"Choose from {', '.join(names)}."
