"""Writing to the terminal."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from threading import Timer
from typing import Any

import click

from batch.errors import CannotRun
from batch.reports.text import printable

_PATIENCE_SECONDS = 1.0


def say(text: str = "", **style: Any) -> None:
    """Progress and summaries, on standard error."""
    click.secho(printable(text), err=True, **style)


def show(lines: Iterable[str]) -> None:
    """What the user asked to see, on standard output."""
    for line in lines:
        if not _can_encode("−≤≥"):
            line = line.replace("−", "-").replace("≤", "<=").replace("≥", ">=")
        click.echo(printable(line))


def _can_encode(text: str) -> bool:
    return "?" not in text.encode(sys.stdout.encoding or "ascii", "replace").decode("latin-1")


def aligned(rows: Sequence[Sequence[str]], left: int = 1) -> list[str]:
    """Columns padded to line up; all but the first `left` are to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if n < left else cell.rjust(width)
            for n, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]


@contextmanager
def progress(*, quiet: bool) -> Iterator[Callable[[int, int], None]]:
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
    for line in f"Error: {_plainly(error)}".split("\n"):
        say(line, fg="red")
