"""Writing to the terminal."""

import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from threading import Timer
from typing import TYPE_CHECKING, Any

import click

from batch.errors import CannotRun, for_caller
from batch.reports.text import printable

if TYPE_CHECKING:
    from batch.reports.shared.about import Invocation

_PATIENCE_SECONDS = 1.0  # On a shorter run, a progress bar would only flicker.
_PLAIN_SIGNS = {"−": "-", "≤": "<=", "≥": ">="}


@dataclass(frozen=True)
class Terminal:
    """The `Caller` of a task that was started from the command line, directly or as a job."""

    command: str
    job: str = ""

    @classmethod
    def as_typed(cls) -> "Terminal":
        return cls(subprocess.list2cmdline(["pension-batch", *sys.argv[1:]]))

    @property
    def invocation(self) -> "Invocation":
        from batch.reports.shared.about import Invocation

        return Invocation(self.command, self.job)

    def progress(self, *, quiet: bool) -> AbstractContextManager[Callable[[int, int], None]]:
        return _progress_bar(quiet=quiet)

    def tell(self, sentence: str) -> None:
        say(sentence)

    def warn(self, sentence: str) -> None:
        say(sentence, fg="yellow")

    def show(self, lines: Iterable[str]) -> None:
        show(lines)

    def agrees(self, question: str) -> bool:
        say(f"{question} [y/N] ", nl=False)
        return sys.stdin.readline().strip().lower() in ("y", "yes")


def say(text: str = "", **style: Any) -> None:
    """Prints a line of progress or summary. It goes to standard error, so that it never mixes with piped results."""
    color = False if _prints_styles_as_text() else None  # None leaves it to click, which styles only a terminal.
    click.secho(printable(for_caller(text)), err=True, color=color, **style)


def _prints_styles_as_text() -> bool:
    """Whether this is the classic Windows console, which would show bold as `←[1m`. A double-click may open one."""
    if sys.platform != "win32":
        return False
    from rich.console import detect_legacy_windows

    return detect_legacy_windows()


def show(lines: Iterable[str]) -> None:
    """Prints what the user asked to see, on standard output."""
    has_signs = _can_encode("".join(_PLAIN_SIGNS))
    replacements = str.maketrans({} if has_signs else _PLAIN_SIGNS)
    for line in lines:
        click.echo(printable(for_caller(line).translate(replacements)))


def _can_encode(text: str) -> bool:
    try:
        text.encode(sys.stdout.encoding or "ascii")
    except UnicodeEncodeError:
        return False
    return True


def aligned(rows: Sequence[Sequence[str]], left: int = 1) -> list[str]:
    """Pads a table's cells to line up. The first `left` columns are set to the left, and the rest to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = [
            cell.ljust(widths[column]) if column < left else cell.rjust(widths[column])
            for column, cell in enumerate(row)
        ]
        lines.append("  ".join(cells).rstrip())
    return lines


@contextmanager
def _progress_bar(*, quiet: bool) -> Iterator[Callable[[int, int], None]]:
    """Gives a function of rows just done and rows in all. A bar appears only on a terminal, and only after a moment."""
    if quiet or not sys.stderr.isatty():
        yield lambda rows, total: None
        return
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task("Reading", total=None)

    def advance(rows: int, total: int) -> None:
        finishing = bar.tasks[0].completed + rows >= total
        bar.update(task, advance=rows, total=total, description="Writing" if finishing else "Calculating")

    timer = Timer(_PATIENCE_SECONDS, bar.start)
    timer.start()
    try:
        yield advance
    finally:
        timer.cancel()
        timer.join()
        if bar.live.is_started:
            bar.stop()


def _plainly(error: BaseException) -> str:
    """Says what went wrong and what to do, for someone who is not a programmer."""
    if isinstance(error, CannotRun):
        return str(error)
    if isinstance(error, KeyboardInterrupt | click.Abort):
        return "Stopped. Nothing was written."
    if isinstance(error, MemoryError):
        return "There is not enough memory. Close other programs, or save the extract as CSV, which is read in pieces."
    if isinstance(error, OSError):
        return (
            f"{error.filename or 'A file'}: {error.strerror or error}. "
            "Check the name, and that it is not open elsewhere."
        )
    return (
        f"A fault in pension-batch stopped the run ({error!r}). Nothing was written. "
        "Run again with --debug and report it."
    )


def say_error(error: BaseException) -> None:
    for line in f"Error: {for_caller(_plainly(error))}".split("\n"):
        say(line, fg="red")
