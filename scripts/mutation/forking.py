"""Runs pytest in a fork of this process, so that the libraries are imported once and no run affects the next."""

import gc
import importlib
import multiprocessing
import os
import resource
import sys
import tempfile
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import TypeVar

Answer = TypeVar("Answer")

# Importing these takes longer than most mutants do. `batch` must not be among them: each fork imports its own.
_LIBRARIES = (
    "click.testing",
    "hypothesis.strategies",
    "openpyxl",
    "pandas",
    "pandera.pandas",
    "pyarrow.compute",
    "pyarrow.csv",
    "pyarrow.parquet",
    "pytest",
    "rich.console",
    "rich.progress",
    "xlsxwriter",
)


def import_libraries() -> None:
    """Imports what every fork will need."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for library in _LIBRARIES:
        importlib.import_module(library)
    gc.freeze()  # Otherwise each fork's garbage collector would walk, and so copy, all of their memory.


def in_a_fork(work: Callable[[], Answer], cpu_seconds: int | None = None) -> Answer | None:
    """Returns what `work` returns in a fork, or None if the fork crashed or used up its time.

    The limit is on processor time, so that a busy machine cannot make a survivor look like an endless loop.
    """

    def answer(pipe: Connection) -> None:
        if cpu_seconds:
            resource.setrlimit(resource.RLIMIT_CPU, (cpu_seconds, cpu_seconds))
        pipe.send(work())

    receiver, sender = multiprocessing.Pipe(duplex=False)
    fork = multiprocessing.get_context("fork").Process(target=answer, args=(sender,))
    fork.start()
    sender.close()
    try:
        return receiver.recv()
    except EOFError:
        return None
    finally:
        fork.kill()
        fork.join()


def run_pytest(arguments: list[str], plugin: object) -> tuple[int, str]:
    """Runs tests up to the first failure, and returns pytest's exit status and output. Call it only in a fork."""
    import pytest

    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as output:
        os.dup2(output.fileno(), sys.stdout.fileno())
        os.dup2(output.fileno(), sys.stderr.fileno())
        options = ["-xq", "--override-ini=addopts=", "-pno:cacheprovider", "--assert=plain", f"--basetemp={folder}"]
        status = pytest.main([*options, *arguments], plugins=[plugin])
        sys.stdout.flush()
        output.seek(0)
        return int(status), output.read()
