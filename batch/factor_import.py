"""A new edition of a table from a published sheet: what would be added, and what looks doubtful."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from batch.errors import CannotRun, suggestion
from batch.extracts.cells.dates import DateStyle, parse_date
from batch.extracts.cells.problems import Fault
from batch.extracts.formats.paths import open_files
from batch.factors.compare import changed_figures
from batch.factors.plausibility import edition_doubts
from batch.factors.printed import edition_text
from batch.factors.published import Cell, PublishedSheet
from batch.workings.calendar import from_serial
from batch.workings.tables import Edition, Factors


@dataclass(frozen=True)
class ImportRequest:
    table: str
    in_force: str
    sheet: str | None = None
    source: str | None = None
    issued: str | None = None
    doubtful_after: str | None = None
    nil_columns: Sequence[str] = ()


@dataclass(frozen=True)
class ImportPlan:
    editions: list[Edition]
    factors_after: Factors
    preview: list[str]
    doubts: list[str]


def _date(option: str, text: str | None) -> date | None:
    if text is None:
        return None
    day = parse_date(text.strip(), False, 1970, DateStyle())
    if isinstance(day, Fault):
        raise CannotRun(f"{option} {text} is not a date. Write it as 2027-04-01.")
    return from_serial(day)


def plan_import(file: Path, factors: Factors, request: ImportRequest) -> ImportPlan:
    sheets = [sheet for sheet in open_files([file], [request.sheet] if request.sheet else ())[0] if sheet.top]
    if len(sheets) != 1:
        names = ", ".join(sheet.name for sheet in sheets[:40])
        raise CannotRun(
            f"{file.name} has {len(sheets)} sheets with something on them. Choose one with --sheet. {names}"
        )
    sheet = sheets[0]
    cells = [
        Cell(text.removesuffix(".0"), row, column, f"{sheet.letter(column)}{row}")
        for row, line in sheet.all_lines()
        for column, text in enumerate(line)
        if text
    ]
    in_force, doubtful_after = _date("--in-force", request.in_force), _date("--doubtful-after", request.doubtful_after)
    assert in_force
    if doubtful_after and doubtful_after < in_force:
        raise CannotRun("--doubtful-after is before --in-force. Correct it, or leave it out.")

    tables, editions, preview, doubts = dict(factors.tables), [], [], list[str]()
    for name in factors.tables_called(request.table):
        existing = factors.tables[name]
        if any(each.in_force == in_force for each in existing):
            raise CannotRun(
                f"{name} already has an edition in force from {in_force}. "
                "Check the date, or delete that sheet in Excel first."
            )
        previous = next((each for each in reversed(existing) if (each.in_force or date.min) < in_force), existing[0])
        for column in set(request.nil_columns) - previous.columns.keys():
            raise CannotRun(f"{name} has no column {column!r}. {suggestion(column, previous.columns)}")
        edition = replace(
            PublishedSheet(cells, sheet.where).edition_like(previous, request.nil_columns),
            source=request.source or sheet.where,
            issued=_date("--issued", request.issued),
            in_force=in_force,
            doubtful_after=doubtful_after,
        )
        editions.append(edition)
        tables[name] = tuple(sorted((*existing, edition), key=lambda each: each.in_force or date.min))
        changes = list(changed_figures(previous, edition))
        preview += [
            f"{len(changes)} figure(s) differ from {previous.label}:",
            *(f"  {change}" for change in changes),
            "",
        ]
        preview += edition_text(edition)
        doubts += edition_doubts(edition, previous)
    return ImportPlan(editions, replace(factors, tables=tables), preview, doubts)
