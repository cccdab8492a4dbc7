"""Calculating every member, into a workbook or flat files."""

from pathlib import Path

from batch.errors import CannotRun, suggestion
from batch.extracts.cells.values import squashed
from batch.extracts.columns.names import input_called
from batch.files import Outputs
from batch.reports.about import Invocation
from batch.reports.excel.book import Book
from batch.reports.flat import STANDARD_OUTPUT, is_workbook, open_flat
from batch.reports.results_book import LiveFormulas, ResultsBook
from batch.results.caseload import Caseload
from batch.results.control_totals import ControlTotals
from batch.results.recalculation import Recalculation
from batch.workings.steps import Status


def run(
    recalc: Recalculation,
    target: Path,
    outputs: Outputs,
    command: Invocation,
    group_by: str | None,
    formulas: LiveFormulas,
) -> ControlTotals:
    totals = ControlTotals(recalc, _group_columns(recalc, group_by) if group_by else None, charts=is_workbook(target))
    if is_workbook(target):
        _to_workbook(recalc, totals, ResultsBook(Book(target, outputs), recalc, formulas), formulas, command)
    else:
        _to_flat_files(recalc, totals, target, outputs)
    return totals


def _to_workbook(
    recalc: Recalculation, totals: ControlTotals, book: ResultsBook, formulas: LiveFormulas, command: Invocation
) -> None:
    unseen = set(formulas.members)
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
    book.finish(totals, command)


def _to_flat_files(recalc: Recalculation, totals: ControlTotals, target: Path, outputs: Outputs) -> None:
    targets = dict.fromkeys(recalc.caseloads, target)
    if len(recalc.caseloads) > 1:
        if target == STANDARD_OUTPUT:
            raise CannotRun("There are several calculations, and standard output takes one table. Use -o results.csv.")
        targets = {
            caseload: target.with_suffix(f".{caseload.calculation.id}{target.suffix}") for caseload in recalc.caseloads
        }
    files = {caseload: open_flat(path, caseload.headings, outputs) for caseload, path in targets.items()}
    for results in totals.counting(recalc.results()):
        files[results.caseload].append(results.table)
    for file in files.values():
        file.finish()


def _group_columns(recalc: Recalculation, name: str) -> dict[Caseload, str]:
    """The column may be given by the extract's header, or by our name for it."""
    wanted = {squashed(name), squashed(input_called(name) or name)}
    found = {}
    for caseload in recalc.caseloads:
        mapped = [
            carried
            for extract, columns in caseload.carried.items()
            for carried, column in columns.items()
            if squashed(extract.header.names[column]) in wanted
        ]
        as_input = squashed(recalc.options.column_map.ours(name))
        named = [each.name for each in caseload.headings if squashed(each.name) in (*wanted, as_input)]
        if named or mapped:
            found[caseload] = named[-1] if named else mapped[0]
    if not found:
        columns = dict.fromkeys(
            name for each in recalc.data.extracts for name in (*each.carried.values(), *each.fields)
        )
        raise CannotRun(f"--group-by {name} is not a column of the extract. {suggestion(name, columns)}")
    return found
