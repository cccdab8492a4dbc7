"""Timing one whole process."""

import os
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Measure:
    seconds: float
    peak_mib: float


def measure(*arguments: object) -> Measure:
    """Runs Python with these arguments. Exit status 1 only means that some rows need attention."""
    # An installed copy has its bytecode, so the first run here writes it.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, env=environment)
    peak = float("nan")
    if sys.platform == "win32":
        process.wait()
    else:
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        peak = usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)
    if process.returncode not in ((0, 1) if "--quiet" in arguments else (0,)):
        raise SystemExit(f"Failed: {arguments}")
    return Measure(time.perf_counter() - start, peak)


def side_by_side(commands: Sequence[Sequence[object]], repeats: int) -> list[Measure]:
    """Each command's median run. They take turns, so that a slow minute falls on all alike."""
    rounds = [[measure(*command) for command in commands] for _ in range(repeats)]
    return [sorted(runs, key=lambda run: run.seconds)[len(runs) // 2] for runs in zip(*rounds, strict=True)]
