"""Read, validate, calculate and write, chunk by chunk. One function for each thing that the commands do."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.errors import CannotRun, suggestion
from batch.extracts.cells.values import squashed
from batch.extracts.columns.names import KEY_FIELDS, input_called, match_fields
from batch.extracts.contents.member_data import find_members
from batch.extracts.formats.paths import expand, open_files
from batch.extracts.formats.sheet import mask_of
from batch.extracts.options import ReadOptions
from batch.factors.load import chosen_factors, find_factor_file, packaged_file
from batch.files import Outputs
from batch.reconcile import impact as impacts
from batch.reconcile import reconciliation, theirs
from batch.reconcile.tolerance import Tolerance
from batch.reports.book import Book
from batch.reports.flat import STANDARD_OUTPUT, open_flat
from batch.reports.impact_book import members_sheet, write_impact
from batch.reports.reconciliation_book import write_reconciliation
from batch.reports.reconciliation_lines import write_lines
from batch.reports.results_book import LiveFormulas, ResultsBook
from batch.reports.statement import Statement, statement_for
from batch.results.arrays import plain
from batch.results.chunk import Results
from batch.results.job import Job
from batch.results.shape import MEMBER, Shape
from batch.results.tally import Tally
from batch.workings.steps import Status
from batch.workings.tables import Factors

THEIR_FIGURES = "Their figures"


@dataclass(frozen=True)
class Request:
    paths: Sequence[Path]
    options: ReadOptions = field(default_factory=ReadOptions)
    factor_file: Path | None = None
    conventions: Mapping[str, str] = field(default_factory=dict)
    strict_factors: bool = False
    other_files: Sequence[tuple[str, Path]] = ()  # Each with what it is for. They are not extracts.

    @property
    def their_file(self) -> bool:
        return any(role == THEIR_FIGURES for role, _ in self.other_files)

    def extract_files(self, notes: list[str]) -> list[Path]:
        others = {path.resolve() for _, path in self.other_files}
        files = expand(self.paths, notes)
        return [file for file in files if file in self.paths or file.resolve() not in others]

    @property
    def protected(self) -> list[Path]:
        factor_files = (find_factor_file(self.factor_file), find_factor_file(), packaged_file())
        return [*self.extract_files([]), *factor_files, *(path for _, path in self.other_files)]


def prepare(request: Request) -> Job:
    path, factors = chosen_factors(request.factor_file)
    factors, notes = factors.with_conventions(request.conventions), list[str]()
    files = request.extract_files(notes)
    sheets, left_out = open_files(files, request.options.sheets)
    options = request.options
    if request.their_file:  # One map serves both files, and their "Pension" is a result where ours is an input.
        names = options.column_map.names
        own = {
            theirs: ours
            for theirs, ours in names.items()
            if not ours or input_called(ours) or match_fields(ours, KEY_FIELDS)
        }
        options = replace(options, column_map=replace(options.column_map, names=own))
    found = find_members(sheets, options, notes, left_out)
    samples = [file for file in files if file.name.startswith("sample-")]
    if 0 < len(samples) < len(files) and not set(samples) <= set(request.paths):
        notes.append(
            f"{len(samples)} file(s) named sample-... were read along with yours. "
            "Delete them if they are the made-up ones."
        )
    read = [*(("Extract", file) for file in files), ("Factor file", path), *request.other_files]
    return Job(found, factors, request.options, request.strict_factors, read)


def is_workbook(target: Path) -> bool:
    if target != STANDARD_OUTPUT and target.suffix.lower() not in (".xlsx", ".csv", ".parquet"):
        raise CannotRun(f"-o {target} must end in .xlsx, .csv or .parquet, or be - for CSV on standard output.")
    return target.suffix.lower() == ".xlsx"


def _tallied(job: Job, tally: Tally) -> Iterator[Results]:
    for results in job.results():
        tally.add(results)
        yield results
    if tally.statuses.total() != job.rows:
        raise CannotRun("An extract changed while it was being read. Close whatever is writing it, and run again.")


def check(job: Job) -> Tally:
    tally = Tally(job.shapes)
    for _ in _tallied(job, tally):
        pass
    return tally


def _group_columns(job: Job, name: str) -> dict[Shape, str]:
    found = {
        shape: each.name
        for shape in job.shapes
        for each in shape.headings
        if squashed(each.name) in (squashed(name), squashed(input_called(name) or name))
    }
    if not found:
        columns = dict.fromkeys(
            header for each in job.found.extracts for header in (*each.carried.values(), *each.fields)
        )
        raise CannotRun(f"--group-by {name} is not a column of the extract. {suggestion(name, columns)}")
    return found


def run(job: Job, target: Path, outputs: Outputs, command: str, group_by: str | None, formulas: LiveFormulas) -> Tally:
    tally = Tally(job.shapes, _group_columns(job, group_by) if group_by else None, charts=is_workbook(target))
    if is_workbook(target):
        book, unseen = ResultsBook(Book(target, outputs), job, formulas), set(formulas.members)
        for results in _tallied(job, tally):
            book.append(results)
            for member_id, row in _rows_of(results, unseen):
                unseen.discard(member_id)
                if results.status[row] == Status.REJECTED:
                    job.found.notes.append(f"{member_id} was rejected, so it has no live formulas.")
        if unseen:
            raise CannotRun(
                f"--formulas-for names {', '.join(sorted(unseen))}, which no row has as its member_id. Check it."
            )
        book.finish(tally, command)
        return tally

    targets = dict.fromkeys(job.shapes, target)
    if len(job.shapes) > 1:
        if target == STANDARD_OUTPUT:
            raise CannotRun("There are several calculations, and standard output takes one table. Use -o results.csv.")
        targets = {shape: target.with_suffix(f".{shape.calculation.id}{target.suffix}") for shape in job.shapes}
    files = {shape: open_flat(path, shape.headings, outputs) for shape, path in targets.items()}
    for results in _tallied(job, tally):
        files[results.shape].append(results.table)
    for file in files.values():
        file.finish()
    return tally


def _rows_of(results: Results, member_ids: set[str]) -> list[tuple[str, int]]:
    if not member_ids:
        return []
    ids = plain(results.table[MEMBER.name])
    return [
        (ids[row].as_py(), row) for row in np.flatnonzero(mask_of(pc.is_in(ids, pa.array(list(member_ids))))).tolist()
    ]


def explain(job: Job, member_id: str) -> list[Statement]:
    statements = [
        statement_for(results, row, job.factors.origin)
        for results in job.results()
        for _, row in _rows_of(results, {member_id.strip()})
    ]
    if not statements:
        raise CannotRun(
            f"No row has the member_id {member_id!r}. Type it as the extract has it, with any leading zeros."
        )
    return statements


def reconcile(
    job: Job,
    their_file: Path | None,
    target: Path,
    outputs: Outputs,
    command: str,
    tolerances: Sequence[str],
    relative: str | None,
) -> tuple[reconciliation.Reconciliation, Tally]:
    book = Book(target, outputs) if is_workbook(target) else None
    their_side = theirs.from_file(job, open_files([their_file])[0]) if their_file else theirs.from_extracts(job)
    tolerance, tally = Tolerance.parse(tolerances, relative, their_side.columns), Tally(job.shapes)
    found = reconciliation.Reconciliation(
        job, _tallied(job, tally), their_side, tolerance, keep_workings=book is not None
    )
    if book:
        write_reconciliation(book, job, found, tally, command)
    else:
        write_lines(found, target, outputs)
    return found, tally


def impact(job: Job, other: Factors, target: Path, outputs: Outputs, command: str) -> tuple[impacts.Impact, list[str]]:
    """The impact, and what must be said about the age of either file's factors."""
    other_job = replace(job, factors=other, on_progress=lambda rows: None)
    found, tallies = impacts.Impact(), (Tally(job.shapes), Tally(other_job.shapes))
    lines = (found.add(*pair) for pair in zip(_tallied(job, tallies[0]), _tallied(other_job, tallies[1]), strict=True))

    def alerts() -> list[str]:
        return [
            f"{side}: {alert}"
            for side, tally in zip(("Current", "Other"), tallies, strict=True)
            for alert in tally.factor_alerts
        ]

    if is_workbook(target):
        book = Book(target, outputs)
        sheet = members_sheet(book)
        for table in lines:
            sheet.append_table(table)
        write_impact(book, sheet, job, other, found, alerts(), command)
    else:
        file = open_flat(target, impacts.HEADINGS, outputs)
        for table in lines:
            file.append(table)
        file.finish()
    return found, alerts()
