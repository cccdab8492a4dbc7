"""The command line: arguments in, messages out. Heavy libraries are imported inside the commands, not here."""

import atexit
import gc
import io
import os
import signal
import sys
import threading
from typing import Any

import click

from batch import __version__
from batch.cli import calculating, factors, jobs, starting
from batch.cli.exit_status import ExitStatus
from batch.cli.options import debug_option, is_debugging
from batch.cli.terminal import say_error
from batch.files import is_closed_pipe

# Importing and reading make millions of objects and almost no cycles. At Python's usual 700, collecting them costs a
# fifth of a run. A small run makes about 250,000, and so ends without a collection.
_OBJECTS_BETWEEN_COLLECTIONS = 400_000


def _spare_needless_work() -> None:
    """Sets up the process so that a small run spends its time on its members."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # This skips the last collection, which would only delay the exit.


class _Commands(click.Group):
    """The top command. It sets up the process, and turns any error into a sentence and an exit status."""

    def main(self, *args: Any, **kwargs: Any) -> Any:
        _spare_needless_work()
        # On Windows click would expand wildcards, ~ and %VAR% in every argument, the name of the output included.
        return super().main(*args, windows_expand_args=False, **kwargs)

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
            if is_debugging(ctx):
                raise
            if is_closed_pipe(error):
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # The reader has gone; so has its flush.
            else:
                say_error(error)
            ctx.exit(ExitStatus.COULD_NOT_RUN)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="pension-batch")
@debug_option
def main() -> None:
    """Recalculate UK public-service pensions in bulk, with an audit trail in Excel.

    Exit status: 0 all rows are ok; 1 finished, but some need attention; 2 could not run, and nothing was written.
    """


def _add_commands() -> None:
    commands = [*calculating.COMMANDS, jobs.jobs, *starting.COMMANDS]
    for command in (*commands, factors.group):
        main.add_command(command)
    for command in (*commands, *factors.group.commands.values()):
        debug_option(command)


_add_commands()
