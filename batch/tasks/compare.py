"""What moved between two runs' results."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from batch.factors.load import chosen_factors
from batch.files import writing
from batch.reconcile.movement.comparison import RunComparison, compare_runs
from batch.reconcile.movement.lines import HEADINGS
from batch.reconcile.movement.stored import read_results, results_files
from batch.reports.excel.book import Book
from batch.reports.flat import STANDARD_OUTPUT, is_workbook, open_flat
from batch.reports.movement_book import movements_sheet, write_comparison
from batch.tasks.caller import Caller, Outcome
from batch.tasks.preparing import chosen_target
from batch.tasks.requests import CompareRequest


@dataclass(frozen=True, kw_only=True)
class CompareOutcome(Outcome):
    comparison: RunComparison
    target: Path
    files_read: Sequence[tuple[str, Path]]  # Each with its role.


def compare(request: CompareRequest, caller: Caller) -> CompareOutcome:
    """Pairs the members of two runs, and writes each one's movement with its causes."""
    target = chosen_target(request.target, "comparison")
    factor_path, factors = chosen_factors(request.factor_file)
    before_files = results_files(request.before)
    after_files = results_files(request.after)
    files_read = [
        *(("Before", path) for path in before_files),
        *(("After", path) for path in after_files),
        ("Factor file", factor_path),
    ]
    with writing(target, force=request.force, protected=[path for _, path in files_read]) as outputs:
        if target != STANDARD_OUTPUT:
            outputs.try_out(target)
        before = read_results(before_files, factors)
        after = read_results(after_files, factors)
        if is_workbook(target):
            movements = movements_sheet(Book.open(target, outputs))
            comparison = compare_runs(before, after, factors, movements.append)
            write_comparison(movements, comparison, files_read, caller.invocation)
        else:
            flat_file = open_flat(target, HEADINGS, outputs)
            names = [heading.name for heading in HEADINGS]
            comparison = compare_runs(before, after, factors, lambda lines: flat_file.append(lines.select(names)))
            flat_file.finish()
    return CompareOutcome(
        needs_attention=bool(comparison.alerts), comparison=comparison, target=target, files_read=files_read
    )
