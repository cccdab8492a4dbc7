"""Calculating every member, into a workbook or flat files."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from batch.errors import CannotRun, suggestion
from batch.extracts.cells.values import squashed
from batch.extracts.columns.names import input_called
from batch.files import Outputs
from batch.reports.excel.book import Book
from batch.reports.flat import STANDARD_OUTPUT, is_workbook, open_flat
from batch.reports.run.results_book import LiveFormulas, ResultsBook
from batch.results.caseload import Caseload
from batch.results.control_totals import ControlTotals
from batch.results.recalculation import Recalculation
from batch.tasks.caller import Caller
from batch.tasks.preparing import (
    ExtractOutcome,
    calculating,
    chosen_target,
    doubted_columns,
    has_unused_data,
    referred_codes,
)
from batch.tasks.requests import RunRequest
from batch.workings.steps import Status


@dataclass(frozen=True, kw_only=True)
class RunOutcome(ExtractOutcome):
    totals: ControlTotals


def run(request: RunRequest, caller: Caller) -> RunOutcome:
    """Calculates every member, and writes the results."""
    target = chosen_target(request.target, "results")
    with calculating(request, caller, target, force=request.force) as (recalc, outputs):
        group_columns = _group_columns(recalc, request.group_by) if request.group_by else None
        totals = ControlTotals(recalc, group_columns, charts=is_workbook(target))
        if is_workbook(target):
            formulas = LiveFormulas(request.formula_count, request.formulas_for)
            book = ResultsBook(Book.open(target, outputs), recalc, formulas)
            _fill_workbook(book, recalc, totals, request.formulas_for)
            book.finish(totals, caller.invocation)
        else:
            _write_flat_files(recalc, totals, target, outputs)
    return RunOutcome(
        needs_attention=not totals.all_ok or has_unused_data(recalc),
        doubted_columns=doubted_columns(totals),
        referred_codes=referred_codes(totals),
        recalc=recalc,
        written=outputs.targets,
        alerts=totals.data_alerts,
        totals=totals,
    )


def _fill_workbook(
    book: ResultsBook, recalc: Recalculation, totals: ControlTotals, formulas_for: Collection[str]
) -> None:
    """Appends every member, and makes sure that those named for live formulas were among them."""
    unseen = set(formulas_for)
    for results in totals.counting(recalc.results()):
        book.append(results)
        for member_id, row in results.rows_of(unseen):
            unseen.discard(member_id)
            if results.status[row] == Status.REJECTED:
                recalc.data.notes.append(f"{member_id} was rejected, so it has no live formulas.")
    if unseen:
        raise CannotRun(
            f"--formulas-for names {', '.join(sorted(unseen))}, which no row has as its member_id. Check it."
        )


def _write_flat_files(recalc: Recalculation, totals: ControlTotals, target: Path, outputs: Outputs) -> None:
    targets = _flat_targets(recalc, target)
    files = {caseload: open_flat(path, caseload.headings, outputs) for caseload, path in targets.items()}
    for results in totals.counting(recalc.results()):
        files[results.caseload].append(results.table)
    for file in files.values():
        file.finish()


def _flat_targets(recalc: Recalculation, target: Path) -> dict[Caseload, Path]:
    """A flat file holds one table, so several calculations each get a file with their id in its name."""
    if len(recalc.caseloads) <= 1:
        return dict.fromkeys(recalc.caseloads, target)
    if target == STANDARD_OUTPUT:
        raise CannotRun("There are several calculations, and standard output takes one table. Use -o results.csv.")
    return {caseload: target.with_suffix(f".{caseload.calculation.id}{target.suffix}") for caseload in recalc.caseloads}


def _group_columns(recalc: Recalculation, name: str) -> dict[Caseload, str]:
    """Finds the column to subtotal by, in each caseload that has it."""
    mapped_name = recalc.options.column_map.ours(name)
    found = {
        caseload: column for caseload in recalc.caseloads if (column := _group_column(caseload, name, mapped_name))
    }
    if not found:
        columns = dict.fromkeys(
            column for extract in recalc.data.extracts for column in (*extract.carried.values(), *extract.fields)
        )
        raise CannotRun(f"--group-by {name} is not a column of the extract. {suggestion(name, columns)}")
    return found


def _group_column(caseload: Caseload, name: str, mapped_name: str) -> str | None:
    """The user may give our name for the column, an alias of it, or the extract's own header."""
    spellings = {squashed(name), squashed(input_called(name) or name)}
    our_spellings = spellings | {squashed(mapped_name)}
    # The last is taken, because the user's own columns come after ours.
    for heading in reversed(caseload.headings):
        if squashed(heading.name) in our_spellings:
            return heading.name
    for extract, carried in caseload.carried.items():
        for carried_name, position in carried.items():
            if squashed(extract.header.names[position]) in spellings:
                return carried_name
    return None
