"""Finds a run's stored results and reads them back. They may be from any release, as a workbook, CSV or Parquet."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from batch.errors import CannotRun
from batch.extracts.formats.paths import expand, open_files
from batch.extracts.formats.sheet import Sheet
from batch.reconcile.movement.own_rows import NotAsWritten
from batch.reconcile.movement.own_workbook import own_sheets
from batch.reconcile.movement.results_sheet import calculation_named_by, columns_lost, find_results
from batch.reconcile.movement.run_rows import RunRows, end_to_end
from batch.schemes import CALCULATIONS
from batch.wording import listed
from batch.workings.tables import Factors

_SHEET_OF_A_RECONCILIATION = "Verdict"


def results_files(path: Path) -> list[Path]:
    """Lists the files that hold a run's results.

    A flat file holds one calculation, so a run of several that was asked for `results.csv` wrote a
    `results.<calculation>.csv` for each instead. The name that was asked for then stands for them all. If there are
    files of both kinds, one run has replaced another, and only the user knows which is meant.
    """
    written_instead = _files_by_calculation(path)
    if written_instead and not path.exists():
        return written_instead
    files = expand([path], [])
    for file in files:
        if rivals := _files_by_calculation(file):
            raise CannotRun(_two_runs_under_one_name(file, rivals))
    return files


def _files_by_calculation(path: Path) -> list[Path]:
    if path.suffix.lower() not in (".csv", ".parquet"):
        return []
    possible = (path.with_suffix(f".{calculation}{path.suffix}") for calculation in CALCULATIONS)
    return [file for file in possible if file.exists()]


def _two_runs_under_one_name(file: Path, rivals: Sequence[Path]) -> str:
    is_older = file.stat().st_mtime <= max(each.stat().st_mtime for each in rivals)
    return (
        f"{file} could mean two runs: that file, or the one that wrote {listed([each.name for each in rivals])}. "
        f"{file.name} was saved {'earlier' if is_older else 'later'}. Delete or move the results that you do not "
        f"mean. Or, for the files by calculation, give {file.with_suffix(f'.*{file.suffix}')} as the name."
    )


def read_results(files: Sequence[Path], factors: Factors) -> dict[str, RunRows]:
    """Reads one run's rows, by the id of their calculation. Other sheets, such as the summary, are passed over."""
    parts = defaultdict[str, list[RunRows]](list)
    for file in files:
        found = _rows_in_file(file, factors)
        if not found and file.with_suffix("").suffix.removeprefix(".") in CALCULATIONS:
            raise _no_results(file)  # It is one of a run's several files, whose members would seem to have left.
        for rows in found:
            parts[rows.calculation.id].append(rows)
    if not parts:
        raise _no_results(files[0])
    return {calculation: end_to_end(parts.pop(calculation)) for calculation in list(parts)}


def _no_results(file: Path) -> CannotRun:
    return CannotRun(f"{file} has no results of pension-batch in it. Give a file that `pension-batch run` wrote.")


def _rows_in_file(file: Path, factors: Factors) -> list[RunRows]:
    if file.suffix.lower() == ".xlsx":
        with suppress(NotAsWritten):
            if found := _rows_in_sheets(own_sheets(file), factors):
                return found
    visible, hidden = open_files([file])
    return _rows_in_sheets([*visible, *hidden], factors)  # The members on a hidden sheet have not left.


def _rows_in_sheets(sheets: Sequence[Sheet], factors: Factors) -> list[RunRows]:
    if any(sheet.name == _SHEET_OF_A_RECONCILIATION for sheet in sheets):
        raise CannotRun(
            f"{sheets[0].file} is a reconciliation, which has only the members who differ. Give a run's results."
        )
    found = {sheet: find_results(sheet, factors) for sheet in sheets}
    if any(found.values()):
        for sheet, results in found.items():
            if results is None and calculation_named_by(sheet):  # Its members would seem to have left or joined.
                raise columns_lost(sheet)
    return [rows for results in filter(None, found.values()) for rows in results.read() if len(rows)]
