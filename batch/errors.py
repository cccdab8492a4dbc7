"""The errors that users see, and how any advice is put in the terms of whoever will read it."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

# Close enough for a slip of the finger. A looser match would offer a different column or option as the one meant.
_LIKENESS_OF_A_MISSPELLING = 0.85

# How the task that is running must have its advice reworded. Threads share it, as they do the working folder.
_rewordings: list[Callable[[str], str]] = []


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


def for_caller(advice: str) -> str:
    """Words our own advice for whoever started the task.

    Every layer writes advice for the command line, as in "Add --date-order dmy". Whatever shows it passes it through
    here, so that someone who runs a job is told of a cell instead. Never pass a user's own data.
    """
    return _rewordings[-1](advice) if _rewordings else advice


@contextmanager
def advice_reworded(reword: Callable[[str], str]) -> Iterator[None]:
    """Makes `for_caller` use this function until the block ends."""
    _rewordings.append(reword)
    try:
        yield
    finally:
        _rewordings.pop()
