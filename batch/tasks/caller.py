"""What a task may ask of whoever started it, and the least that it hands back."""

from collections.abc import Callable, Collection, Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from batch.reports.shared.about import Invocation


class Caller(Protocol):
    """A task's way to reach the user before it has finished. No task prints anything itself."""

    @property
    def invocation(self) -> "Invocation":
        """How the task was started, for a workbook's About sheet."""

    def progress(self, *, quiet: bool) -> AbstractContextManager[Callable[[int, int], None]]:
        """Gives a function to call with the number of rows just done and the number in all."""

    def tell(self, sentence: str) -> None: ...

    def warn(self, sentence: str) -> None: ...

    def show(self, lines: Iterable[str]) -> None:
        """Shows what the user needs to read before answering a question."""

    def agrees(self, question: str) -> bool: ...


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """How a task that finished went. One that cannot finish raises `CannotRun` instead."""

    needs_attention: bool
    # The headers of the columns that raised a doubt which a column map would settle: the extracts', then those of the
    # administrator's file.
    doubted_columns: Collection[str] = ()
    their_doubted_columns: Collection[str] = ()
    has_question: bool = False  # The work is done, but the user was asked something and has not answered.
