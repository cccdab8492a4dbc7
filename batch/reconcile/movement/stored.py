"""Finds a run's stored results and reads them back. They may be from any release, as a workbook, CSV or Parquet."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from batch.errors import CannotRun
from batch.extracts.formats.paths import expand, open_files
from batch.reconcile.movement.results_sheet import find_results
from batch.reconcile.movement.run_rows import RunRows, end_to_end
from batch.schemes import CALCULATIONS
from batch.workings.tables import Factors

_SHEET_OF_A_RECONCILIATION = "Verdict"


def results_files(path: Path) -> list[Path]:
    """Lists the files that hold a run's results.

    A flat file holds one calculation, so a run of several that was asked for `results.csv` wrote a
    `results.<calculation>.csv` for each instead. The name that was asked for then stands for them all.
    """
    if not path.exists():
        possible = (path.with_suffix(f".{calculation}{path.suffix}") for calculation in CALCULATIONS)
        written_instead = [file for file in possible if file.exists()]
        if written_instead:
            return written_instead
    return expand([path], [])


def read_results(files: Sequence[Path], factors: Factors) -> dict[str, RunRows]:
    """Reads one run's rows, by the id of their calculation. Other sheets, such as the summary, are passed over."""
    sheets = [sheet for sheets_of_file in open_files(files) for sheet in sheets_of_file]
    if any(sheet.name == _SHEET_OF_A_RECONCILIATION for sheet in sheets):
        raise CannotRun(
            f"{sheets[0].file} is a reconciliation, which has only the members who differ. Give a run's results."
        )

    parts = defaultdict[str, list[RunRows]](list)
    for sheet in sheets:
        for results in find_results(sheet, factors):
            parts[results.calculation.id].extend(results.read())
    if not any(parts.values()):
        raise CannotRun(
            f"{files[0]} has no results of pension-batch in it. Give a file that `pension-batch run` wrote."
        )
    return {calculation: end_to_end(its_parts) for calculation, its_parts in parts.items() if its_parts}
