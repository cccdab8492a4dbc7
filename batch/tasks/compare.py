"""What moved between two runs' results."""

from pathlib import Path

from batch.factors.load import chosen_factors
from batch.files import writing
from batch.reconcile.movement.bridge import HEADINGS, Comparison
from batch.reconcile.movement.stored import read_results, results_files
from batch.reports.about import Invocation
from batch.reports.excel.book import Book
from batch.reports.flat import STANDARD_OUTPUT, is_workbook, write_flat
from batch.reports.movement_book import write_movements


def compare(
    before: Path, after: Path, factor_file: Path | None, target: Path, command: Invocation, *, force: bool
) -> Comparison:
    factor_path, factors = chosen_factors(factor_file)
    sides = {"Before": results_files(before), "After": results_files(after)}
    files = [*((role, path) for role, paths in sides.items() for path in paths), ("Factor file", factor_path)]
    with writing(target, force=force, protected=[path for _, path in files]) as outputs:
        if target != STANDARD_OUTPUT:
            outputs.try_out(target)
        comparison = Comparison(read_results(sides["Before"], factors), read_results(sides["After"], factors), factors)
        if is_workbook(target):
            write_movements(Book(target, outputs), comparison, files, command)
        else:
            write_flat(target, HEADINGS, comparison.lines(), outputs)
    return comparison
