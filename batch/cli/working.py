"""What every command that reads an extract does first and last."""

import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from batch.cli import summaries
from batch.cli.options import JOB, WANTS_MAP
from batch.cli.terminal import progress, say
from batch.errors import CannotRun, NeedsMap
from batch.extracts.columns.column_map import ColumnMap, read_column_map
from batch.extracts.options import ReadOptions
from batch.files import Outputs, dated, writing
from batch.reports.about import Invocation
from batch.reports.flat import STANDARD_OUTPUT
from batch.results.control_totals import ControlTotals
from batch.results.recalculation import Recalculation
from batch.schemes import calculation_called
from batch.tasks.request import THEIR_FIGURES, THEIR_MAP, Request, prepare
from batch.workings.calculation import Strictness
from batch.workings.steps import Status

INPUT_FOLDER = Path("input")
OUTPUT_FOLDER = Path("output")


def command_line() -> Invocation:
    arguments, job = click.get_current_context().meta.get(JOB, (sys.argv[1:], ""))
    return Invocation(subprocess.list2cmdline(["pension-batch", *arguments]), job)


def dated_workbook(kind: str) -> Path:
    return dated(OUTPUT_FOLDER / f"{kind}.xlsx")


def read_options(given: Mapping[str, Any]) -> ReadOptions:
    return ReadOptions(
        given["calculation"] and calculation_called(given["calculation"]).id,
        given["sheets"],
        given["settings"],
        read_column_map(given["column_map"]) if given["column_map"] else ColumnMap(),
        given["date_order"],
        given["decimal_mark"],
    )


def _request(paths: Sequence[Path], given: dict[str, Any], other_files: Sequence[tuple[str, Path]]) -> Request:
    if not paths and not INPUT_FOLDER.is_dir():
        raise CannotRun("There is no input folder here. Name an extract, or run `pension-batch init` to make one.")
    maps = (("Column map", given["column_map"]), (THEIR_MAP, given.get("their_columns")))
    others = [*other_files, *((role, path) for role, path in maps if path)]
    strict = Strictness(given["strict"], given["strict_factors"])
    return Request(
        paths or [INPUT_FOLDER], read_options(given), given["factor_file"], given["conventions"], strict, others
    )


@contextmanager
def _offering_a_map(request: Request, given: Mapping[str, Any]) -> Iterator[None]:
    """Adds the command to type. A job drafts the map itself."""
    try:
        yield
    except NeedsMap as error:
        if JOB in click.get_current_context().meta:
            raise
        theirs = dict(request.other_files).get(THEIR_FIGURES) if error.for_their_figures else None
        flag, path = ("their-columns", given["their_columns"]) if theirs else ("columns", given["column_map"])
        words = [str(theirs), "--their-figures"] if theirs else list(map(str, request.paths))
        words += ["--calculation", given["calculation"]] if given["calculation"] else []
        command = subprocess.list2cmdline(["pension-batch", "map", *words, "-o", path or f"{flag}.xlsx"])
        raise NeedsMap(
            f"{error}\nTo draft the map, type: {command}\nThen add --{flag} {path or f'{flag}.xlsx'}"
        ) from error


@dataclass(frozen=True)
class Work:
    recalc: Recalculation
    outputs: Outputs
    quiet: bool

    def conclude(self, *, all_well: bool, totals: ControlTotals | None = None, alerts: Sequence[str] = ()) -> int:
        """Says where the results are, and gives the exit status."""
        if totals:
            alerts = totals.alerts
            referred = {code for status, code in totals.codes if status is Status.REFERRED}
            click.get_current_context().meta[WANTS_MAP] = "unused_amount" in referred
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
    request = _request(paths, given, other_files)
    quiet = given["quiet"]
    with writing(target or Path(), force=given.get("force", False), protected=request.protected) as outputs:
        if target and target != STANDARD_OUTPUT:
            outputs.try_out(target)
        with progress(quiet=quiet or target == STANDARD_OUTPUT) as advance, _offering_a_map(request, given):
            recalc = prepare(request)
            recalc.on_progress = lambda rows: advance(rows, recalc.rows)
            yield Work(recalc, outputs, quiet)
    if not quiet:
        summaries.say_what_was_read(recalc)
