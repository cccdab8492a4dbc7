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
from batch.cli.options import COULD_NOT_RUN, DEBUG, debug_option
from batch.cli.terminal import say_error
from batch.files import is_closed_pipe

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


class _Commands(click.Group):
    def main(self, *args: Any, **kwargs: Any) -> Any:
        # Importing and reading make millions of objects and almost no cycles; collecting often costs a fifth of a run.
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)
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
            if ctx.meta.get(DEBUG):
                raise
            if is_closed_pipe(error):
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # The reader has gone; so has its flush.
            else:
                say_error(error)
            ctx.exit(COULD_NOT_RUN)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="pension-batch")
@debug_option
def main() -> None:
    """Recalculate UK public-service pensions in bulk, with an audit trail in Excel.

    Exit status: 0 all rows are ok; 1 finished, but some need attention; 2 could not run, and nothing was written.
    """


for _command in (*calculating.COMMANDS, jobs.jobs, factors.group, *starting.COMMANDS):
    main.add_command(_command)
    for _each in _command.commands.values() if isinstance(_command, click.Group) else [_command]:
        debug_option(_each)
