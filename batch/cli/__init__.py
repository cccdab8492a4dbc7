"""The command line: arguments in, messages out. Heavy libraries are imported inside the commands, not here."""

import io
import os
import signal
import sys
import threading
from typing import Any

import click

from batch import __version__
from batch.cli import calculating, factors, starting
from batch.cli.options import DEBUG, debug_option
from batch.cli.terminal import say
from batch.errors import CannotRun

COULD_NOT_RUN = 2


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="replace")  # An old console's code page may lack a member's name.
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that temporary files are removed.
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit):
            raise
        except (Exception, KeyboardInterrupt) as error:
            if ctx.meta.get(DEBUG):
                raise
            if isinstance(error, BrokenPipeError) or isinstance(error.__cause__, BrokenPipeError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # The reader has gone; so has its flush.
            else:
                say(f"Error: {_plainly(error)}", fg="red")
            ctx.exit(COULD_NOT_RUN)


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


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="pension-batch")
@debug_option
def main() -> None:
    """Recalculate UK public-service pensions in bulk, with an audit trail in Excel.

    Exit status: 0 all rows are ok; 1 finished, but some need attention; 2 could not run, and nothing was written.
    """


for _command in (*calculating.COMMANDS, factors.group, *starting.COMMANDS):
    main.add_command(_command)
    for _each in _command.commands.values() if isinstance(_command, click.Group) else [_command]:
        debug_option(_each)
