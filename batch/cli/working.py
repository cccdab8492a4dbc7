"""What every command that reads an extract does first and last."""

import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Any

from batch.cli import summaries
from batch.cli.terminal import progress, say
from batch.errors import CannotRun
from batch.extracts.columns.column_map import ColumnMap, read_column_map
from batch.extracts.options import ReadOptions
from batch.files import Outputs, writing
from batch.reports.flat import STANDARD_OUTPUT
from batch.results.recalculation import Recalculation
from batch.schemes import calculation_called
from batch.tasks.request import Request, prepare
from batch.workings.calculation import Strictness

INPUT_FOLDER, OUTPUT_FOLDER = Path("input"), Path("output")


def command_line() -> str:
    return subprocess.list2cmdline(["pension-batch", *sys.argv[1:]])


def dated_workbook(kind: str) -> Path:
    stem = f"{kind}-{datetime.now():%Y-%m-%d-%H%M%S}"
    names = (OUTPUT_FOLDER / f"{stem}{f'-{number}' if number > 1 else ''}.xlsx" for number in count(1))
    return next(name for name in names if not name.exists())


def _request(paths: Sequence[Path], given: dict[str, Any], other_files: Sequence[tuple[str, Path]]) -> Request:
    if not paths and not INPUT_FOLDER.is_dir():
        raise CannotRun("There is no input folder here. Name an extract, or run `pension-batch init` to make one.")
    column_map = given["column_map"]
    options = ReadOptions(
        given["calculation"] and calculation_called(given["calculation"]).id,
        given["sheets"],
        given["settings"],
        read_column_map(column_map) if column_map else ColumnMap(),
        given["date_order"],
        given["decimal_mark"],
    )
    others = [*other_files, *([("Column map", column_map)] if column_map else [])]
    return Request(
        paths or [INPUT_FOLDER],
        options,
        given["factor_file"],
        given["conventions"],
        Strictness(given["strict"], given["strict_factors"]),
        others,
    )


@dataclass(frozen=True)
class Work:
    recalc: Recalculation
    outputs: Outputs
    quiet: bool

    def conclude(self, *, all_well: bool, alerts: Sequence[str] = ()) -> int:
        """Says where the results are, and gives the exit status."""
        unused = [*self.recalc.data.unread, *summaries.unmatched_details(self.recalc)]
        for line in unused:  # Even when quiet: a flat file has no row to carry these.
            say(line, fg="yellow")
        if not self.quiet:
            summaries.say_alerts(alerts)
            say()
            for target in self.outputs.targets:
                say(f"Wrote {target}", bold=True)
        return 0 if all_well and not unused else 1


@contextmanager
def working(
    paths: Sequence[Path],
    given: dict[str, Any],
    target: Path | None = None,
    other_files: Sequence[tuple[str, Path]] = (),
) -> Iterator[Work]:
    """Reads the extracts. Files written inside the block appear when it ends, or not at all."""
    request, quiet = _request(paths, given, other_files), given["quiet"]
    with writing(target or Path(), force=given.get("force", False), protected=request.protected) as outputs:
        if target and target != STANDARD_OUTPUT:
            outputs.try_out(target)
        with progress(quiet=quiet or target == STANDARD_OUTPUT) as advance:
            recalc = prepare(request)
            recalc.on_progress = lambda rows: advance(rows, recalc.rows)
            yield Work(recalc, outputs, quiet)
    if not quiet:
        summaries.say_what_was_read(recalc)
